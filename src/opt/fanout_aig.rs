//! The AIG that a pass builds, with the level, the fanouts and the reference count of each node.

use std::iter::successors;

use crate::circuit::aig::{Aig, Lit};

/// An edge is twice the gate that it enters, plus the position of the fanin. No gate is node 0.
const NO_EDGE: u32 = 0;

#[derive(Clone, Copy, Default)]
struct Node {
    level: u32,
    /// Its live fanouts, and those that the pass has yet to copy. A gate without any is dead.
    references: u32,
    newest_edge: u32,
    /// For each fanin, the edge that left it before this one.
    older_edges: [u32; 2],
}

pub struct FanoutAig {
    aig: Aig,
    nodes: Vec<Node>,
    live_gates: usize,
    stack: Vec<(usize, u32)>,
}

impl FanoutAig {
    pub fn new(inputs: usize, gates: usize) -> FanoutAig {
        FanoutAig {
            aig: Aig::with_capacity(inputs, gates + gates / 4),
            nodes: vec![Node::default(); 1 + inputs],
            live_gates: 0,
            stack: Vec::new(),
        }
    }

    pub fn plain(&self) -> &Aig {
        &self.aig
    }

    pub fn into_plain(self) -> Aig {
        self.aig
    }

    pub fn and(&mut self, x: Lit, y: Lit) -> Lit {
        let lit = self.aig.and(x, y);
        if lit.node() == self.nodes.len() {
            let older_edges = [(0, x), (1, y)].map(|(position, fanin)| {
                let edge = 2 * lit.node() as u32 + position;
                std::mem::replace(&mut self.nodes[fanin.node()].newest_edge, edge)
            });
            self.nodes.push(Node {
                level: 1 + self.level(x).max(self.level(y)),
                older_edges,
                ..Node::default()
            });
        }
        lit
    }

    pub fn or(&mut self, x: Lit, y: Lit) -> Lit {
        !self.and(!x, !y)
    }

    pub fn fanins(&self, node: usize) -> Option<[Lit; 2]> {
        self.aig.fanins(node)
    }

    pub fn level(&self, lit: Lit) -> u32 {
        self.nodes[lit.node()].level
    }

    pub fn references(&self, node: usize) -> u32 {
        self.nodes[node].references
    }

    pub fn live_gates(&self) -> usize {
        self.live_gates
    }

    /// The fanouts of `node`, live or not, the newest first.
    pub fn fanouts(&self, node: usize) -> impl Iterator<Item = usize> {
        let edges = successors(Some(self.nodes[node].newest_edge), |&edge| {
            Some(self.nodes[edge as usize / 2].older_edges[edge as usize % 2])
        });
        let edges = edges.take_while(|&edge| edge != NO_EDGE);
        edges.map(|edge| edge as usize / 2)
    }

    pub fn reference(&mut self, lit: Lit, times: u32) {
        self.stack.push((lit.node(), times));
        while let Some((node, times)) = self.stack.pop() {
            self.nodes[node].references += times;
            if self.nodes[node].references == times
                && let Some(fanins) = self.aig.fanins(node)
            {
                self.live_gates += 1;
                self.stack.extend(fanins.map(|fanin| (fanin.node(), 1)));
            }
        }
    }

    pub fn dereference(&mut self, lit: Lit, times: u32) {
        self.stack.push((lit.node(), times));
        while let Some((node, times)) = self.stack.pop() {
            self.nodes[node].references -= times;
            if self.nodes[node].references == 0
                && let Some(fanins) = self.aig.fanins(node)
            {
                self.live_gates -= 1;
                self.stack.extend(fanins.map(|fanin| (fanin.node(), 1)));
            }
        }
    }

    /// How many more gates would be live if `fanouts` of `old` read `new` instead.
    pub fn growth(&mut self, old: Lit, new: Lit, fanouts: u32) -> isize {
        let before = self.live_gates;
        self.reference(new, fanouts);
        self.dereference(old, fanouts);
        let after = self.live_gates;
        self.reference(old, fanouts);
        self.dereference(new, fanouts);
        after as isize - before as isize
    }
}
