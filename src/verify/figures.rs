//! A result's sets, status and numbers, which must fit the support and each other.

use super::objection::{Objection, require};
use super::subject::names;
use crate::circuit::netlist::Circuit;
use crate::problem::{Objective, Status};
use crate::report::Decomposition;

/// Reports may round the two ratios to three places.
const RATIO_TOLERANCE: f64 = 1e-3;
const COST_TOLERANCE: f64 = 1e-9;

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
        require(listed.is_empty() && result.cost.is_none(), || {
            format!(
                "a result of status {} has no partition or cost",
                result.status
            )
        })
    }
}

fn check_figures(result: &Decomposition, objective: Objective) -> Result<(), Objection> {
    let (inputs, a, b) = (result.support.len(), result.a.len(), result.b.len());
    let cost = objective.in_variables(objective.prices().of_sizes(inputs, a, b));
    let is_cost =
        |stated: Option<f64>| stated.is_some_and(|stated| (stated - cost).abs() < COST_TOLERANCE);
    require(is_cost(result.cost), || {
        format!("the cost is wrong: the partition costs {cost}")
    })?;
    for (name, stated, count) in [
        ("disjointness", result.disjointness, result.c.len()),
        ("balancedness", result.balancedness, a - b),
    ] {
        let ratio = count as f64 / inputs as f64;
        require(
            stated.is_none_or(|stated| (stated - ratio).abs() <= RATIO_TOLERANCE),
            || format!("the {name} is wrong: it is {ratio:.3}"),
        )?;
    }
    require(
        result
            .lower_bound
            .is_none_or(|bound| bound < cost + COST_TOLERANCE),
        || "the lower bound exceeds the cost".into(),
    )?;
    require(
        result.status != Status::Optimal || is_cost(result.lower_bound.or(result.cost)),
        || "an optimal result has its cost as its lower bound".into(),
    )
}

pub fn sorted(inputs: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut inputs: Vec<usize> = inputs.collect();
    inputs.sort_unstable();
    inputs
}
