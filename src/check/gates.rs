//! The checker's own AIG.

use rustc_hash::FxHashMap;

use crate::circuit::aig::Lit;
use crate::sat::Literal;
use crate::system::budget::spend;

pub const TRUE: Literal = 1;
pub const FALSE: Literal = -1;

pub struct Signals {
    /// The fanins of each signal that is a gate. Signal 0 is unused and signal 1 is true.
    fanins: Vec<Option<[Literal; 2]>>,
    known: FxHashMap<[Literal; 2], Literal>,
}

pub fn index(signal: Literal) -> usize {
    signal.unsigned_abs() as usize
}

/// `signal` among other signals, given where each one went.
pub fn image_of(signal: Literal, image: &[Literal]) -> Literal {
    signal.signum() * image[index(signal)]
}

impl Signals {
    pub fn with_capacity(gates: usize) -> Signals {
        spend(30 * gates);
        Signals {
            fanins: vec![None; 2],
            known: FxHashMap::with_capacity_and_hasher(gates, Default::default()),
        }
    }

    pub fn free(&mut self) -> Literal {
        self.fanins.push(None);
        self.fanins.len() as Literal - 1
    }

    pub fn and(&mut self, x: Literal, y: Literal) -> Literal {
        match (x, y) {
            (FALSE, _) | (_, FALSE) => FALSE,
            (TRUE, only) | (only, TRUE) => only,
            _ if x == y => x,
            _ if x == -y => FALSE,
            _ => *self.known.entry([x.min(y), x.max(y)]).or_insert_with(|| {
                self.fanins.push(Some([x, y]));
                self.fanins.len() as Literal - 1
            }),
        }
    }

    /// Copies `gates` onto `inputs`, and returns the way to the signal of any of their literals.
    pub fn copy(
        &mut self,
        gates: &[[Lit; 2]],
        inputs: &[Literal],
    ) -> impl Fn(Lit) -> Literal + use<> {
        let mut nodes = Vec::with_capacity(1 + inputs.len() + gates.len());
        nodes.push(FALSE);
        nodes.extend(inputs);
        let read = |nodes: &[Literal], lit: Lit| match lit.is_negated() {
            true => -nodes[lit.node()],
            false => nodes[lit.node()],
        };
        for &[x, y] in gates {
            nodes.push(self.and(read(&nodes, x), read(&nodes, y)));
        }
        move |lit| read(&nodes, lit)
    }

    pub fn differ(&mut self, x: Literal, y: Literal) -> Literal {
        let (both, neither) = (self.and(x, y), self.and(-x, -y));
        self.and(-both, -neither)
    }

    /// One more than the greatest signal.
    pub fn count(&self) -> usize {
        self.fanins.len()
    }

    /// Those of the gate that `signal` is, or is the complement of.
    pub fn fanins(&self, signal: Literal) -> Option<[Literal; 2]> {
        self.fanins[index(signal)]
    }

    /// For each signal, how many gates under `root` read it. The root counts as read.
    pub fn fanout_counts(&self, root: Literal) -> Vec<u32> {
        let mut counts = vec![0; self.count()];
        counts[index(root)] = 1;
        for at in (0..=index(root)).rev() {
            if let Some(fanins) = self.fanins[at].filter(|_| counts[at] > 0) {
                fanins.iter().for_each(|&fanin| counts[index(fanin)] += 1);
            }
        }
        counts
    }
}
