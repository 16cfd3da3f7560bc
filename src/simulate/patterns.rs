//! Input vectors for simulation. Every generator is seeded, so runs repeat.

use std::array;

use fastrand::Rng;

use super::vectors::{Block, LANES, Point};

/// The lanes that [`Patterns::near`] gives each parent.
pub const MUTANTS: usize = 8;
/// How many parents one call of [`Patterns::near`] can use.
pub const PARENTS: usize = LANES / MUTANTS;

/// The lanes of each parent in which a share of all inputs flip.
const NOISY_LANES: u64 = 0x0e0e_0e0e_0e0e_0e0e;
/// A lane of each parent for each single flip. Lane 0 is spared unless the parent repeats.
const SINGLE_FLIPS: [usize; 9] = [0, 4, 4, 4, 4, 5, 5, 6, 7];

pub struct Patterns {
    inputs: usize,
    pub rng: Rng,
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
        (0..self.inputs)
            .map(|_| {
                Block([
                    self.rng.u64(..),
                    self.rng.u64(..),
                    self.noise(),
                    !self.noise(),
                ])
            })
            .collect()
    }

    /// Eight lanes for each parent in turn: the parent itself, then ever closer mutants.
    ///
    /// Without parents, the vector of zeros stands in.
    pub fn near(&mut self, parents: &[Point]) -> Vec<Block> {
        let mut bytes = vec![[0u8; PARENTS]; self.inputs];
        for (slot, parent) in parents.iter().cycle().take(PARENTS).enumerate() {
            for input in parent.ones() {
                bytes[input][slot] = u8::MAX;
            }
        }
        let mut vectors: Vec<Block> = bytes
            .iter()
            .map(|slots| {
                let words = slots.as_chunks::<8>().0;
                Block(array::from_fn(|word| {
                    u64::from_le_bytes(words[word]) ^ self.noise() & NOISY_LANES
                }))
            })
            .collect();
        // However wide the function is, these leave most of a long sensitised path intact.
        for slot in 0..PARENTS {
            for lane in &SINGLE_FLIPS[usize::from(slot < parents.len())..] {
                let lane = MUTANTS * slot + lane;
                vectors[self.rng.usize(..self.inputs)].0[lane / 64] ^= 1 << (lane % 64);
            }
        }
        vectors
    }

    /// In each byte, bit 0 is clear and the others are set with chances from 1/4 to 1/64.
    fn noise(&mut self) -> u64 {
        const EACH_BYTE: u64 = 0x0101_0101_0101_0101;
        // Each further random word halves the chance of the bits that it does not spare.
        [0x00, 0x00, 0x02, 0x06, 0x1e, 0x7e]
            .iter()
            .fold(0xfe * EACH_BYTE, |noise, spared| {
                noise & (self.rng.u64(..) | (spared * EACH_BYTE))
            })
    }
}
