//! Comparing solvers: each on each task, under the same limits.

mod breakdown;
mod folder;
mod job;
mod merge;
mod page;
mod plots;
mod record;
mod scoring;
mod settings;
mod settings_file;
mod setup;
mod summary;
mod summary_output;

use std::path::Path;
use std::sync::Mutex;
use std::time::Instant;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

pub use self::breakdown::Grouping;
use self::folder::Folder;
pub use self::folder::{PAGE, read_records};
pub use self::job::Job;
pub use self::merge::merge;
use self::record::{Measurement, Record, Verdict};
pub use self::scoring::{Clock, Score, ScoredTask, score_tasks};
pub use self::settings::{CircuitFile, Contestant, HEURISTICS, Mode, Settings, Shard};
use self::settings::{Location, duration};
pub use self::settings_file::SettingsFile;
pub use self::setup::Setup;
pub use self::summary::Summary;
use self::summary_output::write_files;
pub use self::summary_output::write_overview;
use super::LabError;
use super::dump::{OutputEncoder, qbf_file_name};
use super::task::Task;
use super::task_selection::{Catalog, Source};
use super::worker::{self, Silence};
use crate::circuit::cone::Cone;
use crate::encode::Preset;
use crate::external::{InputFormat, Program};
use crate::system::budget::Budget;
use crate::system::destination;

/// Beyond its time limits, the seconds after which a worker is taken to hang.
const WORKER_GRACE: f64 = 30.0;

/// How a worker finds the external solvers. It is no setting: the files may move.
#[derive(Clone, Copy)]
pub struct SolverSource<'a> {
    pub config: Option<&'a Path>,
    pub programs: &'a [Program],
}

impl SolverSource<'_> {
    fn choice_of(&self, contestant: &Contestant) -> String {
        let mut programs = self.programs.iter();
        let program = programs.find(|program| program.name() == contestant.solver);
        program.map_or(contestant.solver.clone(), |program| program.entry.choice())
    }
}

/// A comparison whose folder is open and whose tasks are known.
pub struct Comparison<'a> {
    path: &'a Path,
    folder: Mutex<Folder>,
    settings_file: SettingsFile,
    setup: Setup,
    catalog: &'a Catalog<'a>,
    solvers: SolverSource<'a>,
}

