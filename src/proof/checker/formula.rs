//! Clauses, with gates and counters. Any values of the other variables extend to those of a gate
//! or a counter: give each what it stands for.

use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use crate::circuit::aig::Lit;
use crate::circuit::function::Function;

/// As in DIMACS.
pub type Literal = i32;

pub const TRUE: Literal = 1;
pub const FALSE: Literal = -1;
const MOST_CLAUSES: usize = 1 << 24;

pub struct Formula {
    pub variables: usize,
    literals: Vec<Literal>,
    /// Where each clause starts in `literals`, and where the last one ends.
    starts: Vec<usize>,
    gates: FxHashMap<[Literal; 2], Literal>,
}

impl Formula {
    /// Variable 1 is true, and the `free` ones after it are the caller's.
    pub(super) fn new(free: usize) -> Formula {
        Formula {
            variables: 1 + free,
            literals: vec![TRUE],
            starts: vec![0, 1],
            gates: FxHashMap::default(),
        }
    }

    pub fn clause_count(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn clause(&self, index: usize) -> &[Literal] {
        &self.literals[self.starts[index]..self.starts[index + 1]]
    }

    pub(super) fn is_full(&self) -> bool {
        self.clause_count() >= MOST_CLAUSES
    }

    pub(super) fn push(&mut self, clause: &[Literal]) {
        self.literals.extend(clause);
        self.starts.push(self.literals.len());
    }

    /// One of `literals` is true.
    pub(super) fn require(&mut self, literals: impl IntoIterator<Item = Literal>) {
        if !self.is_full() {
            let mut clause = Vec::from_iter(literals.into_iter().filter(|&x| x != FALSE));
            clause.sort_unstable();
            clause.dedup();
            if !clause.contains(&TRUE) {
                self.push(if clause.is_empty() { &[FALSE] } else { &clause });
            }
        }
    }

    pub(super) fn fresh(&mut self) -> Literal {
        self.variables += 1;
        self.variables as Literal
    }

    pub(super) fn and(&mut self, x: Literal, y: Literal) -> Literal {
        match (x, y) {
            (FALSE, _) | (_, FALSE) => return FALSE,
            (TRUE, only) | (only, TRUE) => return only,
            _ if x == y => return x,
            _ if x == -y => return FALSE,
            _ => {}
        }
        let fanins = [x.min(y), x.max(y)];
        self.gates.get(&fanins).copied().unwrap_or_else(|| {
            let gate = self.fresh();
            self.gates.insert(fanins, gate);
            self.require([-gate, x]);
            self.require([-gate, y]);
            self.require([gate, -x, -y]);
            gate
        })
    }

    pub(super) fn xor(&mut self, x: Literal, y: Literal) -> Literal {
        let (both, neither) = (self.and(x, y), self.and(-x, -y));
        self.and(-both, -neither)
    }

    /// The value of `cone` on `inputs`.
    pub(super) fn copy(&mut self, cone: &Function, inputs: &[Literal]) -> Literal {
        self.copy_gates(cone.gates(), cone.root(), inputs)
    }

    pub(super) fn copy_gates(
        &mut self,
        gates: &[[Lit; 2]],
        root: Lit,
        inputs: &[Literal],
    ) -> Literal {
        let read = |nodes: &[Literal], lit: Lit| match lit.is_negated() {
            true => -nodes[lit.node()],
            false => nodes[lit.node()],
        };
        let mut nodes = [&[FALSE], inputs].concat();
        for &[x, y] in gates {
            nodes.push(self.and(read(&nodes, x), read(&nodes, y)));
        }
        read(&nodes, root)
    }

    /// A totalizer: for each t, a literal that holds if at least t of `items` do. Only for the
    /// `wanted` t does it also imply that.
    pub(super) fn count(
        &mut self,
        items: &[Literal],
        wanted: RangeInclusive<usize>,
    ) -> Vec<Literal> {
        if let [item] = *items {
            return vec![TRUE, item, FALSE];
        }
        let (least, most) = wanted.into_inner();
        let (left, right) = items.split_at(items.len() / 2);
        let lefts = self.count(left, least.saturating_sub(right.len())..=most);
        let rights = self.count(right, least.saturating_sub(left.len())..=most);
        let mut at_least = vec![TRUE; items.len() + 1];
        at_least.push(FALSE);
        for t in least.max(1)..=most.min(items.len()) {
            at_least[t] = self.fresh();
            // With at most i on the left, t take at least t − i on the right.
            for i in t.saturating_sub(right.len() + 1)..t.min(left.len() + 1) {
                self.require([-at_least[t], lefts[i + 1], rights[t - i]]);
            }
        }
        at_least
    }
}
