//! What "best" means.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::cost::{Cost, Prices};

/// Weights are whole billionths, so that costs compare exactly.
const WEIGHT_SCALE: Cost = 1_000_000_000;

/// The quantity to minimise, in a partition with |A| ≥ |B|.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Objective {
    /// |C|
    #[default]
    Disjointness,
    /// |A| − |B|
    Balancedness,
    /// |C| + |A| − |B|
    Sum,
    /// The two terms of `Sum`, each with its weight.
    Weighted(Weights),
}

/// The weights of disjointness and balancedness, to nine decimal places.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "[f64; 2]", into = "[f64; 2]")]
pub struct Weights(Prices);

impl Weights {
    /// `None` unless both weights are in [0, 1], and neither is so small that it would round to 0.
    pub fn new(disjointness: f64, balancedness: f64) -> Option<Weights> {
        let scaled = |weight: f64| {
            (0.0..=1.0)
                .contains(&weight)
                .then(|| (weight * WEIGHT_SCALE as f64).round() as Cost)
                .filter(|&price| price > 0 || weight == 0.0)
        };
        Some(Weights(Prices {
            shared: scaled(disjointness)?,
            imbalance: scaled(balancedness)?,
        }))
    }
}

impl TryFrom<[f64; 2]> for Weights {
    type Error = &'static str;

    fn try_from([disjointness, balancedness]: [f64; 2]) -> Result<Weights, Self::Error> {
        Weights::new(disjointness, balancedness)
            .ok_or("each weight must be 0, or between 0.000000001 and 1")
    }
}

impl From<Weights> for [f64; 2] {
    fn from(Weights(prices): Weights) -> [f64; 2] {
        [prices.shared, prices.imbalance].map(|price| price as f64 / WEIGHT_SCALE as f64)
    }
}

impl Objective {
    /// The objective that a report calls `name`.
    pub(crate) fn named(name: &str, weights: Option<Weights>) -> Option<Objective> {
        [
            Objective::Disjointness,
            Objective::Balancedness,
            Objective::Sum,
        ]
        .into_iter()
        .chain(weights.map(Objective::Weighted))
        .find(|objective| objective.to_string() == name)
    }

    pub(crate) fn weights(self) -> Option<Weights> {
        match self {
            Objective::Weighted(weights) => Some(weights),
            _ => None,
        }
    }

    pub(crate) fn prices(self) -> Prices {
        match self {
            Objective::Disjointness => Prices::DISJOINTNESS,
            Objective::Balancedness => Prices {
                shared: 0,
                imbalance: 1,
            },
            Objective::Sum => Prices::SUM,
            Objective::Weighted(Weights(prices)) => prices,
        }
    }

    fn scale(self) -> f64 {
        self.weights().map_or(1.0, |_| WEIGHT_SCALE as f64)
    }

    /// `cost` as users see it: a number of variables.
    pub(crate) fn in_variables(self, cost: Cost) -> f64 {
        cost as f64 / self.scale()
    }

    /// The greatest cost that does not exceed `variables`.
    pub(crate) fn cost_of(self, variables: f64) -> Cost {
        // The margin keeps 0.29 × 100 = 28.999… from rounding down.
        (variables * self.scale() * (1.0 + 1e-14)).floor() as Cost
    }

    /// The least cost that is not under `variables`.
    pub(crate) fn cost_from(self, variables: f64) -> Cost {
        let nearest = (variables * self.scale()).round() as Cost;
        nearest.saturating_add((self.in_variables(nearest) < variables).into())
    }

    /// The paper's k for a target ε: floor(support × ε) variables.
    pub(crate) fn target_bound(self, support: usize, epsilon: f64) -> Cost {
        self.cost_of(Objective::Sum.cost_of(support as f64 * epsilon) as f64)
    }
}

impl fmt::Display for Objective {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.pad(match self {
            Objective::Disjointness => "disjointness",
            Objective::Balancedness => "balancedness",
            Objective::Sum => "sum",
            Objective::Weighted(_) => "weighted",
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_target_is_floored_without_rounding_errors() {
        assert_eq!(Objective::Sum.target_bound(100, 0.29), 29);
        assert_eq!(Objective::Sum.target_bound(7, 0.5), 3);
        let weighted = Objective::Weighted(Weights::new(0.5, 0.1).unwrap());
        assert_eq!(weighted.in_variables(weighted.target_bound(7, 0.5)), 3.0);
    }

    #[test]
    fn a_bound_between_two_costs_rules_out_the_lower_one() {
        let weighted = Objective::Weighted(Weights::new(0.5, 0.1).unwrap());
        for (objective, bound, cost) in [
            (Objective::Sum, 2.0, 2),
            (Objective::Sum, 1.9999999995, 2),
            (Objective::Sum, 2.0000000001, 3),
            (Objective::Sum, -1.0, 0),
            (Objective::Sum, 1e300, Cost::MAX),
            (weighted, 0.3, 300_000_000),
            (weighted, 0.3000000001, 300_000_001),
        ] {
            assert_eq!(objective.cost_from(bound), cost, "{bound}");
        }
    }

    #[test]
    fn weights_that_are_out_of_range_or_would_vanish_are_refused() {
        for weight in [-0.1, 1.1, 4e-10, f64::NAN] {
            assert_eq!(Weights::new(weight, 0.5), None);
        }
    }
}
