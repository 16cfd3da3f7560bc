//! Input vectors, one at a time and 256 side by side.

use std::ops::{BitAnd, BitOr, BitXor, Not};

use fixedbitset::FixedBitSet;

/// An input vector.
pub type Point = FixedBitSet;

pub const WORDS: usize = 4;
pub const LANES: usize = 64 * WORDS;

/// The value of one signal in each of [`LANES`] input vectors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Block(pub [u64; WORDS]);

impl Block {
    pub const ZERO: Block = Block([0; WORDS]);

    pub fn splat(value: bool) -> Block {
        Block([u64::from(value).wrapping_neg(); WORDS])
    }

    pub fn any(self) -> bool {
        self.0.iter().fold(0, |all, word| all | word) != 0
    }

    pub fn lane(self, lane: usize) -> bool {
        self.0[lane / 64] >> (lane % 64) & 1 == 1
    }

    pub fn set(&mut self, lane: usize) {
        self.0[lane / 64] |= 1 << (lane % 64);
    }

    pub fn count(self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// The lanes that hold 1, in order.
    pub fn lanes(mut self) -> impl Iterator<Item = usize> {
        std::iter::from_fn(move || {
            let word = self.0.iter().position(|&word| word != 0)?;
            let lane = 64 * word + self.0[word].trailing_zeros() as usize;
            self.0[word] &= self.0[word] - 1;
            Some(lane)
        })
    }
}

macro_rules! lanewise {
    ($operation:ident, $method:ident) => {
        impl $operation for Block {
            type Output = Block;

            #[inline(always)]
            fn $method(mut self, other: Block) -> Block {
                for word in 0..WORDS {
                    self.0[word] = self.0[word].$method(other.0[word]);
                }
                self
            }
        }
    };
}
lanewise!(BitAnd, bitand);
lanewise!(BitOr, bitor);
lanewise!(BitXor, bitxor);

impl Not for Block {
    type Output = Block;

    fn not(self) -> Block {
        self ^ Block::splat(true)
    }
}

/// The input vector in one lane of `inputs`.
pub fn point_in_lane(inputs: &[Block], lane: usize) -> Point {
    point_from(inputs.len(), |input| inputs[input].lane(lane))
}

/// The input vector of one row of a truth table.
pub fn point_in_row(inputs: usize, row: usize) -> Point {
    point_from(inputs, |input| row >> input & 1 == 1)
}

pub fn point_from(inputs: usize, mut value: impl FnMut(usize) -> bool) -> Point {
    let mut point = Point::with_capacity(inputs);
    for input in 0..inputs {
        point.set(input, value(input));
    }
    point
}
