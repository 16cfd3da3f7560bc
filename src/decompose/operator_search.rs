//! One operator on one function: the search, the final check and the halves.

use std::sync::Arc;
use std::time::Instant;

use super::bounds::Bounds;
use super::outcome::{GivenFormula, Outcome};
use super::plan::Plan;
use super::schedule::{SearchPass, TurnBudgets};
use super::second_check::confirm_with;
use super::solver_fallback::SolverChain;
use crate::check::Checker;
use crate::engine::ConflictFinder;
use crate::halves::build_halves;
use crate::problem::{BUILTIN, Fault, FaultKind, Method, Status, Stop};
use crate::support::tuning::DONT_CARE_TABLE_INPUTS;
use crate::system::budget::{Budget, cancelled, interrupted, spent};

/// The share of an output's time that the search gets when halves have to follow.
const SEARCH_SHARE: f64 = 0.8;

pub(super) fn why_stopped(output: Budget, run: Budget) -> &'static str {
    if interrupted() {
        "interrupted"
    } else if cancelled() {
        "cancelled"
    } else if run.is_exhausted() {
        "the run's time-out struck"
    } else if output.is_exhausted() {
        "the output's time-out struck"
    } else {
        "the solver left a bound undecided"
    }
}

pub(super) struct OperatorSearch<'a> {
    pub plan: &'a Plan,
    pub checker: &'a Checker<'a>,
    pub conflict_finder: ConflictFinder<'a>,
    pub run: Budget,
    pub pass: SearchPass,
}

impl OperatorSearch<'_> {
    /// What `work` makes of a new search in one turn.
    ///
    /// It is for the operator of `earlier`, whose halves serve again if its partition stays.
    pub fn outcome(
        &mut self,
        earlier: &Outcome,
        TurnBudgets {
            turn,
            total: budget,
        }: TurnBudgets,
        work: impl FnOnce(&mut SolverChain),
    ) -> Outcome {
        let (started, operator) = (Instant::now(), earlier.operator);
        let options = &self.plan.options;
        let sets = self.conflict_finder.specification();
        let inputs = sets.input_count();
        let is_beyond_tables = sets.has_long_cycles(operator) && inputs > DONT_CARE_TABLE_INPUTS;
        let search_budget = budget.share(if options.halves { SEARCH_SHARE } else { 1.0 });
        let halfway = (self.pass != SearchPass::LAST).then(|| turn.share(0.5));
        let overtime = self.pass.overtime(budget);
        let mut bounds = Bounds::new(self.checker, inputs, operator, options.objective, overtime);
        bounds.target = options
            .target
            .map(|target| options.objective.target_bound(inputs, target));
        let mut search = SolverChain {
            plan: self.plan,
            conflict_finder: &mut self.conflict_finder,
            bounds,
            pass: self.pass,
            budget: search_budget.min(turn),
            total: search_budget,
            work_before: spent(),
            hint_count: None,
            faults: Vec::new(),
            cross_checked: None,
            has_work_left: false,
        };
        work(&mut search);
        let SolverChain {
            bounds,
            hint_count,
            faults,
            cross_checked,
            has_work_left,
            ..
        } = search;

        let status = bounds.status();
        let exact = options.method == Method::Optimum;
        let stopped_early = bounds.open().is_some() && (exact || status == Status::Unknown);
        let reason = stopped_early.then(|| match faults.iter().find(|fault| !fault.replaced) {
            Some(fault) => fault.to_string(),
            None if is_beyond_tables && !search_budget.min(turn).is_exhausted() => format!(
                "XOR with don't-cares is exact only up to {DONT_CARE_TABLE_INPUTS} inputs, and a bound was left undecided"
            ),
            None => why_stopped(search_budget, self.run).into(),
        });
        // A solver that gives up of its own accord early in its turn gains nothing from another.
        let has_used_its_turn = stopped_early && halfway.is_some_and(Budget::is_exhausted);
        let is_paused = (has_work_left || has_used_its_turn)
            && faults.iter().all(|fault| fault.replaced)
            && !search_budget.is_exhausted();
        let asked = if exact && status == Status::Unknown {
            self.plan.qbf_name()
        } else {
            BUILTIN
        };
        let mut outcome = Outcome {
            lower_bound: bounds.least_possible(),
            bound_by: bounds.bound_by().map(Into::into),
            asked: asked.into(),
            formula: self
                .plan
                .external_qbf()
                .zip(hint_count)
                .map(|(program, hints)| GivenFormula {
                    encoding: program.entry.encoding.name.clone(),
                    hints,
                }),
            cross_checked,
            queries: bounds.queries,
            recovery_calls: bounds.recovery_calls,
            found: bounds.best.filter(|_| status.has_partition()),
            faults,
            is_paused,
            ..Outcome::unasked(operator, status, reason)
        };
        // What is left undone now can be made up for in a later pass.
        let pass = if is_paused {
            self.pass
        } else {
            SearchPass::LAST
        };
        self.confirm(&mut outcome, pass.turn(budget));
        if let Some(partition) = outcome.partition().filter(|_| options.halves) {
            let kept = earlier.halves.clone();
            let kept = kept.filter(|_| earlier.partition() == Some(partition));
            let (reduced, budget) = (self.conflict_finder.reduced(), pass.overtime(budget));
            outcome.halves =
                kept.or_else(|| build_halves(reduced, operator, partition, budget).map(Arc::new));
        }
        outcome.seconds = started.elapsed().as_secs_f64();
        outcome
    }

    /// Has the external SAT solver, if there is one, check the final partition again.
    fn confirm(&self, outcome: &mut Outcome, budget: Budget) {
        let (Some(sat), Some(partition)) = (&self.plan.sat, outcome.partition()) else {
            return;
        };
        if !(self.checker).is_settled_by_clauses(outcome.operator, partition) {
            return;
        }
        let options = &self.plan.options;
        match confirm_with(
            &sat.program,
            self.checker,
            outcome.operator,
            partition,
            budget
                .share(SEARCH_SHARE)
                .at_most_time(options.query_timeout),
        ) {
            Ok(()) => outcome.confirmed_by = Some(sat.program.name().into()),
            Err(Stop::Undecided) => {}
            Err(Stop::Fault(fault))
                if fault.kind == FaultKind::Wrong && fault.solver == BUILTIN =>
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
