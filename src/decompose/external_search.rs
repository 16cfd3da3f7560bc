//! The search with an external QBF solver: where it starts, and what the engine does after it.
//!
//! Under a preset with hints, the solver is asked the cheapest cost that built-in code cannot rule
//! out, and the one just under it. The latter is never taken on the engine's word, so whether a
//! result is proved is always for the solver to say.

use std::mem;

use super::bounds::recovery::search_and_recover;
use super::bounds::search::{BoundOrder, BoundSearch};
use super::bounds::{Bounds, LowerBound};
use super::options::Bootstrap;
use super::plan::Chosen;
use super::solver_fallback::{BOOTSTRAP_SHARE, FIRST_SOLVER_SHARE, SolverChain};
use crate::encode::Preset;
use crate::engine::{Engine, Hints};
use crate::external::QbfOracle;
use crate::problem::{BUILTIN, Cost, Oracle, Status, Stop, only_faults};
use crate::system::budget::Work;

/// The most that the engine spends on finding where the solver should start.
const ESTIMATE_WORK: Work = 3_000_000_000;

/// What one turn of the search leaves for the next.
#[derive(Default)]
pub struct ExternalSearch {
    stage: Stage,
    hints: Option<Hints>,
    order: BoundOrder,
    /// Built-in code has shown that no partition is cheaper.
    floor: Cost,
    has_broken_ties: bool,
    /// As [`QbfOracle::hint_count`], over all turns.
    hint_count: Option<usize>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Stage {
    #[default]
    Bootstrap,
    Estimate,
    Hints,
    Solver,
    /// The solver failed or ran out of time, and the engine does its work.
    HandedOver,
}

impl ExternalSearch {
    /// The lower bound stays one step behind, which leaves the last step to the solver.
    fn raise_floor(&mut self, floor: Cost, bounds: &mut Bounds) {
        self.floor = self.floor.max(floor);
        bounds.raise(bounds.just_under(self.floor).unwrap_or(0), BUILTIN);
    }
}

/// The likely optimum and the cost just under it.
///
/// The latter goes first: its denial is the proof, and is mostly the quicker. The former then
/// exposes a solver that denies everything.
fn deciding_bounds(floor: Cost, bounds: &Bounds) -> BoundOrder {
    let likely = bounds.cost().unwrap_or(floor);
    let attainable = bounds.prices().at_least(bounds.inputs, likely);
    BoundOrder::opening_with(bounds.just_under(likely).into_iter().chain(attainable))
}

impl SolverChain<'_, '_> {
    /// One turn of the exact search with the `chosen` solver.
    pub(super) fn run_external(&mut self, chosen: &Chosen, state: &mut ExternalSearch) {
        let outcome = self.take_turn(chosen, state);
        self.note(outcome, false);
    }

    fn take_turn(&mut self, chosen: &Chosen, state: &mut ExternalSearch) -> Result<(), Stop> {
        self.prepare(chosen, state)?;
        let Some(hints) = &state.hints else {
            // There was no time for them, so there is no formula.
            if chosen.handed_over_on_timeout {
                self.run_again();
            }
            return Ok(());
        };
        let mut oracle = QbfOracle::new(
            &chosen.program,
            self.conflict_finder.reduced(),
            self.bounds.operator,
            self.bounds.objective,
            hints,
        );
        if state.stage == Stage::Solver {
            let earlier = self.bounds.lower.clone();
            if self.ask_solver(chosen, &mut state.order, &mut oracle) {
                state.stage = Stage::HandedOver;
            }
            if self.bounds.lower != earlier || earlier.by != oracle.name() {
                state.hint_count = oracle.hint_count().or(state.hint_count);
            }
            // A slow solver has used the turn up.
            self.budget = self.pass.turn(self.total);
            if !self.plan.starts_from_hints && self.bounds.status() == Status::Optimal {
                // The choice among equal partitions must not depend on where a turn happened to end.
                self.conflict_finder.forget(self.bounds.operator);
            }
        }
        self.hint_count = state.hint_count;

        let claim = self.bounds.lower.clone();
        if state.stage == Stage::HandedOver {
            self.take_over()?;
        } else if self.plan.options.cross_check && claim.by == oracle.name() {
            self.cross_check()?;
        }
        self.break_ties_once(&mut state.has_broken_ties)?;
        let own_claim = LowerBound {
            cost: state.floor,
            by: BUILTIN.into(),
        };
        self.bounds.hold_to(&own_claim, &oracle)?;
        if let Err(fault) = self.bounds.hold_to(&claim, &oracle) {
            let fallback = self.plan.options.fallback;
            self.note(Err(fault.into()), fallback);
            if fallback {
                state.stage = Stage::HandedOver;
                self.run_again();
            }
        }
        Ok(())
    }