impl<'a> Comparison<'a> {
    /// Takes up the comparison in `path`, or begins it.
    pub fn open(
        path: &'a Path,
        settings: Settings,
        shard: Shard,
        setup: Setup,
        catalog: &'a mut Catalog<'a>,
        solvers: SolverSource<'a>,
    ) -> Result<Comparison<'a>, LabError> {
        // After an interrupt, `setup` may lack a version.
        Budget::UNLIMITED.check()?;
        let (folder, settings_file) = Folder::open(path, &settings, shard)?;
        let mut settings_file = match settings_file {
            Some(mut settings_file) => {
                if let Some(solver) = setup.changed_solver(&settings_file.setups) {
                    return Err(LabError::unusable(
                        path,
                        format!(
                            "the folder was made with other settings (another build of {solver}); give this one its own --out"
                        ),
                    ));
                }
                catalog.add_supports(&mut settings_file.tasks)?;
                settings_file
            }
            None => {
                catalog.choose_outputs()?;
                let tasks = if settings.mode == Mode::Instances {
                    catalog.instances()?
                } else {
                    catalog.optimisations()
                };
                SettingsFile::new(settings, shard, tasks)
            }
        };
        if settings_file.locations.is_empty() {
            settings_file.locations = catalog
                .sources()
                .map(|(name, source)| Location::of(name, source))
                .collect();
        }
        let mut comparison = Comparison {
            path,
            folder: Mutex::new(folder),
            settings_file,
            setup,
            catalog,
            solvers,
        };
        if !comparison.pending().is_empty() {
            comparison.settings_file.add_setup(&comparison.setup);
        }
        comparison
            .folder()
            .store_agenda(&comparison.settings_file)?;
        Ok(comparison)
    }

    pub fn warnings(&self) -> &[String] {
        &self.catalog.warnings
    }

    fn folder(&self) -> std::sync::MutexGuard<'_, Folder> {
        self.folder.lock().expect("no holder panics")
    }

    pub fn finished_runs(&self) -> usize {
        self.folder().records.len()
    }

    pub fn pending(&self) -> Vec<(&Task, &Contestant)> {
        let done: FxHashSet<_> = self.folder().records.iter().map(Record::key).collect();
        let runs = self.settings_file.own_tasks().flat_map(|task| {
            self.settings_file
                .settings
                .solvers
                .iter()
                .map(move |contestant| (task, contestant))
        });
        runs.filter(|(task, contestant)| !done.contains(&(task.id(), contestant.label())))
            .collect()
    }

    /// Does the pending runs, and records each as it ends.
    pub fn run(&self, progress: &(dyn Fn() + Sync)) -> Result<(), LabError> {
        self.pending()
            .into_iter()
            .par_bridge()
            .try_for_each(|(task, contestant)| {
                Budget::UNLIMITED.check()?;
                let record = Record::new(
                    task,
                    contestant,
                    &self.setup,
                    self.measure(task, contestant)?,
                );
                self.folder().append(record)?;
                progress();
                Ok(())
            })
    }

    fn locate(&self, task: &Task) -> Result<(&Source, Cone), LabError> {
        self.catalog.locate(task).ok_or_else(|| {
            LabError::unusable(
                self.path,
                format!("its task {} is of no circuit given", task.id()),
            )
        })
    }

    fn measure(&self, task: &Task, contestant: &Contestant) -> Result<Measurement, LabError> {
        let settings = &self.settings_file.settings;
        let (scratch, keep_failed) = {
            let folder = self.folder();
            (folder.scratch(), folder.kept())
        };
        let job = Job {
            cone: self.locate(task)?.1.function,
            task: task.clone(),
            contestant: contestant.clone(),
            executables: self.setup.executables(&contestant.solver).to_vec(),
            query_timeout: settings.query_timeout,
            output_timeout: settings.selection.output_timeout,
            memory_limit: settings.memory_limit,
            choice: self.solvers.choice_of(contestant),
            config: self.solvers.config.map(Into::into),
            keep_failed,
        };
        let budget = Budget::of_time(duration(
            job.query_timeout + 3.0 * job.output_timeout + WORKER_GRACE,
        ));
        let started = Instant::now();
        let reply = worker::delegate(&job, &scratch, budget)?;
        let seconds = started.elapsed().as_secs_f64();
        Ok(reply.unwrap_or_else(|silence| match silence {
            Silence::OutOfTime => Measurement::without_answer(Verdict::Timeout, seconds, None),
            Silence::Died(how, used) => Measurement::without_answer(
                job::failure(
                    used.exhausts(settings.memory_limit),
                    settings.memory_limit,
                    &how,
                ),
                seconds,
                Some(format!("it ended with {how}")),
            ),
        }))
    }

    pub fn has_failed(&self, solver: &str) -> bool {
        let folder = self.folder();
        let mut own = folder
            .records
            .iter()
            .filter(|record| record.solver == solver);
        own.any(|record| record.measured.verdict == Verdict::Failed)
    }

    /// Writes the CSV, the page and the disputed instances, for the runs so far.
    pub fn publish(&self, clock: Clock) -> Result<Summary, LabError> {
        let summary = Summary::new(&self.settings_file, &self.folder().records, clock);
        write_files(&mut self.folder(), &summary)?;
        // A whole optimisation is kept as the bound that the answers differ on.
        let instance = |scored: &ScoredTask| {
            let cheapest = scored
                .cheapest
                .map(|cost| scored.task.objective.cost_of(cost));
            Some(Task {
                bound: Some(scored.task.bound.or(cheapest)?),
                ..scored.task.clone()
            })
        };
        let disputed = summary
            .tasks
            .iter()
            .filter(|scored| !scored.disputes.is_empty());
        let kept = disputed
            .filter_map(instance)
            .try_for_each(|task| self.keep_instance(&task));
        match kept {
            Ok(()) | Err(LabError::Interrupted) => Ok(summary),
            Err(error) => Err(error),
        }
    }

    /// Keeps `task` as each external solver reads it.
    fn keep_instance(&self, task: &Task) -> Result<(), LabError> {
        let kept = self.folder().kept();
        destination::prepare_folder(&kept)?;
        let externals = self
            .settings_file
            .settings
            .solvers
            .iter()
            .filter_map(|contestant| contestant.external.as_ref());
        let mut forms = externals
            .map(|external| Ok((external.preset()?, external.format)))
            .collect::<Result<Vec<_>, LabError>>()?;
        if forms.is_empty() {
            forms.push((Preset::paper(), InputFormat::Qdimacs));
        }
        let (source, cone) = self.locate(task)?;
        let encoder = OutputEncoder::new(source, cone)?;
        for (preset, format) in forms {
            let file = kept.join(qbf_file_name(task, &preset, format));
            if !file.exists() {
                let text = encoder.qbf(task, task.has_partition(), &preset, format)?;
                destination::write(&file, |out| out.write_all(&text.bytes))?;
            }
        }
        Ok(())
    }
}
