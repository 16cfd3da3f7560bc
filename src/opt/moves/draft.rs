//! New logic for the gate in focus, before it is put into the window.

use std::mem;

use fastrand::Rng;

use crate::circuit::aig::Lit;
use crate::opt::basis::Basis;
use crate::opt::window::{Gate, Window};

/// What some logic may take.
#[derive(Clone, Copy)]
pub struct Room {
    /// New gates, and dead ones that come back.
    pub gates: u32,
    pub level: u32,
}

pub struct Draft {
    pub rng: Rng,
    /// The gate that it is for.
    pub old: Gate,
    /// The gates that it has taken so far.
    pub taken: u32,
    /// They are numbered from the end of the window.
    gates: Vec<Gate>,
    /// The literals of the window that it reads, and keeps alive.
    held: Vec<Lit>,
}

impl Draft {
    pub fn new(rng: Rng) -> Draft {
        Draft {
            rng,
            old: Gate::default(),
            taken: 0,
            gates: Vec::new(),
            held: Vec::new(),
        }
    }

    pub fn begin(&mut self, old: Gate) {
        self.gates.clear();
        (self.taken, self.old) = (0, old);
    }

    /// Leaves the window as it was at the beginning.
    pub fn end(&mut self, window: &mut Window) {
        for lit in self.held.drain(..) {
            window.dereference(lit);
        }
    }

    pub fn read(&mut self, window: &mut Window, lit: Lit) {
        self.held.push(lit);
        self.taken += window.reference(lit);
    }

    /// The caller has counted it as taken.
    pub fn or(&mut self, window: &Window, x: Lit, y: Lit) -> Lit {
        !self.add(window, Gate::and([!x, !y]))
    }

    /// As [`Draft::or`].
    pub fn xor(&mut self, window: &Window, x: Lit, y: Lit) -> Lit {
        if window.basis == Basis::Xag {
            return self.add(window, Gate::xor([x, y]));
        }
        let negated = self.rng.bool();
        let y = y.negate_if(negated);
        let (either, not_both) = (self.or(window, x, y), self.or(window, !x, !y));
        self.or(window, !either, !not_both).negate_if(!negated)
    }

    fn add(&mut self, window: &Window, gate: Gate) -> Lit {
        self.gates.push(gate);
        Lit::positive(window.nodes.len() + self.gates.len() - 1)
    }

    /// Puts the logic of `root` in the place of the gate in focus, once the draft has ended.
    #[inline(always)]
    pub fn apply(&mut self, window: &mut Window, root: Lit) {
        let (first, mut built) = (window.nodes.len(), mem::take(&mut self.held));
        let placed = |built: &[Lit], lit: Lit| match lit.node().checked_sub(first) {
            Some(gate) => built[gate].negate_if(lit.is_negated()),
            None => lit,
        };
        for gate in &self.gates {
            built.push(window.add_divisor(gate.map(|fanin| placed(&built, fanin))));
        }
        window.replace(placed(&built, root));
        built.clear();
        self.held = built;
    }
}