    /// All that comes before the first query. [`Stop::Undecided`] leaves the rest to a later turn.
    fn prepare(&mut self, chosen: &Chosen, state: &mut ExternalSearch) -> Result<(), Stop> {
        if state.stage == Stage::Bootstrap {
            if self.plan.has_mus_bootstrap() {
                let limit = self.budget.share(BOOTSTRAP_SHARE);
                state.order = BoundOrder::opening_with(self.opening_by_bootstrap(limit));
                self.pause_if(limit.is_exhausted())?;
            }
            state.stage = Stage::Estimate;
        }
        let (from_hints, bootstrap) = (self.plan.starts_from_hints, self.plan.options.bootstrap);
        if state.stage == Stage::Estimate {
            if from_hints && bootstrap != Bootstrap::None {
                self.estimate(state)?;
            }
            state.stage = Stage::Hints;
        }
        if state.stage == Stage::Hints {
            let hints = self.hints(&chosen.program.entry.encoding);
            only_faults(hints.map(|hints| state.hints = Some(hints)))?;
            self.pause_if(state.hints.is_none())?;
            if from_hints && bootstrap == Bootstrap::None {
                only_faults(self.estimate_without_partition(state))?;
            }
            if from_hints {
                state.order = deciding_bounds(state.floor, &self.bounds);
            }
            state.stage = Stage::Solver;
        }
        Ok(())
    }

    /// Has the engine find a good partition and a floor, with limited work.
    fn estimate(&mut self, state: &mut ExternalSearch) -> Result<(), Stop> {
        let allowed = (self.total.share(BOOTSTRAP_SHARE)).at_most_work(ESTIMATE_WORK);
        let limit = allowed.min(self.budget);
        let (earlier, queries) = (mem::take(&mut self.bounds.lower), self.bounds.queries);
        only_faults(self.run_engine(limit))?;
        let is_cut_short = self.bounds.open().is_some() && limit.is_exhausted();
        self.break_ties_once(&mut state.has_broken_ties)?;
        let floor = mem::replace(&mut self.bounds.lower, earlier).cost;
        self.bounds.queries = queries;
        state.raise_floor(floor, &mut self.bounds);
        self.pause_if(is_cut_short && !allowed.is_exhausted())
    }

    /// Takes the floor from the hints alone.
    fn estimate_without_partition(&mut self, state: &mut ExternalSearch) -> Result<(), Stop> {
        let limit = (self.budget.share(BOOTSTRAP_SHARE)).at_most_work(ESTIMATE_WORK);
        let (operator, prices) = (self.bounds.operator, self.bounds.prices());
        let least = Engine::new(self.conflict_finder, operator, prices).least_allowed(limit)?;
        state.raise_floor(least, &mut self.bounds);
        Ok(())
    }

    fn hints(&mut self, preset: &Preset) -> Result<Hints, Stop> {
        let (operator, limit) = (self.bounds.operator, self.budget.share(FIRST_SOLVER_SHARE));
        if self.plan.starts_from_hints && preset.deep_pairs {
            let best = self.bounds.best.as_ref().map(|found| &found.partition);
            Hints::find_up_to(
                best,
                self.bounds.prices(),
                self.conflict_finder,
                operator,
                limit,
            )
        } else {
            Hints::find(self.conflict_finder.reduced(), operator, preset, limit)
        }
    }

    fn break_ties_once(&mut self, is_done: &mut bool) -> Result<(), Stop> {
        if *is_done {
            return Ok(());
        }
        *is_done = self.bounds.status() == Status::Optimal;
        only_faults(self.break_ties())
    }

    /// One turn of the solver. Returns whether the engine is to take over.
    fn ask_solver(
        &mut self,
        chosen: &Chosen,
        order: &mut BoundOrder,
        oracle: &mut QbfOracle,
    ) -> bool {
        let options = &self.plan.options;
        let engine_follows = chosen.handed_over_on_timeout || options.cross_check;
        let budget = match engine_follows {
            true => self.total.share(FIRST_SOLVER_SHARE),
            false => self.total,
        };
        let bound_search = BoundSearch {
            persistent: !chosen.handed_over_on_timeout,
            turn: self.pass.solver_turn(),
            ..self.bound_search(budget)
        };
        let outcome = search_and_recover(bound_search, order, &mut self.bounds, oracle);
        let is_cut_short = bound_search.is_cut_short(order, &self.bounds);
        let takes_over = match outcome {
            Ok(()) => false,
            // Without a limit on the run, the solver is sure to get another turn.
            Err(Stop::Undecided) if is_cut_short && options.timeout.is_none() => false,
            Err(Stop::Undecided) => chosen.handed_over_on_timeout && self.bounds.open().is_some(),
            Err(Stop::Fault(_)) => options.fallback,
        };
        self.has_work_left |= is_cut_short && !takes_over;
        self.note(outcome, takes_over);
        takes_over
    }

    /// Started from 0, the engine repeats the external solver's proofs instead of resting on them.
    fn take_over(&mut self) -> Result<(), Stop> {
        let claim = mem::take(&mut self.bounds.lower);
        only_faults(self.run_engine(self.budget))?;
        if self.bounds.lower.cost < claim.cost {
            self.bounds.lower = claim;
        }
        Ok(())
    }

    /// Has the engine repeat the proof of the lower bound, which stays the external solver's.
    fn cross_check(&mut self) -> Result<(), Stop> {
        let bounds = &mut self.bounds;
        let (claim, queries) = (mem::take(&mut bounds.lower), bounds.queries);
        let mut engine = Engine::new(self.conflict_finder, bounds.operator, bounds.prices());
        only_faults(bounds.ask(&mut engine, claim.cost - 1, self.budget))?;
        let is_confirmed = bounds.lower.cost >= claim.cost;
        (bounds.lower, bounds.queries) = (claim, queries);
        self.cross_checked = Some(is_confirmed);
        self.has_work_left |= !is_confirmed && self.budget.is_exhausted();
        Ok(())
    }
}
