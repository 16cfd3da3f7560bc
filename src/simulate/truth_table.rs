//! Truth tables of functions with few inputs.

use std::ops::Not;

use super::tabulate::{ONES, input_word, tabulate};
use crate::circuit::function::Function;
use crate::system::budget::{Budget, Exhausted};

/// Up to this many inputs, a table costs less than one SAT call on the same logic.
pub const TABLE_INPUTS: usize = 16;

/// Bit i of a row number is input i. A table of under six inputs repeats to fill its word.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Table(Vec<u64>);

impl Table {
    pub fn of(function: &Function, budget: Budget) -> Result<Table, Exhausted> {
        tabulate(function, budget).map(Table)
    }

    /// The table of so many `inputs` that has `word(i)` as its word i.
    pub fn from_words(inputs: usize, word: impl FnMut(usize) -> u64) -> Table {
        Table((0..1 << inputs.saturating_sub(6)).map(word).collect())
    }

    pub fn words(&self) -> &[u64] {
        &self.0
    }

    /// The cofactor for `input` = 0, as a table of one input fewer. The later inputs move down.
    pub fn without(&self, input: usize) -> Table {
        if let Some(bit) = input.checked_sub(6) {
            return Table(
                self.0
                    .chunks(1 << bit)
                    .step_by(2)
                    .flatten()
                    .copied()
                    .collect(),
            );
        }
        let half = |word: u64| {
            let gather = |word: u64, at: usize| (word | word >> (1 << at)) & !ONES[at + 1];
            (input..5).fold(word & !ONES[input], gather)
        };
        let join = |pair: &[u64]| half(pair[0]) | half(pair[pair.len() - 1]) << 32;
        Table(self.0.chunks(2).map(join).collect())
    }

    /// `high` where `input` is 1, and `low` elsewhere.
    pub fn select(input: usize, high: &Table, low: &Table) -> Table {
        let words = high.0.iter().zip(&low.0).enumerate();
        Table(
            words
                .map(|(word, (high, low))| low ^ ((high ^ low) & input_word(input, word)))
                .collect(),
        )
    }

    pub fn row(&self, row: usize) -> bool {
        self.0[row / 64] >> (row % 64) & 1 == 1
    }

    pub fn first_one(&self) -> Option<usize> {
        self.first_common(self)
    }

    pub fn is_zero(&self) -> bool {
        self.first_one().is_none()
    }

    /// The first row in which both are 1.
    pub fn first_common(&self, other: &Table) -> Option<usize> {
        let common = self.0.iter().zip(&other.0).map(|(x, y)| x & y);
        let (at, word) = common.enumerate().find(|&(_, word)| word != 0)?;
        Some(64 * at + word.trailing_zeros() as usize)
    }

    pub fn negated_if(&self, negate: bool) -> Table {
        if negate { !self.clone() } else { self.clone() }
    }

    pub fn zip(&self, other: &Table, join: impl Fn(u64, u64) -> u64) -> Table {
        Table(
            self.0
                .iter()
                .zip(&other.0)
                .map(|(&x, &y)| join(x, y))
                .collect(),
        )
    }

    /// `join` of the cofactors for `input` = 0 and `input` = 1, as a table that ignores `input`.
    pub fn join_cofactors(&self, input: usize, join: impl Fn(u64, u64) -> u64) -> Table {
        let mut words = self.0.clone();
        if let Some(bit) = input.checked_sub(6) {
            for chunk in words.chunks_exact_mut(2 << bit) {
                let (lows, highs) = chunk.split_at_mut(1 << bit);
                for (low, high) in lows.iter_mut().zip(highs) {
                    *low = join(*low, *high);
                    *high = *low;
                }
            }
        } else {
            for word in &mut words {
                let joined = join(*word, *word >> (1 << input)) & !ONES[input];
                *word = joined | joined << (1 << input);
            }
        }
        Table(words)
    }

    pub fn cofactor(&self, input: usize, value: bool) -> Table {
        self.join_cofactors(input, |low, high| if value { high } else { low })
    }

    /// The rows in which flipping `input` flips the function.
    pub fn derivative(&self, input: usize) -> Table {
        self.join_cofactors(input, |low, high| low ^ high)
    }

    /// [`Table::join_cofactors`] for each of `inputs` in turn.
    fn join_each(&self, inputs: &[usize], join: impl Fn(u64, u64) -> u64) -> Table {
        inputs.iter().fold(self.clone(), |table, &input| {
            table.join_cofactors(input, &join)
        })
    }

    pub fn for_all(&self, inputs: &[usize]) -> Table {
        self.join_each(inputs, |low, high| low & high)
    }

    pub fn exists(&self, inputs: &[usize]) -> Table {
        self.join_each(inputs, |low, high| low | high)
    }

    pub fn with_inputs_at_0(&self, inputs: &[usize]) -> Table {
        self.join_each(inputs, |low, _| low)
    }
}

impl Not for Table {
    type Output = Table;

    fn not(mut self) -> Table {
        self.0.iter_mut().for_each(|word| *word = !*word);
        self
    }
}

#[cfg(test)]
mod tests {
    use proptest::proptest;

    use super::*;
    use crate::testing::enumeration::{functions, rows, seeded};

    proptest! {
        #![proptest_config(seeded(40))]

        #[test]
        fn every_row_is_the_value_of_the_function(function in functions(1..=13)) {
            let table = Table::of(&function, Budget::UNLIMITED).unwrap();
            for (row, value) in rows(&function).into_iter().enumerate() {
                assert_eq!(table.row(row), value);
            }
        }
    }
}
