//! AND gates in topological order: what every kind of and-inverter graph is made of.

use serde::{Deserialize, Serialize};

use super::lit::Lit;

/// Node 0 is the constant, the inputs come next, and every gate follows its fanins.
///
/// The graphs that add roots or hashing to it dereference to it.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct GateList {
    inputs: usize,
    gates: Vec<[Lit; 2]>,
}

impl GateList {
    pub fn new(inputs: usize, gates: Vec<[Lit; 2]>) -> GateList {
        GateList { inputs, gates }
    }

    pub fn push(&mut self, fanins: [Lit; 2]) -> Lit {
        self.gates.push(fanins);
        Lit::positive(self.node_count() - 1)
    }

    pub fn input_count(&self) -> usize {
        self.inputs
    }

    /// The node number of `gates()[0]`.
    pub fn first_gate(&self) -> usize {
        1 + self.inputs
    }

    pub fn node_count(&self) -> usize {
        self.first_gate() + self.gates.len()
    }

    pub fn gates(&self) -> &[[Lit; 2]] {
        &self.gates
    }

    /// The node number and the fanins of each gate.
    pub fn numbered(&self) -> impl DoubleEndedIterator<Item = (usize, [Lit; 2])> {
        (self.first_gate()..self.node_count()).zip(self.gates.iter().copied())
    }

    /// The fanins of a gate; `None` for an input or the constant.
    pub fn fanins(&self, node: usize) -> Option<[Lit; 2]> {
        Some(self.gates[node.checked_sub(self.first_gate())?])
    }

    /// For each node, the most gates on a path from an input to it.
    pub fn levels(&self) -> Vec<u32> {
        self.levels_with(|_| 0)
    }

    /// The level of each node, where input i is at level `arrival(i)`.
    pub fn levels_with(&self, arrival: impl Fn(usize) -> u32) -> Vec<u32> {
        let mut levels = Vec::with_capacity(self.node_count());
        levels.push(0);
        levels.extend((0..self.inputs).map(arrival));
        for [x, y] in &self.gates {
            levels.push(1 + levels[x.node()].max(levels[y.node()]));
        }
        levels
    }

    /// The value of any literal, where input i has the value `input(i)`.
    pub(super) fn values(&self, input: impl FnMut(usize) -> bool) -> impl Fn(Lit) -> bool {
        let mut values = Vec::with_capacity(self.node_count());
        values.push(false);
        values.extend((0..self.inputs).map(input));
        let read = |values: &[bool], lit: Lit| values[lit.node()] != lit.is_negated();
        for &[x, y] in &self.gates {
            values.push(read(&values, x) & read(&values, y));
        }
        move |lit| read(&values, lit)
    }

    /// For each node, whether one of `roots` reads it.
    pub fn reachable(&self, roots: impl IntoIterator<Item = Lit>) -> Vec<bool> {
        let mut reached = vec![false; self.node_count()];
        for root in roots {
            reached[root.node()] = true;
        }
        for (gate, [x, y]) in self.numbered().rev() {
            if reached[gate] {
                reached[x.node()] = true;
                reached[y.node()] = true;
            }
        }
        reached
    }

    /// The gates that `roots` read, numbered without gaps, and the image of each node under them.
    pub fn logic_under(&self, roots: impl IntoIterator<Item = Lit>) -> (GateList, Vec<Lit>) {
        let reached = self.reachable(roots);
        let mut image: Vec<Lit> = (0..self.node_count()).map(Lit::positive).collect();
        let mut kept = GateList::new(self.inputs, Vec::new());
        for (gate, fanins) in self.numbered() {
            if reached[gate] {
                image[gate] = kept.push(fanins.map(|fanin| fanin.mapped(&image)));
            }
        }
        (kept, image)
    }
}
