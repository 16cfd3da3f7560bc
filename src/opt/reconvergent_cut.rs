//! A reconvergence-driven cut of a gate, and its divisors: the nodes that are functions of its
//! leaves.

use super::network::Network;
use super::tuning::{MOST_CUT_GATES, MOST_DIVISOR_FANOUTS, MOST_DIVISORS};
use crate::circuit::aig::Lit;
use crate::simulate::truth_table::TruthTable8;

#[derive(Default)]
pub struct ReconvergentCut {
    pub leaves: Vec<usize>,
    /// The gates between the leaves and the root, each after its fanins.
    pub gates: Vec<usize>,
    /// The leaves, then `gates`, then any neighbours.
    pub nodes: Vec<usize>,
    /// For each node of the AIG: the last cut that had it, and its place in `nodes` there.
    marks: Vec<(u32, u32)>,
    serial: u32,
}

impl ReconvergentCut {
    /// Starts anew, with `root` as the only leaf.
    pub fn open(&mut self, network: &Network, root: usize) {
        self.serial += 1;
        self.marks.resize(network.node_count(), (0, 0));
        self.marks[root].0 = self.serial;
        self.gates.clear();
        self.leaves.clear();
        self.leaves.push(root);
    }

    fn has(&self, node: usize) -> bool {
        self.marks[node].0 == self.serial
    }

    /// How many leaves would take the place of `leaf`; `None` if that cannot be.
    pub fn price(&self, network: &Network, leaf: usize) -> Option<usize> {
        let [x, y] = network.fanins(leaf)?;
        let price = usize::from(!self.has(x.node())) + usize::from(!self.has(y.node()));
        (self.leaves.len() + price <= 1 + TruthTable8::INPUTS && self.gates.len() < MOST_CUT_GATES)
            .then_some(price)
    }

    /// Makes a gate of the leaf at `position`, which must have a [`ReconvergentCut::price`].
    pub fn expand(&mut self, network: &Network, position: usize) {
        let gate = self.leaves.swap_remove(position);
        self.gates.push(gate);
        for fanin in network.fanins(gate).into_iter().flatten() {
            if !self.has(fanin.node()) {
                self.marks[fanin.node()].0 = self.serial;
                self.leaves.push(fanin.node());
            }
        }
    }

    /// Grows as far as it can, first where paths meet, and else where the logic is deepest.
    pub fn grow(&mut self, network: &Network) {
        loop {
            let options = self.leaves.iter().enumerate().filter_map(|(at, &leaf)| {
                let level = network.level(Lit::positive(leaf));
                let is_shared = network.references(leaf) > 1;
                Some((self.price(network, leaf)?, is_shared, !level, at))
            });
            let Some((.., position)) = options.min() else {
                return;
            };
            self.expand(network, position);
        }
    }

    /// Fills `nodes`.
    pub fn list(&mut self) {
        self.gates.sort_unstable();
        self.nodes.clear();
        for position in 0..self.leaves.len() {
            self.add(self.leaves[position]);
        }
        for position in 0..self.gates.len() {
            self.add(self.gates[position]);
        }
    }

    /// Adds the live gates that read only nodes of the cut.
    pub fn add_neighbours(&mut self, network: &Network) {
        let mut next = 0;
        while next < self.nodes.len() && self.nodes.len() < MOST_DIVISORS {
            for fanout in network.fanouts(self.nodes[next]).take(MOST_DIVISOR_FANOUTS) {
                if !self.has(fanout)
                    && let Some([x, y]) = network.fanins(fanout)
                    && self.has(x.node())
                    && self.has(y.node())
                    && network.references(fanout) > 0
                {
                    self.add(fanout);
                }
            }
            next += 1;
        }
    }

    fn add(&mut self, node: usize) {
        self.marks[node] = (self.serial, self.nodes.len() as u32);
        self.nodes.push(node);
    }

    /// The place in `nodes` of a node that is there.
    pub fn position(&self, node: usize) -> usize {
        self.marks[node].1 as usize
    }
}
