//! A structurally hashed and-inverter graph.

use std::ops::Not;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

/// A node with a sign, numbered as in AIGER: twice the node, plus one if negated.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub struct Lit(u32);

impl Lit {
    pub const FALSE: Lit = Lit(0);
    pub const TRUE: Lit = Lit(1);

    #[inline]
    pub fn positive(node: usize) -> Lit {
        Lit((node as u32) << 1)
    }

    pub fn constant(value: bool) -> Lit {
        Lit(u32::from(value))
    }

    #[inline]
    pub fn node(self) -> usize {
        (self.0 >> 1) as usize
    }

    #[inline]
    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline]
    pub fn negate_if(self, negate: bool) -> Lit {
        Lit(self.0 ^ u32::from(negate))
    }

    /// This literal in another graph, given where each node went.
    pub fn mapped(self, image: &[Lit]) -> Lit {
        image[self.node()].negate_if(self.is_negated())
    }
}

impl Not for Lit {
    type Output = Lit;

    fn not(self) -> Lit {
        Lit(self.0 ^ 1)
    }
}

/// Node 0 is the constant, the inputs come next, and every gate follows its fanins.
#[derive(Clone, Debug)]
pub struct Aig {
    inputs: usize,
    gates: Vec<[Lit; 2]>,
    known: FxHashMap<[Lit; 2], Lit>,
}

impl Aig {
    pub fn new(inputs: usize) -> Aig {
        Aig::with_capacity(inputs, 0)
    }

    pub fn with_capacity(inputs: usize, gates: usize) -> Aig {
        Aig {
            inputs,
            gates: Vec::with_capacity(gates),
            known: FxHashMap::with_capacity_and_hasher(gates, Default::default()),
        }
    }

    pub fn input_count(&self) -> usize {
        self.inputs
    }

    pub fn node_count(&self) -> usize {
        self.first_gate() + self.gates.len()
    }

    /// The node number of `gates()[0]`.
    pub fn first_gate(&self) -> usize {
        1 + self.inputs
    }

    pub fn gates(&self) -> &[[Lit; 2]] {
        &self.gates
    }

    pub fn input(&self, index: usize) -> Lit {
        debug_assert!(index < self.inputs);
        Lit::positive(1 + index)
    }

    /// The fanins of a gate; `None` for an input or the constant.
    pub fn fanins(&self, node: usize) -> Option<[Lit; 2]> {
        node.checked_sub(self.first_gate())
            .map(|gate| self.gates[gate])
    }

    pub fn and(&mut self, x: Lit, y: Lit) -> Lit {
        let (low, high) = (x.min(y), x.max(y));
        if low == Lit::FALSE || low == !high {
            return Lit::FALSE;
        }
        if low == Lit::TRUE || low == high {
            return high;
        }
        let fresh = Lit::positive(self.node_count());
        *self.known.entry([low, high]).or_insert_with(|| {
            self.gates.push([low, high]);
            fresh
        })
    }

    /// The gate on these two fanins, if there is one.
    pub fn existing(&self, x: Lit, y: Lit) -> Option<Lit> {
        self.known.get(&[x.min(y), x.max(y)]).copied()
    }

    pub fn or(&mut self, x: Lit, y: Lit) -> Lit {
        !self.and(!x, !y)
    }

    pub fn xor(&mut self, x: Lit, y: Lit) -> Lit {
        // Signs move to the output so that all four sign patterns share their gates.
        let negated = x.is_negated() != y.is_negated();
        let (x, y) = (Lit::positive(x.node()), Lit::positive(y.node()));
        self.mux(x, !y, y).negate_if(negated)
    }

    pub fn mux(&mut self, select: Lit, if_true: Lit, if_false: Lit) -> Lit {
        if if_true == if_false {
            return if_true;
        }
        let (high, low) = (self.and(select, if_true), self.and(!select, if_false));
        self.or(high, low)
    }

    /// The entry of `level` that `selects` number, the first being the least significant.
    pub fn select(&mut self, mut level: Vec<Lit>, selects: &[Lit]) -> Lit {
        for &select in selects {
            let join = |pair: &[Lit]| match (pair[1], pair[0]) {
                (Lit::TRUE, low) if low != Lit::TRUE => self.or(select, low),
                (high, Lit::TRUE) if high != Lit::TRUE => self.or(!select, high),
                (high, low) => self.mux(select, high, low),
            };
            level = level.chunks(2).map(join).collect();
        }
        level[0]
    }

