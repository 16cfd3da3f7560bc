//! One run, as a worker does it.

mod bound;
mod file;
mod optimum;

use std::path::PathBuf;
use std::time::Instant;

use serde::{Deserialize, Serialize};

pub use self::file::instance_for;
use super::benchmark::FormulaFile;
use super::contestant::Contestant;
use super::folder::KEPT;
use super::limits::{Limits, duration};
use super::record::{Certificate, Measurement, Verdict};
use crate::circuit::function::Function;
use crate::decompose::{Options, Plan, QbfSolver};
use crate::encode::{Form, Preset};
use crate::external::{Identity, Program, Transcript};
use crate::lab::task::Task;
use crate::lab::{LabError, worker};
use crate::problem::{BUILTIN, Claim, Fault, FaultKind, Method, Stop};
use crate::report::rounded;
use crate::system::budget::{Budget, cancel_when};
use crate::system::process::{Consumption, CpuMeter, Usage, limit_memory};

const UNCHECKED: &str = "the check of its answer ran out of time";
const PREPROCESSED: &str = "the preprocessor decided it";

#[derive(Serialize, Deserialize)]
pub struct Job {
    pub subject: Subject,
    pub contestant: Contestant,
    /// What selects the contestant's program: its name, or its path.
    pub choice: Option<String>,
    /// What the comparison found out about the contestant's programs.
    pub executables: Vec<Identity>,
    pub limits: Limits,
    pub config: Option<PathBuf>,
    pub keep_failed: PathBuf,
}

#[derive(Serialize, Deserialize)]
pub enum Subject {
    Task(Question),
    /// A file, and the question that it was dumped for.
    Dumped {
        file: FormulaFile,
        question: Question,
        partition_if: bool,
    },
    File(FormulaFile),
}

#[derive(Serialize, Deserialize)]
pub struct Question {
    pub cone: Function,
    pub task: Task,
}

#[derive(Serialize, Deserialize)]
pub struct Finished {
    pub measured: Measurement,
    /// That of the call that gave the verdict, if the run was one call.
    pub transcript: Option<Transcript>,
}

impl worker::Job for Job {
    const KIND: &str = "compare";
    type Reply = Finished;

    fn perform(&self) -> Result<Finished, LabError> {
        let mut plan = self.plan()?;
        if let (Some(mebibytes), None) = (self.limits.memory_limit, &self.choice) {
            limit_memory(mebibytes).map_err(|error| {
                LabError::Worker(format!("the memory limit could not be set: {error}"))
            })?;
        }
        let measured = match &self.subject {
            Subject::Task(question) if question.task.bound.is_none() => {
                return Ok(Finished {
                    measured: self.optimise(question, plan),
                    transcript: None,
                });
            }
            Subject::Task(question) => self.decide(question, &plan, None)?,
            Subject::Dumped {
                file,
                question,
                partition_if,
            } => {
                let form = Form::of_truth_with_partition(*partition_if);
                (program_of(&mut plan))
                    .into_iter()
                    .for_each(|it| it.entry.encoding.form = form);
                let mut measured = self.decide(question, &plan, Some(file))?;
                if let Some(is_denial) = measured.verdict.truth() {
                    measured.verdict = Verdict::of_truth(is_denial != *partition_if);
                }
                measured
            }
            Subject::File(file) => self.answer(file, program_of(&mut plan).as_deref())?,
        };
        Ok(Finished {
            measured,
            transcript: program_of(&mut plan).and_then(|program| program.last_answer()),
        })
    }
}

/// The contestant's program, if it has one.
fn program_of(plan: &mut Plan) -> Option<&mut Program> {
    match &mut plan.qbf {
        QbfSolver::External(chosen) => Some(&mut chosen.program),
        _ => plan.mus.as_mut().map(|chosen| &mut chosen.program),
    }
}

