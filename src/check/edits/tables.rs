//! Whether nodes are the same function of few inputs, by the truth table of each.

use super::{Nodes, Objection};
use crate::check::evaluate::{extend_rows, value_of};
use crate::circuit::aig::Lit;
use crate::simulate::vectors::point_from;
use crate::system::budget::spend;
use crate::system::simd::widest;

const MOST_INPUTS: usize = 16;
/// All tables together have at most so many rows, which take 128 MiB.
const MOST_ROWS: usize = 1 << 30;
const WORDS: usize = 8;

/// Each run has the same 64 × `WORDS` rows of each node so far.
#[derive(Default)]
pub struct NodeTables {
    runs: Vec<Vec<[u64; WORDS]>>,
}

impl NodeTables {
    pub fn fit(nodes: &Nodes) -> bool {
        let inputs = nodes.first_gate - 1;
        inputs <= MOST_INPUTS && nodes.successors.len() <= MOST_ROWS >> inputs
    }

    pub fn compare(&mut self, nodes: &Nodes, pairs: &[(usize, Lit)]) -> Result<(), Objection> {
        let inputs = nodes.first_gate - 1;
        let firsts = (0..1 << inputs.saturating_sub(6)).step_by(WORDS);
        self.runs.resize(firsts.len(), Vec::new());
        for (first, values) in firsts.zip(&mut self.runs) {
            let new_gates = nodes.successors.len() - values.len().max(nodes.first_gate);
            spend(15 * (1 + new_gates + pairs.len()));
            widest(
                #[inline(always)]
                || extend_rows(values, inputs, &nodes.gates, first),
            );
            for &(old, new) in pairs {
                let (old, new) = (values[old], value_of(values, new));
                if let Some(word) = (0..WORDS).find(|&word| old[word] != new[word]) {
                    let bit = (old[word] ^ new[word]).trailing_zeros() as usize;
                    let row = 64 * (first + word) + bit;
                    let point = point_from(inputs, |input| row >> input & 1 == 1);
                    return Err(Objection::DifferAt(point));
                }
            }
        }
        Ok(())
    }
}
