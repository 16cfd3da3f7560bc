//! Equivalence classes of nodes that simulation has not told apart. They say what SAT sweeping
//! should try, and prove nothing.

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::vectors::Point;
use crate::circuit::aig::Lit;
use crate::system::budget::spend;

/// Words of random vectors that are simulated at the start.
const FIRST_WORDS: usize = 16;
/// Words of given points.
const VISITED_WORDS: usize = 8;

pub struct EquivalenceClasses {
    /// Each gate with its fanins, after those. Node 0 is false, and any other is an input.
    gates: Vec<(usize, [Lit; 2])>,
    inputs: Vec<usize>,
    /// For each node, the earliest that has had the same values, or always the opposite ones.
    representatives: Vec<Lit>,
    /// The gates that are not their own representative.
    members: Vec<usize>,
    values: Vec<u64>,
    rng: Rng,
}

fn read(values: &[u64], lit: Lit) -> u64 {
    values[lit.node()] ^ u64::from(lit.is_negated()).wrapping_neg()
}

impl EquivalenceClasses {
    pub fn new(nodes: usize, gates: Vec<(usize, [Lit; 2])>) -> EquivalenceClasses {
        let mut is_input = vec![false; nodes];
        for &(gate, fanins) in gates.iter().rev() {
            is_input[gate] = false;
            fanins
                .iter()
                .for_each(|fanin| is_input[fanin.node()] = true);
        }
        let mut classes = EquivalenceClasses {
            inputs: (1..nodes).filter(|&node| is_input[node]).collect(),
            representatives: (0..nodes).map(Lit::positive).collect(),
            members: gates.iter().map(|&(gate, _)| gate).collect(),
            gates,
            values: vec![0; nodes],
            rng: Rng::with_seed(0),
        };
        classes.evaluate();
        for &gate in &classes.members {
            classes.representatives[gate] = Lit::constant(classes.values[gate] != 0);
        }
        for word in 0..FIRST_WORDS {
            for &input in &classes.inputs {
                let [x, y, z] = [(); 3].map(|()| classes.rng.u64(..));
                // Wide gates need vectors that are mostly 0 or mostly 1.
                classes.values[input] = [x, x, x & y & z, x | y | z][word % 4];
            }
            classes.refine();
        }
        classes
    }

    /// Tells apart what differs at `points`, which lie where chance seldom leads. An input without a
    /// `position` in them is random.
    pub fn visit(&mut self, points: &[Point], position: impl Fn(usize) -> Option<usize>) {
        spend(64 * VISITED_WORDS * self.inputs.len());
        for word in (0..VISITED_WORDS).filter(|_| !points.is_empty()) {
            let lanes = Vec::from_iter(
                points
                    .iter()
                    .cycle()
                    .skip(64 * word % points.len())
                    .take(64),
            );
            for &input in &self.inputs {
                let gather = |at| {
                    lanes
                        .iter()
                        .fold(0, |word, point| word << 1 | u64::from(point[at]))
                };
                self.values[input] = position(input).map_or_else(|| self.rng.u64(..), gather);
            }
            self.refine();
        }
    }

    /// An earlier node that may equal `node`.
    pub fn representative(&self, node: usize) -> Option<Lit> {
        Some(self.representatives[node]).filter(|representative| representative.node() != node)
    }

    /// Tells apart what differs at one vector or near it. An input without a `value` is random.
    pub fn separate(&mut self, value: impl Fn(usize) -> Option<bool>) {
        for &input in &self.inputs {
            let known = value(input).map(|value| u64::from(value).wrapping_neg());
            self.values[input] = known.unwrap_or_else(|| self.rng.u64(..));
        }
        for lane in (1..64).filter(|_| !self.inputs.is_empty()) {
            self.values[self.inputs[self.rng.usize(..self.inputs.len())]] ^= 1 << lane;
        }
        self.refine();
    }

    fn evaluate(&mut self) {
        spend(2 * self.gates.len() + 3 * self.members.len());
        for &(gate, [x, y]) in &self.gates {
            self.values[gate] = read(&self.values, x) & read(&self.values, y);
        }
    }

    fn refine(&mut self) {
        self.evaluate();
        let mut successors: FxHashMap<(usize, u64), Lit> = FxHashMap::default();
        self.members.retain(|&gate| {
            let representative = self.representatives[gate];
            let aligned = Lit::positive(gate).negate_if(representative.is_negated());
            let word = read(&self.values, aligned);
            if word != self.values[representative.node()] {
                let successor = *successors
                    .entry((representative.node(), word))
                    .or_insert(aligned);
                self.representatives[gate] = successor.negate_if(representative.is_negated());
            }
            self.representatives[gate].node() != gate
        });
    }
}
