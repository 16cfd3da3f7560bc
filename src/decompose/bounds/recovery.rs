//! From a verdict to a partition, for a solver whose certificate is missing or spoiled.
//!
//! The same solver is asked the same bound with more and more control variables fixed. Fixed to a
//! guess in blocks that double, they take about log n calls for each value that the guess has wrong.

use super::search::{BoundOrder, BoundSearch};
use super::{Bounds, Promise};
use crate::encode::Controls;
use crate::external::QbfOracle;
use crate::problem::{Claim, Cost, FaultKind, Oracle, Partition, Reply, Stop};
use crate::sat::Literal;

/// The share of the time left that a solver gets without its preprocessor.
const UNPREPROCESSED_SHARE: f64 = 0.25;

/// Searches the bounds on verdicts alone, and recovers only the cheapest partition that was
/// promised.
pub fn search_and_recover(
    bound_search: BoundSearch,
    order: &mut BoundOrder,
    bounds: &mut Bounds,
    oracle: &mut QbfOracle,
) -> Result<(), Stop> {
    loop {
        let cycles = oracle.cycle_count();
        let searched = bound_search.resume(order, bounds, oracle);
        let (Some(promise), Ok(()) | Err(Stop::Undecided)) = (bounds.promise.take(), &searched)
        else {
            return searched;
        };
        recover(promise, cycles, bounds, oracle, &bound_search)?;
    }
}

/// Ends with a checked partition within the promised bound, or with the solver's fault, unless
/// the formula has got more `cycles` than it had before the promise.
fn recover(
    promise: Promise,
    cycles: usize,
    bounds: &mut Bounds,
    oracle: &mut QbfOracle,
    bound_search: &BoundSearch,
) -> Result<(), Stop> {
    let Promise { bound, guess } = promise;
    if bounds.cost().is_some_and(|cost| cost <= bound) {
        return Ok(());
    }
    // Where the solver can do without its preprocessor, one call gives the certificate.
    let budget = bound_search
        .budget
        .share(UNPREPROCESSED_SHARE)
        .at_most_time(bound_search.query_timeout);
    if let Some(reply) = oracle.without_preprocessor(bound, budget) {
        bounds.recovery_calls += 1;
        match reply {
            Ok(reply @ Reply::Partition(_)) => return bounds.take_reply(oracle, bound, reply),
            Err(Stop::Fault(fault)) if fault.kind == FaultKind::Wrong => return Err(fault.into()),
            _ => {}
        }
    }
    let controls = Controls {
        inputs: bounds.inputs,
    };
    let best = bounds.best.as_ref().map(|found| &found.partition);
    let mut values = literals(controls, guess.as_ref().or(best));
    // The solver has said that the first `settled` values leave a partition, and the first `refused` none.
    let (mut settled, mut refused, mut block) = (0usize, None, 1);
    while settled < values.len() {
        if refused == Some(settled + 1) {
            values[settled] = -values[settled];
            (settled, refused, block) = (settled + 1, None, 1);
            continue;
        }
        let tried = refused.map_or(values.len().min(settled + block), |refused| {
            settled.midpoint(refused)
        });
        bounds.recovery_calls += 1;
        let shown =
            match oracle.within_fixed(bound, &values[..tried], bound_search.query_budget())? {
                Reply::Denial => {
                    refused = Some(tried);
                    continue;
                }
                Reply::Partition(partition) => Some(partition),
                Reply::Verdict { guess } => guess,
            };
        if keeps(shown, bound, bounds, oracle)? {
            return Ok(());
        }
        (settled, block) = (tried, 2 * block);
    }
    let last = controls.partition(|control| values.contains(&control));
    if keeps(last.clone(), bound, bounds, oracle)? {
        return Ok(());
    }
    // The promise was about a formula that lacked a cycle, so it is void and the search goes on.
    if let Some(last) = &last {
        oracle.learns_from(last, bound_search.budget)?;
    }
    if oracle.cycle_count() > cycles {
        return Ok(());
    }
    let cause = format!(
        "{}, it said yes without showing one, but its answers with control variables fixed lead to no partition that passes the check",
        bounds.question(bound)
    );
    Err(oracle.blame(Claim::Partition, cause).into())
}

/// Whether `shown` keeps the promise. One that undercuts the solver's own lower bound is its fault.
fn keeps(
    shown: Option<Partition>,
    bound: Cost,
    bounds: &mut Bounds,
    oracle: &QbfOracle,
) -> Result<bool, Stop> {
    let kept = shown.map_or(Ok(false), |shown| {
        bounds.try_guess(&shown, bound, oracle.name())
    })?;
    bounds.hold_to(&bounds.lower, oracle)?;
    Ok(kept)
}

/// α and β of each input in turn, as `guess` has them. Without one, all inputs are tried in A.
fn literals(controls: Controls, guess: Option<&Partition>) -> Vec<Literal> {
    let signed = |control: Literal, value: bool| if value { control } else { -control };
    let of_input = |input| {
        [
            signed(
                controls.alpha(input),
                guess.is_none_or(|guess| guess.in_a(input)),
            ),
            signed(
                controls.beta(input),
                guess.is_some_and(|guess| guess.in_b(input)),
            ),
        ]
    };
    (0..controls.inputs).flat_map(of_input).collect()
}
