//! Truth tables of functions with few inputs. The checker has its own.

use std::array;
use std::ops::{BitAnd, Not};

use super::compiled::CompiledFunction;
use super::vectors::{Block, WORDS};
use crate::circuit::function::Function;
use crate::system::budget::{Budget, Exhausted};

/// Up to this many inputs, a table costs less than one SAT call on the same logic.
pub const TABLE_INPUTS: usize = 16;

/// The rows within a word in which each of the first six inputs is 1.
const ONES: [u64; 6] = [
    0xaaaa_aaaa_aaaa_aaaa,
    0xcccc_cccc_cccc_cccc,
    0xf0f0_f0f0_f0f0_f0f0,
    0xff00_ff00_ff00_ff00,
    0xffff_0000_ffff_0000,
    0xffff_ffff_0000_0000,
];

/// The value of `input` in the 64 rows of a table's `word`.
#[inline(always)]
pub fn input_word(input: usize, word: usize) -> u64 {
    match input.checked_sub(6) {
        None => ONES[input],
        Some(bit) => ((word >> bit) as u64 & 1).wrapping_neg(),
    }
}

/// The same for the words of one block, from the word `first` on.
pub fn input_block(input: usize, first: usize) -> Block {
    Block(array::from_fn(|word| input_word(input, first + word)))
}

/// Where a table keeps its rows, 64 to a word.
pub trait Words: AsRef<[u64]> + AsMut<[u64]> + Clone + PartialEq {
    fn collected(words: impl Iterator<Item = u64>) -> Self;
}

impl Words for Vec<u64> {
    fn collected(words: impl Iterator<Item = u64>) -> Self {
        words.collect()
    }
}

impl<const N: usize> Words for [u64; N] {
    #[inline(always)]
    fn collected(mut words: impl Iterator<Item = u64>) -> Self {
        array::from_fn(|_| words.next().unwrap_or(0))
    }
}

/// Bit i of a row number is input i. A table of under six inputs repeats to fill its word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TruthTable<W = Vec<u64>>(W);

/// Tables of six and of eight inputs, which need no allocation.
pub type TruthTable6 = TruthTable<[u64; 1]>;
pub type TruthTable8 = TruthTable<[u64; 4]>;

impl TruthTable {
    pub fn of(function: &Function, budget: Budget) -> Result<TruthTable, Exhausted> {
        let length = 1 << function.input_count().saturating_sub(6);
        let mut program = CompiledFunction::new(function);
        let mut table = Vec::with_capacity(length);
        for first in (0..length).step_by(WORDS) {
            if first % (16 * WORDS) == 0 {
                budget.check()?;
            }
            for (input, block) in program.inputs().iter_mut().enumerate() {
                *block = input_block(input, first);
            }
            table.extend(&program.run().0[..length.min(WORDS)]);
        }
        Ok(TruthTable(table))
    }

    /// The table of so many `inputs` that has `word(i)` as its word i.
    pub fn from_words(inputs: usize, word: impl FnMut(usize) -> u64) -> TruthTable {
        TruthTable((0..1 << inputs.saturating_sub(6)).map(word).collect())
    }

