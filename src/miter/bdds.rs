//! The BDDs of the nodes of one graph, which may grow between questions.

use crate::circuit::aig::{Aig, Lit};
use crate::sat::bdd::{Bdd, BddManager};

/// Each BDD is built when it is first needed, and kept even if one above it is too large.
#[derive(Default)]
pub struct Bdds(Vec<Option<Bdd>>);

impl Bdds {
    /// `None` if it reaches a limit.
    pub fn of(&mut self, aig: &Aig, root: Lit, manager: &BddManager) -> Option<Bdd> {
        if self.0.is_empty() {
            self.0 = Vec::from_iter(manager.leaves(aig.input_count())?.into_iter().map(Some));
        }
        self.0.resize(aig.node_count(), None);
        let reached = aig.reachable([root]);
        for (gate, [x, y]) in aig.numbered() {
            if !reached[gate] {
                // So the BDDs in memory are those of one question.
                self.0[gate] = None;
            } else if self.0[gate].is_none() {
                self.0[gate] = Some(manager.and(&self.known(x)?, &self.known(y)?)?);
            }
        }
        self.known(root)
    }

    fn known(&self, lit: Lit) -> Option<Bdd> {
        Some(self.0[lit.node()].clone()?.negate_if(lit.is_negated()))
    }
}
