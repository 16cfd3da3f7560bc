//! SAT sweeping (FRAIG): merging the gates that SAT proves equal, from the inputs up.
//!
//! Copies of a function on nearly the same inputs often become equal again halfway up. A SAT solver
//! has to find that out anew in each branch; merged, the rest of the copies hash into one.

use rustc_hash::{FxHashMap, FxHashSet};

use super::circuit_sat::CircuitSat;
use crate::circuit::aig::{Aig, Lit};
use crate::sat::WORK_PER_MERGE;
use crate::simulate::equivalence_classes::EquivalenceClasses;
use crate::simulate::vectors::Point;
use crate::system::budget::{Budget, Exhausted, spend};

/// The equivalences that are proved in one graph, which may grow between sweeps.
#[derive(Default)]
pub struct Sweeper {
    sat: CircuitSat,
    /// What takes the place of a gate.
    merged: FxHashMap<usize, Lit>,
}

fn gates_under(aig: &Aig, root: Lit) -> Vec<(usize, [Lit; 2])> {
    let reached = aig.reachable([root]);
    Vec::from_iter(aig.numbered().filter(|&(gate, _)| reached[gate]))
}

impl Sweeper {
    /// The AND of two literals, or what it is known to equal.
    fn and(&self, aig: &mut Aig, x: Lit, y: Lit) -> Lit {
        let mut lit = aig.and(x, y);
        while let Some(equal) = self.merged.get(&lit.node()) {
            lit = equal.negate_if(lit.is_negated());
        }
        lit
    }

    /// The function of `root`, with all that earlier sweeps have merged.
    pub fn merged(&self, aig: &mut Aig, root: Lit) -> Lit {
        if self.merged.is_empty() {
            return root;
        }
        spend(30 * aig.node_count());
        let mut image = Vec::from_iter((0..aig.node_count()).map(Lit::positive));
        for (gate, [x, y]) in gates_under(aig, root) {
            image[gate] = self.and(aig, x.mapped(&image), y.mapped(&image));
        }
        root.mapped(&image)
    }

    /// For each node under `root`, one that is proved equal and has merged logic under it.
    ///
    /// `samples` give the first inputs values at which gates differ that seldom do. Once
    /// `sweep_budget` is exhausted, gates are only hashed.
    pub fn sweep(
        &mut self,
        aig: &mut Aig,
        root: Lit,
        samples: &[Point],
        mut sweep_budget: Budget,
        budget: Budget,
    ) -> Result<Vec<Lit>, Exhausted> {
        let gates = gates_under(aig, root);
        spend(50 * gates.len());
        let mut classes = EquivalenceClasses::new(aig.node_count(), gates.clone());
        classes.visit(samples, |node| {
            Some(node - 1).filter(|&input| input < samples[0].len())
        });
        let mut image = Vec::from_iter((0..aig.node_count()).map(Lit::positive));
        let mut images = FxHashSet::from_iter(0..aig.first_gate());
        for (gate, [x, y]) in gates {
            let copy = self.and(aig, x.mapped(&image), y.mapped(&image));
            image[gate] = copy;
            // Only a new gate gives way, so no merge can lead back to itself.
            while !images.contains(&image[gate].node())
                && let Some(representative) = classes.representative(gate)
                && let other = representative.mapped(&image)
                && !sweep_budget.is_exhausted()
            {
                match self.sat.can_differ(aig, copy, other, budget)? {
                    Some(true) => classes.separate(|input| self.sat.value(input)),
                    Some(false) => {
                        self.merged
                            .insert(copy.node(), other.negate_if(copy.is_negated()));
                        image[gate] = other;
                    }
                    None => break,
                }
            }
            if !images.insert(image[gate].node()) {
                sweep_budget.extend(WORK_PER_MERGE);
            }
        }
        Ok(image)
    }
}
