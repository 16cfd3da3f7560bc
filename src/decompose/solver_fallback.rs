//! The solvers for one function and operator: which is asked what, and which steps in when one
//! fails or runs out of time. `external_search` has the steps around an external QBF solver.

use std::time::Duration;

use super::bounds::search::{BoundOrder, BoundSearch, SolverTurn};
use super::bounds::strategy::Strategy;
use super::bounds::{Bounds, Found, LowerBound};
use super::heuristics;
use super::plan::{Plan, QbfSolver};
use super::schedule::SearchPass;
use crate::encode::GroupCnf;
use crate::engine::plain::Plain;
use crate::engine::{ConflictFinder, Engine, next_seed, without_cycles};
use crate::problem::{BUILTIN, Cost, Fault, FaultKind, Method, Oracle, Partition, Status, Stop};
use crate::system::budget::{Budget, Work, spent};

/// The share of the time left that a solver gets when more work has to follow it.
pub(super) const FIRST_SOLVER_SHARE: f64 = 0.75;
pub(super) const BOOTSTRAP_SHARE: f64 = 0.5;
/// With the rest, the engine makes sure of a good partition.
const SHARE_BEFORE_BEST_EFFORT: f64 = 0.8;
/// Balancing may take as much work again as the search, and this much more.
const BALANCING_WORK: Work = 10_000_000;

pub struct SolverChain<'a, 'f> {
    pub plan: &'a Plan,
    pub conflict_finder: &'a mut ConflictFinder<'f>,
    pub bounds: Bounds<'a>,
    pub pass: SearchPass,
    /// For built-in work in this turn.
    pub budget: Budget,
    /// For this turn and all later ones.
    pub total: Budget,
    /// What this thread had spent when the search began.
    pub work_before: Work,
    /// The conflict pairs in the external solver's formula, if it got one.
    pub hint_count: Option<usize>,
    pub faults: Vec<Fault>,
    /// Whether the engine confirmed the external solver's lower bound, if it was asked to.
    pub cross_checked: Option<bool>,
    /// The turn ended in the middle of a step, even if the result is proved.
    pub has_work_left: bool,
}

impl SolverChain<'_, '_> {
    /// A heuristic, or the exact search with a built-in solver.
    pub fn run(&mut self) {
        let outcome = match self.plan.options.method {
            Method::Optimum => self.optimise(),
            Method::Mus => {
                self.bootstrap(self.budget.share(FIRST_SOLVER_SHARE))
                    .map(|decomposable| {
                        if !decomposable {
                            self.bounds.raise(Cost::MAX, BUILTIN);
                        }
                    })
            }
            Method::Ljh => heuristics::ljh(self.conflict_finder, &mut self.bounds, self.budget),
        };
        self.note(outcome, false);
    }

    /// Has the engine alone finish from the partition in hand.
    pub fn run_again(&mut self) {
        let outcome = self
            .run_engine(self.budget)
            .and_then(|()| self.break_ties());
        self.note(outcome, false);
    }

    /// Records the fault, if there was one. The bounds of a solver that was wrong count for
    /// nothing.
    pub(super) fn note(&mut self, outcome: Result<(), Stop>, replaced: bool) {
        if let Err(Stop::Fault(fault)) = outcome {
            if fault.kind == FaultKind::Wrong {
                self.bounds.lower = LowerBound::default();
            }
            self.faults.push(Fault { replaced, ..fault });
        }
    }

    /// STEP-MG. Returns whether there is a seed pair, and leaves the lower bound alone.
    fn bootstrap(&mut self, budget: Budget) -> Result<bool, Stop> {
        let options = &self.plan.options;
        let Some(seed) = next_seed(self.conflict_finder, self.bounds.operator, None, budget)?
        else {
            return Ok(false);
        };
        let groups = GroupCnf::new(
            self.conflict_finder.specification(),
            self.bounds.operator,
            seed,
        );
        let (prices, operator) = (self.bounds.prices(), self.bounds.operator);
        let reduced = self.conflict_finder.reduced();
        let mended = |partition| without_cycles(reduced, operator, partition, seed, budget);
        // On its own, the heuristic reports its partition as it is.
        let finish = |partition| {
            if options.method == Method::Optimum {
                prices.trim(partition)
            } else {
                partition
            }
        };
        let mut extract = true;
        if let Some(extractor) = &self.plan.mus {
            let limit = budget
                .share(FIRST_SOLVER_SHARE)
                .at_most_time(options.query_timeout);
            let outcome = heuristics::external_mus(
                &groups,
                &extractor.program,
                &mut self.bounds,
                reduced,
                mended,
                finish,
                limit,
            );
            extract = match outcome {
                Ok(()) => return Ok(true),
                Err(Stop::Undecided) => extractor.handed_over_on_timeout,
                Err(Stop::Fault(_)) => options.fallback,
            };
            self.note(outcome, extract);
        }
        let partition = if extract {
            mended(heuristics::builtin_mus(&groups, budget))
        } else {
            Partition::of_pair(self.bounds.inputs, seed)
        };
        self.bounds
            .offer(finish(partition), BUILTIN, blame_engine)?;
        Ok(true)
    }

