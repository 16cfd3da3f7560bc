//! The editable network: a hashed AIG with the level, fanouts and reference count of each node.
//!
//! An edit takes time in the size of its neighbourhood. A gate that nothing reads is *dead*. It
//! keeps its number and can come back, so a network is built anew once many are dead.

use std::iter::successors;
use std::mem;

use rustc_hash::FxHashMap;

use crate::circuit::aig::{Lit, folded};
use crate::circuit::gate_list::GateList;

/// An edge is twice the gate that it enters, plus the position of the fanin. No gate is node 0.
const NO_EDGE: u32 = 0;

#[derive(Clone, Copy, Default)]
struct Node {
    fanins: [Lit; 2],
    /// Above that of each fanin, and so an order of the live gates.
    level: u32,
    /// Its live fanouts, and the holds of [`Network::reference`].
    references: u32,
    newest_edge: u32,
    /// For each fanin, the edge that left it before this one.
    older_edges: [u32; 2],
}

pub struct Network {
    definitions: GateList,
    nodes: Vec<Node>,
    by_fanins: FxHashMap<[Lit; 2], Lit>,
    live_gates: usize,
    stack: Vec<(usize, u32)>,
    /// Gates with a new fanin, which may now be trivial or have a twin.
    rewired: Vec<usize>,
}

fn sorted([x, y]: [Lit; 2]) -> [Lit; 2] {
    [x.min(y), x.max(y)]
}

impl Network {
    pub fn new(inputs: usize, gates: usize) -> Network {
        let room = gates + gates / 4;
        Network {
            definitions: GateList::new(inputs, Vec::with_capacity(room)),
            nodes: vec![Node::default(); 1 + inputs],
            by_fanins: FxHashMap::with_capacity_and_hasher(room, Default::default()),
            live_gates: 0,
            stack: Vec::new(),
            rewired: Vec::new(),
        }
    }

    /// Each gate with the fanins that it was made on. No edit changes the function of a node.
    pub fn definitions(&self) -> &GateList {
        &self.definitions
    }

    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    pub fn and(&mut self, x: Lit, y: Lit) -> Lit {
        if let Some(lit) = folded(x, y) {
            return lit;
        }
        let (fanins, level) = (sorted([x, y]), 1 + self.level(x).max(self.level(y)));
        let entry = self.by_fanins.entry(fanins);
        let lit = *entry.or_insert_with(|| self.definitions.push(fanins));
        if lit.node() == self.nodes.len() {
            self.nodes.push(Node::default());
            self.connect(2 * lit.node() as u32, fanins[0]);
            self.connect(2 * lit.node() as u32 + 1, fanins[1]);
        }
        if self.references(lit.node()) == 0 {
            self.nodes[lit.node()].level = level;
        }
        lit
    }

    pub fn or(&mut self, x: Lit, y: Lit) -> Lit {
        !self.and(!x, !y)
    }

    /// The live gate on these two fanins, if there is one.
    pub fn existing(&self, x: Lit, y: Lit) -> Option<usize> {
        let gate = self.by_fanins.get(&sorted([x, y]))?.node();
        (self.references(gate) > 0).then_some(gate)
    }

    fn connect(&mut self, edge: u32, fanin: Lit) {
        let older = mem::replace(&mut self.nodes[fanin.node()].newest_edge, edge);
        let (gate, position) = (&mut self.nodes[edge as usize / 2], edge as usize % 2);
        (gate.fanins[position], gate.older_edges[position]) = (fanin, older);
    }

    fn older_edge(&self, edge: u32) -> u32 {
        self.nodes[edge as usize / 2].older_edges[edge as usize % 2]
    }

    pub fn fanins(&self, node: usize) -> Option<[Lit; 2]> {
        (node >= self.definitions.first_gate()).then(|| self.nodes[node].fanins)
    }

    pub fn level(&self, lit: Lit) -> u32 {
        self.nodes[lit.node()].level
    }

    /// The caller keeps it above the fanins and below the fanouts.
    pub fn set_level(&mut self, node: usize, level: u32) {
        self.nodes[node].level = level;
    }

    pub fn references(&self, node: usize) -> u32 {
        self.nodes[node].references
    }

    /// The fanouts of `node`, live or not, the newest first.
    pub fn fanouts(&self, node: usize) -> impl Iterator<Item = usize> {
        let newest = self.nodes[node].newest_edge;
        let edges = successors(Some(newest), |&edge| Some(self.older_edge(edge)));
        let edges = edges.take_while(|&edge| edge != NO_EDGE);
        edges.map(|edge| edge as usize / 2)
    }

    pub fn reference(&mut self, lit: Lit, times: u32) {
        self.stack.push((lit.node(), times));
        while let Some((node, times)) = self.stack.pop() {
            self.nodes[node].references += times;
            if self.nodes[node].references == times
                && let Some(fanins) = self.fanins(node)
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
                && let Some(fanins) = self.fanins(node)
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

    /// For each pair, has all that reads the gate read the literal, which must be no later and must
    /// read none of these gates.
    ///
    /// A fanout that becomes trivial, or equal to another gate, is replaced too. `on_merge` hears
    /// of each such pair, and of the fanins that show it.
    pub fn replace(
        &mut self,
        pairs: &[(usize, Lit)],
        mut on_merge: impl FnMut((usize, Lit), [Lit; 2]),
    ) {
        pairs.iter().for_each(|&(_, new)| self.reference(new, 1));
        pairs.iter().for_each(|&pair| self.redirect(pair));
        pairs.iter().for_each(|&(_, new)| self.dereference(new, 1));
        while let Some(gate) = self.rewired.pop() {
            if self.references(gate) > 0
                && let Some(pair) = self.rehash(gate)
            {
                on_merge(pair, self.nodes[gate].fanins);
                self.redirect(pair);
            }
        }
    }

    /// Lists `gate` under its fanins, and gives the pair to merge, if there is one.
    fn rehash(&mut self, gate: usize) -> Option<(usize, Lit)> {
        let ([x, y], own) = (self.nodes[gate].fanins, Lit::positive(gate));
        let twin = self.existing(x, y).filter(|&twin| twin != gate);
        let earlier = twin.map(Lit::positive);
        let earlier = earlier.filter(|&twin| self.level(twin) <= self.level(own));
        if let Some(lit) = folded(x, y).or(earlier) {
            return Some((gate, lit));
        }
        self.by_fanins.insert(sorted([x, y]), own);
        Some((twin?, own))
    }

    fn unhash(&mut self, gate: usize) {
        let fanins = sorted(self.nodes[gate].fanins);
        if self.by_fanins.get(&fanins) == Some(&Lit::positive(gate)) {
            self.by_fanins.remove(&fanins);
        }
    }

    /// Nothing can name `old` afterwards, so its dead fanouts stay dead.
    fn redirect(&mut self, (old, new): (usize, Lit)) {
        self.unhash(old);
        let mut edge = mem::replace(&mut self.nodes[old].newest_edge, NO_EDGE);
        while edge != NO_EDGE {
            let (gate, older) = (edge as usize / 2, self.older_edge(edge));
            if self.references(gate) > 0 {
                self.unhash(gate);
                let fanin = self.nodes[gate].fanins[edge as usize % 2];
                self.connect(edge, new.negate_if(fanin.is_negated()));
                self.rewired.push(gate);
            }
            edge = older;
        }
        let references = self.references(old);
        if references > 0 {
            self.reference(new, references);
            self.dereference(Lit::positive(old), references);
        }
    }
}
