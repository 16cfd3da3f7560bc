//! Whether a vector of the support is on, or off.
//!
//! Without don't-cares that is the value of the cone. With them, the vector has a value if some
//! values of the other inputs make it a point that matters and has that value. Only the fillings
//! of the proof are tried, so whatever is found here is true.

use super::file::Proof;
use super::flaw::Flaw;
use super::formula::{FALSE, Formula, Literal, TRUE};
use crate::circuit::aig::Lit;
use crate::circuit::function::Function;
use crate::system::budget::Budget;

/// A literal that says that `point`, which has all inputs of the cone, matters and has `value`.
pub fn has_value(
    formula: &mut Formula,
    cone: &Function,
    point: &[Literal],
    value: bool,
) -> Literal {
    let is_on = formula.copy(cone, point);
    let matters = cone.care().map_or(TRUE, |care| formula.copy(care, point));
    formula.and(matters, if value { is_on } else { -is_on })
}

/// As [`has_value`], under any of the fillings. `vector` has a literal for each position.
pub fn is_shown_to_have(
    formula: &mut Formula,
    cone: &Function,
    proof: &Proof,
    vector: &[Literal],
    value: bool,
) -> Literal {
    let mut is_shown = FALSE;
    for filling in &proof.fillings[usize::from(value)] {
        let mut point = vec![FALSE; cone.input_count()];
        filling.iter().for_each(|&input| point[input] = TRUE);
        for (&input, &literal) in proof.theorem.support.iter().zip(vector) {
            point[input] = literal;
        }
        let here = has_value(formula, cone, &point, value);
        is_shown = -formula.and(-is_shown, -here);
    }
    is_shown
}

/// Of 64 vectors, those that are shown to be off and those shown to be on. `vectors` has a word for
/// each position.
pub fn evaluate(
    cone: &Function,
    proof: &Proof,
    vectors: &[u64],
    budget: Budget,
) -> Result<[u64; 2], Flaw> {
    let point = |filling: &[usize]| {
        let mut point = vec![0; cone.input_count()];
        filling.iter().for_each(|&input| point[input] = !0);
        (proof.theorem.support.iter().zip(vectors)).for_each(|(&input, &word)| point[input] = word);
        point
    };
    let Some(care) = cone.care() else {
        let on = value_at(cone, &point(&[]));
        return Ok([!on, on]);
    };
    let mut shown = [0; 2];
    for (value, fillings) in proof.fillings.iter().enumerate() {
        for point in fillings.iter().map(|filling| point(filling)) {
            budget.check()?;
            let on = value_at(cone, &point);
            shown[value] |= value_at(care, &point) & [!on, on][value];
        }
    }
    Ok(shown)
}

fn value_at(function: &Function, inputs: &[u64]) -> u64 {
    let read = |nodes: &[u64], lit: Lit| nodes[lit.node()] ^ if lit.is_negated() { !0 } else { 0 };
    let mut nodes = vec![0; function.node_count()];
    nodes[1..function.first_gate()].copy_from_slice(inputs);
    for (gate, &[x, y]) in (function.first_gate()..).zip(function.gates()) {
        nodes[gate] = read(&nodes, x) & read(&nodes, y);
    }
    read(&nodes, function.root())
}
