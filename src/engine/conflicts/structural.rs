//! The pairs of inputs that the gates alone leave a chance to conflict.
//!
//! Multiplied out, the gates are a sum of products. Two inputs meet in a product only if some AND
//! has one under each fanin. A partition that parts no such pair is valid: each product goes to one
//! half. Under XOR the same holds for the sum modulo 2.

use fixedbitset::FixedBitSet;

use super::graph::ConflictGraph;
use crate::circuit::aig::{Lit, multiplexer};
use crate::circuit::function::Function;
use crate::engine::tuning::STRUCTURE_BITS;
use crate::problem::{Condition, Operator, Specification};
use crate::simulate::vectors::USIZE_BITS;
use crate::system::budget::spend;

/// A set of inputs for each of some rows, in one allocation.
struct Rows {
    width: usize,
    words: Vec<usize>,
}

impl Rows {
    fn new(rows: usize, inputs: usize) -> Rows {
        let width = inputs.div_ceil(USIZE_BITS);
        spend(rows * (10 + 2 * width));
        Rows {
            width,
            words: vec![0; rows * width],
        }
    }

    fn row(&self, row: usize) -> &[usize] {
        &self.words[row * self.width..][..self.width]
    }

    fn add(&mut self, row: usize, members: &[usize]) {
        let words = self.words[row * self.width..].iter_mut();
        words
            .zip(members)
            .for_each(|(word, members)| *word |= members);
    }

    fn add_row(&mut self, row: usize, other: usize) {
        for word in 0..self.width {
            self.words[row * self.width + word] |= self.words[other * self.width + word];
        }
    }
}

/// The inputs under each node.
fn supports(function: &Function) -> Rows {
    let mut supports = Rows::new(function.node_count(), function.input_count());
    for input in 0..function.input_count() {
        supports.words[(1 + input) * supports.width + input / USIZE_BITS] =
            1 << (input % USIZE_BITS);
    }
    for (gate, fanins) in function.numbered() {
        fanins
            .iter()
            .for_each(|fanin| supports.add_row(gate, fanin.node()));
    }
    supports
}

/// The terms that a gate adds up modulo 2, if it is an XOR or a multiplexer.
fn exclusive_terms(function: &Function, gate: usize) -> Option<[Lit; 2]> {
    let [select, high, low] = multiplexer(|node| function.fanins(node), gate)?;
    if high == !low {
        Some([select, high])
    } else {
        function.fanins(gate)
    }
}

/// Every pair that may conflict; `None` if the function is too large to tell.
pub fn possible_pairs(specification: &Specification, operator: Operator) -> Option<ConflictGraph> {
    let condition = Condition::of(operator);
    let (function, negated) = specification.pick(condition.centre);
    let (nodes, inputs) = (function.node_count(), function.input_count());
    if nodes * inputs > STRUCTURE_BITS {
        return None;
    }
    let supports = supports(function);
    // A sum modulo 2 takes no notice of signs.
    let row = |lit: Lit| 2 * lit.node() + usize::from(lit.is_negated() && !condition.is_parity);
    // For each literal that the root reads, the inputs that it shares a product with.
    let mut partners = Rows::new(2 * nodes, inputs);
    let mut is_read = vec![false; 2 * nodes];
    is_read[row(function.root().negate_if(negated))] = true;
    for at in (2 * function.first_gate()..2 * nodes).rev() {
        if !is_read[at] {
            continue;
        }
        let fanins = function.gates()[at / 2 - function.first_gate()];
        let terms = match condition.is_parity {
            true => exclusive_terms(function, at / 2),
            false => (at % 2 == 1).then(|| fanins.map(|fanin| !fanin)),
        };
        for (side, operand) in terms.unwrap_or(fanins).into_iter().enumerate() {
            is_read[row(operand)] = true;
            partners.add_row(row(operand), at);
            if terms.is_none() {
                partners.add(row(operand), supports.row(fanins[1 - side].node()));
            }
        }
    }
    let of_input = |input: usize| {
        let [plain, negated] = [0, 1].map(|sign| partners.row(2 * (1 + input) + sign));
        let words = plain.iter().zip(negated).map(|(x, y)| x | y);
        FixedBitSet::with_capacity_and_blocks(inputs, words)
    };
    Some(ConflictGraph::of_rows((0..inputs).map(of_input).collect()))
}
