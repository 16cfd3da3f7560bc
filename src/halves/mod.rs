//! The halves f_A and f_B of a partition.
//!
//! Cheap constructions come first, smallest first, and some of them may be wrong: SAT decides.
//! `docs/internals/halves.md` says why the last resort of each operator always works.

mod builder;
mod dont_cares;
mod equivalence;
mod interpolant;
mod isop;
mod mcmillan;
mod or;
mod quantification;
mod samples;
mod ternary_cofactor;
#[cfg(test)]
mod tests;
mod xor;

use self::builder::HalvesBuilder;
use crate::problem::{Halves, Operator, Partition};
use crate::support::Reduced;
use crate::system::budget::Budget;

/// With don't-cares, the share of the time for halves that make no use of them.
const OWN_SHARE: f64 = 0.5;

/// `None` if time or memory runs out. `partition` must be valid for `reduced`.
pub fn build_halves(
    reduced: &Reduced,
    operator: Operator,
    partition: &Partition,
    budget: Budget,
) -> Option<Halves> {
    let mut builder = HalvesBuilder::new(reduced, operator, partition, budget);
    // What was proved before time ran out is still good.
    let _ = if !reduced.specification.is_complete() {
        let own = own_halves(reduced, operator, partition, budget.share(OWN_SHARE));
        dont_cares::construct(&mut builder, own)
    } else if operator == Operator::Xor {
        xor::construct(&mut builder)
    } else {
        or::construct(&mut builder)
    };
    builder.into_best()
}

/// Those of the circuit's own logic, if it has the same support and `partition` is valid for it.
fn own_halves(
    reduced: &Reduced,
    operator: Operator,
    partition: &Partition,
    budget: Budget,
) -> Option<Halves> {
    let own = Reduced::of(&reduced.own_function(), budget).ok()?;
    let is_valid = own.support.len() == reduced.support.len()
        && (own.checker().refute(operator, partition, budget).ok()?).is_none();
    is_valid.then(|| build_halves(&own, operator, partition, budget))?
}
