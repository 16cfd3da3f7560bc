//! Bit-parallel simulation of 256 input vectors at a time.

use std::ops::Range;

use fixedbitset::FixedBitSet;

use super::vectors::Block;
use crate::circuit::aig::Lit;
use crate::circuit::function::Function;

/// Steps spent on finding where a node's paths meet, after which the root has to do.
const MEETING_STEPS: usize = 512;

pub struct Simulator<'f> {
    function: &'f Function,
    values: Vec<Block>,
    /// The gates that read node v are `readers[first_reader[v]..first_reader[v + 1]]`.
    first_reader: Vec<u32>,
    readers: Vec<u32>,
    /// For each node, a later one that every path from it to the root passes.
    dominators: Vec<u32>,
    /// The vectors in which flipping each node flips the root, where `is_observed` says so.
    observed: Vec<Block>,
    is_observed: FixedBitSet,
    /// A bit for each node that must be evaluated again; clear between calls.
    pending: Vec<u64>,
    undo: Vec<(usize, Block)>,
    path: Vec<usize>,
}

fn dominators(function: &Function) -> Vec<u32> {
    const UNREAD: u32 = u32::MAX;
    let root = function.root().node() as u32;
    let mut dominators = vec![UNREAD; function.node_count()];
    for (gate, fanins) in function.gates().iter().enumerate().rev() {
        let reader = (function.first_gate() + gate) as u32;
        for fanin in fanins {
            let (mut x, mut y) = (reader, dominators[fanin.node()]);
            for _ in 0..MEETING_STEPS {
                if x == y || y == UNREAD {
                    break;
                }
                (x, y) = (dominators[x.min(y) as usize], x.max(y));
            }
            dominators[fanin.node()] = if x == y || y == UNREAD { x } else { root };
        }
    }
    for dominator in &mut dominators {
        *dominator = root.min(*dominator);
    }
    dominators
}

impl<'f> Simulator<'f> {
    pub fn new(function: &'f Function) -> Simulator<'f> {
        let nodes = function.node_count();
        let mut first_reader = vec![0u32; nodes + 1];
        for fanin in function.gates().as_flattened() {
            first_reader[fanin.node()] += 1;
        }
        let mut total = 0;
        for end in &mut first_reader {
            total += *end;
            *end = total;
        }
        let mut readers = vec![0; total as usize];
        for (position, fanin) in function.gates().as_flattened().iter().enumerate() {
            first_reader[fanin.node()] -= 1;
            readers[first_reader[fanin.node()] as usize] =
                (function.first_gate() + position / 2) as u32;
        }
        Simulator {
            function,
            values: vec![Block::ZERO; nodes],
            first_reader,
            readers,
            dominators: Vec::new(),
            observed: Vec::new(),
            is_observed: FixedBitSet::with_capacity(nodes),
            pending: vec![0; nodes.div_ceil(64)],
            undo: Vec::new(),
            path: Vec::new(),
        }
    }

    fn read(&self, lit: Lit) -> Block {
        self.values[lit.node()] ^ Block::splat(lit.is_negated())
    }

    fn fanins(&self, gate: usize) -> [Lit; 2] {
        self.function.gates()[gate - self.function.first_gate()]
    }

    fn readers_of(&self, node: usize) -> Range<usize> {
        self.first_reader[node] as usize..self.first_reader[node + 1] as usize
    }

    /// The function's value on `inputs`, which become the current vectors.
    pub fn run(&mut self, inputs: &[Block]) -> Block {
        let first_gate = self.function.first_gate();
        self.values[1..first_gate].copy_from_slice(inputs);
        for (node, &[x, y]) in (first_gate..).zip(self.function.gates()) {
            self.values[node] = self.read(x) & self.read(y);
        }
        self.is_observed.clear();
        self.read(self.function.root())
    }

    /// The current vectors in which flipping `input` flips the function.
    ///
    /// A flip is followed only as far as the next dominator; from there on, inputs share the work.
    pub fn sensitivity(&mut self, input: usize) -> Block {
        if self.dominators.is_empty() {
            self.dominators = dominators(self.function);
            self.observed = vec![Block::splat(true); self.values.len()];
        }
        let mut node = 1 + input;
        while node != self.function.root().node() && !self.is_observed.put(node) {
            self.path.push(node);
            node = self.dominators[node] as usize;
        }
        let mut lanes = self.observed[node];
        while let Some(below) = self.path.pop() {
            if lanes.any() {
                lanes = self.carried(below, lanes, node);
            }
            self.observed[below] = lanes;
            node = below;
        }
        lanes
    }

    /// Those of `lanes` in which flipping `node` flips its `dominator`.
    fn carried(&mut self, node: usize, lanes: Block, dominator: usize) -> Block {
        match self.readers[self.readers_of(node)] {
            [] => return Block::ZERO,
            [only] if only as usize == dominator => {
                let [x, y] = self.fanins(dominator);
                return lanes & self.read(if x.node() == node { y } else { x });
            }
            _ => {}
        }
        self.change(node, self.values[node] ^ lanes);
        let mut carried = Block::ZERO;
        for word in node / 64..=dominator / 64 {
            while self.pending[word] != 0 {
                let gate = 64 * word + self.pending[word].trailing_zeros() as usize;
                self.pending[word] &= self.pending[word] - 1;
                let [x, y] = self.fanins(gate);
                let value = self.read(x) & self.read(y);
                if gate == dominator {
                    carried = value ^ self.values[gate];
                } else if (value ^ self.values[gate]).any() {
                    self.change(gate, value);
                }
            }
        }
        for (node, value) in self.undo.drain(..) {
            self.values[node] = value;
        }
        carried
    }

    #[inline(always)]
    fn change(&mut self, node: usize, value: Block) {
        self.undo.push((node, self.values[node]));
        self.values[node] = value;
        for &gate in &self.readers[self.readers_of(node)] {
            self.pending[gate as usize / 64] |= 1 << (gate % 64);
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::proptest;

    use super::*;
    use crate::circuit::aig::Aig;
    use crate::simulate::patterns::Patterns;
    use crate::testing::enumeration::{functions, seeded};

    fn assert_sensitivities(function: &Function) {
        let mut simulator = Simulator::new(function);
        let mut patterns = Patterns::new(function.input_count());
        for vectors in [patterns.random(), patterns.random()] {
            let values = simulator.run(&vectors);
            for input in 0..vectors.len() {
                let mut flipped = vectors.clone();
                flipped[input] = !flipped[input];
                let expected = values ^ Simulator::new(function).run(&flipped);
                assert_eq!(simulator.sensitivity(input), expected);
            }
        }
    }

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn a_sensitivity_is_what_a_second_simulation_shows(function in functions(1..=9)) {
            assert_sensitivities(&function);
        }
    }

    #[test]
    fn paths_that_meet_too_far_away_are_followed_to_the_root() {
        let mut aig = Aig::new(MEETING_STEPS);
        let twice = (0..2 * MEETING_STEPS - 1).map(|at| Lit::positive(1 + at % MEETING_STEPS));
        let chain = twice.reduce(|chain, input| aig.xor(chain, input)).unwrap();
        let root = aig.or(chain, aig.input(0));
        assert_sensitivities(&Function::of(&aig, root));
    }
}