    /// Runs the bootstrap, and returns the bound that should settle what it suggests.
    ///
    /// Asking for a partition as cheap as the bootstrap's exposes a solver that denies everything.
    pub(super) fn opening_by_bootstrap(&mut self, budget: Budget) -> Option<Cost> {
        match self.bootstrap(budget) {
            Ok(true) => self.bounds.cost(),
            Ok(false) => self.bounds.open().map(|open| open.high),
            Err(stop) => {
                self.note(Err(stop), false);
                None
            }
        }
    }

    fn optimise(&mut self) -> Result<(), Stop> {
        let mut opening = None;
        if self.plan.has_mus_bootstrap() && self.bounds.best.is_none() {
            opening = self.opening_by_bootstrap(self.budget.share(BOOTSTRAP_SHARE));
        }
        if let QbfSolver::Plain = self.plan.qbf {
            let mut plain = Plain::new(
                self.conflict_finder.reduced(),
                self.bounds.operator,
                self.bounds.prices(),
            );
            let mut order =
                BoundOrder::opening_with(opening.filter(|_| self.bounds.best.is_none()));
            self.bound_search(self.budget)
                .resume(&mut order, &mut self.bounds, &mut plain)?;
        } else {
            self.run_engine(self.budget)?;
        }
        self.break_ties()
    }

    /// Ends the turn if a step `is_unfinished` and a later turn can finish it.
    pub(super) fn pause_if(&mut self, is_unfinished: bool) -> Result<(), Stop> {
        if is_unfinished && self.pass != SearchPass::LAST {
            self.has_work_left = true;
            return Err(Stop::Undecided);
        }
        Ok(())
    }

    pub(super) fn bound_search(&self, budget: Budget) -> BoundSearch {
        let options = &self.plan.options;
        let strategy = if self.bounds.target.is_some() {
            Strategy::Md
        } else {
            options.strategy
        };
        BoundSearch {
            strategy,
            query_timeout: options.query_timeout,
            persistent: true,
            budget,
            turn: SolverTurn::ENDLESS,
        }
    }

    /// The engine keeps what it learns, so cutting its queries short would gain nothing.
    pub(super) fn run_engine(&mut self, budget: Budget) -> Result<(), Stop> {
        let mut bound_search = BoundSearch {
            query_timeout: Duration::MAX,
            ..self.bound_search(budget)
        };
        if bound_search.strategy == Strategy::Auto {
            bound_search.strategy = Strategy::Md;
        }
        let mut engine = Engine::new(
            self.conflict_finder,
            self.bounds.operator,
            self.bounds.prices(),
        );
        let first_try = BoundSearch {
            budget: budget.share(SHARE_BEFORE_BEST_EFFORT),
            ..bound_search
        };
        match first_try.run(&mut self.bounds, &mut engine) {
            Err(Stop::Undecided) => budget.without_work_limit().check()?,
            settled => return settled,
        }
        // A step may have outlasted the turn, and a partition is worth a little more work.
        let rest = match budget.is_exhausted() && self.bounds.best.is_none() {
            true => self
                .pass
                .turn(budget.without_work_limit())
                .share(1.0 - SHARE_BEFORE_BEST_EFFORT),
            false => budget,
        };
        let in_hand = self
            .bounds
            .best
            .as_ref()
            .map(|found| found.partition.clone());
        let best_so_far = engine.best_effort(in_hand, rest.share(FIRST_SOLVER_SHARE))?;
        self.bounds.raise(engine.lower_bound(), BUILTIN);
        if let Some(partition) = best_so_far {
            self.bounds.offer(partition, BUILTIN, blame_engine)?;
        }
        bound_search.run(&mut self.bounds, &mut engine)
    }

    /// Picks the more useful of equally cheap partitions: the smaller C, or else the more balanced.
    pub(super) fn break_ties(&mut self) -> Result<(), Stop> {
        let prices = self.bounds.prices();
        let is_wanted = self.plan.break_ties && self.bounds.status() == Status::Optimal;
        let Some(Found { partition, .. }) = self.bounds.best.as_ref().filter(|_| is_wanted) else {
            return Ok(());
        };
        // No later turn comes back to a proved result, so the end of this one does not count.
        let budget = self.budget.without_work_limit().share(FIRST_SOLVER_SHARE);
        let mut engine = Engine::new(self.conflict_finder, self.bounds.operator, prices);
        let better = match (prices.shared, prices.imbalance) {
            (0, _) => engine.grown(partition, budget)?,
            (_, 0) => {
                let work = BALANCING_WORK + spent() - self.work_before;
                engine.more_balanced(partition, budget.at_most_work(work))?
            }
            (shared, imbalance) if shared == imbalance => {
                engine.with_fewer_shared(partition, budget)?
            }
            _ => None,
        };
        better.map_or(Ok(()), |partition| {
            self.bounds.prefer(partition, BUILTIN, blame_engine)
        })
    }
}

fn blame_engine(cause: String) -> Fault {
    Fault::wrong(BUILTIN, cause)
}
