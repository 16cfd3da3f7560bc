//! Input vectors, one at a time and 512 side by side.

use std::ops::{BitAnd, BitOr, BitXor, Not};

use fixedbitset::FixedBitSet;

use crate::system::budget::spend;

/// An input vector.
pub type Point = FixedBitSet;

/// The inputs in each word of a [`Point`].
pub const USIZE_BITS: usize = usize::BITS as usize;

pub const WORDS: usize = 8;
pub const LANES: usize = 64 * WORDS;

/// The value of one signal in each of [`LANES`] input vectors.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C, align(64))]
pub struct Block(pub [u64; WORDS]);

impl Block {
    pub const ZERO: Block = Block([0; WORDS]);

    #[inline(always)]
    pub fn splat(value: bool) -> Block {
        Block([u64::from(value).wrapping_neg(); WORDS])
    }

    #[inline(always)]
    pub fn any(self) -> bool {
        self.0.iter().fold(0, |all, word| all | word) != 0
    }

    #[inline(always)]
    pub fn lane(&self, lane: usize) -> bool {
        self.0[lane / 64] >> (lane % 64) & 1 == 1
    }

    pub fn flip(&mut self, lane: usize) {
        self.0[lane / 64] ^= 1 << (lane % 64);
    }

    pub fn set(&mut self, lane: usize) {
        self.0[lane / 64] |= 1 << (lane % 64);
    }

    #[inline(always)]
    pub fn count(self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// `chosen` in these lanes, and `other` in the rest.
    #[inline(always)]
    pub fn select(self, chosen: Block, other: Block) -> Block {
        other ^ (self & (chosen ^ other))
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

    #[inline(always)]
    fn not(self) -> Block {
        self ^ Block::splat(true)
    }
}

/// The input vector in one lane of `inputs`.
pub fn point_in_lane(inputs: &[Block], lane: usize) -> Point {
    let (word, bit) = (lane / 64 % WORDS, lane % 64);
    let gather = |blocks: &[Block]| {
        let bits = blocks
            .iter()
            .rev()
            .map(|block| (block.0[word] >> bit & 1) as usize);
        bits.fold(0, |gathered, bit| gathered << 1 | bit)
    };
    spend(30 + inputs.len());
    Point::with_capacity_and_blocks(
        inputs.len(),
        inputs.chunks(usize::BITS as usize).map(gather),
    )
}

/// The values that `point` gives the inputs of `support`.
pub fn restrict(point: &Point, support: &[usize]) -> Point {
    point_from(support.len(), |input| point[support[input]])
}

/// Each of `points` in a lane, and then again in the lanes that are left.
pub fn side_by_side(points: &[Point]) -> Vec<Block> {
    let mut vectors = vec![Block::ZERO; points[0].len()];
    for (lane, point) in (0..LANES).zip(points.iter().cycle()) {
        point.ones().for_each(|input| vectors[input].set(lane));
    }
    vectors
}

/// The input vector of one row of a truth table.
pub fn point_in_row(inputs: usize, row: usize) -> Point {
    point_from(inputs, |input| row >> input & 1 == 1)
}

pub fn point_from(inputs: usize, mut value: impl FnMut(usize) -> bool) -> Point {
    let word = |first: usize| {
        let bits = 0..USIZE_BITS.min(inputs - first);
        bits.fold(0, |word, bit| word | usize::from(value(first + bit)) << bit)
    };
    Point::with_capacity_and_blocks(inputs, (0..inputs).step_by(USIZE_BITS).map(word))
}

/// `point` in every lane.
pub fn everywhere(point: &Point) -> Vec<Block> {
    (0..point.len())
        .map(|input| Block::splat(point[input]))
        .collect()
}
