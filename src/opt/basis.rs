//! The kinds of gates that are counted. Every graph is an AIG, in which an XOR is a pattern.

use crate::circuit::aig::{Lit, multiplexer};
use crate::circuit::graph::Graph;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Basis {
    /// ANDs alone.
    Aig,
    /// An XOR is one gate too.
    Xag,
}

impl Basis {
    /// The two operands of `gate`, if it counts as an XOR in a graph with these `fanins`.
    pub fn xor(self, fanins: impl Fn(usize) -> Option<[Lit; 2]>, gate: usize) -> Option<[Lit; 2]> {
        let [select, high, low] = (self == Basis::Xag).then(|| multiplexer(fanins, gate))??;
        (high == !low).then_some([select, high])
    }

    /// The gates that an XOR takes.
    pub fn xor_gates(self) -> u32 {
        match self {
            Basis::Aig => 3,
            Basis::Xag => 1,
        }
    }

    pub fn gates_of(self, graph: &Graph) -> usize {
        if self == Basis::Aig {
            return graph.gates().len();
        }
        let mut is_read = vec![false; graph.node_count()];
        for root in graph.roots() {
            is_read[root.node()] = true;
        }
        for (gate, fanins) in graph.numbered().rev() {
            let operands = self.xor(|node| graph.fanins(node), gate);
            for operand in operands.unwrap_or(fanins) {
                is_read[operand.node()] |= is_read[gate];
            }
        }
        let gates = is_read[graph.first_gate()..].iter();
        gates.filter(|&&is_read| is_read).count()
    }
}
