//! The search over the bounds k: one solver is asked bound after bound until they meet.

use std::collections::VecDeque;
use std::time::Duration;

use super::Bounds;
use super::strategy::Strategy;
use crate::problem::{Cost, Oracle, Stop};
use crate::system::budget::Budget;

/// The share of the time left that the search goes on for, once a partition remains to be
/// recovered.
const SHARE_AFTER_PROMISE: f64 = 0.5;

#[derive(Clone, Copy)]
pub struct BoundSearch {
    pub strategy: Strategy,
    pub query_timeout: Duration,
    /// Whether other bounds are tried after one has timed out.
    pub persistent: bool,
    pub budget: Budget,
    pub turn: SolverTurn,
}

/// An external solver's time in one pass.
///
/// A call that is stopped is lost. So each gets the whole `length`, and none starts after the `end`.
#[derive(Clone, Copy)]
pub struct SolverTurn {
    length: Duration,
    end: Budget,
}

impl SolverTurn {
    pub const ENDLESS: SolverTurn = SolverTurn {
        length: Duration::MAX,
        end: Budget::UNLIMITED,
    };

    /// One that starts now.
    pub fn of(length: Duration) -> SolverTurn {
        SolverTurn {
            length,
            end: Budget::of_time(length),
        }
    }
}

/// Where a search stands in its order of bounds. It outlasts a turn, so that passes keep that order.
#[derive(Default)]
pub struct BoundOrder {
    /// The bounds to ask before the strategy's.
    opening: VecDeque<Cost>,
    /// How many of the strategy's have been asked.
    asked: u32,
    timed_out: Vec<Cost>,
}

impl BoundOrder {
    pub fn opening_with(bounds: impl IntoIterator<Item = Cost>) -> BoundOrder {
        BoundOrder {
            opening: bounds.into_iter().collect(),
            ..BoundOrder::default()
        }
    }
}

impl BoundSearch {
    pub fn query_budget(&self) -> Budget {
        (self.budget).at_most_time(self.query_timeout.min(self.turn.length))
    }

    pub fn run(self, bounds: &mut Bounds, oracle: &mut dyn Oracle) -> Result<(), Stop> {
        self.resume(&mut BoundOrder::default(), bounds, oracle)
    }

    pub fn resume(
        mut self,
        order: &mut BoundOrder,
        bounds: &mut Bounds,
        oracle: &mut dyn Oracle,
    ) -> Result<(), Stop> {
        while let Some(bound) = self.next_bound(order, bounds)? {
            self.budget.min(self.turn.end).check()?;
            let promised_before = bounds.promise.is_some();
            let whole_query = Budget::of_time(self.query_timeout);
            match bounds.ask(oracle, bound, self.query_budget()) {
                Err(Stop::Undecided)
                    if self.turn.end.is_exhausted() && !whole_query.is_exhausted() =>
                {
                    // The next turn asks it again, and it counts once.
                    bounds.queries -= 1;
                    return Err(Stop::Undecided);
                }
                Err(Stop::Undecided) => order.timed_out.push(bound),
                outcome => outcome?,
            }
            order.asked += u32::from(order.opening.pop_front().is_none());
            if !promised_before && bounds.promise.is_some() {
                self.budget = self.budget.share(SHARE_AFTER_PROMISE);
            }
        }
        Ok(())
    }

    /// Whether the turn has ended with a bound still to ask.
    pub fn is_cut_short(&self, order: &mut BoundOrder, bounds: &Bounds) -> bool {
        self.turn.end.is_exhausted() && matches!(self.next_bound(order, bounds), Ok(Some(_)))
    }

    /// `None` once the search is over, and [`Stop::Undecided`] if no bound is left to try.
    fn next_bound(&self, order: &mut BoundOrder, bounds: &Bounds) -> Result<Option<Cost>, Stop> {
        if !self.persistent && !order.timed_out.is_empty() {
            return bounds.open().map_or(Ok(None), |_| Err(Stop::Undecided));
        }
        // The answer to one opening bound may have settled the next.
        let unsettled = bounds.lower.cost..=bounds.upper().unwrap_or(Cost::MAX);
        order.opening.retain(|bound| unsettled.contains(bound));
        match (order.opening.front(), bounds.open()) {
            (Some(&bound), _) => Ok(Some(bound)),
            (None, None) => Ok(None),
            (None, Some(open)) => (self.strategy)
                .next_bound(open, order.asked, &order.timed_out)
                .map(Some)
                .ok_or(Stop::Undecided),
        }
    }
}
