//! A result's sets, status and numbers, which must fit the support and each other.

use std::ops::RangeInclusive;

use super::objection::{Objection, require};
use super::output::names;
use crate::circuit::netlist::Circuit;
use crate::problem::{Objective, Status};
use crate::report::Decomposition;

/// The decimal places to which a report may round the two ratios.
const RATIO_PLACES: RangeInclusive<i32> = 3..=15;
const NO_BOUND: &str =
    "a lower bound of null says that no partition exists, and its status says otherwise";

pub fn check_support(
    circuit: &Circuit,
    support: &[usize],
    result: &Decomposition,
) -> Result<(), Objection> {
    let support = sorted(support.iter().copied());
    require(sorted(result.support.iter().copied()) == support, || {
        let truth = match circuit.care() {
            Some(_) => "one that suffices, and from which no input can be dropped, is",
            None => "the output depends on",
        };
        format!(
            "the support is wrong: {truth} [{}]",
            names(circuit, support.clone())
        )
    })
}

pub fn check(
    circuit: &Circuit,
    support: &[usize],
    result: &Decomposition,
    objective: Objective,
) -> Result<(), Objection> {
    check_support(circuit, support, result)?;
    let support = sorted(support.iter().copied());
    require(
        (result.status == Status::Trivial) == (support.len() < 2),
        || {
            format!(
                "a support of {} does not go with the status {}",
                support.len(),
                result.status
            )
        },
    )?;
    let listed = sorted(
        [&result.a, &result.b, &result.c]
            .into_iter()
            .flatten()
            .copied(),
    );
    if result.status.has_partition() {
        require(listed == support, || {
            "a, b and c do not partition the support".into()
        })?;
        require(
            result.a.len() >= result.b.len() && !result.b.is_empty(),
            || "the sides do not have |a| ≥ |b| ≥ 1".into(),
        )?;
        check_figures(result, objective)
    } else {
        let figures = [result.cost, result.disjointness, result.balancedness];
        require(listed.is_empty() && figures == [None; 3], || {
            format!(
                "a result of status {} has no partition, cost, disjointness or balancedness",
                result.status
            )
        })?;
        require(
            result.status != Status::Unknown || result.lower_bound.is_some(),
            || NO_BOUND.into(),
        )
    }
}

fn check_figures(result: &Decomposition, objective: Objective) -> Result<(), Objection> {
    let (inputs, a, b) = (result.support.len(), result.a.len(), result.b.len());
    let cost = objective.in_variables(objective.prices().of_sizes(inputs, a, b));
    require(result.cost == Some(cost), || {
        format!("the cost is wrong: the partition costs {cost}")
    })?;
    for (name, stated, count) in [
        ("disjointness", result.disjointness, result.c.len()),
        ("balancedness", result.balancedness, a - b),
    ] {
        let ratio = count as f64 / inputs as f64;
        require(
            stated.is_none_or(|stated| is_rounded(ratio, stated)),
            || format!("the {name} is wrong: it is {ratio:.3}"),
        )?;
    }
    match result.lower_bound {
        None => Err(Objection::wrong(NO_BOUND.into())),
        Some(bound) if result.status == Status::Optimal => require(bound == cost, || {
            "an optimal result has its cost as its lower bound".into()
        }),
        Some(bound) => require(bound <= cost, || "the lower bound exceeds the cost".into()),
    }
}

/// A half may be rounded either way.
fn is_rounded(exact: f64, stated: f64) -> bool {
    let is_rounded_to = |places| {
        let scale = 10f64.powi(places);
        let (exact, digits) = (exact * scale, (stated * scale).round());
        digits / scale == stated && (digits - exact).abs() <= 0.5 + 1e-9
    };
    stated == exact || RATIO_PLACES.into_iter().any(is_rounded_to)
}

pub fn sorted(inputs: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut inputs: Vec<usize> = inputs.collect();
    inputs.sort_unstable();
    inputs
}
