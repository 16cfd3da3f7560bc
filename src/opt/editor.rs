//! A network and the checker's copy of it. No edit is made before the checker has proved it.

use fastrand::Rng;

use super::network::Network;
use super::timing::Timing;
use crate::check::{Edits, Objection, Proved, Refusal};
use crate::circuit::aig::Lit;
use crate::system::budget::{Budget, spend};

pub struct Editor<'c> {
    /// Gates may be added to it. Each node is scheduled at a level that keeps the timing.
    pub network: Network,
    pub edits: Edits<'c>,
    /// What the checker said to an edit that should have been right.
    refusal: Result<(), Refusal>,
}

impl<'c> Editor<'c> {
    pub fn new(logic: &Proved<'c>, timing: &Timing, rng: &mut Rng) -> Editor<'c> {
        let graph = logic.graph();
        spend(100 * graph.node_count());
        let mut network = Network::new(graph.input_count(), 2 * graph.gates().len());
        for &[x, y] in graph.gates() {
            network.and(x, y);
        }
        for &root in graph.roots() {
            network.reference(root, 1);
        }
        for (node, level) in timing.schedule(graph, rng).into_iter().enumerate() {
            network.set_level(node, level);
        }
        Editor {
            network,
            edits: Edits::of(logic),
            refusal: Ok(()),
        }
    }

    /// [`Network::replace`], for pairs that are the same function of `leaves`.
    pub fn replace_on_cut(&mut self, pairs: &[(usize, Lit)], leaves: &[usize]) {
        self.declare_gates();
        match self.edits.replace_on_cut(pairs, leaves) {
            Ok(()) => self.replace(pairs),
            refusal => self.refusal = refusal,
        }
    }

    /// [`Network::replace`], if the pairs are the same function of the inputs.
    pub fn replace_if_equal(
        &mut self,
        pairs: &[(usize, Lit)],
        conflicts: u64,
        budget: Budget,
    ) -> Result<(), Objection> {
        self.declare_gates();
        self.edits.replace(pairs, conflicts, budget)?;
        self.replace(pairs);
        Ok(())
    }

    fn declare_gates(&mut self) {
        let new_gates = &self.network.definitions().gates()[self.edits.gate_count()..];
        new_gates.iter().for_each(|&fanins| self.edits.add(fanins));
    }

    fn replace(&mut self, pairs: &[(usize, Lit)]) {
        spend(100 * pairs.len());
        self.network.replace(pairs, |pair, fanins| {
            let proof = self.edits.replace_on_cut(&[pair], &fanins.map(Lit::node));
            self.refusal = self.refusal.and(proof);
        });
    }

    pub fn into_logic(self) -> Result<Proved<'c>, Refusal> {
        self.refusal?;
        self.edits.logic()
    }
}
