//! One run, as a worker does it.

use std::path::PathBuf;
use std::time::Instant;

use serde::{Deserialize, Serialize};

use super::record::{Certificate, Measurement, Verdict};
use super::settings::{Contestant, duration};
use crate::circuit::function::Function;
use crate::decompose::{Bounds, Options, Plan, QbfSolver, solve};
use crate::engine::plain::Plain;
use crate::engine::{ConflictFinder, Engine, Hints};
use crate::external::{Identity, QbfOracle};
use crate::lab::task::Task;
use crate::lab::{LabError, worker};
use crate::problem::{BUILTIN, Claim, Cost, Fault, FaultKind, Method, Oracle, Reply, Status, Stop};
use crate::report::{earns_credit, rounded};
use crate::support::Reduced;
use crate::system::budget::Budget;
use crate::system::process::{Consumption, Usage, limit_memory};

#[derive(Serialize, Deserialize)]
pub struct Job {
    pub cone: Function,
    pub task: Task,
    pub contestant: Contestant,
    /// What selects the contestant: its name, or the path of its program.
    pub choice: String,
    /// What the comparison found out about the contestant's programs.
    pub executables: Vec<Identity>,
    pub query_timeout: f64,
    pub output_timeout: f64,
    pub memory_limit: Option<u64>,
    pub config: Option<PathBuf>,
    pub keep_failed: PathBuf,
}

impl worker::Job for Job {
    const KIND: &str = "compare";
    type Reply = Measurement;

    fn perform(&self) -> Result<Measurement, LabError> {
        let plan = self.plan()?;
        if let (Some(mebibytes), None) = (self.memory_limit, &self.contestant.external) {
            limit_memory(mebibytes).map_err(|error| {
                LabError::Worker(format!("the memory limit could not be set: {error}"))
            })?;
        }
        Ok(match self.task.bound {
            Some(bound) => self.decide(&plan, bound)?,
            None => self.optimise(&plan),
        })
    }
}

impl Job {
    /// The bootstrap and the checks are built-in for all, so that only the contestant differs.
    /// It searches in the paper's order, as a start at the optimum would leave it little to do.
    fn plan(&self) -> Result<Plan, LabError> {
        let (method, solver) = match self.choice.as_str() {
            "mus" => (Method::Mus, BUILTIN),
            "ljh" => (Method::Ljh, BUILTIN),
            solver => (Method::Optimum, solver),
        };
        let options = Options {
            operators: vec![self.task.op],
            objective: self.task.objective,
            method,
            solver: solver.into(),
            mus_solver: BUILTIN.into(),
            sat_solver: BUILTIN.into(),
            fallback: false,
            query_timeout: duration(self.query_timeout),
            output_timeout: duration(self.output_timeout),
            config: self.config.clone(),
            keep_failed: Some(self.keep_failed.clone()),
            ..Options::default()
        };
        let mut plan = Plan {
            break_ties: false,
            starts_from_hints: false,
            ..Plan::new(&options)?
        };
        if let (QbfSolver::External(chosen), Some(external)) =
            (&mut plan.qbf, &self.contestant.external)
        {
            chosen.program.entry.encoding = external.preset()?;
            chosen.program.memory_limit = self.memory_limit;
            for (executable, identity) in chosen.program.executables().zip(&self.executables) {
                executable.assume_version(identity.version.clone());
            }
        }
        Ok(plan)
    }

    /// Finding the support, writing the instance and checking the answer are not measured.
    fn decide(&self, plan: &Plan, bound: Cost) -> Result<Measurement, LabError> {
        let (operator, objective) = (self.task.op, self.task.objective);
        let prices = objective.prices();
        let reduced = Reduced::of(&self.cone, Budget::UNLIMITED)?;
        let budget = || Budget::of_time(plan.options.query_timeout);
        let Some(program) = plan.external_qbf() else {
            let mut conflict_finder = ConflictFinder::new(&reduced);
            let mut oracle: Box<dyn Oracle> = match plan.qbf {
                QbfSolver::Plain => Box::new(Plain::new(&reduced, operator, prices)),
                _ => Box::new(Engine::new(&mut conflict_finder, operator, prices)),
            };
            let (started, before) = (Instant::now(), Usage::own());
            let reply = oracle.within(bound, budget());
            let (wall_seconds, after) = (started.elapsed().as_secs_f64(), Usage::own());
            let used = Consumption {
                wall_seconds,
                cpu_seconds: after.cpu_seconds - before.cpu_seconds,
                peak_kib: after.peak_kib,
                ..Consumption::default()
            };
            return Ok(self.checked(&reduced, &*oracle, bound, reply, used));
        };
        let hints = Hints::find(
            &reduced,
            operator,
            &program.entry.encoding,
            Budget::UNLIMITED,
        )?;
        let mut oracle = QbfOracle::new(program, &reduced, operator, objective, &hints);
        oracle.prepare(bound, self.task.has_partition())?;
        let reply = oracle.within(bound, budget());
        let mut measured = self.checked(&reduced, &oracle, bound, reply, program.used());
        measured.hints = oracle.hint_count();
        if oracle.decided_by_preprocessor() {
            measured
                .message
                .get_or_insert("the preprocessor decided it".into());
        }
        Ok(measured)
    }

