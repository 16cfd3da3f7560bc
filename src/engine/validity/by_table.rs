//! The validity of one candidate, read off truth tables.

use crate::engine::conflicts::counterexample::Counterexample;
use crate::problem::{Condition, Corner, Operator, Partition, Sets};
use crate::simulate::truth_table::TruthTable;
use crate::simulate::vectors::point_in_row;

/// A counterexample to `partition`, if there is one.
pub fn refute(
    tables: &Sets<TruthTable>,
    operator: Operator,
    partition: &Partition,
) -> Option<Counterexample> {
    let (condition, sides) = (Condition::of(operator), [partition.a(), partition.b()]);
    let reaches = |Corner { changed, set }| {
        let change = |table: TruthTable, side: usize| match changed[side] {
            false => table,
            true if condition.is_parity => table.with_inputs_at_0(sides[side]),
            true => table.exists(sides[side]),
        };
        change(change(tables.within(set), 0), 1)
    };
    let members = condition.corners().map(reaches).collect();
    let conjuncts = condition.conjuncts(members, |x, y| x.zip(&y, |x, y| x ^ y));
    let refuted = conjuncts.into_iter().reduce(|x, y| x.zip(&y, |x, y| x & y));
    let row = refuted.expect("there is a conjunct").first_one()?;
    let (around, negated) = tables.pick(condition.around);
    let flips = |side: &[usize]| {
        let mask: usize = side.iter().map(|input| 1 << input).sum();
        if condition.is_parity {
            return row & mask;
        }
        let mut subsets = std::iter::successors(Some(0), |subset: &usize| {
            Some(subset.wrapping_sub(mask) & mask)
        });
        subsets
            .find(|flips| around.row(row ^ flips) != negated)
            .expect("a change of this side reaches the set")
    };
    let other = row ^ flips(sides[0]) ^ flips(sides[1]);
    let point = point_in_row(partition.input_count(), row);
    Some(Counterexample::between(partition, point, |input| {
        other >> input & 1 == 1
    }))
}