    /// The cofactor for `input` = 0, as a table of one input fewer. The later inputs move down.
    pub fn without(&self, input: usize) -> TruthTable {
        if let Some(bit) = input.checked_sub(6) {
            return TruthTable(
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
        TruthTable(self.0.chunks(2).map(join).collect())
    }
}

impl<const N: usize> TruthTable<[u64; N]> {
    pub const INPUTS: usize = 6 + N.ilog2() as usize;
    pub const ZERO: Self = TruthTable([0; N]);

    #[inline(always)]
    pub fn of_input(input: usize) -> Self {
        TruthTable(array::from_fn(|word| input_word(input, word)))
    }
}

impl TruthTable6 {
    /// With the inputs `lower` and `lower + 1` exchanged.
    pub fn swapped(self, lower: usize) -> Self {
        let (rising, shift, [word]) = (ONES[lower] & !ONES[lower + 1], 1 << lower, self.0);
        TruthTable([word & !(rising | rising << shift)
            | (word & rising) << shift
            | word >> shift & rising])
    }
}

impl<W: Words> TruthTable<W> {
    #[inline(always)]
    pub fn words(&self) -> &[u64] {
        self.0.as_ref()
    }

    pub fn row(&self, row: usize) -> bool {
        self.words()[row / 64] >> (row % 64) & 1 == 1
    }

    pub fn first_one(&self) -> Option<usize> {
        self.first_common(self)
    }

    /// The first row in which both are 1.
    pub fn first_common(&self, other: &Self) -> Option<usize> {
        let common = self.words().iter().zip(other.words()).map(|(x, y)| x & y);
        let (at, word) = common.enumerate().find(|&(_, word)| word != 0)?;
        Some(64 * at + word.trailing_zeros() as usize)
    }

    #[inline(always)]
    pub fn is_zero(&self) -> bool {
        // Four words at a time, so that a fixed table takes no branch.
        let mut runs = self.words().chunks(4);
        runs.all(|run| run.iter().fold(0, |any, word| any | word) == 0)
    }

    /// The rows that are 1.
    #[inline(always)]
    pub fn count(&self) -> u32 {
        self.words().iter().map(|word| word.count_ones()).sum()
    }

    #[inline(always)]
    pub fn negated_if(&self, negate: bool) -> Self {
        let sign = u64::from(negate).wrapping_neg();
        TruthTable(W::collected(self.words().iter().map(|word| word ^ sign)))
    }

    #[inline(always)]
    pub fn zip(&self, other: &Self, join: impl Fn(u64, u64) -> u64) -> Self {
        let pairs = self.words().iter().zip(other.words());
        TruthTable(W::collected(pairs.map(|(&x, &y)| join(x, y))))
    }

    /// `high` where `input` is 1, and `low` elsewhere.
    pub fn select(input: usize, high: &Self, low: &Self) -> Self {
        let words = high.words().iter().zip(low.words()).enumerate();
        TruthTable(W::collected(words.map(|(word, (high, low))| {
            low ^ ((high ^ low) & input_word(input, word))
        })))
    }

    /// `join` of the cofactors for `input` = 0 and `input` = 1, as a table that ignores `input`.
    pub fn join_cofactors(&self, input: usize, join: impl Fn(u64, u64) -> u64) -> Self {
        let mut words = self.0.clone();
        if let Some(bit) = input.checked_sub(6) {
            for chunk in words.as_mut().chunks_exact_mut(2 << bit) {
                let (lows, highs) = chunk.split_at_mut(1 << bit);
                for (low, high) in lows.iter_mut().zip(highs) {
                    *low = join(*low, *high);
                    *high = *low;
                }
            }
        } else {
            for word in words.as_mut() {
                let joined = join(*word, *word >> (1 << input)) & !ONES[input];
                *word = joined | joined << (1 << input);
            }
        }
        TruthTable(words)
    }

    pub fn cofactor(&self, input: usize, value: bool) -> Self {
        self.join_cofactors(input, |low, high| if value { high } else { low })
    }

    /// The rows in which flipping `input` flips the function.
    pub fn derivative(&self, input: usize) -> Self {
        self.join_cofactors(input, |low, high| low ^ high)
    }

    /// [`TruthTable::join_cofactors`] for each of `inputs` in turn.
    fn join_each(&self, inputs: &[usize], join: impl Fn(u64, u64) -> u64) -> Self {
        inputs.iter().fold(self.clone(), |table, &input| {
            table.join_cofactors(input, &join)
        })
    }

    pub fn for_all(&self, inputs: &[usize]) -> Self {
        self.join_each(inputs, |low, high| low & high)
    }

    pub fn exists(&self, inputs: &[usize]) -> Self {
        self.join_each(inputs, |low, high| low | high)
    }

    pub fn with_inputs_at_0(&self, inputs: &[usize]) -> Self {
        self.join_each(inputs, |low, _| low)
    }
}

impl<W: Words> Not for TruthTable<W> {
    type Output = Self;

    #[inline(always)]
    fn not(mut self) -> Self {
        self.0.as_mut().iter_mut().for_each(|word| *word = !*word);
        self
    }
}

impl<const N: usize> BitAnd for TruthTable<[u64; N]> {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        self.zip(&other, |x, y| x & y)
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
            let table = TruthTable::of(&function, Budget::UNLIMITED).unwrap();
            for (row, value) in rows(&function).into_iter().enumerate() {
                assert_eq!(table.row(row), value);
            }
        }
    }
}
