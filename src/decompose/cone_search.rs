//! Everything for one cone, in one turn or several: its support, then each operator.

use std::mem;
use std::time::{Duration, Instant};

use super::external_search::ExternalSearch;
use super::operator_search::{OperatorSearch, why_stopped};
use super::outcome::{Outcome, SavedSearch, Solved};
use super::plan::{Plan, QbfSolver};
use super::schedule::{SearchPass, TurnBudgets};
use super::solver_fallback::SolverChain;
use crate::circuit::function::Function;
use crate::engine::tuning::SUPPORT_LIMIT;
use crate::engine::{ConflictFinder, ConflictStores};
use crate::pattern_search::start_points::InheritedBatch;
use crate::problem::{BUILTIN, Cost, Fault, Method, Status, Stop};
use crate::simulate::truth_table::TABLE_INPUTS;
use crate::simulate::vectors::{LANES, Point};
use crate::support::{Reduced, SupportSearch};
use crate::system::budget::Budget;

/// The most batches of points that a cone hands on.
const INHERITED_BATCHES: usize = 2;

/// The search of one cone. Between turns it keeps what it has learnt, and no logic.
pub struct ConeSearch {
    solved: Solved,
    pub(super) support_search: SupportSearch,
    stores: ConflictStores,
    /// For each operator.
    external: [ExternalSearch; 3],
}

/// The search of `cone` in a single turn.
pub fn solve(cone: &Function, plan: &Plan, run: Budget) -> Solved {
    let mut cone_search = ConeSearch::new(plan);
    cone_search.take_turn(cone, plan, run, SearchPass::LAST);
    cone_search.conclude(plan, run)
}

/// The result of an output that the run did not reach.
pub fn not_started(plan: &Plan, run: Budget) -> Solved {
    let reason = format!("{} before this output was started", why_stopped(run, run));
    Solved::unknown(plan, Vec::new(), reason)
}

fn before_support(why: &str) -> String {
    format!("{why} before the support was known")
}

/// What is left of the output's time for the operator of `earlier`.
fn time_left(earlier: &Outcome, plan: &Plan, run: Budget) -> Budget {
    let used = Duration::from_secs_f64(earlier.seconds);
    run.at_most_time(plan.options.output_timeout.saturating_sub(used))
}

/// Has `search` go on from the bounds of `earlier`.
fn resume(search: &mut SolverChain, earlier: &Outcome, external: &mut ExternalSearch) {
    let bounds = &mut search.bounds;
    bounds.best = earlier.found.clone();
    (bounds.queries, bounds.recovery_calls) = (earlier.queries, earlier.recovery_calls);
    if let Some(bound_by) = &earlier.bound_by {
        bounds.raise(earlier.lower_bound.unwrap_or(Cost::MAX), bound_by);
    }
    match (&search.plan.qbf, search.plan.options.method) {
        (QbfSolver::External(chosen), Method::Optimum) => search.run_external(chosen, external),
        _ => search.run(),
    }
}

impl ConeSearch {
    pub fn new(plan: &Plan) -> ConeSearch {
        let mut solved = Solved::unasked(plan, Vec::new(), Status::Unknown, None);
        solved
            .outcomes
            .iter_mut()
            .for_each(|outcome| outcome.is_paused = true);
        ConeSearch {
            solved,
            support_search: SupportSearch::default(),
            stores: ConflictStores::default(),
            external: Default::default(),
        }
    }

    pub fn proved_count(&self) -> usize {
        let outcomes = self.solved.outcomes.iter();
        outcomes
            .filter(|outcome| outcome.status.is_proved())
            .count()
    }

    pub fn is_paused(&self) -> bool {
        self.solved.outcomes.iter().any(|outcome| outcome.is_paused)
    }

    /// As [`SupportSearch::inherit`].
    pub fn inherit(&mut self, inherited: Vec<InheritedBatch>) {
        self.support_search.inherit(inherited);
    }

    /// The support, and the points in it that were productive, the rarest first. Spare points
    /// fill the first batch. A narrow support has none, as its search was on a table.
    pub fn points_to_inherit(&self) -> (&[usize], Vec<Point>) {
        let support = &self.solved.support;
        if support.len() <= TABLE_INPUTS {
            return (support, Vec::new());
        }
        let witnesses = self.support_search.points(support);
        let productive = self.stores.points().cloned().chain(witnesses);
        let mut points = Vec::from_iter(productive.take(INHERITED_BATCHES * LANES));
        let room = LANES.saturating_sub(points.len());
        points.extend(self.support_search.spare_points(support).take(room));
        (support, points)
    }

