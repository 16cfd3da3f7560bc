//! The irredundant sum of products (ISOP) of an interval, by Minato and Morreale's recursion.

use super::truth_table::{TruthTable, Words};

/// What an ISOP is made into: cubes, or gates.
pub trait Cover {
    type Sum;

    fn constant(&mut self, value: bool) -> Self::Sum;

    /// ¬`input` ∧ `low` ∨ `input` ∧ `high` ∨ `rest`. They are the last three that were made.
    fn join(&mut self, input: usize, low: Self::Sum, high: Self::Sum, rest: Self::Sum)
    -> Self::Sum;

    /// Asked before each split on an input that matters, to give up a cover that grows too large.
    fn may_split(&mut self) -> bool {
        true
    }
}

/// A cover of some function between `lower` and `upper`, and the table of that function.
///
/// The bounds read only the first so many `inputs`. `None` if `cover` gives up.
pub fn isop<W: Words, C: Cover>(
    lower: &TruthTable<W>,
    upper: &TruthTable<W>,
    inputs: usize,
    cover: &mut C,
) -> Option<(C::Sum, TruthTable<W>)> {
    if lower.is_zero() {
        return Some((cover.constant(false), lower.clone()));
    }
    if upper.negated_if(true).is_zero() {
        return Some((cover.constant(true), upper.clone()));
    }
    let input = inputs.checked_sub(1)?;
    let [lowers, uppers] =
        [lower, upper].map(|table| [false, true].map(|value| table.cofactor(input, value)));
    if (lowers[0] != lowers[1] || uppers[0] != uppers[1]) && !cover.may_split() {
        return None;
    }
    let without = |table: &TruthTable<W>, other: &TruthTable<W>| table.zip(other, |x, y| x & !y);
    // A cube has the literal only where the other cofactor forbids it to do without.
    let (low, low_table) = isop(&without(&lowers[0], &uppers[1]), &uppers[0], input, cover)?;
    let (high, high_table) = isop(&without(&lowers[1], &uppers[0]), &uppers[1], input, cover)?;
    let left = without(&lowers[0], &low_table).zip(&without(&lowers[1], &high_table), |x, y| x | y);
    let allowed = uppers[0].zip(&uppers[1], |x, y| x & y);
    let (rest, rest_table) = isop(&left, &allowed, input, cover)?;
    let table = TruthTable::select(input, &high_table, &low_table).zip(&rest_table, |x, y| x | y);
    Some((cover.join(input, low, high, rest), table))
}

#[cfg(test)]
mod tests {
    use proptest::proptest;

    use super::*;
    use crate::testing::enumeration::seeded;

    /// Each cube as the rows that it covers, among the 64 of six inputs.
    struct Cubes;

    impl Cover for Cubes {
        type Sum = Vec<u64>;

        fn constant(&mut self, value: bool) -> Vec<u64> {
            Vec::from_iter(value.then_some(u64::MAX))
        }

        fn join(
            &mut self,
            input: usize,
            low: Vec<u64>,
            high: Vec<u64>,
            rest: Vec<u64>,
        ) -> Vec<u64> {
            let ones: u64 = (0..64).map(|row| (row >> input & 1) << row).sum();
            let (low, high) = (
                low.iter().map(|cube| cube & !ones),
                high.iter().map(|cube| cube & ones),
            );
            low.chain(high).chain(rest).collect()
        }
    }

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn the_cover_lies_in_the_interval_and_needs_each_cube(x: u64, y: u64) {
            let [lower, upper] = [x & y, x].map(|word| TruthTable::from_words(6, |_| word));
            let (cubes, table) = isop(&lower, &upper, 6, &mut Cubes).unwrap();
            let sum_without = |left_out| {
                let others = cubes.iter().enumerate().filter(|&(at, _)| at != left_out);
                others.fold(0, |sum, (_, cube)| sum | cube)
            };
            let sum = sum_without(usize::MAX);
            assert_eq!((table.words()[0], x & y & !sum, sum & !x), (sum, 0, 0));
            assert!((0..cubes.len()).all(|left_out| x & y & !sum_without(left_out) != 0));
        }
    }
}
