//! Failed-literal probing on the inputs of a graph, by three-valued simulation.
//!
//! Copies of a function often differ only in inputs that the root forces. With those fixed, the
//! copies hash into one.

use crate::circuit::aig::{Aig, Lit};
use crate::system::budget::spend;

/// Each 64 inputs that are probed take a pass over all gates.
const PROBED_INPUTS: usize = 2048;

/// Literals of inputs that `root` implies.
pub fn implied_inputs(aig: &Aig, root: Lit) -> Vec<Lit> {
    let is_read = aig.reachable([root]);
    let inputs = (1..aig.first_gate())
        .filter(|&node| is_read[node])
        .take(PROBED_INPUTS);
    let probes = Vec::from_iter(inputs.map(Lit::positive).flat_map(|lit| [lit, !lit]));
    let slot = |lit: Lit| 2 * lit.node() + usize::from(lit.is_negated());
    let mut implied = Vec::new();
    for probes in probes.chunks(128) {
        spend(4 * aig.node_count());
        // For each literal, a bit for each probe that it implies.
        let mut implies = vec![0u128; 2 * aig.node_count()];
        (0..)
            .zip(probes)
            .for_each(|(bit, &probe)| implies[slot(probe)] = 1 << bit);
        for (gate, [x, y]) in aig.numbered() {
            implies[2 * gate] = implies[slot(x)] | implies[slot(y)];
            implies[2 * gate + 1] = implies[slot(!x)] & implies[slot(!y)];
        }
        let found = (0..)
            .zip(probes)
            .filter(|(bit, _)| implies[slot(root)] >> bit & 1 == 1);
        implied.extend(found.map(|(_, &probe)| probe));
    }
    implied
}
