//! The value of each node of a network on some samples, which grow by counterexamples.

use std::hash::BuildHasher;

use fastrand::Rng;
use rustc_hash::FxBuildHasher;

use super::samples::{Samples, extend_values, value_of};
use crate::circuit::aig::Lit;
use crate::circuit::gate_list::GateList;
use crate::opt::tuning::RANDOM_LANES;
use crate::simulate::vectors::{Block, Point};
use crate::system::budget::spend;

pub struct Signatures<'s, 'c> {
    samples: &'s mut Samples<'c>,
    /// For each batch, a block for each node so far.
    pub batches: Vec<Vec<Block>>,
}

impl<'s, 'c> Signatures<'s, 'c> {
    pub fn new(samples: &'s mut Samples<'c>) -> Signatures<'s, 'c> {
        Signatures {
            samples,
            batches: Vec::new(),
        }
    }

    /// Simulates the gates that are new, and the batches that have changed.
    pub fn catch_up(&mut self, gates: &GateList) {
        self.batches.resize(self.samples.width(), Vec::new());
        for (values, inputs) in self.batches.iter_mut().zip(self.samples.batches()) {
            let new_gates = gates.node_count() - values.len().max(gates.first_gate());
            spend(10 + 2 * new_gates);
            extend_values(values, inputs, gates.gates());
        }
    }

    pub fn add(&mut self, point: &Point, rng: &mut Rng) {
        let batch = self.samples.add(point, rng);
        if let Some(values) = self.batches.get_mut(batch) {
            values.clear();
        }
    }

    /// `node` with the sign under which it is 0 on the first sample.
    pub fn normal(&self, node: usize) -> Lit {
        Lit::positive(node).negate_if(self.batches[0][node].lane(0))
    }

    /// A hash of its values on the samples that stay random.
    pub fn key(&self, lit: Lit) -> u64 {
        let first = value_of(&self.batches[0], lit);
        FxBuildHasher.hash_one(&first.0[..RANDOM_LANES / 64])
    }

    pub fn of(&self, lit: Lit) -> impl Iterator<Item = Block> {
        (self.batches.iter()).map(move |values| value_of(values, lit))
    }
}
