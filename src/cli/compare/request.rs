//! What a command asks of a comparison. Under `--extend`, the folder supplies what it leaves out.

use std::path::PathBuf;

use super::arguments::Arguments;
use crate::cli::lab_args::presets;
use crate::cli::values::distinct;
use crate::cli::{Failure, console};
use crate::encode::Preset;
use crate::external::{Config, Kind};
use crate::lab::compare::{
    CircuitFile, CircuitSearch, Contestant, FileTask, LJH, Limits, Lineup, MUS, Mode, Presets,
    Settings, SettingsFile, checksum_of, collect_files, is_heuristic, names_instances,
};
use crate::lab::task_selection::{Selection, Source};
use crate::problem::BUILTIN;
use crate::system::process::memory_granted;

const DEFAULT_QUERY_TIMEOUT: f64 = 4.0;

pub struct Request {
    pub settings: Settings,
    /// Its contestants are those that the command names.
    pub lineup: Lineup,
    pub sources: Vec<Source>,
    /// Those that the command names.
    pub files: Vec<FileTask>,
    pub search: CircuitSearch,
}

fn usage<T>(cause: &str) -> Result<T, Failure> {
    Err(Failure::Usage(cause.into()))
}

/// The command, and the folder that it names.
struct Given<'a> {
    arguments: &'a Arguments,
    stored: Option<&'a SettingsFile>,
    /// The stored one, if it is being extended.
    base: Option<&'a SettingsFile>,
    circuits: Vec<PathBuf>,
    instances: Vec<PathBuf>,
}

impl Request {
    pub fn new(arguments: &Arguments, stored: Option<&SettingsFile>) -> Result<Request, Failure> {
        if stored.is_none() && (arguments.inputs.is_empty() || arguments.solvers.is_empty()) {
            let out = arguments.out.display();
            return Err(Failure::message(format!(
                "{out}: there is no comparison to extend; name inputs and --solvers to begin one"
            )));
        }
        let (instances, circuits) =
            (arguments.inputs.iter().cloned()).partition(|it| names_instances(it));
        let given = Given {
            arguments,
            stored,
            base: stored.filter(|_| arguments.extend),
            circuits,
            instances,
        };
        let config = Config::load(arguments.config.as_deref())?;
        let mode = given.mode(&config)?;
        let mut settings = given.settings(mode)?;
        let mut lineup = given.lineup(mode, &config)?;
        lineup.add_programs_of(&settings.solvers, &config);
        settings.add_solvers(&lineup.contestants).map_err(|label| {
            Failure::message(format!(
                "{}: the folder has run {label} with other arguments or another encoding; give this one a new name",
                arguments.out.display()
            ))
        })?;
        let search = CircuitSearch::new(&arguments.circuits, arguments.questions.read_options()?)?;
        let (files, sources) = (given.files(&settings.solvers)?, given.sources(&search)?);
        settings.circuits = sources
            .iter()
            .map(CircuitFile::of)
            .collect::<Result<_, _>>()?;
        Ok(Request {
            settings,
            lineup,
            sources,
            files,
            search,
        })
    }
}

