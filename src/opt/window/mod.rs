//! A window: a copy of some logic, with the value of each node on some vectors. Resubstitution
//! works on it, and a move takes time in its size.
//!
//! Its leaves are free inputs to it, and its roots keep their values wherever those are cared for.

mod neighbourhood;
mod write_back;

pub use self::neighbourhood::Neighbourhood;
pub use self::write_back::WriteBack;
use super::basis::Basis;
use super::timing::Timing;
use crate::circuit::aig::{Aig, Lit, folded};
use crate::circuit::graph::Graph;
use crate::simulate::vectors::Block;
use crate::system::budget::spend;

/// The vectors at which some logic must be 1, and 0.
pub type CareSets = [Vec<Block>; 2];

#[derive(Clone, Copy, Default)]
pub struct Gate {
    pub fanins: [Lit; 2],
    pub is_xor: bool,
}

impl Gate {
    pub fn and(fanins: [Lit; 2]) -> Gate {
        let is_xor = false;
        Gate { fanins, is_xor }
    }

    pub fn xor(fanins: [Lit; 2]) -> Gate {
        let is_xor = true;
        Gate { fanins, is_xor }
    }

    pub fn map(self, change: impl FnMut(Lit) -> Lit) -> Gate {
        let fanins = self.fanins.map(change);
        Gate { fanins, ..self }
    }

    /// The levels that it takes in an AIG.
    fn levels(self) -> u32 {
        1 + u32::from(self.is_xor)
    }

    /// What it comes to, if that needs no gate.
    fn folded(self) -> Option<Lit> {
        let [x, y] = self.fanins;
        let (low, high) = (x.min(y), x.max(y));
        match self.is_xor {
            false => folded(x, y),
            true if low.node() == 0 => Some(high.negate_if(low.is_negated())),
            true => (x.node() == y.node()).then_some(Lit::constant(x != y)),
        }
    }

    #[inline(always)]
    fn join(self, x: Block, y: Block) -> Block {
        let x = x ^ Block::splat(self.fanins[0].is_negated());
        let y = y ^ Block::splat(self.fanins[1].is_negated());
        if self.is_xor { x ^ y } else { x & y }
    }
}

#[derive(Clone, Copy, Default)]
pub struct Node {
    pub gate: Gate,
    /// Its live fanouts and the roots that read it. A gate without any is dead.
    pub fanouts: u32,
    pub level: u32,
    /// The highest level at which it makes no root late.
    pub required: i32,
    is_in_fanout_cone: bool,
}

/// It is filled with leaves, then gates, then roots, and closed. It can be opened again, and then
/// reuses its memory.
pub struct Window {
    pub basis: Basis,
    pub first_gate: usize,
    pub nodes: Vec<Node>,
    /// The live gates, each after its fanins.
    pub order: Vec<u32>,
    unused: Vec<u32>,
    /// Each with its required level.
    roots: Vec<(Lit, u32)>,
    /// The blocks that each node has in `values` and `flipped`, and each root in `cared`.
    pub width: usize,
    values: Vec<Block>,
    flipped: Vec<Block>,
    /// Empty if every vector is cared for.
    pub cared: Vec<Block>,
    /// The gate in focus and its transitive fanout, each after its fanins.
    fanout_cone: Vec<u32>,
    /// All other nodes but the constant, each after its fanins.
    pub divisors: Vec<u32>,
    /// What stands for each node while a replacement makes its way up.
    image: Vec<Lit>,
}

impl Window {
    pub fn new(basis: Basis) -> Window {
        Window {
            basis,
            first_gate: 0,
            nodes: Vec::new(),
            order: Vec::new(),
            unused: Vec::new(),
            roots: Vec::new(),
            width: 0,
            values: Vec::new(),
            flipped: Vec::new(),
            cared: Vec::new(),
            fanout_cone: Vec::new(),
            divisors: Vec::new(),
            image: Vec::new(),
        }
    }

    /// Empties it, for `width` blocks of vectors.
    pub fn open(&mut self, width: usize) {
        self.width = width;
        self.nodes.clear();
        self.order.clear();
        self.unused.clear();
        self.roots.clear();
        self.cared.clear();
        self.fanout_cone.clear();
        self.add_leaf(0, |_| Block::ZERO);
    }

