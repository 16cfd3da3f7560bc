//! Choosing between two logics for the same roots, root by root.

use crate::circuit::aig::{Aig, Lit};
use crate::circuit::graph::Graph;
use crate::system::budget::spend;

/// `new`, but with the logic of `old` for each root where that takes fewer gates.
pub fn best_per_output(old: &Graph, new: &Graph) -> Graph {
    let mut aig = Aig::with_capacity(old.input_count(), old.gates().len() + new.gates().len());
    let choices = [old, new].map(|graph| graph.copy_into(&mut aig));
    // Logic that many roots share stays until the last of them leaves, so both ends are tried.
    let mixes = [1, 0].map(|side| {
        let (mut roots, mut tally) = (choices[side].clone(), References::new(&aig));
        roots.iter().for_each(|&root| tally.count(root, 1));
        for (root, &other) in roots.iter_mut().zip(&choices[1 - side]) {
            let before = tally.live;
            tally.exchange(*root, other);
            if tally.live < before {
                *root = other;
            } else {
                tally.exchange(other, *root);
            }
        }
        (tally.live, roots)
    });
    let [first, second] = &mixes;
    Graph::under(
        &aig,
        if second.0 < first.0 {
            &second.1
        } else {
            &first.1
        },
    )
}

/// The gates that a changing set of roots reads.
struct References<'a> {
    aig: &'a Aig,
    fanouts: Vec<i32>,
    live: i32,
}

impl<'a> References<'a> {
    fn new(aig: &'a Aig) -> References<'a> {
        let fanouts = vec![0; aig.node_count()];
        References {
            aig,
            fanouts,
            live: 0,
        }
    }

    /// Gives `root` one fanout more or less.
    fn count(&mut self, root: Lit, change: i32) {
        let mut stack = vec![root.node()];
        while let Some(node) = stack.pop() {
            spend(10);
            self.fanouts[node] += change;
            let has_turned = self.fanouts[node] == change.max(0);
            if let Some(fanins) = self.aig.fanins(node).filter(|_| has_turned) {
                self.live += change;
                stack.extend(fanins.map(Lit::node));
            }
        }
    }

    fn exchange(&mut self, old: Lit, new: Lit) {
        if old != new {
            self.count(new, 1);
            self.count(old, -1);
        }
    }
}
