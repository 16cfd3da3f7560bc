//! f_A and f_B for XOR with don't-cares. They are also what shows a partition valid in a proof.

use super::graph::{ParityGraph, rows_over};
use crate::circuit::aig::{Aig, Lit};
use crate::circuit::function::Function;
use crate::miter::satisfying_point;
use crate::problem::{Construction, Halves, Partition, Set, Sets};
use crate::simulate::truth_table::TruthTable;
use crate::support::Reduced;
use crate::support::quantify::exists;
use crate::system::budget::{Budget, Exhausted};

/// Those of a partition that was ruled valid; `None` if they are too large. They are not yet proved.
pub fn halves(
    reduced: &Reduced,
    partition: &Partition,
    budget: Budget,
) -> Result<Option<Halves>, Exhausted> {
    let (parts, construction) = match (guessed(reduced, partition, budget)?, &reduced.tables) {
        (None, Some(tables)) => (
            from_parity_constraints(tables, partition),
            Construction::Table,
        ),
        (None, None) => (
            with_a_lone_input(reduced, partition, budget)?,
            Construction::Cofactors,
        ),
        (parts, _) => (parts, Construction::Cofactors),
    };
    Ok(parts.map(|parts| Halves {
        parts,
        construction,
    }))
}

/// The usual halves of the circuit's own function, of the on-set or of all but the off-set, if they fit.
pub fn guessed(
    reduced: &Reduced,
    partition: &Partition,
    budget: Budget,
) -> Result<Option<[Function; 2]>, Exhausted> {
    let (sets, own) = (&reduced.specification, reduced.own_function());
    let (off, negated) = sets.pick(Set::Off);
    for (function, negated) in [(&own, false), (sets.on(), false), (off, !negated)] {
        let mut aig = Aig::new(sets.input_count());
        let [without_b, without_a, neither] =
            [[false, true], [true, false], [true, true]].map(|[a, b]| {
                function.instantiate(&mut aig, |at| {
                    match a && partition.in_a(at) || b && partition.in_b(at) {
                        true => Lit::FALSE,
                        false => Lit::positive(1 + at),
                    }
                })
            });
        let halves = [without_b.negate_if(negated), aig.xor(without_a, neither)];
        let parts = halves.map(|half| Function::of(&aig, half));
        let joined = aig.xor(halves[0], halves[1]);
        let wrong = sets.violated_by(joined, &mut aig);
        if satisfying_point(aig, wrong, budget)?.is_none() {
            return Ok(Some(parts));
        }
    }
    Ok(None)
}

/// f_B is its one input, wherever C lets that flip f for some A.
fn with_a_lone_input(
    reduced: &Reduced,
    partition: &Partition,
    budget: Budget,
) -> Result<Option<[Function; 2]>, Exhausted> {
    let (sets, &[lone]) = (&reduced.specification, partition.b()) else {
        return Ok(None);
    };
    let mut aig = Aig::new(sets.input_count());
    let [[on_0, off_0], [on_1, off_1]] = [false, true].map(|value| {
        let input = |at| match at == lone {
            true => Lit::constant(value),
            false => Lit::positive(1 + at),
        };
        [Set::On, Set::Off].map(|set| sets.instantiate(set, &mut aig, input))
    });
    let (falls, rises) = (aig.and(on_0, off_1), aig.and(off_0, on_1));
    let flips = aig.or(falls, rises);
    let flips = exists(&Function::of(&aig, flips), |at| partition.in_a(at), budget)?;
    Ok(flips.map(|(flips, _)| {
        let flips = flips.instantiate(&mut aig, |at| Lit::positive(1 + at));
        let (matters_at_0, from_1) = (aig.or(on_0, off_0), aig.xor(on_1, flips));
        let halves = [
            aig.mux(matters_at_0, on_0, from_1),
            aig.and(aig.input(lone), flips),
        ];
        halves.map(|half| Function::of(&aig, half))
    }))
}

fn from_parity_constraints(
    tables: &Sets<TruthTable>,
    partition: &Partition,
) -> Option<[Function; 2]> {
    let sides = [partition.a(), partition.b()];
    let (graph, mut values) = (ParityGraph::new(tables, sides), [Vec::new(), Vec::new()]);
    for shared in rows_over(partition.c()) {
        let labels = graph.labels(shared).ok()?;
        (values.iter_mut().zip(labels)).for_each(|(values, labels)| values.extend(labels));
    }
    let mut aig = Aig::new(partition.input_count());
    Some([0, 1].map(|side| {
        let inputs = [sides[side], partition.c()].concat();
        let half = logic_for(&values[side], &inputs, &mut aig);
        Function::of(&aig, half)
    }))
}

/// Multiplexers that give the `values`, in whose index bit i is `inputs[i]`. Don't-cares spare
/// some.
fn logic_for(values: &[Option<bool>], inputs: &[usize], aig: &mut Aig) -> Lit {
    let can_be = |constant: bool| !values.contains(&Some(!constant));
    if let Some(constant) = [false, true].into_iter().find(|&constant| can_be(constant)) {
        return Lit::constant(constant);
    }
    let (&last, rest) = inputs.split_last().expect("one value is a constant");
    let (select, (low, high)) = (aig.input(last), values.split_at(values.len() / 2));
    for flips in [false, true] {
        let merge = |(&low, &high): (&Option<bool>, &Option<bool>)| {
            let high = high.map(|value| value != flips);
            (low.zip(high).is_none_or(|(x, y)| x == y)).then_some(low.or(high))
        };
        if let Some(merged) = low.iter().zip(high).map(merge).collect::<Option<Vec<_>>>() {
            let both = logic_for(&merged, rest, aig);
            return if flips { aig.xor(both, select) } else { both };
        }
    }
    let halves = [low, high].map(|half| logic_for(half, rest, aig));
    aig.select(halves.into(), &[select])
}