    #[inline(always)]
    fn new_node(&mut self) -> usize {
        let node = self.nodes.len();
        self.nodes.push(Node::default());
        if self.image.len() <= node {
            self.image.push(Lit::positive(node));
        }
        if self.values.len() < (node + 1) * self.width {
            self.values.resize((node + 1) * self.width, Block::ZERO);
            self.flipped.resize((node + 1) * self.width, Block::ZERO);
        }
        node
    }

    #[inline(always)]
    pub fn add_leaf(&mut self, level: u32, value: impl Fn(usize) -> Block) {
        let leaf = self.new_node();
        (self.nodes[leaf].level, self.first_gate) = (level, leaf + 1);
        for block in 0..self.width {
            self.values[leaf * self.width + block] = value(block);
        }
    }

    /// The next node, which becomes an XOR if it is the top of one and the basis has those.
    #[inline(always)]
    pub fn add_and(&mut self, fanins: [Lit; 2]) {
        let node = self.new_node();
        self.nodes[node].gate = Gate::and(fanins);
        let and_fanins = |node: usize| {
            let gate = self.nodes[node].gate;
            (node >= self.first_gate && !gate.is_xor).then_some(gate.fanins)
        };
        let operands = self.basis.xor(and_fanins, node);
        self.define(node, operands.map_or(Gate::and(fanins), Gate::xor));
        self.order.push(node as u32);
    }

    pub fn add_root(&mut self, root: Lit, required_level: u32) {
        self.roots.push((root, required_level));
    }

    pub fn close(&mut self) {
        spend(self.nodes.len() * (8 + 2 * self.width));
        self.recount();
    }

    /// Fills it with all of `graph`, whose inputs have these `batches` of values.
    pub fn load(&mut self, graph: &Graph, timing: &Timing, batches: &[Vec<Block>]) {
        self.open(batches.len());
        for (input, &arrival) in timing.arrivals.iter().enumerate() {
            self.add_leaf(arrival, |block| batches[block][input]);
        }
        for &fanins in graph.gates() {
            self.add_and(fanins);
        }
        for (&root, &required_level) in graph.roots().iter().zip(&timing.required_levels) {
            self.add_root(root, required_level);
        }
        self.close();
    }

    pub fn graph(&self) -> Graph {
        spend(40 * self.order.len());
        let mut aig = Aig::with_capacity(self.first_gate - 1, self.order.len());
        let mut image = self.image.clone();
        for &node in &self.order {
            let gate = self.nodes[node as usize].gate.map(|lit| lit.mapped(&image));
            let join = if gate.is_xor { Aig::xor } else { Aig::and };
            image[node as usize] = join(&mut aig, gate.fanins[0], gate.fanins[1]);
        }
        let roots = Vec::from_iter(self.roots.iter().map(|(root, _)| root.mapped(&image)));
        Graph::under(&aig, &roots)
    }

    pub fn root(&self, position: usize) -> Lit {
        self.roots[position].0
    }

    pub fn root_levels(&self) -> impl Iterator<Item = u32> {
        self.roots.iter().map(|&(root, _)| self.level(root))
    }

    #[inline(always)]
    pub fn level(&self, lit: Lit) -> u32 {
        self.nodes[lit.node()].level
    }

    #[inline(always)]
    pub fn value(&self, lit: Lit, block: usize) -> Block {
        self.values[lit.node() * self.width + block] ^ Block::splat(lit.is_negated())
    }

    /// Puts the gate at `position` of the order in focus, and gives its care sets: the vectors at
    /// which it must be 1, and 0. The rest are its observability don't-cares.
    #[inline(always)]
    pub fn focus(&mut self, position: usize, [on, off]: &mut CareSets) {
        let (gate, width) = (self.order[position] as usize, self.width);
        let (nodes, values) = (&mut self.nodes[..], &self.values[..]);
        for node in self.fanout_cone.drain(..) {
            nodes[node as usize].is_in_fanout_cone = false;
        }
        self.divisors.clear();
        self.divisors.extend(1..self.first_gate as u32);
        self.divisors.extend(&self.order[..position]);
        self.fanout_cone.push(gate as u32);
        nodes[gate].is_in_fanout_cone = true;
        let flipped = &mut self.flipped[..];
        for block in gate * width..(gate + 1) * width {
            flipped[block] = !values[block];
        }
        for &node in &self.order[position + 1..] {
            let gate = nodes[node as usize].gate;
            let [x, y] = gate.fanins.map(Lit::node);
            let [reads_x, reads_y] = [nodes[x].is_in_fanout_cone, nodes[y].is_in_fanout_cone];
            if !(reads_x | reads_y) {
                self.divisors.push(node);
                continue;
            }
            nodes[node as usize].is_in_fanout_cone = true;
            self.fanout_cone.push(node);
            for block in 0..width {
                let x_source = if reads_x { &*flipped } else { values };
                let y_source = if reads_y { &*flipped } else { values };
                flipped[node as usize * width + block] =
                    gate.join(x_source[x * width + block], y_source[y * width + block]);
            }
        }
        spend(self.order.len() + self.fanout_cone.len() * (8 + 2 * width));
        on.clear();
        on.resize(width, Block::ZERO);
        for (position, (root, _)) in self.roots.iter().enumerate() {
            for block in (0..width).take_while(|_| nodes[root.node()].is_in_fanout_cone) {
                let at = root.node() * width + block;
                let changed = values[at] ^ flipped[at];
                let cared = self.cared.get(position * width + block);
                on[block] = on[block] | cared.map_or(changed, |&cared| changed & cared);
            }
        }
        off.clear();
        for (block, on) in on.iter_mut().enumerate() {
            let value = values[gate * width + block];
            off.push(*on & !value);
            *on = *on & value;
        }
    }

