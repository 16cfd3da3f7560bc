//! Everything for one cone: its support, then each operator in turn.

use std::sync::Arc;
use std::time::Instant;

use super::bounds::Bounds;
use super::options::Method;
use super::outcome::{Formula, Outcome, Solved};
use super::plan::Plan;
use super::relay::Search;
use super::second_check::confirm_with;
use crate::check::Checker;
use crate::circuit::function::Function;
use crate::engine::support::{Reduced, TableSource};
use crate::engine::tuning::{SUPPORT_LIMIT, TABLE_INPUTS};
use crate::engine::{self, Knowledge};
use crate::problem::{Fault, FaultKind, Operator, Status, Stop};
use crate::system::deadline::{Deadline, cancelled, interrupted};

/// The share of an output's time that the search gets when halves have to follow.
const SEARCH_SHARE: f64 = 0.8;

fn why_stopped(output: Deadline, run: Deadline) -> &'static str {
    if interrupted() {
        "interrupted"
    } else if cancelled() {
        "cancelled"
    } else if run.expired() {
        "the run's time-out struck"
    } else if output.expired() {
        "the output's time-out struck"
    } else {
        "the solver left a bound undecided"
    }
}

/// The result of an output that the run did not reach.
pub fn not_started(plan: &Plan, run: Deadline) -> Solved {
    let reason = format!("{} before this output was started", why_stopped(run, run));
    Solved::unknown(plan, Vec::new(), reason)
}

pub fn solve(cone: &Function, plan: &Plan, run: Deadline) -> Solved {
    solve_with(cone, None, plan, run)
}

/// The support counts against the first operator's time.
pub fn solve_with(
    cone: &Function,
    table: Option<TableSource>,
    plan: &Plan,
    run: Deadline,
) -> Solved {
    let started = Instant::now();
    let deadline = run.capped(plan.options.output_timeout);
    let mut solved = Reduced::with_table_limit(cone, TABLE_INPUTS, table, deadline)
        .and_then(|reduced| solve_reduced(&reduced, table, plan, [deadline, run]))
        .unwrap_or_else(|stop| match stop {
            Stop::Undecided => {
                let reason = format!(
                    "{} before the support was known",
                    why_stopped(deadline, run)
                );
                Solved::unknown(plan, Vec::new(), reason)
            }
            Stop::Fault(fault) => Solved::refuted(plan, &fault),
        });
    if let Some((first, others)) = solved.outcomes.split_first_mut() {
        let others: f64 = others.iter().map(|outcome| outcome.seconds).sum();
        first.seconds = started.elapsed().as_secs_f64() - others;
    }
    solved
}

/// Every status is a claim about the support, so that is checked before anything else.
pub(super) fn solve_reduced(
    reduced: &Reduced,
    table: Option<TableSource>,
    plan: &Plan,
    [mut deadline, run]: [Deadline; 2],
) -> Result<Solved, Stop> {
    let support = reduced.support.clone();
    let checker = reduced.checker();
    if checker.refute_support(deadline)?.is_some() {
        let cause = "its support leaves out an input that the output depends on";
        return Err(Fault::wrong(engine::NAME, cause.into()).into());
    }
    if support.len() < 2 {
        return Ok(Solved::unasked(plan, support, Status::Trivial, None));
    }
    if support.len() > SUPPORT_LIMIT {
        let reason = format!("the support exceeds the limit of {SUPPORT_LIMIT} inputs");
        return Ok(Solved::unknown(plan, support, reason));
    }
    let mut task = Task::new(reduced, &checker, plan, run);
    let table = table.filter(|_| support.len() == reduced.cone.input_count());
    task.knowledge.take_tables_from(table);
    let mut outcomes = Vec::new();
    for &operator in &plan.options.operators {
        outcomes.push(task.outcome(operator, deadline, |search| search.run()));
        deadline = run.capped(plan.options.output_timeout);
    }
    Ok(Solved { support, outcomes })
}

