//! The network that annealing changes in place, with the value of each node on the samples.

use super::samples::Samples;
use crate::circuit::aig::{Aig, Lit};
use crate::circuit::graph::Graph;
use crate::opt::timing::Timing;
use crate::simulate::vectors::Block;
use crate::system::budget::spend;

#[derive(Clone, Copy, Default)]
pub struct Node {
    pub fanins: [Lit; 2],
    /// Its live fanouts and the roots that read it. A gate without any is dead.
    pub fanouts: u32,
    pub level: u32,
    /// The highest level at which it makes no root late.
    pub required: i32,
}

pub struct SimulatedNetwork<'t> {
    timing: &'t Timing,
    pub first_gate: usize,
    pub nodes: Vec<Node>,
    /// The live gates, each after its fanins.
    pub order: Vec<u32>,
    unused: Vec<u32>,
    roots: Vec<Lit>,
    /// The blocks that each node has in `values` and `flipped`, and each root in `cared`.
    pub width: usize,
    values: Vec<Block>,
    flipped: Vec<Block>,
    cared: Vec<Block>,
    /// The gate in focus and its transitive fanout, each after its fanins.
    fanout_cone: Vec<u32>,
    is_in_fanout_cone: Vec<bool>,
    /// All other nodes but the constant, each after its fanins.
    pub divisors: Vec<u32>,
    /// What stands for each node while a replacement makes its way up.
    image: Vec<Lit>,
}