    /// Whether a limit in time, which differs from run to run, may have shaped what it has learnt.
    pub fn has_timed_out(&self) -> bool {
        let mut outcomes = self.solved.outcomes.iter();
        outcomes.any(|outcome| !outcome.is_paused && outcome.reason.is_some())
    }

    /// Gives each paused operator a turn of `pass`. The support counts against the first one's.
    pub fn take_turn(&mut self, cone: &Function, plan: &Plan, run: Budget, pass: SearchPass) {
        let Some(first) = self
            .solved
            .outcomes
            .iter()
            .position(|outcome| outcome.is_paused)
        else {
            return;
        };
        let total = |solved: &Solved| {
            solved
                .outcomes
                .iter()
                .map(|outcome| outcome.seconds)
                .sum::<f64>()
        };
        let (started, before) = (Instant::now(), total(&self.solved));
        let budget = time_left(&self.solved.outcomes[first], plan, run);
        let pass = pass.fitted_to(cone);
        let budgets = TurnBudgets::new(pass, budget);
        let reduced = self.support_search.finish(cone, budgets.turn);
        match reduced.and_then(|reduced| self.search(&reduced, plan, pass, budgets, run)) {
            Ok(()) => {}
            Err(Stop::Fault(fault)) => self.solved = Solved::refuted(plan, &fault),
            Err(Stop::Undecided) if self.support_search.irredundant.is_too_large() => {
                let reason = "quantifying the inputs outside its support exceeds the size limit";
                self.solved = Solved::unknown(plan, Vec::new(), reason.into());
            }
            Err(Stop::Undecided) if budget.is_exhausted() => self.give_up(why_stopped(budget, run)),
            Err(Stop::Undecided) => {}
        }
        let unaccounted = before + started.elapsed().as_secs_f64() - total(&self.solved);
        self.solved.outcomes[first].seconds += unaccounted.max(0.0);
    }

    /// Every status is a claim about the support, so that is checked before anything else.
    pub(super) fn search(
        &mut self,
        reduced: &Reduced,
        plan: &Plan,
        pass: SearchPass,
        first: TurnBudgets,
        run: Budget,
    ) -> Result<(), Stop> {
        let conflict_finder = ConflictFinder::resume(reduced, mem::take(&mut self.stores));
        let (checker, support) = (conflict_finder.checker(), reduced.support.clone());
        if !self.solved.support.is_empty() {
            checker.recall(&self.solved.support);
        }
        if checker
            .refute_support(pass.overtime(first.total))?
            .is_some()
        {
            let cause = "its support leaves out an input that the output depends on";
            return Err(Fault::wrong(BUILTIN, cause.into()).into());
        }
        if support.len() < 2 {
            self.solved = Solved::unasked(plan, support, Status::Trivial, None);
            return Ok(());
        }
        if support.len() > SUPPORT_LIMIT {
            let reason = format!("the support exceeds the limit of {SUPPORT_LIMIT} inputs");
            self.solved = Solved::unknown(plan, support, reason);
            return Ok(());
        }
        self.solved.support = support;
        let mut operator_search = OperatorSearch {
            plan,
            checker: &checker,
            conflict_finder,
            run,
            pass,
        };
        let mut begun = Some(first);
        for earlier in self
            .solved
            .outcomes
            .iter_mut()
            .filter(|outcome| outcome.is_paused)
        {
            let budgets = begun
                .take()
                .unwrap_or_else(|| TurnBudgets::new(pass, time_left(earlier, plan, run)));
            let external = &mut self.external[earlier.operator as usize];
            let mut outcome = operator_search
                .outcome(earlier, budgets, |search| resume(search, earlier, external));
            outcome.faults.splice(..0, earlier.faults.drain(..));
            outcome.seconds += earlier.seconds;
            *earlier = outcome;
        }
        self.stores = operator_search.conflict_finder.into_stores();
        Ok(())
    }

    fn give_up(&mut self, why: &str) {
        let reason = if self.solved.support.is_empty() {
            before_support(why)
        } else {
            why.into()
        };
        for outcome in self
            .solved
            .outcomes
            .iter_mut()
            .filter(|outcome| outcome.is_paused)
        {
            outcome.is_paused = false;
            outcome.reason = (!outcome.status.is_proved()).then(|| reason.clone());
        }
    }

    /// The results. If any is still paused, the `run` has ended.
    pub fn conclude(mut self, plan: &Plan, run: Budget) -> Solved {
        self.give_up(why_stopped(run, run));
        let ConeSearch {
            solved,
            support_search,
            stores,
            ..
        } = self;
        let saved = plan.proofs.is_some().then(|| {
            SavedSearch {
                support_search,
                stores,
            }
            .into()
        });
        Solved { saved, ..solved }
    }
}
