//! Equation 2: copies of f whose inputs are equal unless a control variable frees them.
//!
//! Under the control values of a partition it is unsatisfiable exactly when the partition is valid.
//! Under XOR with don't-cares only one direction holds: a model refutes the partition.

use super::clausify::clausify;
use super::controls::Controls;
use super::formula::{FALSE, Formula, index};
use crate::circuit::aig::Lit;
use crate::problem::evidence::Conflict;
use crate::problem::{Condition, Corner, Operator, Partition, Set, Specification};
use crate::sat::{Cnf, Literal};
use crate::simulate::vectors::point_from;

/// Two copies, 0 being X, that agree on each input unless its α (side 0) or β (side 1) is true.
struct Equality {
    copies: [usize; 2],
    side: usize,
}

/// One for each two corners that differ on a single side.
fn equalities(operator: Operator) -> Vec<Equality> {
    let corners: Vec<Corner> = Condition::of(operator).corners().collect();
    let mut equalities = Vec::new();
    for (first, x) in corners.iter().enumerate() {
        for (second, y) in corners.iter().enumerate().skip(first + 1) {
            let differ = [0, 1].map(|side| x.changed[side] != y.changed[side]);
            if differ[0] != differ[1] {
                equalities.push(Equality {
                    copies: [first, second],
                    side: usize::from(differ[1]),
                });
            }
        }
    }
    equalities
}

/// The variables of the copies of X follow the control variables.
fn copy_variable(controls: Controls, copy: usize, input: usize) -> Literal {
    (controls.count() + copy * controls.inputs + input + 1) as Literal
}

fn control(controls: Controls, equality: &Equality, input: usize) -> Literal {
    if equality.side == 0 {
        controls.alpha(input)
    } else {
        controls.beta(input)
    }
}

pub struct Relaxed {
    pub formula: Formula,
    pub root: Literal,
    /// The gates numbered below this are the copies of f.
    pub logic_end: usize,
}

impl Relaxed {
    pub fn new(specification: &Specification, operator: Operator) -> Relaxed {
        let controls = Controls::of(specification);
        let condition = Condition::of(operator);
        let copies = condition.corners().len();
        let mut formula = Formula::new(controls.count() + copies * controls.inputs);
        let member = |formula: &mut Formula, copy: usize, set: Set| {
            let (function, negated) = specification.pick(set);
            let mut signals = vec![FALSE];
            signals.extend((0..controls.inputs).map(|input| copy_variable(controls, copy, input)));
            let signal = |signals: &[Literal], lit: Lit| {
                if lit.is_negated() {
                    -signals[lit.node()]
                } else {
                    signals[lit.node()]
                }
            };
            for fanins in function.gates() {
                signals.push(formula.and(fanins.map(|fanin| signal(&signals, fanin))));
            }
            signal(&signals, function.root().negate_if(negated))
        };
        let corners = condition.corners().enumerate();
        let values = Vec::from_iter(corners.map(|(copy, at)| member(&mut formula, copy, at.set)));
        let mut conjuncts = condition.conjuncts(values.clone(), |x, y| formula.xor(x, y));
        if specification.has_long_cycles(operator) {
            for (copy, on) in values.into_iter().enumerate() {
                let off = member(&mut formula, copy, Set::Off);
                conjuncts.push(formula.or([on, off]));
            }
        }
        let logic_end = formula.end();
        for equality in &equalities(operator) {
            for input in 0..controls.inputs {
                let [x, y] = equality
                    .copies
                    .map(|copy| copy_variable(controls, copy, input));
                let free = control(controls, equality, input);
                conjuncts.extend([formula.or([free, -x, y]), formula.or([free, x, -y])]);
            }
        }
        let root = formula.and(conjuncts);
        Relaxed {
            formula,
            root,
            logic_end,
        }
    }

    /// The control variables that a model needs to be true: those of the inputs on which two copies
    /// differ that should be equal.
    pub fn freed(
        controls: Controls,
        operator: Operator,
        value: impl Fn(Literal) -> bool,
    ) -> Vec<Literal> {
        let mut freed = Vec::new();
        for equality in &equalities(operator) {
            for input in 0..controls.inputs {
                let [x, y] = equality
                    .copies
                    .map(|copy| value(copy_variable(controls, copy, input)));
                if x != y {
                    freed.push(control(controls, equality, input));
                }
            }
        }
        freed
    }

    /// The claim that no valid partition has all of `freed` true, with the model's X to show it.
    pub fn conflict(
        controls: Controls,
        freed: &[Literal],
        value: impl Fn(Literal) -> bool,
    ) -> Conflict {
        let mut sets = [Vec::new(), Vec::new()];
        for &control in freed {
            let (side, input) = controls.side_and_input(control);
            sets[side].push(input);
        }
        let x = |input| value(copy_variable(controls, 0, input));
        Conflict::of_sets(point_from(controls.inputs, x), sets)
    }

    pub fn cnf(&self) -> Cnf {
        clausify(&self.formula, self.root, self.logic_end).cnf
    }
}

/// The group CNF of the MUS bootstrap (STEP-MG).
///
/// A seed pair is fixed in A and B. Each other control variable has a group that sets it false,
/// so the groups outside a MUS are the inputs that can join A or B.
pub struct GroupCnf {
    /// Group 0.
    pub hard: Cnf,
    /// Group g is the unit clause `units[g - 1]`. MUSer2 can miss minimality when groups share a
    /// clause, which one selector a group rules out.
    pub units: Vec<Literal>,
    controls: Controls,
    seed: [usize; 2],
}

impl GroupCnf {
    pub fn new(specification: &Specification, operator: Operator, [a, b]: [usize; 2]) -> GroupCnf {
        let controls = Controls::of(specification);
        let mut hard = Relaxed::new(specification, operator).cnf();
        for unit in [
            controls.alpha(a),
            -controls.beta(a),
            -controls.alpha(b),
            controls.beta(b),
        ] {
            hard.add([unit]);
        }
        let others = (0..controls.inputs).filter(|&input| input != a && input != b);
        GroupCnf {
            hard,
            units: others
                .flat_map(|input| [-controls.alpha(input), -controls.beta(input)])
                .collect(),
            controls,
            seed: [a, b],
        }
    }

    /// The partition that an unsatisfiable set of groups stands for.
    ///
    /// `None` if it frees an input for both sides, which no real core does.
    pub fn partition(&self, in_core: impl Fn(usize) -> bool) -> Option<Partition> {
        let mut is_true = vec![false; self.controls.count() + 1];
        is_true[index(self.controls.alpha(self.seed[0]))] = true;
        is_true[index(self.controls.beta(self.seed[1]))] = true;
        for (group, &unit) in (1..).zip(&self.units) {
            is_true[index(unit)] = !in_core(group);
        }
        self.controls.partition(|control| is_true[index(control)])
    }
}