impl Job {
    /// The bootstrap and the checks are built-in for all, so that only the contestant differs.
    /// It searches in the paper's order, as a start at the optimum would leave it little to do.
    fn plan(&self) -> Result<Plan, LabError> {
        let (method, choice) = (self.contestant.method(), self.choice.as_deref());
        let (solver, mus_solver) = match method {
            Method::Optimum => (choice.unwrap_or(&self.contestant.solver), BUILTIN),
            Method::Mus | Method::Ljh => (BUILTIN, choice.unwrap_or(BUILTIN)),
        };
        let options = Options {
            method,
            solver: solver.into(),
            mus_solver: mus_solver.into(),
            sat_solver: BUILTIN.into(),
            fallback: false,
            query_timeout: duration(self.limits.query_timeout),
            output_timeout: duration(self.limits.output_timeout),
            config: self.config.clone(),
            keep_failed: Some(self.keep_failed.clone()),
            ..Options::default()
        };
        let mut plan = Plan {
            break_ties: false,
            starts_from_hints: false,
            ..Plan::new(&options)?
        };
        if let Some(program) = program_of(&mut plan) {
            program.entry.encoding = match self.subject {
                Subject::Task(_) => self.contestant.preset()?,
                // It has no hints to find.
                _ => Preset::paper(),
            };
            program.memory_limit = self.limits.memory_limit;
            for (executable, identity) in program.executables().zip(&self.executables) {
                executable.assume_version(identity.version.clone());
            }
        }
        Ok(plan)
    }

    /// Gives the test of whether the CPU limit is reached, counting from now.
    fn cpu_limit(&self, counts_this_process: bool) -> impl Fn() -> bool + use<> {
        let metered =
            (self.limits.cpu_limit).map(|limit| (CpuMeter::start(counts_this_process), limit));
        move || (metered.as_ref()).is_some_and(|(meter, limit)| meter.has_reached(*limit))
    }

    /// Does `work` under the limits of one call, and measures it: `program`, or else this process.
    fn measure<T>(
        &self,
        program: Option<&Program>,
        work: impl FnOnce(Budget) -> T,
    ) -> (T, Consumption) {
        cancel_when(self.cpu_limit(program.is_none()));
        let (before, started) = (Usage::own(), Instant::now());
        let value = work(Budget::of_time(duration(self.limits.query_timeout)));
        let (wall_seconds, after) = (started.elapsed().as_secs_f64(), Usage::own());
        cancel_when(|| false);
        let own = Consumption {
            wall_seconds,
            cpu_seconds: after.cpu_seconds - before.cpu_seconds,
            peak_kib: after.peak_kib,
            ..Consumption::default()
        };
        (value, program.map_or(own, Program::used))
    }

    fn check_budget(&self) -> Budget {
        Budget::of_time(duration(self.limits.output_timeout))
    }

    /// What a run that `used` so much comes to.
    fn measurement(&self, outcome: Result<Measurement, Stop>, used: Consumption) -> Measurement {
        let measured = match outcome {
            Ok(measured) => measured,
            Err(Stop::Undecided) => Measurement::of(Verdict::Timeout),
            Err(Stop::Fault(fault)) => self.faulty(&fault),
        };
        Measurement {
            wall_seconds: rounded(used.wall_seconds),
            cpu_seconds: Some(rounded(used.cpu_seconds)),
            peak_memory_kib: Some(used.peak_kib),
            ..measured
        }
    }

    fn faulty(&self, fault: &Fault) -> Measurement {
        let verdict = match fault.kind {
            FaultKind::Wrong => Verdict::Wrong,
            FaultKind::Failed => {
                failure(fault.out_of_memory, self.limits.memory_limit, &fault.cause)
            }
        };
        let kept = fault.kept.as_ref().and_then(|folder| folder.file_name());
        let kept = kept.map_or(String::new(), |name| {
            format!(" (see {KEPT}/{})", name.display())
        });
        Measurement {
            certificate: (fault.claim == Some(Claim::Partition)).then_some(Certificate::Invalid),
            message: Some(format!("{}{kept}", fault.cause)),
            ..Measurement::of(verdict)
        }
    }
}

/// A single huge request fails with little in use, so under a limit the last words count too.
pub fn failure(exhausted: bool, memory_limit: Option<u64>, last_words: &str) -> Verdict {
    let last_words = last_words.to_lowercase();
    let of_memory = ["memory", "alloc", "failed to map"]
        .iter()
        .any(|word| last_words.contains(word));
    if exhausted || memory_limit.is_some() && of_memory {
        Verdict::Memout
    } else {
        Verdict::Failed
    }
}