pub(super) struct Task<'a> {
    plan: &'a Plan,
    checker: &'a Checker<'a>,
    knowledge: Knowledge<'a>,
    run: Deadline,
}

impl<'a> Task<'a> {
    pub fn new(
        reduced: &'a Reduced,
        checker: &'a Checker<'a>,
        plan: &'a Plan,
        run: Deadline,
    ) -> Task<'a> {
        Task {
            plan,
            checker,
            knowledge: Knowledge::new(reduced),
            run,
        }
    }

    /// What `conduct` makes of a new search, with the final check and the halves.
    pub fn outcome(
        &mut self,
        operator: Operator,
        deadline: Deadline,
        conduct: impl FnOnce(&mut Search),
    ) -> Outcome {
        let started = Instant::now();
        let options = &self.plan.options;
        let inputs = self.knowledge.specification().input_count();
        let search_deadline = deadline.share(if self.plan.halves.is_some() {
            SEARCH_SHARE
        } else {
            1.0
        });
        let mut bounds = Bounds::new(self.checker, inputs, operator, options.objective, deadline);
        bounds.target = options
            .target
            .map(|target| options.objective.target_bound(inputs, target));
        let mut search = Search {
            plan: self.plan,
            knowledge: &mut self.knowledge,
            bounds,
            deadline: search_deadline,
            hints: None,
            faults: Vec::new(),
            cross_checked: None,
        };
        conduct(&mut search);
        let Search {
            bounds,
            hints,
            faults,
            cross_checked,
            ..
        } = search;

        let status = bounds.status();
        let exact = options.method == Method::Optimum;
        let stopped_early = bounds.open().is_some() && (exact || status == Status::Unknown);
        let reason = stopped_early.then(|| match faults.iter().find(|fault| !fault.replaced) {
            Some(fault) => fault.to_string(),
            None => why_stopped(search_deadline, self.run).into(),
        });
        let asked = if exact && status == Status::Unknown {
            self.plan.qbf_name()
        } else {
            engine::NAME
        };
        let mut outcome = Outcome {
            lower_bound: bounds.least_possible(),
            prover: bounds.prover().map(Into::into),
            asked: asked.into(),
            formula: self
                .plan
                .external_qbf()
                .zip(hints)
                .map(|(program, hints)| Formula {
                    encoding: program.entry.encoding.name.clone(),
                    hints,
                }),
            cross_checked,
            queries: bounds.queries,
            recovery_calls: bounds.recovery_calls,
            found: bounds.best.filter(|_| status.has_partition()),
            faults,
            ..Outcome::unasked(operator, status, reason)
        };
        self.confirm(&mut outcome, deadline);
        if let Some((build, partition)) = self.plan.halves.zip(outcome.partition()) {
            outcome.halves =
                build(self.knowledge.reduced(), operator, partition, deadline).map(Arc::new);
        }
        outcome.seconds = started.elapsed().as_secs_f64();
        outcome
    }

    /// Has the external SAT solver, if there is one, check the final partition again.
    fn confirm(&self, outcome: &mut Outcome, deadline: Deadline) {
        let (Some(sat), Some(partition)) = (&self.plan.sat, outcome.partition()) else {
            return;
        };
        let options = &self.plan.options;
        match confirm_with(
            &sat.program,
            self.checker,
            outcome.operator,
            partition,
            deadline.share(SEARCH_SHARE).capped(options.query_timeout),
        ) {
            Ok(()) => outcome.confirmed_by = Some(sat.program.name().into()),
            Err(Stop::Undecided) => {}
            Err(Stop::Fault(fault))
                if fault.kind == FaultKind::Wrong && fault.solver == engine::NAME =>
            {
                *outcome = Outcome {
                    faults: vec![fault.clone()],
                    ..Outcome::unasked(outcome.operator, Status::Unknown, Some(fault.to_string()))
                };
            }
            Err(Stop::Fault(fault)) => outcome.faults.push(Fault {
                replaced: options.fallback,
                ..fault
            }),
        }
    }
}
