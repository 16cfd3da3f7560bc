//! A run that is the whole search for one output.

use std::mem;
use std::time::{Duration, Instant};

use super::{Job, Question, program_of};
use crate::decompose::{Plan, solve};
use crate::lab::compare::record::{Certificate, Measurement, Verdict};
use crate::problem::{Status, Stop};
use crate::report::earns_credit;
use crate::system::budget::{Budget, cancel_when, cancelled};
use crate::system::process::{Consumption, Usage};

impl Job {
    pub(super) fn optimise(
        &self,
        Question { cone, task }: &Question,
        mut plan: Plan,
    ) -> Measurement {
        let (objective, is_heuristic) = (task.objective, self.contestant.is_heuristic());
        (plan.options.operators, plan.options.objective) = (vec![task.op], objective);
        // A heuristic that runs out of time looks like one that has finished, so it is ended from here.
        let timeout = match is_heuristic {
            true => mem::replace(&mut plan.options.output_timeout, Duration::MAX),
            false => Duration::MAX,
        };
        let (before, started, is_over_cpu_limit) =
            (Usage::own(), Instant::now(), self.cpu_limit(true));
        cancel_when(move || started.elapsed() >= timeout || is_over_cpu_limit());
        let solved = solve(cone, &plan, Budget::UNLIMITED);
        let was_ended = cancelled();
        cancel_when(|| false);
        let (own, children, outcome) = (Usage::own(), Usage::of_children(), &solved.outcomes[0]);
        let used = Consumption {
            wall_seconds: outcome.seconds,
            cpu_seconds: own.cpu_seconds - before.cpu_seconds + children.cpu_seconds,
            peak_kib: own.peak_kib.max(children.peak_kib),
            ..Consumption::default()
        };
        let is_silent = program_of(&mut plan).is_some_and(|it| it.last_answer().is_none());
        let verdict = match outcome.status {
            Status::Optimal | Status::Feasible if is_heuristic && (was_ended || is_silent) => {
                Verdict::Timeout
            }
            Status::Optimal => Verdict::Optimal,
            Status::Feasible => Verdict::Feasible,
            Status::None | Status::Trivial => Verdict::None,
            Status::Unknown => Verdict::Timeout,
        };
        let cost = outcome.partition().map(|it| objective.prices().of(it));
        let has_credit =
            is_heuristic || earns_credit(plan.qbf_name(), outcome.solver(), outcome.tied_by());
        let measured = match outcome.faults.first() {
            Some(fault) => Err(Stop::Fault(fault.clone())),
            None if !has_credit => Ok(Measurement {
                message: Some(
                    "it decided no bound, so the bootstrap's partition is all there is".into(),
                ),
                ..Measurement::of(Verdict::Timeout)
            }),
            None => Ok(Measurement {
                certificate: cost.map(|_| Certificate::Valid),
                cost: cost.map(|cost| objective.in_variables(cost)),
                lower_bound: outcome.lower_bound.map(|cost| objective.in_variables(cost)),
                message: outcome.reason.clone(),
                ..Measurement::of(verdict)
            }),
        };
        Measurement {
            hints: outcome.formula.as_ref().map(|formula| formula.hints),
            ..self.measurement(measured, used)
        }
    }
}
