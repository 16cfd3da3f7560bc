//! The choices that the mathematics leaves open. No one set of them suits all functions.

use fastrand::Rng;

use super::partition::Aim;
use crate::problem::Method;

pub struct Style {
    pub method: Method,
    pub aim: Aim,
    /// Whether XOR is taken only where the halves share no input.
    pub avoids_xor: bool,
    /// Whether the half with more inputs is built first. The other gets more don't-cares.
    pub starts_large: bool,
    /// The share of a set that a weak step must turn into don't-cares.
    pub least_weak_gain: f32,
    /// The place of each input of the circuit in all ties. One order for all outputs helps reuse.
    ranks: Vec<u32>,
    /// Whether the outputs with the fewest inputs come first.
    pub is_narrow_first: bool,
    pub seed: u64,
}

impl Style {
    /// The first two of every four numbers keep the order of the inputs, and reverse it.
    pub fn numbered(number: u64, inputs: usize, method: Method, rng: &mut Rng) -> Style {
        let mut ranks = Vec::from_iter(0..inputs as u32);
        match number % 4 {
            0 => {}
            1 => ranks.reverse(),
            _ => rng.shuffle(&mut ranks),
        }
        Style {
            method,
            aim: [Aim::Sum, Aim::Disjointness][rng.usize(..2)],
            avoids_xor: rng.bool(),
            starts_large: rng.bool(),
            least_weak_gain: [0.0, 0.25, 0.5, 1.0][rng.usize(..4)],
            ranks,
            is_narrow_first: rng.bool(),
            seed: rng.u64(..),
        }
    }

    /// The positions in `inputs`, by rank.
    pub fn order(&self, inputs: &[usize]) -> Vec<usize> {
        let mut order = Vec::from_iter(0..inputs.len());
        order.sort_by_key(|&position| self.ranks[inputs[position]]);
        order
    }
}
