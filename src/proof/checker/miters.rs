//! The formulas for the support and the partition: copies of the cone on related vectors.

use super::file::{Half, Proof};
use super::formula::{FALSE, Formula, Literal};
use super::sets::has_value;
use super::theorem::Theorem;
use crate::circuit::function::Function;
use crate::problem::Operator;

/// A formula with a variable for each input of the cone; that vector; and it with 0 outside the support.
fn vectors(cone: &Function, theorem: &Theorem) -> (Formula, Vec<Literal>, Vec<Literal>) {
    let whole = Vec::from_iter((2..).take(cone.input_count()));
    let mut restricted = vec![FALSE; whole.len()];
    for &input in &theorem.support {
        restricted[input] = whole[input];
    }
    (Formula::new(whole.len()), whole, restricted)
}

/// `restricted` with new variables outside the support, and at the positions `changed`.
fn varied(
    formula: &mut Formula,
    theorem: &Theorem,
    restricted: &[Literal],
    changed: &[usize],
) -> Vec<Literal> {
    let mut vector = restricted.to_vec();
    changed
        .iter()
        .for_each(|&at| vector[theorem.support[at]] = FALSE);
    for literal in vector.iter_mut().filter(|literal| **literal == FALSE) {
        *literal = formula.fresh();
    }
    vector
}

/// Setting the inputs outside the support to 0 changes f. With don't-cares: a point that is on and
/// one that is off agree on the support.
pub fn outsiders_matter(cone: &Function, theorem: &Theorem) -> Option<Formula> {
    let (mut formula, whole, restricted) = vectors(cone, theorem);
    if cone.care().is_some() && whole != restricted {
        let other = varied(&mut formula, theorem, &restricted, &[]);
        for (point, value) in [(whole, true), (other, false)] {
            let holds = has_value(&mut formula, cone, &point, value);
            formula.require([holds]);
        }
        return Some(formula);
    }
    (whole != restricted).then(|| {
        let [x, y] = [whole, restricted].map(|vector| formula.copy(cone, &vector));
        let differ = formula.xor(x, y);
        formula.require([differ]);
        formula
    })
}

/// Some x, with changes of A and of B, is a conflict.
pub fn partition_fails(cone: &Function, proof: &Proof) -> Option<Formula> {
    let theorem = &proof.theorem;
    let sides @ [a, b] = theorem.sides.as_ref()?;
    if cone.care().is_some() {
        return Some(match &proof.halves {
            Some(halves) => halves_fail(cone, theorem, sides, halves),
            None => corners_conflict(cone, theorem, sides),
        });
    }
    let (mut formula, _, x) = vectors(cone, theorem);
    let operator = theorem.operator;
    let mut corner = |changed: &[usize]| {
        let mut vector = x.clone();
        for &position in changed {
            vector[theorem.support[position]] = match operator {
                Operator::Xor => FALSE,
                Operator::Or | Operator::And => formula.fresh(),
            };
        }
        formula.copy(cone, &vector)
    };
    let [x, with_a, with_b] = [&[][..], a, b].map(&mut corner);
    let conjuncts = match operator {
        Operator::Or => vec![x, -with_a, -with_b],
        Operator::And => vec![-x, with_a, with_b],
        Operator::Xor => {
            let with_both = corner(&[&a[..], b].concat());
            let halves = (formula.xor(x, with_a), formula.xor(with_b, with_both));
            vec![formula.xor(halves.0, halves.1)]
        }
    };
    for conjunct in conjuncts {
        formula.require([conjunct]);
    }
    Some(formula)
}

/// OR or AND with don't-cares. Each corner has its own values outside the support.
fn corners_conflict(cone: &Function, theorem: &Theorem, [a, b]: &[Vec<usize>; 2]) -> Formula {
    let (mut formula, _, restricted) = vectors(cone, theorem);
    let deciding = theorem.operator == Operator::Or;
    for (changed, value) in [(&[][..], deciding), (a, !deciding), (b, !deciding)] {
        let corner = varied(&mut formula, theorem, &restricted, changed);
        let holds = has_value(&mut formula, cone, &corner, value);
        formula.require([holds]);
    }
    formula
}

/// XOR with don't-cares: the halves are wrong at a point that matters. Each gets 0 for the other side.
fn halves_fail(
    cone: &Function,
    theorem: &Theorem,
    sides: &[Vec<usize>; 2],
    halves: &[Half; 2],
) -> Formula {
    let (mut formula, whole, _) = vectors(cone, theorem);
    let [a, b] = [0, 1].map(|side| {
        let mut inputs = Vec::from_iter(theorem.support.iter().map(|&input| whole[input]));
        sides[1 - side].iter().for_each(|&at| inputs[at] = FALSE);
        formula.copy_gates(&halves[side].gates, halves[side].root, &inputs)
    });
    let joined = formula.xor(a, b);
    let [off, on] = [false, true].map(|value| has_value(&mut formula, cone, &whole, value));
    formula.require([-joined, off]);
    formula.require([joined, on]);
    formula
}