impl<'t> SimulatedNetwork<'t> {
    pub fn new(graph: &Graph, timing: &'t Timing, samples: &Samples) -> SimulatedNetwork<'t> {
        let (count, width) = (graph.node_count(), samples.width());
        spend(count * (40 + 10 * width));
        let mut network = SimulatedNetwork {
            timing,
            first_gate: graph.first_gate(),
            nodes: vec![Node::default(); count],
            order: Vec::from_iter(graph.first_gate() as u32..count as u32),
            unused: Vec::new(),
            roots: graph.roots().to_vec(),
            width,
            values: vec![Block::ZERO; count * width],
            flipped: vec![Block::ZERO; count * width],
            cared: samples.cared_by_root(),
            fanout_cone: Vec::new(),
            is_in_fanout_cone: vec![false; count],
            divisors: Vec::new(),
            image: (0..count).map(Lit::positive).collect(),
        };
        network.values[width..graph.first_gate() * width].copy_from_slice(&samples.by_input());
        for (node, &arrival) in network.nodes[1..].iter_mut().zip(&timing.arrivals) {
            node.level = arrival;
        }
        for (gate, fanins) in graph.numbered() {
            network.define(gate, fanins);
        }
        network.recount();
        network
    }

    pub fn graph(&self) -> Graph {
        spend(40 * self.order.len());
        let mut aig = Aig::with_capacity(self.first_gate - 1, self.order.len());
        let mut image = self.image.clone();
        for &gate in &self.order {
            let [x, y] = self.nodes[gate as usize].fanins;
            image[gate as usize] = aig.and(x.mapped(&image), y.mapped(&image));
        }
        let roots = Vec::from_iter(self.roots.iter().map(|root| root.mapped(&image)));
        Graph::under(&aig, &roots)
    }

    pub fn score(&self) -> u64 {
        let levels = self.roots.iter().map(|&root| self.level(root));
        self.timing.score(self.order.len(), levels)
    }

    #[inline(always)]
    pub fn level(&self, lit: Lit) -> u32 {
        self.nodes[lit.node()].level
    }

    #[inline(always)]
    pub fn value(&self, lit: Lit, block: usize) -> Block {
        self.values[lit.node() * self.width + block] ^ Block::splat(lit.is_negated())
    }

    /// Puts `gate` in focus, and gives its care sets: the vectors at which it must be 1, and 0. The
    /// rest are its observability don't-cares.
    #[inline(always)]
    pub fn focus(&mut self, position: usize, [on, off]: &mut [Vec<Block>; 2]) {
        let (gate, width) = (self.order[position] as usize, self.width);
        for node in self.fanout_cone.drain(..) {
            self.is_in_fanout_cone[node as usize] = false;
        }
        self.divisors.clear();
        self.divisors.extend(1..self.first_gate as u32);
        self.divisors.extend(&self.order[..position]);
        self.fanout_cone.push(gate as u32);
        self.is_in_fanout_cone[gate] = true;
        for block in gate * width..(gate + 1) * width {
            self.flipped[block] = !self.values[block];
        }
        for &node in &self.order[position + 1..] {
            let [x, y] = self.nodes[node as usize].fanins;
            let [reads_x, reads_y] = [
                self.is_in_fanout_cone[x.node()],
                self.is_in_fanout_cone[y.node()],
            ];
            if !(reads_x | reads_y) {
                self.divisors.push(node);
                continue;
            }
            self.is_in_fanout_cone[node as usize] = true;
            self.fanout_cone.push(node);
            for block in 0..width {
                let x_source = if reads_x { &self.flipped } else { &self.values };
                let y_source = if reads_y { &self.flipped } else { &self.values };
                self.flipped[node as usize * width + block] = (x_source[x.node() * width + block]
                    ^ Block::splat(x.is_negated()))
                    & (y_source[y.node() * width + block] ^ Block::splat(y.is_negated()));
            }
        }
        spend(self.order.len() + self.fanout_cone.len() * (8 + 2 * width));
        on.clear();
        on.resize(width, Block::ZERO);
        for (position, root) in self.roots.iter().enumerate() {
            for block in (0..width).take_while(|_| self.is_in_fanout_cone[root.node()]) {
                let at = root.node() * width + block;
                let changed = self.values[at] ^ self.flipped[at];
                on[block] = on[block] | changed & self.cared[position * width + block];
            }
        }
        off.clear();
        for (block, on) in on.iter_mut().enumerate() {
            let value = self.values[gate * width + block];
            off.push(*on & !value);
            *on = *on & value;
        }
    }

    /// Takes a fanout from `lit`, and returns how many gates die of it: its MFFC, if it was the
    /// last.
    pub fn dereference(&mut self, lit: Lit) -> u32 {
        let node = &mut self.nodes[lit.node()];
        node.fanouts -= 1;
        let [x, y] = node.fanins;
        match node.fanouts == 0 && lit.node() >= self.first_gate {
            true => 1 + self.dereference(x) + self.dereference(y),
            false => 0,
        }
    }

    /// Undoes [`SimulatedNetwork::dereference`].
    pub fn reference(&mut self, lit: Lit) -> u32 {
        let node = &mut self.nodes[lit.node()];
        node.fanouts += 1;
        let [x, y] = node.fanins;
        match node.fanouts == 1 && lit.node() >= self.first_gate {
            true => 1 + self.reference(x) + self.reference(y),
            false => 0,
        }
    }

    /// A new gate on nodes that are `divisors`. It is live once [`SimulatedNetwork::replace`] has it read.
    #[inline(always)]
    pub fn add(&mut self, fanins: [Lit; 2]) -> Lit {
        let gate = self
            .unused
            .pop()
            .map_or(self.nodes.len(), |gate| gate as usize);
        if gate == self.nodes.len() {
            self.nodes.push(Node::default());
            self.is_in_fanout_cone.push(false);
            self.image.push(Lit::positive(gate));
            self.values.resize((gate + 1) * self.width, Block::ZERO);
            self.flipped.resize((gate + 1) * self.width, Block::ZERO);
        }
        self.define(gate, fanins);
        self.divisors.push(gate as u32);
        Lit::positive(gate)
    }

    #[inline(always)]
    fn define(&mut self, gate: usize, [x, y]: [Lit; 2]) {
        self.nodes[gate].fanins = [x, y];
        for block in 0..self.width {
            self.values[gate * self.width + block] = self.value(x, block) & self.value(y, block);
        }
    }

    /// Has `lit` stand for the gate in focus.
    #[inline(always)]
    pub fn replace(&mut self, lit: Lit) {
        self.image[self.fanout_cone[0] as usize] = lit;
        for position in 1..self.fanout_cone.len() {
            let gate = self.fanout_cone[position] as usize;
            let [x, y] = self.nodes[gate].fanins;
            let (x, y) = (x.mapped(&self.image), y.mapped(&self.image));
            self.define(gate, [x, y]);
            let (low, high) = (x.min(y), x.max(y));
            if low == Lit::FALSE || low == !high {
                self.image[gate] = Lit::FALSE;
            } else if low == Lit::TRUE || low == high {
                self.image[gate] = high;
            }
        }
        for root in &mut self.roots {
            *root = root.mapped(&self.image);
        }
        for &gate in &self.fanout_cone {
            self.image[gate as usize] = Lit::positive(gate as usize);
        }
        self.order.clear();
        self.order.extend(&self.divisors[self.first_gate - 1..]);
        self.order.extend(&self.fanout_cone);
        spend(self.fanout_cone.len() * (4 + 2 * self.width));
        self.recount();
    }

    /// Drops the dead gates, and brings the fanouts and levels of the others up to date.
    fn recount(&mut self) {
        spend(7 * self.nodes.len());
        let nodes = &mut self.nodes[..];
        for node in nodes.iter_mut() {
            (node.fanouts, node.required) = (0, i32::MAX);
        }
        let read = |node: &mut Node, required: i32| {
            node.fanouts += 1;
            node.required = node.required.min(required);
        };
        for (root, &required_level) in self.roots.iter().zip(&self.timing.required_levels) {
            read(&mut nodes[root.node()], required_level as i32);
        }
        for &gate in self.order.iter().rev() {
            let node = nodes[gate as usize];
            if node.fanouts > 0 {
                read(&mut nodes[node.fanins[0].node()], node.required - 1);
                read(&mut nodes[node.fanins[1].node()], node.required - 1);
            }
        }
        self.order.retain(|&gate| {
            let Node {
                fanins: [x, y],
                fanouts,
                ..
            } = nodes[gate as usize];
            nodes[gate as usize].level = 1 + nodes[x.node()].level.max(nodes[y.node()].level);
            if fanouts == 0 {
                self.unused.push(gate);
            }
            fanouts > 0
        });
    }
}
