//! The search over the bounds k: one solver is asked bound after bound until they meet.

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
    /// A bound to ask before the strategy's.
    pub opening: Option<Cost>,
    pub query_timeout: Duration,
    /// Whether other bounds are tried after one has timed out.
    pub persistent: bool,
    pub budget: Budget,
}

impl BoundSearch {
    pub fn query_budget(&self) -> Budget {
        self.budget.at_most_time(self.query_timeout)
    }

    pub fn run(mut self, bounds: &mut Bounds, oracle: &mut dyn Oracle) -> Result<(), Stop> {
        let mut timed_out = Vec::new();
        let mut asked = 0;
        loop {
            let bound = match (self.opening.take(), bounds.open()) {
                (Some(bound), _) => bound,
                (None, None) => return Ok(()),
                (None, Some(open)) => {
                    asked += 1;
                    self.strategy
                        .next_bound(open, asked - 1, &timed_out)
                        .ok_or(Stop::Undecided)?
                }
            };
            self.budget.check()?;
            let promised_before = bounds.promise.is_some();
            match bounds.ask(oracle, bound, self.query_budget()) {
                Err(Stop::Undecided) if self.persistent => timed_out.push(bound),
                outcome => outcome?,
            }
            if !promised_before && bounds.promise.is_some() {
                self.budget = self.budget.share(SHARE_AFTER_PROMISE);
            }
        }
    }
}
