//! Whether nodes are the same function of a few nodes below them, by all values of those.

use super::{Nodes, sides};
use crate::check::evaluate::{extend_rows, value_of};
use crate::circuit::aig::Lit;
use crate::system::budget::spend;
use crate::system::simd::widest;

const MOST_LEAVES: usize = 16;
const WORDS: usize = 8;

/// It numbers the constant, the leaves and the gates above them from 0, anew for each proof.
#[derive(Default)]
pub struct CutProver {
    places: Vec<Option<Lit>>,
    placed: Vec<usize>,
    gates: Vec<[Lit; 2]>,
    values: Vec<[u64; WORDS]>,
}

impl CutProver {
    /// `None` if the logic reads past the `leaves`, or they are too many.
    pub fn agree(
        &mut self,
        nodes: &Nodes,
        pairs: &[(usize, Lit)],
        leaves: &[usize],
    ) -> Option<bool> {
        (leaves.len() <= MOST_LEAVES).then_some(())?;
        self.place(nodes, pairs, leaves)?;
        let (gates, values, places) = (&self.gates, &mut self.values, &self.places);
        let mut firsts = (0..1 << leaves.len().saturating_sub(6)).step_by(WORDS);
        spend(100 + gates.len() * (25 + 3 * firsts.len()));
        widest(
            #[inline(always)]
            || {
                for first in &mut firsts {
                    values.clear();
                    extend_rows(values, leaves.len(), gates, first);
                    for &(old, new) in pairs {
                        let new = places[new.node()]?.negate_if(new.is_negated());
                        if value_of(values, places[old]?) != value_of(values, new) {
                            return Some(false);
                        }
                    }
                }
                Some(true)
            },
        )
    }

    fn place(&mut self, nodes: &Nodes, pairs: &[(usize, Lit)], leaves: &[usize]) -> Option<()> {
        let (places, placed, gates) = (&mut self.places, &mut self.placed, &mut self.gates);
        placed.drain(..).for_each(|node| places[node] = None);
        places.resize(nodes.successors.len(), None);
        gates.clear();
        placed.push(0);
        placed.extend(leaves);
        // The constant comes last, so that it is one even if it is named as a leaf.
        for (place, &node) in placed.iter().enumerate().rev() {
            places[node] = Some(Lit::positive(place));
        }
        nodes.evaluate(sides(pairs), places, |node, fanins| {
            gates.push(fanins?.map(|(place, negate)| place.negate_if(negate)));
            placed.push(node);
            Some(Lit::positive(placed.len() - 1))
        })
    }
}
