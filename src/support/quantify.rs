//! Existential quantification of inputs, by cofactors.

use super::tuning::{PROJECTED_GATES, PROJECTION_NODES};
use crate::circuit::aig::{Aig, Lit};
use crate::circuit::function::Function;
use crate::miter::CircuitSat;
use crate::simulate::vectors::{Point, point_from};
use crate::system::budget::{Budget, Exhausted, spend};

/// Where some values of the `bound` inputs make `function` true, and values that between them always do.
///
/// It is a sum of cofactors, each at a point that those before it miss, after Ganai, Gupta and
/// Ashar. `None` if that takes too many.
pub fn exists(
    function: &Function,
    bound: impl Fn(usize) -> bool,
    budget: Budget,
) -> Result<Option<(Function, Vec<Point>)>, Exhausted> {
    let (inputs, free) = (function.input_count(), |input| Lit::positive(1 + input));
    let mut aig = Aig::new(inputs);
    let mut missed = function.instantiate(&mut aig, free);
    let (mut comparer, mut fillings, mut cofactors) =
        (CircuitSat::default(), Vec::new(), Vec::new());
    while comparer.can_hold(&aig, missed, budget)? {
        let nodes = (fillings.len() + 1) * function.node_count();
        if nodes > PROJECTION_NODES || aig.gates().len() > PROJECTED_GATES {
            return Ok(None);
        }
        let filling = point_from(inputs, |at| {
            bound(at) && comparer.value(1 + at) == Some(true)
        });
        spend(30 * function.node_count());
        let cofactor = function.instantiate(&mut aig, |input| match bound(input) {
            true => Lit::constant(filling[input]),
            false => free(input),
        });
        missed = aig.and(missed, !cofactor);
        cofactors.push(cofactor);
        fillings.push(filling);
    }
    let sum = aig.or_all(cofactors);
    Ok(Some((Function::of(&aig, sum), fillings)))
}
