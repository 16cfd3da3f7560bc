//! The order in which bounds are tried.

use crate::problem::{Cost, Prices};

/// The paper leaves the length of each phase of MD → Bin → MI open; these are ours.
const DECREASING_QUERIES: u32 = 2;
const INCREASING_BOUNDS: usize = 3;

/// The order in which bounds k are put to the solver.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strategy {
    /// `Md` for the built-in engine. Otherwise the paper's: `Mi` for balancedness, else `MdBinMi`.
    /// A solver that gets hints is first asked the bounds that those suggest.
    #[default]
    Auto,
    /// Monotonically increasing.
    Mi,
    /// Monotonically decreasing.
    Md,
    /// Binary search.
    Bin,
    /// Two decreasing steps, binary search down to three bounds, then increasing steps.
    MdBinMi,
}

/// The bounds still undecided: `low` and `high` are costs that some partition of `inputs` has.
#[derive(Clone, Copy)]
pub struct Open {
    pub prices: Prices,
    pub inputs: usize,
    pub low: Cost,
    pub high: Cost,
}

impl Open {
    fn middle(self) -> Cost {
        self.prices
            .at_most(self.inputs, self.low.midpoint(self.high))
            .unwrap_or(self.low)
    }

    fn is_narrow(self) -> bool {
        let next = |&bound: &Cost| {
            self.prices
                .at_least(self.inputs, bound + 1)
                .filter(|&next| next <= self.high)
        };
        std::iter::successors(Some(self.low), next)
            .nth(INCREASING_BOUNDS)
            .is_none()
    }
}

impl Strategy {
    /// The bound to try after `asked` queries.
    ///
    /// If that one timed out before, an end or the middle of the range stands in for it.
    pub(super) fn next_bound(self, open: Open, asked: u32, timed_out: &[Cost]) -> Option<Cost> {
        let preferred = match self {
            Strategy::Mi => open.low,
            Strategy::Md => open.high,
            Strategy::Bin => open.middle(),
            Strategy::Auto if open.prices.shared == 0 => open.low,
            Strategy::Auto | Strategy::MdBinMi if asked < DECREASING_QUERIES => open.high,
            Strategy::Auto | Strategy::MdBinMi if open.is_narrow() => open.low,
            Strategy::Auto | Strategy::MdBinMi => open.middle(),
        };
        [preferred, open.high, open.low, open.middle()]
            .into_iter()
            .find(|bound| !timed_out.contains(bound))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The bounds that `strategy` asks of a solver that finds the dearest partition allowed.
    fn bounds_asked(strategy: Strategy, optimum: Cost) -> Vec<Cost> {
        let mut open = Open {
            prices: Prices::DISJOINTNESS,
            inputs: 30,
            low: 0,
            high: 20,
        };
        let mut asked = Vec::new();
        while open.low <= open.high {
            let bound = strategy.next_bound(open, asked.len() as u32, &[]).unwrap();
            asked.push(bound);
            if bound >= optimum {
                open.high = bound - 1
            } else {
                open.low = bound + 1
            }
        }
        asked
    }

    #[test]
    fn each_strategy_asks_in_its_own_order() {
        assert_eq!(bounds_asked(Strategy::Mi, 3), [0, 1, 2, 3]);
        assert_eq!(bounds_asked(Strategy::Md, 18), [20, 19, 18, 17]);
        assert_eq!(bounds_asked(Strategy::Bin, 7), [10, 4, 7, 5, 6]);
        assert_eq!(bounds_asked(Strategy::MdBinMi, 3), [20, 19, 9, 4, 1, 2, 3]);
    }

    #[test]
    fn a_bound_that_timed_out_is_not_asked_again() {
        let open = Open {
            prices: Prices::DISJOINTNESS,
            inputs: 30,
            low: 2,
            high: 8,
        };
        assert_eq!(Strategy::Md.next_bound(open, 1, &[8]), Some(2));
        assert_eq!(Strategy::Md.next_bound(open, 3, &[8, 2, 5]), None);
    }
}
