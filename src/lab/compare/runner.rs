//! Making the runs of a comparison, each in a worker, and recording each as it ends.

use std::path::Path;
use std::time::Instant;

use rayon::prelude::*;

use super::benchmark::Benchmark;
use super::comparison::Comparison;
use super::contestant::Contestant;
use super::evidence::is_certified;
use super::folder::{OUTPUTS, Printed, RESULTS, SETTLED};
use super::job::{self, Finished, Job, Question, Subject};
use super::journal;
use super::limits::{Limits, duration};
use super::lineup::Lineup;
use super::origins::Origins;
use super::record::{Measurement, Record, Run, Verdict};
use super::setup::Setup;
use crate::circuit::function::Function;
use crate::lab::LabError;
use crate::lab::task::Task;
use crate::lab::task_selection::Catalog;
use crate::lab::worker::{self, Silence};
use crate::problem::BUILTIN;
use crate::report::rounded;
use crate::system::budget::Budget;

/// Beyond its time limits, the seconds after which a worker is taken to hang.
const WORKER_GRACE: f64 = 30.0;

pub struct Runner<'a> {
    pub comparison: &'a Comparison,
    pub lineup: &'a Lineup,
    pub setup: &'a Setup,
    /// The file in which a worker finds the solvers. It is no setting: the file may move.
    pub config: Option<&'a Path>,
    pub catalog: &'a Catalog<'a>,
    pub origins: &'a Origins,
}

impl Runner<'_> {
    pub fn run(&self, runs: &[Run], progress: &(dyn Fn() + Sync)) -> Result<(), LabError> {
        let (folder, settings) = (
            &self.comparison.folder.path,
            &self.comparison.settings_file.settings,
        );
        runs.iter().par_bridge().try_for_each(|&run| {
            let Finished {
                measured,
                transcript,
            } = self.measure(run, settings.limits())?;
            let record = Record::new(run, settings.limits(), self.setup, measured);
            let said = record.measured.verdict.truth();
            let may_be_disputed =
                said.is_some() && said != run.benchmark.expected() && !is_certified(&record);
            let printed = transcript
                .filter(|_| may_be_disputed)
                .map(|transcript| Printed {
                    instance: record.instance.clone(),
                    contestant: record.contestant(),
                    transcript,
                });
            let mut done = self.comparison.runs();
            journal::append(&folder.join(OUTPUTS), &printed)?;
            journal::append(&folder.join(RESULTS), [&record])?;
            done.of_contestants.push(record);
            progress();
            Ok(())
        })
    }

    /// Has the built-in engine answer the `benchmarks`, whose circuits must be at hand.
    pub fn settle(
        &self,
        benchmarks: &[Benchmark],
        progress: &(dyn Fn() + Sync),
    ) -> Result<(), LabError> {
        let limits = self.comparison.settings_file.settings.settling_limits();
        let contestant = &Contestant::built_in(BUILTIN);
        benchmarks.iter().par_bridge().try_for_each(|&benchmark| {
            let run = Run {
                benchmark,
                contestant,
                repeat: 1,
            };
            let record = Record::new(run, limits, self.setup, self.measure(run, limits)?.measured);
            let mut done = self.comparison.runs();
            journal::append(&self.comparison.folder.path.join(SETTLED), [&record])?;
            done.settled.push(record);
            progress();
            Ok(())
        })
    }

    fn subject(&self, run: Run) -> Result<Subject, LabError> {
        let question = |cone: Function, task: &Task| Question {
            cone,
            task: task.clone(),
        };
        Ok(match run.benchmark {
            Benchmark::Task(task) => {
                let (_, cone) = self.catalog.locate(task).ok_or_else(|| {
                    let cause = format!("its task {} is of no circuit given", task.id());
                    LabError::unusable(&self.comparison.folder.path, cause)
                })?;
                Subject::Task(question(cone.function, task))
            }
            Benchmark::File(listed) => {
                let file = listed.copy_for(run.contestant.format()).clone();
                match self.origins.function_of(listed) {
                    None => Subject::File(file),
                    Some((cone, origin)) => Subject::Dumped {
                        file,
                        question: question(cone.clone(), &origin.task),
                        partition_if: origin.partition_if,
                    },
                }
            }
        })
    }

    fn measure(&self, run: Run, limits: Limits) -> Result<Finished, LabError> {
        Budget::UNLIMITED.check()?;
        let (folder, program) = (
            &self.comparison.folder,
            self.lineup.program_of(run.contestant),
        );
        let job = Job {
            subject: self.subject(run)?,
            contestant: run.contestant.clone(),
            choice: program.map(|program| program.entry.choice()),
            executables: program.map_or(Vec::new(), |it| self.setup.executables(it.name()).into()),
            limits,
            config: self.config.map(Into::into),
            keep_failed: folder.kept(),
        };
        let patience = limits.query_timeout + 3.0 * limits.output_timeout + WORKER_GRACE;
        let started = Instant::now();
        let silence =
            match worker::delegate(&job, &folder.scratch(), Budget::of_time(duration(patience)))? {
                Ok(finished) => return Ok(finished),
                Err(silence) => silence,
            };
        let (verdict, message) = match silence {
            Silence::OutOfTime => (Verdict::Timeout, None),
            Silence::Died(how, used) => (
                job::failure(
                    used.exhausts(limits.memory_limit),
                    limits.memory_limit,
                    &how,
                ),
                Some(format!("it ended with {how}")),
            ),
        };
        let measured = Measurement {
            wall_seconds: rounded(started.elapsed().as_secs_f64()),
            message,
            ..Measurement::of(verdict)
        };
        Ok(Finished {
            measured,
            transcript: None,
        })
    }
}
