//! Taking back all that rests on the word of a solver that was caught.

use std::collections::BTreeSet;

use super::operator_search::OperatorSearch;
use super::outcome::{Outcome, Solved};
use super::plan::Plan;
use super::schedule::{SearchPass, TurnBudgets};
use crate::circuit::function::Function;
use crate::engine::ConflictFinder;
use crate::problem::{BUILTIN, Cost, Fault, FaultKind, Status, Stop};
use crate::support::Reduced;
use crate::system::budget::Budget;

/// The solvers that gave a wrong answer somewhere in a run.
#[derive(PartialEq, Eq, Default)]
pub struct Caught(BTreeSet<String>);

impl Caught {
    pub fn among<'s>(solved: impl Iterator<Item = &'s Solved>) -> Caught {
        let faults = solved
            .flat_map(|solved| &solved.outcomes)
            .flat_map(|outcome| &outcome.faults);
        let wrong = faults.filter(|fault| fault.kind == FaultKind::Wrong);
        Caught(wrong.map(|fault| fault.solver.clone()).collect())
    }

    /// The one among them on whom the lower bound of `outcome` depends.
    fn behind(&self, outcome: &Outcome) -> Option<String> {
        let bound_by = outcome.bound_by.as_deref()?;
        let hinted = outcome
            .formula
            .as_ref()
            .is_some_and(|formula| formula.hints > 0);
        let sources = [bound_by].into_iter().chain(hinted.then_some(BUILTIN));
        sources.filter_map(|name| self.0.get(name)).next().cloned()
    }

    /// Each of their lower bounds is proved again if the engine may step in, and dropped if not.
    pub fn retract(
        &self,
        solved: &mut Solved,
        cone: impl Fn() -> Function,
        plan: &Plan,
        run: Budget,
    ) {
        let engine_trusted = !self.0.contains(BUILTIN);
        for outcome in &mut solved.outcomes {
            match self.behind(outcome) {
                None => {}
                Some(_) if engine_trusted && outcome.cross_checked == Some(true) => {
                    outcome.bound_by = Some(BUILTIN.into());
                }
                Some(culprit) => {
                    let believed = outcome.clone();
                    downgrade(outcome, &culprit, plan, solved.support.len());
                    if engine_trusted
                        && plan.options.fallback
                        && let Ok(again) = prove_again(believed, &culprit, &cone(), plan, run)
                    {
                        *outcome = again;
                    }
                    outcome.retracted = Some(culprit);
                }
            }
            outcome.confirmed_by.take_if(|name| self.0.contains(name));
            if let Some(found) = &mut outcome.found {
                found.tied_by.take_if(|name| self.0.contains(name));
            }
        }
    }
}

/// Leaves the checked partition, and the lower bound that counting gives.
fn downgrade(outcome: &mut Outcome, culprit: &str, plan: &Plan, inputs: usize) {
    outcome.status = if outcome.found.is_some() {
        Status::Feasible
    } else {
        Status::Unknown
    };
    outcome.lower_bound = plan.options.objective.prices().at_least(inputs, 0);
    outcome.proof = None;
    outcome.asked = outcome.bound_by.take().unwrap_or_default();
    outcome.reason = Some(format!(
        "{culprit} gave a wrong answer in this run, so its lower bounds do not count"
    ));
}

/// The engine gets the time of a new output.
fn prove_again(
    believed: Outcome,
    culprit: &str,
    cone: &Function,
    plan: &Plan,
    run: Budget,
) -> Result<Outcome, Stop> {
    let budget = run.at_most_time(plan.options.output_timeout);
    budget.check()?;
    let reduced = Reduced::of(cone, budget)?;
    let conflict_finder = ConflictFinder::new(&reduced);
    let checker = conflict_finder.checker();
    let mut operator_search = OperatorSearch {
        plan,
        checker: &checker,
        conflict_finder,
        run,
        pass: SearchPass::LAST,
    };
    let again = operator_search.outcome(
        &believed,
        TurnBudgets::new(SearchPass::LAST, budget),
        |search| {
            search.bounds.best = believed.found.clone();
            search.run_again();
            if let Some(cause) = search
                .bounds
                .refutation_of(believed.lower_bound.unwrap_or(Cost::MAX))
            {
                search.faults.push(Fault {
                    replaced: true,
                    ..Fault::wrong(culprit, cause)
                });
            }
        },
    );
    Ok(Outcome {
        asked: BUILTIN.into(),
        formula: believed.formula,
        queries: believed.queries + again.queries,
        recovery_calls: believed.recovery_calls,
        faults: [believed.faults, again.faults].concat(),
        seconds: believed.seconds + again.seconds,
        ..again
    })
}
