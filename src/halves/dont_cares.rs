//! Halves for a function with don't-cares, which may give those any values.

use super::builder::{Candidate, HalvesBuilder};
use super::{interpolant, isop};
use crate::circuit::aig::Lit;
use crate::circuit::function::Function;
use crate::engine::odd_cycles;
use crate::problem::{Condition, Construction, Halves, Operator};
use crate::support::quantify::exists;
use crate::system::budget::Exhausted;

/// `own` are the halves of the circuit's own function, if the partition is valid for that too.
pub fn construct(builder: &mut HalvesBuilder, own: Option<Halves>) -> Result<(), Exhausted> {
    let own = own.map(|halves| adopted(builder, &halves));
    builder.offer(own)?;
    if builder.operator == Operator::Xor {
        let Some(halves) = odd_cycles::halves(builder.reduced, builder.partition, builder.budget)?
        else {
            return Ok(());
        };
        let (fixed, covered) = (
            adopted(builder, &halves),
            isop::xor_halves_with_dont_cares(builder, &halves)?,
        );
        return builder.offer(covered.into_iter().chain([fixed]));
    }
    let from_table = isop::or_halves(builder);
    builder.offer(from_table)?;
    if from_table.is_none() {
        let candidate = interpolant::or_halves(builder)?;
        builder.offer(candidate)?;
    }
    if builder.best_size().is_none() {
        let candidate = largest(builder)?;
        builder.offer(candidate)?;
    }
    Ok(())
}

fn adopted(builder: &mut HalvesBuilder, halves: &Halves) -> Candidate {
    let support = Vec::from_iter(0..builder.partition.input_count());
    let roots = halves.instantiate(&mut builder.aig, &support);
    let negate = builder.operator.negates();
    (
        halves.construction,
        roots.map(|root| root.negate_if(negate)),
    )
}

/// Each half decides the gate wherever no value of the other side forbids that. These always fit.
fn largest(builder: &mut HalvesBuilder) -> Result<Option<Candidate>, Exhausted> {
    let avoided = Condition::of(builder.operator).around;
    let free = |input| Lit::positive(1 + input);
    let root = (builder.reduced.specification).instantiate(avoided, &mut builder.aig, free);
    let avoided = Function::of(&builder.aig, root);
    let mut halves = [Lit::FALSE; 2];
    for (side, half) in halves.iter_mut().enumerate() {
        let is_foreign = |input| builder.side(1 - side).contains(&input);
        let Some((forbidden, _)) = exists(&avoided, is_foreign, builder.budget)? else {
            return Ok(None);
        };
        *half = !forbidden.instantiate(&mut builder.aig, free);
    }
    Ok(Some((Construction::Cofactors, halves)))
}