impl Given<'_> {
    fn earlier(&self) -> Option<&Settings> {
        self.base.map(|base| &base.settings)
    }

    fn has_circuits(&self) -> bool {
        !self.circuits.is_empty() || self.earlier().is_some_and(|it| !it.circuits.is_empty())
    }

    fn mode(&self, config: &Config) -> Result<Mode, Failure> {
        let Arguments {
            solvers,
            questions,
            encoding,
            ..
        } = self.arguments;
        let has_heuristic =
            self.has_circuits() && solvers.iter().any(|it| is_heuristic(it, config));
        let usual = if has_heuristic {
            Mode::Optimise
        } else {
            Mode::Instances
        };
        let mode = (self.arguments.mode.or(self.earlier().map(|it| it.mode))).unwrap_or(usual);
        let selection = questions.selection(None)?;
        let selects = !questions.outputs.is_empty()
            || !encoding.is_empty()
            || selection
                != Selection {
                    output_timeout: selection.output_timeout,
                    ..Selection::default()
                };
        match mode {
            Mode::Instances if has_heuristic => usage(
                "mus, ljh and MUS extractors decide no bound, so on circuits they need --mode optimise",
            ),
            Mode::Optimise if !self.instances.is_empty() => {
                usage("an optimisation run takes circuits, and no instance files")
            }
            Mode::Optimise if !selection.bounds.is_empty() || selection.undecomposable => {
                usage("an optimisation run takes no -k and no --undecomposable")
            }
            _ if selects && !self.has_circuits() => usage(
                "--encoding and the options that choose instances apply to circuits, and none is given",
            ),
            mode => Ok(mode),
        }
    }

    /// They have no circuits yet, and only the folder's solvers.
    fn settings(&self, mode: Mode) -> Result<Settings, Failure> {
        let (arguments, earlier) = (self.arguments, self.earlier());
        let seconds = |given: Option<std::time::Duration>| given.map(|it| it.as_secs_f64());
        let guard = seconds(arguments.cpu_limit).map(Limits::guard_of);
        let cpu_limit = seconds(arguments.cpu_limit).or(earlier.and_then(|it| it.cpu_limit));
        // A wall-clock limit follows a CPU limit that is new or higher, unless it is given too.
        let guard = guard.filter(|_| earlier.is_none_or(|it| it.cpu_limit < cpu_limit));
        let at_least_guard = |seconds: f64| guard.map_or(seconds, |guard| seconds.max(guard));
        let inherited = earlier.map(|it| at_least_guard(it.query_timeout));
        let query_timeout = seconds(arguments.query_timeout).or(inherited).or(guard);
        let mut selection = (arguments.questions).selection(earlier.map(|it| &it.selection))?;
        if mode == Mode::Optimise && arguments.questions.output_timeout.is_none() {
            selection.output_timeout = at_least_guard(selection.output_timeout);
        }
        let memory_limit = arguments
            .memory_limit
            .or(earlier.and_then(|it| it.memory_limit));
        if let Some(granted) = memory_limit
            .map(memory_granted)
            .filter(|&it| Some(it) < memory_limit)
        {
            console::warn(&format_args!(
                "ulimit -v allows less than --memory-limit, so each run gets {granted} MiB"
            ));
        }
        Ok(Settings {
            mode,
            circuits: Vec::new(),
            selection,
            solvers: earlier.map_or(Vec::new(), |it| it.solvers.clone()),
            query_timeout: query_timeout.unwrap_or(DEFAULT_QUERY_TIMEOUT),
            memory_limit,
            cpu_limit,
            repeats: (arguments
                .repeat
                .map(usize::from)
                .or(earlier.map(|it| it.repeats)))
            .unwrap_or(1),
        })
    }

    fn lineup(&self, mode: Mode, config: &Config) -> Result<Lineup, Failure> {
        let earlier = self.earlier().map_or(&[][..], |it| &it.solvers);
        let mut names = distinct(self.arguments.solvers.clone());
        let mut chosen = presets(&self.arguments.encoding)?;
        if names.is_empty() && !chosen.is_empty() {
            names = distinct(earlier.iter().map(|it| it.solver.clone()));
        }
        let is_qbf_solver = |it: &&Contestant| it.external.is_some() && !it.is_heuristic();
        let (encoded, bare): (Vec<_>, Vec<_>) =
            (earlier.iter().filter(is_qbf_solver)).partition(|it| it.encoding().is_some());
        let paper = [Preset::paper()];
        let presets = match mode {
            _ if !chosen.is_empty() => Presets::These(&chosen),
            Mode::Optimise => Presets::Own,
            _ if !encoded.is_empty() => {
                chosen = distinct(
                    encoded
                        .iter()
                        .map(|it| it.preset())
                        .collect::<Result<Vec<_>, _>>()?,
                );
                Presets::These(&chosen)
            }
            _ if self.has_circuits() && bare.is_empty() => Presets::These(&paper),
            _ => Presets::NotNeeded,
        };
        // A folder keeps its extractor, whatever has been installed since.
        let mut stored = self.stored.into_iter().flat_map(|it| &it.settings.solvers);
        let extractor = stored
            .find(|it| it.solver == MUS)
            .map(|it| it.program().unwrap_or(BUILTIN));
        let mus_solver = self.arguments.mus_solver.as_deref().or(extractor);
        let lineup = Lineup::of(&names, presets, mus_solver.unwrap_or("auto"), config)?;
        let mus = lineup.contestants.iter().find(|it| it.solver == MUS);
        if let Some(program) = mus
            .and_then(Contestant::program)
            .filter(|_| mus_solver.is_none())
        {
            console::note(&format_args!(
                "mus runs {program}; --mus-solver builtin has it run built-in code"
            ));
        }
        Ok(lineup)
    }

    fn files(&self, contestants: &[Contestant]) -> Result<Vec<FileTask>, Failure> {
        let earlier = self.base.map_or(&[][..], |base| &base.files);
        if self.instances.is_empty() && earlier.is_empty() {
            return Ok(Vec::new());
        }
        if contestants.iter().any(|it| it.solver == LJH) {
            return usage("ljh works on circuits, and reads no instance files");
        }
        // The built-in engine has an extractor too.
        let others = contestants.iter().filter(|it| it.solver != BUILTIN);
        let kinds = others.map(|it| {
            if it.is_heuristic() {
                Kind::Mus
            } else {
                Kind::Qbf
            }
        });
        let kind = match distinct(kinds.chain(earlier.first().map(FileTask::kind)))[..] {
            [] => None,
            [kind] => Some(kind),
            _ => {
                return usage(
                    "QBF solvers and MUS extractors read different files, so each need their own --out",
                );
            }
        };
        let _spinner = console::spinner().with_message("reading instances");
        let collected = collect_files(
            &self.instances,
            kind,
            self.stored.map_or(&[], |it| &it.files),
        )?;
        if !collected.disowned.is_empty() {
            let title = "these files are not what their manifest says, so its answers are not used";
            console::warn(&console::listed(title, &collected.disowned));
        }
        Ok(collected.files)
    }

    /// The folder's circuits, and then those that it lacks.
    fn sources(&self, search: &CircuitSearch) -> Result<Vec<Source>, Failure> {
        let questions = &self.arguments.questions;
        let Some(base) = self.base else {
            return questions.sources(&self.circuits);
        };
        let checksums =
            (self.circuits.iter().map(|it| checksum_of(it))).collect::<Result<Vec<_>, _>>()?;
        let search = CircuitSearch {
            files: [self.circuits.as_slice(), &search.files].concat(),
            read_options: search.read_options.clone(),
        };
        let mut sources = Vec::new();
        for described in &base.settings.circuits {
            let mut source = base.source(&described.name, &search, &self.arguments.out)?;
            let is_named = self.circuits.is_empty() || checksums.contains(&described.sha256);
            if is_named && !questions.outputs.is_empty() {
                let more = questions.outputs_of(&source.circuit, &source.path)?;
                source.outputs = distinct(source.outputs.into_iter().chain(more));
            }
            sources.push(source);
        }
        for (path, checksum) in self.circuits.iter().zip(checksums) {
            if base
                .settings
                .circuits
                .iter()
                .all(|it| it.sha256 != checksum)
            {
                sources.push(questions.source(path, &sources)?);
            }
        }
        Ok(sources)
    }
}