    /// Takes a fanout from `lit`, and returns how many gates die of it: its MFFC, if it was the
    /// last.
    pub fn dereference(&mut self, lit: Lit) -> u32 {
        let node = &mut self.nodes[lit.node()];
        node.fanouts -= 1;
        let [x, y] = node.gate.fanins;
        match node.fanouts == 0 && lit.node() >= self.first_gate {
            true => 1 + self.dereference(x) + self.dereference(y),
            false => 0,
        }
    }

    /// Undoes [`Window::dereference`].
    pub fn reference(&mut self, lit: Lit) -> u32 {
        let node = &mut self.nodes[lit.node()];
        node.fanouts += 1;
        let [x, y] = node.gate.fanins;
        match node.fanouts == 1 && lit.node() >= self.first_gate {
            true => 1 + self.reference(x) + self.reference(y),
            false => 0,
        }
    }

    /// A new gate on nodes that are `divisors`. It is live once [`Window::replace`] has it read.
    #[inline(always)]
    pub fn add_divisor(&mut self, gate: Gate) -> Lit {
        let node = match self.unused.pop() {
            Some(node) => node as usize,
            None => self.new_node(),
        };
        self.define(node, gate);
        self.divisors.push(node as u32);
        Lit::positive(node)
    }

    #[inline(always)]
    fn define(&mut self, node: usize, gate: Gate) {
        self.nodes[node].gate = gate;
        let (values, width) = (&mut self.values[..], self.width);
        let [x, y] = gate.fanins.map(Lit::node);
        for block in 0..width {
            values[node * width + block] =
                gate.join(values[x * width + block], values[y * width + block]);
        }
    }

    /// Has `lit` stand for the gate in focus.
    #[inline(always)]
    pub fn replace(&mut self, lit: Lit) {
        self.image[self.fanout_cone[0] as usize] = lit;
        for position in 1..self.fanout_cone.len() {
            let node = self.fanout_cone[position] as usize;
            let gate = self.nodes[node].gate.map(|lit| lit.mapped(&self.image));
            self.define(node, gate);
            if let Some(lit) = gate.folded() {
                self.image[node] = lit;
            }
        }
        for (root, _) in &mut self.roots {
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
        spend(self.first_gate + 7 * self.order.len());
        let nodes = &mut self.nodes[..];
        for node in nodes.iter_mut() {
            (node.fanouts, node.required) = (0, i32::MAX);
        }
        let read = |node: &mut Node, required: i32| {
            node.fanouts += 1;
            node.required = node.required.min(required);
        };
        for &(root, required_level) in &self.roots {
            read(&mut nodes[root.node()], required_level as i32);
        }
        for &node in self.order.iter().rev() {
            let node = nodes[node as usize];
            if node.fanouts > 0 {
                let required = node.required - node.gate.levels() as i32;
                read(&mut nodes[node.gate.fanins[0].node()], required);
                read(&mut nodes[node.gate.fanins[1].node()], required);
            }
        }
        self.order.retain(|&node| {
            let Node { gate, fanouts, .. } = nodes[node as usize];
            let [x, y] = gate.fanins.map(|fanin| nodes[fanin.node()].level);
            nodes[node as usize].level = gate.levels() + x.max(y);
            if fanouts == 0 {
                self.unused.push(node);
            }
            fanouts > 0
        });
    }
}
