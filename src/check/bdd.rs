//! The check on decision diagrams.

use rustc_hash::FxHashSet;

use super::condition::{Change, Logic, Sides, failure};
use crate::circuit::aig::Lit;
use crate::problem::{Operator, Partition, Set, Specification};
use crate::sat::bdd::{Calculator, Diagram};

/// The on-set and the off-set of a cone, with all inputs outside the support at 0.
pub struct Diagrams([Diagram; 2]);

/// The points of `set`, with the inputs that are not `free` at 0.
fn diagram(
    cone: &Specification,
    set: Set,
    free: impl Fn(usize) -> bool,
    calculator: &Calculator,
) -> Option<Diagram> {
    let (function, negated) = cone.pick(set);
    let mut nodes = calculator.leaves(function.input_count())?;
    for input in (0..function.input_count()).filter(|&input| !free(input)) {
        nodes[1 + input] = nodes[0].clone();
    }
    let diagram = diagrams_of(function.gates(), nodes, calculator)?;
    Some(diagram(function.root().negate_if(negated)))
}

/// The way to the diagram of any literal of `gates`. `nodes` has those of the constant and the inputs.
pub fn diagrams_of(
    gates: &[[Lit; 2]],
    mut nodes: Vec<Diagram>,
    calculator: &Calculator,
) -> Option<impl Fn(Lit) -> Diagram + use<>> {
    let read = |nodes: &[Diagram], lit: Lit| nodes[lit.node()].clone().negate_if(lit.is_negated());
    for &[x, y] in gates {
        nodes.push(calculator.and(&read(&nodes, x), &read(&nodes, y))?);
    }
    Some(move |lit| read(&nodes, lit))
}

/// Whether the on-set ignores the inputs outside `support`; `None` if that is beyond the limits.
pub fn ignores_outsiders(
    cone: &Specification,
    support: &[usize],
    calculator: &Calculator,
) -> Option<bool> {
    let whole = diagram(cone, Set::On, |_| true, calculator)?;
    let inside = FxHashSet::from_iter(support);
    let outsiders = (0..cone.input_count()).filter(|input| !inside.contains(input));
    let tied = whole.tied(outsiders.map(|input| (input, false)));
    Some(calculator.xor(&whole, &tied)?.is_false())
}

impl Diagrams {
    pub fn of(
        cone: &Specification,
        support: &[usize],
        calculator: &Calculator,
    ) -> Option<Diagrams> {
        let inside = FxHashSet::from_iter(support);
        let of = |set| diagram(cone, set, |input| inside.contains(&input), calculator);
        let on = of(Set::On)?;
        let off = match cone.pick(Set::Off) {
            (_, true) => !on.clone(),
            (_, false) => of(Set::Off)?,
        };
        Some(Diagrams([on, off]))
    }

    /// Whether `partition` of `support` is valid; `None` if that is beyond the limits.
    pub fn split(
        &self,
        support: &[usize],
        operator: Operator,
        partition: &Partition,
        calculator: &Calculator,
    ) -> Option<bool> {
        let mut split = Split {
            diagrams: self,
            support,
            partition,
            calculator,
        };
        Some(failure(&mut split, operator)?.is_false())
    }
}

struct Split<'a> {
    diagrams: &'a Diagrams,
    support: &'a [usize],
    partition: &'a Partition,
    calculator: &'a Calculator,
}

impl Logic for Split<'_> {
    type Value = Option<Diagram>;

    fn is_in(&mut self, set: Set, sides: Sides, change: Change) -> Option<Diagram> {
        let members = &self.diagrams.0[set as usize];
        let changed = self
            .partition
            .on_sides(sides)
            .map(|position| self.support[position]);
        match change {
            Change::Free => self.calculator.exists(members.clone(), changed),
            Change::Fixed => Some(members.tied(changed.map(|input| (input, false)))),
        }
    }

    fn both(&mut self, x: Option<Diagram>, y: Option<Diagram>) -> Option<Diagram> {
        self.calculator.and(&x?, &y?)
    }

    fn differ(&mut self, x: Option<Diagram>, y: Option<Diagram>) -> Option<Diagram> {
        self.calculator.xor(&x?, &y?)
    }
}
