//! A structurally hashed and-inverter graph.

use std::ops::Deref;

use rustc_hash::FxHashMap;

use super::gate_list::GateList;
pub use super::lit::Lit;

/// Gates that can be added to. Two gates never have the same fanins.
#[derive(Clone, Debug)]
pub struct Aig {
    list: GateList,
    known: FxHashMap<[Lit; 2], Lit>,
}

impl Deref for Aig {
    type Target = GateList;

    fn deref(&self) -> &GateList {
        &self.list
    }
}

impl Aig {
    pub fn new(inputs: usize) -> Aig {
        Aig::with_capacity(inputs, 0)
    }

    pub fn with_capacity(inputs: usize, gates: usize) -> Aig {
        Aig {
            list: GateList::new(inputs, Vec::with_capacity(gates)),
            known: FxHashMap::with_capacity_and_hasher(gates, Default::default()),
        }
    }

    pub fn input(&self, index: usize) -> Lit {
        debug_assert!(index < self.input_count());
        Lit::positive(1 + index)
    }

    pub fn and(&mut self, x: Lit, y: Lit) -> Lit {
        folded(x, y).unwrap_or_else(|| {
            let fanins = [x.min(y), x.max(y)];
            let entry = self.known.entry(fanins);
            *entry.or_insert_with(|| self.list.push(fanins))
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

    /// Adds a copy of `list` that reads `input(i)` for input i, and returns the image of each node.
    pub fn copy(&mut self, list: &GateList, input: impl FnMut(usize) -> Lit) -> Vec<Lit> {
        let mut image = Vec::with_capacity(list.node_count());
        image.push(Lit::FALSE);
        image.extend((0..list.input_count()).map(input));
        for [x, y] in list.gates() {
            image.push(self.and(x.mapped(&image), y.mapped(&image)));
        }
        image
    }
}

/// What `x` ∧ `y` comes to, if that needs no gate.
#[inline]
pub fn folded(x: Lit, y: Lit) -> Option<Lit> {
    let (low, high) = (x.min(y), x.max(y));
    if low == Lit::FALSE || low == !high {
        Some(Lit::FALSE)
    } else {
        (low == Lit::TRUE || low == high).then_some(high)
    }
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
