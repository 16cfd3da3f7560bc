//! Input vectors for simulation. Every generator is seeded, so runs repeat.

use std::array;
use std::sync::LazyLock;

use fastrand::Rng;

use super::vectors::{Block, LANES, Point, USIZE_BITS, WORDS};
use crate::system::budget::spend;

/// The lanes that [`spread`] gives each parent.
pub const MUTANTS: usize = 8;
/// How many parents one block of vectors can have.
pub const PARENTS: usize = LANES / MUTANTS;

const EACH_BYTE: u64 = 0x0101_0101_0101_0101;
/// The lanes of each parent in which a share of all inputs flip.
const NOISY_LANES: Block = Block([0x0e * EACH_BYTE; WORDS]);
/// A lane of each parent for each single flip. Lane 0 is spared unless the parent repeats.
const SINGLE_FLIPS: [usize; 9] = [0, 4, 4, 4, 4, 5, 5, 6, 7];
/// From this lane on, a mutant has one flip.
const FIRST_SINGLE_LANE: usize = 6;

/// Noise takes six random words for one, so blocks of it are cut from this stock.
static NOISE: LazyLock<Vec<u64>> = LazyLock::new(|| {
    let mut rng = Rng::with_seed(0);
    // Each further random word halves the chance of the bits that it does not spare.
    let word = |_| {
        let spared = [0x00, 0x00, 0x02, 0x06, 0x1e, 0x7e].into_iter();
        spared.fold(0xfe * EACH_BYTE, |noise, spared| {
            noise & (rng.u64(..) | (spared * EACH_BYTE))
        })
    };
    (0..1 << 13).map(word).collect()
});

pub struct Patterns {
    pub inputs: usize,
    pub rng: Rng,
}

/// Each of `parents` in turn in [`MUTANTS`] lanes. Without parents, the vector of zeros stands in.
pub fn spread(inputs: usize, parents: &[Point]) -> Vec<Block> {
    spend(40 * inputs);
    let mut vectors = vec![Block::ZERO; inputs];
    if parents.is_empty() {
        return vectors;
    }
    for word in 0..WORDS {
        let parents: [&[usize]; 8] =
            array::from_fn(|slot| parents[(8 * word + slot) % parents.len()].as_slice());
        for (first, blocks) in (0..).step_by(8).zip(vectors.chunks_mut(8)) {
            // A byte for each parent, with a bit for each of these eight inputs.
            let bytes =
                parents.map(|parent| (parent[first / USIZE_BITS] >> (first % USIZE_BITS)) as u8);
            for (bit, block) in blocks.iter_mut().enumerate() {
                block.0[word] = (u64::from_le_bytes(bytes) >> bit & EACH_BYTE) * 0xff;
            }
        }
    }
    vectors
}

impl Patterns {
    pub fn new(inputs: usize) -> Patterns {
        Patterns {
            inputs,
            rng: Rng::with_seed(1),
        }
    }

    /// Half the lanes uniform, the rest mostly 0 or mostly 1: wide gates need those.
    pub fn random(&mut self) -> Vec<Block> {
        let inputs = 0..self.inputs;
        let block = |_| {
            let noise = self.noise().0;
            Block(array::from_fn(|word| match word % 4 {
                0 => noise[word],
                1 => !noise[word],
                _ => self.rng.u64(..),
            }))
        };
        inputs.map(block).collect()
    }

    /// Each parent as [`spread`] places it: itself, and then ever closer mutants.
    pub fn near(&mut self, parents: &[Point]) -> Vec<Block> {
        self.near_favouring(parents, &[])
    }

    /// As [`Patterns::near`], with the closest mutants flipping one of the `favoured` inputs.
    pub fn near_favouring(&mut self, parents: &[Point], favoured: &[usize]) -> Vec<Block> {
        spend(5000 + 20 * self.inputs);
        let mut vectors = spread(self.inputs, parents);
        for block in &mut vectors {
            *block = *block ^ (self.noise() & NOISY_LANES);
        }
        // However wide the function is, these leave most of a long sensitised path intact.
        for slot in 0..PARENTS {
            for lane in &SINGLE_FLIPS[usize::from(slot < parents.len())..] {
                let input = match favoured.len() {
                    count @ 1.. if *lane >= FIRST_SINGLE_LANE => favoured[self.rng.usize(..count)],
                    _ => self.rng.usize(..self.inputs),
                };
                vectors[input].flip(MUTANTS * slot + lane);
            }
        }
        vectors
    }

    #[inline(always)]
    pub fn uniform(&mut self) -> Block {
        Block(array::from_fn(|_| self.rng.u64(..)))
    }

    /// In each byte, bit 0 is clear and the others are set with chances from 1/4 to 1/64.
    #[inline(always)]
    pub fn noise(&mut self) -> Block {
        let pick = self.rng.u32(..);
        let words = &NOISE[pick as usize % (NOISE.len() - WORDS)..][..WORDS];
        Block(array::from_fn(|word| {
            words[word].rotate_left(8 * (pick >> 29))
        }))
    }
}
