//! A comparison whose folder is open: what it has done, and what is left.

use std::sync::{Mutex, MutexGuard};

use rustc_hash::FxHashSet;

use super::benchmark::{Benchmark, FileTask};
use super::folder::{Folder, Runs};
use super::lineup::Lineup;
use super::origins::Origins;
use super::output;
use super::record::{Record, Run};
use super::score::Clock;
use super::scoring::score_all;
use super::settings_file::SettingsFile;
use super::setup::Setup;
use super::summary::{Summary, View};
use crate::external::InputFormat;
use crate::lab::LabError;

pub struct Comparison {
    pub folder: Folder,
    pub settings_file: SettingsFile,
    runs: Mutex<Runs>,
}

impl Comparison {
    /// The runs in `folder` must fit `settings_file`, which is not written yet.
    pub fn open(folder: Folder, settings_file: SettingsFile) -> Result<Comparison, LabError> {
        output::check_writable(&folder.path)?;
        let runs = Runs::read(&folder.path, &settings_file)?;
        Ok(Comparison {
            folder,
            settings_file,
            runs: Mutex::new(runs),
        })
    }

    pub fn runs(&self) -> MutexGuard<'_, Runs> {
        self.runs.lock().expect("no holder panics")
    }

    /// The runs that are not done, in the order in which to do them.
    ///
    /// The solvers take turns on each benchmark, and the repeats lie whole rounds apart. So a
    /// spell of load on the machine falls on all solvers alike, and on few repeats of a run.
    pub fn pending(&self) -> Vec<Run<'_>> {
        let (settings, runs) = (&self.settings_file.settings, self.runs());
        let done = FxHashSet::from_iter(runs.of_contestants.iter().map(Record::key));
        let benchmarks = Vec::from_iter(self.settings_file.benchmarks());
        let mut pending = Vec::new();
        for repeat in 1..=settings.repeats {
            for (position, &benchmark) in benchmarks.iter().enumerate() {
                // The place in the order can affect a time, so each solver has each in turn.
                let first = (position + repeat - 1) % settings.solvers.len().max(1);
                let turns = settings.solvers.iter().cycle().skip(first);
                let planned = turns.take(settings.solvers.len()).map(|contestant| Run {
                    benchmark,
                    contestant,
                    repeat,
                });
                pending.extend(planned.filter(|run| !done.contains(&run.key())));
            }
        }
        pending
    }

    fn pending_for(&self, lineup: &Lineup) -> Vec<Run<'_>> {
        let mut runs = self.pending();
        runs.retain(|run| lineup.can_run(run.contestant));
        runs
    }

    /// The files on which the `lineup` or the engine has yet to run.
    pub fn files_in_need(&self, lineup: &Lineup) -> Vec<&FileTask> {
        let pending = self.pending_for(lineup).into_iter();
        let mut seen = FxHashSet::default();
        let new_file = |benchmark| match benchmark {
            Benchmark::File(file) if seen.insert(&file.id) => Some(file),
            _ => None,
        };
        let benchmarks = pending.map(|run| run.benchmark).chain(self.unsettled());
        benchmarks.filter_map(new_file).collect()
    }

    /// Stores the settings, unless one of the runs of the `lineup` could not be made.
    pub fn begin(
        &mut self,
        lineup: &Lineup,
        origins: &Origins,
        setup: &Setup,
    ) -> Result<(), LabError> {
        let runs = self.pending_for(lineup);
        runs.iter().try_for_each(|&run| check(run, origins))?;
        if !runs.is_empty()
            || self
                .unsettled()
                .iter()
                .any(|&it| origins.has_circuit_of(it))
        {
            self.settings_file.add_setup(setup);
        }
        self.settings_file.write(&self.folder.path)
    }

    /// The benchmarks with an answer that only solvers vouch for, and that the engine has not tried.
    pub fn unsettled(&self) -> Vec<Benchmark<'_>> {
        let scored = score_all(&self.settings_file, &self.runs(), Clock::Wall).into_iter();
        scored
            .filter(|it| it.is_unsettled)
            .map(|it| it.benchmark)
            .collect()
    }

    /// Scores the runs so far, and writes the tables, the plots and the page.
    pub fn publish(&self, view: View) -> Result<Summary<'_>, LabError> {
        let runs = self.runs();
        let summary = Summary::new(&self.settings_file, &runs, view);
        output::write_files(&self.folder.path, &summary, &runs.of_contestants)?;
        Ok(summary)
    }
}

/// Fails if `run` is on a file that its contestant cannot take.
fn check(run: Run, origins: &Origins) -> Result<(), LabError> {
    let Benchmark::File(file) = run.benchmark else {
        return Ok(());
    };
    let (format, solver) = (run.contestant.format(), &run.contestant.solver);
    let copy = file.copy_for(format);
    let cause = match format {
        _ if !copy.path.is_file() => {
            "the comparison needs this instance, but it is gone; name it in its new place".into()
        }
        Some(InputFormat::Qdimacs) if copy.is_non_prenex => {
            format!("it is not in prenex form, and {solver} reads only QDIMACS")
        }
        None if !run.benchmark.is_group_cnf() && !origins.has_circuit_of(run.benchmark) => format!(
            "{solver} works on circuits, and so takes only what dump or suite wrote, with its manifest and its circuit"
        ),
        _ => return Ok(()),
    };
    Err(LabError::unusable(&copy.path, cause))
}
