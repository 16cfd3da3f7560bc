//! Halves for a function with don't-cares, which may give those any values.

use super::builder::{Candidate, Workbench};
use super::{interpolant, isop};
use crate::circuit::aig::Lit;
use crate::circuit::function::Function;
use crate::engine::odd_cycles;
use crate::problem::{Condition, Construction, Halves, Operator};
use crate::support::quantify::exists;
use crate::system::deadline::Expired;

/// `own` are the halves of the circuit's own function, if the partition is valid for that too.
pub fn construct(bench: &mut Workbench, own: Option<Halves>) -> Result<(), Expired> {
    let own = own.map(|halves| adopted(bench, &halves));
    bench.offer(own)?;
    if bench.operator == Operator::Xor {
        let Some(halves) = odd_cycles::halves(bench.reduced, bench.partition, bench.deadline)?
        else {
            return Ok(());
        };
        let (tied, covered) = (
            adopted(bench, &halves),
            isop::open_xor_halves(bench, &halves)?,
        );
        return bench.offer(covered.into_iter().chain([tied]));
    }
    let from_table = isop::or_halves(bench);
    bench.offer(from_table)?;
    if from_table.is_none() {
        let candidate = interpolant::or_halves(bench)?;
        bench.offer(candidate)?;
    }
    if bench.best_size().is_none() {
        let candidate = largest(bench)?;
        bench.offer(candidate)?;
    }
    Ok(())
}

fn adopted(bench: &mut Workbench, halves: &Halves) -> Candidate {
    let support = Vec::from_iter(0..bench.partition.input_count());
    let roots = halves.instantiate(&mut bench.aig, &support);
    let negate = bench.operator.negates();
    (
        halves.construction,
        roots.map(|root| root.negate_if(negate)),
    )
}

/// Each half decides the gate wherever no value of the other side forbids that. These always fit.
fn largest(bench: &mut Workbench) -> Result<Option<Candidate>, Expired> {
    let avoided = Condition::of(bench.operator).around;
    let free = |input| Lit::positive(1 + input);
    let root = (bench.reduced.specification).instantiate(avoided, &mut bench.aig, free);
    let avoided = Function::of(&bench.aig, root);
    let mut halves = [Lit::FALSE; 2];
    for (side, half) in halves.iter_mut().enumerate() {
        let is_foreign = |input| bench.side(1 - side).contains(&input);
        let Some((forbidden, _)) = exists(&avoided, is_foreign, bench.deadline)? else {
            return Ok(None);
        };
        *half = !forbidden.instantiate(&mut bench.aig, free);
    }
    Ok(Some((Construction::Cofactors, halves)))
}