    /// The conjunction as a balanced tree; true if there are no operands.
    pub fn and_all(&mut self, operands: impl IntoIterator<Item = Lit>) -> Lit {
        self.balanced(operands, Lit::TRUE, Aig::and)
    }

    pub fn or_all(&mut self, operands: impl IntoIterator<Item = Lit>) -> Lit {
        self.balanced(operands, Lit::FALSE, Aig::or)
    }

    pub fn xor_all(&mut self, operands: impl IntoIterator<Item = Lit>) -> Lit {
        self.balanced(operands, Lit::FALSE, Aig::xor)
    }

    fn balanced(
        &mut self,
        operands: impl IntoIterator<Item = Lit>,
        neutral: Lit,
        join: fn(&mut Aig, Lit, Lit) -> Lit,
    ) -> Lit {
        let mut level: Vec<Lit> = operands.into_iter().collect();
        while level.len() > 1 {
            level = level
                .chunks(2)
                .map(|pair| join(self, pair[0], pair.get(1).copied().unwrap_or(neutral)))
                .collect();
        }
        level.first().copied().unwrap_or(neutral)
    }

    /// For each node, the most gates on a path from an input to it.
    pub fn levels(&self) -> Vec<usize> {
        levels(self.inputs, &self.gates)
    }

    /// For each node, whether one of `roots` reads it.
    pub fn reachable(&self, roots: impl IntoIterator<Item = Lit>) -> Vec<bool> {
        let mut reached = vec![false; self.node_count()];
        for root in roots {
            reached[root.node()] = true;
        }
        for (gate, [x, y]) in self.gates.iter().enumerate().rev() {
            if reached[self.first_gate() + gate] {
                reached[x.node()] = true;
                reached[y.node()] = true;
            }
        }
        reached
    }

    /// The gates that `roots` read, numbered without gaps, and the image of each node under them.
    pub fn logic_under(&self, roots: impl IntoIterator<Item = Lit>) -> (Vec<[Lit; 2]>, Vec<Lit>) {
        let reached = self.reachable(roots);
        let mut image: Vec<Lit> = (0..self.node_count()).map(Lit::positive).collect();
        let mut gates = Vec::new();
        for (node, fanins) in (self.first_gate()..).zip(&self.gates) {
            if reached[node] {
                image[node] = Lit::positive(self.first_gate() + gates.len());
                gates.push(fanins.map(|fanin| fanin.mapped(&image)));
            }
        }
        (gates, image)
    }
}

/// As [`Aig::levels`], for any `gates`.
pub fn levels(inputs: usize, gates: &[[Lit; 2]]) -> Vec<usize> {
    let mut levels = vec![0; 1 + inputs];
    for [x, y] in gates {
        levels.push(1 + levels[x.node()].max(levels[y.node()]));
    }
    levels
}

/// `[s, t, e]` if `gate` is ¬(s ? t : e), in a graph with these `fanins`.
pub fn multiplexer(fanins: impl Fn(usize) -> Option<[Lit; 2]>, gate: usize) -> Option<[Lit; 3]> {
    let [x, y] = fanins(gate).filter(|[x, y]| x.is_negated() && y.is_negated())?;
    let (high, low) = (fanins(x.node())?, fanins(y.node())?);
    [(0, 0), (0, 1), (1, 0), (1, 1)]
        .into_iter()
        .find(|&(i, j)| high[i] == !low[j])
        .map(|(i, j)| [high[i], high[1 - i], low[1 - j]])
}

/// The value of any literal of these `gates`, at one input vector.
pub(super) fn evaluate(
    inputs: usize,
    gates: &[[Lit; 2]],
    input: impl FnMut(usize) -> bool,
) -> impl Fn(Lit) -> bool {
    let mut values = Vec::with_capacity(1 + inputs + gates.len());
    values.push(false);
    values.extend((0..inputs).map(input));
    let read = |values: &[bool], lit: Lit| values[lit.node()] != lit.is_negated();
    for &[x, y] in gates {
        values.push(read(&values, x) & read(&values, y));
    }
    move |lit| read(&values, lit)
}