    /// A verdict counts without a certificate, so none is recovered.
    fn checked(
        &self,
        reduced: &Reduced,
        oracle: &dyn Oracle,
        bound: Cost,
        reply: Result<Reply, Stop>,
        used: Consumption,
    ) -> Measurement {
        let Task { op, objective, .. } = self.task;
        let checker = reduced.checker();
        let budget = Budget::of_time(duration(self.output_timeout));
        let mut bounds = Bounds::new(&checker, reduced.support.len(), op, objective, budget);
        let verdict = if matches!(reply, Ok(Reply::Denial)) {
            Verdict::None
        } else {
            Verdict::Partition
        };
        let wall_seconds = rounded(used.wall_seconds);
        let measured = match reply.and_then(|reply| bounds.take_reply(oracle, bound, reply)) {
            Ok(()) => Measurement {
                certificate: bounds.best.as_ref().map(|_| Certificate::Valid),
                cost: bounds.cost().map(|cost| objective.in_variables(cost)),
                lower_bound: bounds
                    .least_possible()
                    .map(|cost| objective.in_variables(cost)),
                ..Measurement::without_answer(verdict, wall_seconds, None)
            },
            Err(Stop::Undecided) => {
                Measurement::without_answer(Verdict::Timeout, wall_seconds, None)
            }
            Err(Stop::Fault(fault)) => self.faulty(&fault, wall_seconds),
        };
        Measurement {
            cpu_seconds: Some(rounded(used.cpu_seconds)),
            peak_memory_kib: Some(used.peak_kib),
            ..measured
        }
    }

    fn optimise(&self, plan: &Plan) -> Measurement {
        let before = Usage::own();
        let solved = solve(&self.cone, plan, Budget::UNLIMITED);
        let (own, children) = (Usage::own(), Usage::of_children());
        let (outcome, objective) = (&solved.outcomes[0], self.task.objective);
        let wall_seconds = rounded(outcome.seconds);
        let mut measured = match outcome.faults.first() {
            Some(fault) => self.faulty(fault, wall_seconds),
            None if !earns_credit(plan.qbf_name(), outcome.solver(), outcome.tied_by()) => {
                let message = "it decided no bound, so the bootstrap's partition is all there is";
                Measurement::without_answer(Verdict::Timeout, wall_seconds, Some(message.into()))
            }
            None => Measurement {
                certificate: outcome.partition().map(|_| Certificate::Valid),
                cost: outcome
                    .partition()
                    .map(|partition| objective.in_variables(objective.prices().of(partition))),
                lower_bound: outcome.lower_bound.map(|cost| objective.in_variables(cost)),
                ..Measurement::without_answer(
                    verdict_of(outcome.status),
                    wall_seconds,
                    outcome.reason.clone(),
                )
            },
        };
        measured.cpu_seconds = Some(rounded(
            own.cpu_seconds - before.cpu_seconds + children.cpu_seconds,
        ));
        measured.peak_memory_kib = Some(own.peak_kib.max(children.peak_kib));
        measured.hints = outcome.formula.as_ref().map(|formula| formula.hints);
        measured
    }

    fn faulty(&self, fault: &Fault, wall_seconds: f64) -> Measurement {
        let verdict = if fault.kind == FaultKind::Wrong {
            Verdict::Wrong
        } else {
            failure(fault.out_of_memory, self.memory_limit, &fault.cause)
        };
        let kept = fault
            .kept
            .as_ref()
            .and_then(|folder| folder.file_name())
            .map_or(String::new(), |name| {
                format!(" (see {}/{})", super::folder::KEPT, name.display())
            });
        let certificate = (fault.claim == Some(Claim::Partition)).then_some(Certificate::Invalid);
        Measurement {
            certificate,
            ..Measurement::without_answer(
                verdict,
                wall_seconds,
                Some(format!("{}{kept}", fault.cause)),
            )
        }
    }
}

fn verdict_of(status: Status) -> Verdict {
    match status {
        Status::Optimal => Verdict::Optimal,
        Status::Feasible => Verdict::Feasible,
        Status::None | Status::Trivial => Verdict::None,
        Status::Unknown => Verdict::Timeout,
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
