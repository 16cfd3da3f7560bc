//! The checker's own simulator: every gate in turn, with no shortcut.

use std::array;

use crate::circuit::aig::Lit;
use crate::problem::{Set, Specification};
use crate::system::budget::spend;
use crate::system::simd::widest;

/// The rows of a word in which each of the first six inputs is 1.
pub const IN_A_WORD: [u64; 6] = {
    let (mut words, mut row) = ([0; 6], 0);
    while row < 6 * 64 {
        words[row / 64] |= ((row as u64 % 64) >> (row / 64) & 1) << (row % 64);
        row += 1;
    }
    words
};

/// Evaluates a cone on 64 × `WORDS` vectors at a time.
pub struct Evaluator<'a, const WORDS: usize> {
    cone: &'a Specification,
    support: &'a [usize],
    nodes: Vec<[u64; WORDS]>,
}

impl<'a, const WORDS: usize> Evaluator<'a, WORDS> {
    pub fn new(cone: &'a Specification, support: &'a [usize]) -> Self {
        let nodes = vec![[0; WORDS]; 1 + cone.input_count() + cone.gate_count()];
        Evaluator {
            cone,
            support,
            nodes,
        }
    }

    /// The vectors that are in `set`. `values` gives each position of the support; other inputs are 0.
    pub fn members(&mut self, set: Set, values: impl Fn(usize) -> [u64; WORDS]) -> [u64; WORDS] {
        let (function, negated) = self.cone.pick(set);
        for (position, &input) in self.support.iter().enumerate() {
            self.nodes[1 + input] = values(position);
        }
        spend(function.node_count() * WORDS / 2);
        let nodes = &mut self.nodes[..];
        widest(
            #[inline(always)]
            move || {
                for (node, &[x, y]) in (function.first_gate()..).zip(function.gates()) {
                    let (x, y) = (value_of(nodes, x), value_of(nodes, y));
                    nodes[node] = array::from_fn(|at| x[at] & y[at]);
                }
            },
        );
        value_of(&self.nodes, function.root().negate_if(negated))
    }
}

#[inline(always)]
pub fn value_of<const WORDS: usize>(nodes: &[[u64; WORDS]], lit: Lit) -> [u64; WORDS] {
    let (words, sign) = (&nodes[lit.node()], all_or_none(lit.is_negated()));
    array::from_fn(|at| words[at] ^ sign)
}

/// The value of `input` in the rows of a truth table, from the word `first` on.
#[inline(always)]
pub fn input_rows<const WORDS: usize>(input: usize, first: usize) -> [u64; WORDS] {
    match input.checked_sub(6) {
        None => [IN_A_WORD[input]; WORDS],
        Some(bit) => array::from_fn(|word| all_or_none((first + word) >> bit & 1 == 1)),
    }
}

/// Gives `nodes` the rows of each node that it lacks, from the word `first` of its truth table on.
#[inline(always)]
pub fn extend_rows<const WORDS: usize>(
    nodes: &mut Vec<[u64; WORDS]>,
    inputs: usize,
    gates: &[[Lit; 2]],
    first: usize,
) {
    if nodes.is_empty() {
        nodes.push([0; WORDS]);
        for input in 0..inputs {
            nodes.push(input_rows(input, first));
        }
    }
    for &[x, y] in &gates[nodes.len() - 1 - inputs..] {
        let (x, y) = (value_of(nodes, x), value_of(nodes, y));
        nodes.push(array::from_fn(|word| x[word] & y[word]));
    }
}

pub fn all_or_none(all: bool) -> u64 {
    if all { u64::MAX } else { 0 }
}
