//! What is decomposed: an on-set and an off-set.

use std::ops::Not;

use super::operator::Operator;
use crate::circuit::aig::{Aig, Lit};
use crate::circuit::function::Function;
use crate::simulate::simulator::Simulator;
use crate::simulate::truth_table::TruthTable;
use crate::simulate::vectors::Block;
use crate::system::budget::{Budget, Exhausted};

/// The points at which f must be 1, or those at which it must be 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Set {
    On,
    Off,
}

/// Two disjoint sets of points, as logic, tables or values. A point in neither is a don't-care.
#[derive(Clone, Debug)]
pub struct Sets<T> {
    on: T,
    /// `None` stands for the complement of `on`, which spares all work on a second copy.
    off: Option<T>,
}

pub type Specification = Sets<Function>;

impl<T> Sets<T> {
    pub fn complete(on: T) -> Sets<T> {
        Sets { on, off: None }
    }

    pub fn with_dont_cares(on: T, off: T) -> Sets<T> {
        Sets { on, off: Some(off) }
    }

    pub fn is_complete(&self) -> bool {
        self.off.is_none()
    }

    /// Whether a partition can pass four copies of f and be invalid, as under XOR with don't-cares.
    pub fn has_long_cycles(&self, operator: Operator) -> bool {
        operator == Operator::Xor && !self.is_complete()
    }

    pub fn on(&self) -> &T {
        &self.on
    }

    pub fn on_mut(&mut self) -> &mut T {
        &mut self.on
    }

    /// What stands for `set`, and whether that is negated.
    pub fn pick(&self, set: Set) -> (&T, bool) {
        match (set, &self.off) {
            (Set::Off, Some(off)) => (off, false),
            _ => (&self.on, set == Set::Off),
        }
    }

    pub fn map<'s, U>(&'s self, mut convert: impl FnMut(&'s T) -> U) -> Sets<U> {
        Sets {
            on: convert(&self.on),
            off: self.off.as_ref().map(convert),
        }
    }
}

impl Specification {
    /// The points of `cone` that matter, by their value.
    pub fn of(cone: &Function) -> Specification {
        let Some(care) = cone.care() else {
            return Sets::complete(cone.clone());
        };
        let mut aig = Aig::new(cone.input_count());
        let [value, matters] =
            [cone, care].map(|part| part.instantiate(&mut aig, |at| Lit::positive(1 + at)));
        let [on, off] = [value, !value].map(|value| aig.and(value, matters));
        Sets::with_dont_cares(Function::of(&aig, on), Function::of(&aig, off))
    }

    /// Where `value`, a literal of `aig` on the same inputs, is not what is required.
    pub fn violated_by(&self, value: Lit, aig: &mut Aig) -> Lit {
        let mut member = |set| self.instantiate(set, aig, |at| Lit::positive(1 + at));
        let on = member(Set::On);
        if self.is_complete() {
            return aig.xor(on, value);
        }
        let off = member(Set::Off);
        aig.mux(value, off, on)
    }

    pub fn input_count(&self) -> usize {
        self.on.input_count()
    }

    pub fn gate_count(&self) -> usize {
        let off = self.off.as_ref().map_or(0, |off| off.gates().len());
        self.on.gates().len() + off
    }

    /// As [`Function::instantiate`], for the logic that says whether a point is in `set`.
    pub fn instantiate(&self, set: Set, aig: &mut Aig, input: impl FnMut(usize) -> Lit) -> Lit {
        let (function, negated) = self.pick(set);
        function.instantiate(aig, input).negate_if(negated)
    }

    pub fn tables(&self, budget: Budget) -> Result<Sets<TruthTable>, Exhausted> {
        let table = |function| TruthTable::of(function, budget);
        Ok(Sets {
            on: table(&self.on)?,
            off: self.off.as_ref().map(table).transpose()?,
        })
    }
}

impl<T: Clone + Not<Output = T>> Sets<T> {
    /// The rows or lanes that are in `set`.
    pub fn within(&self, set: Set) -> T {
        match self.pick(set) {
            (members, false) => members.clone(),
            (others, true) => !others.clone(),
        }
    }
}

impl Sets<Simulator<'_>> {
    /// As [`Simulator::run`], for both sets.
    pub fn run(&mut self, inputs: &[Block]) -> Sets<Block> {
        Sets {
            on: self.on.run(inputs),
            off: self.off.as_mut().map(|off| off.run(inputs)),
        }
    }

    /// As [`Simulator::sensitivities`], for the flips that lead into `set` or out of it.
    pub fn sensitivities(
        &mut self,
        set: Set,
        wanted: impl Fn(usize) -> bool,
        budget: Budget,
    ) -> Result<Vec<Block>, Exhausted> {
        match (set, &mut self.off) {
            (Set::Off, Some(off)) => off.sensitivities(wanted, budget),
            _ => self.on.sensitivities(wanted, budget),
        }
    }
}
