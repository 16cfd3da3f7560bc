//! The formulas for the support and the partition: copies of the cone on related vectors.

use super::formula::{FALSE, Formula, Literal};
use super::theorem::Theorem;
use crate::circuit::function::Function;
use crate::problem::Operator;

/// A formula with a variable for each input of the cone; that vector; and it with 0 outside the support.
fn vectors(cone: &Function, theorem: &Theorem) -> (Formula, Vec<Literal>, Vec<Literal>) {
    let whole = Vec::from_iter((2..).take(cone.input_count()));
    let mut tied = vec![FALSE; whole.len()];
    for &input in &theorem.support {
        tied[input] = whole[input];
    }
    (Formula::new(whole.len()), whole, tied)
}

/// Setting the inputs outside the support to 0 changes f.
pub fn outsiders_matter(cone: &Function, theorem: &Theorem) -> Option<Formula> {
    let (mut formula, whole, tied) = vectors(cone, theorem);
    (whole != tied).then(|| {
        let [x, y] = [whole, tied].map(|vector| formula.copy(cone, &vector));
        let differ = formula.xor(x, y);
        formula.require([differ]);
        formula
    })
}

/// Some x, with changes of A and of B, is a conflict.
pub fn partition_fails(cone: &Function, theorem: &Theorem) -> Option<Formula> {
    let [a, b] = theorem.sides.as_ref()?;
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
