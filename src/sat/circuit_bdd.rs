//! The BDD of a function, gate by gate.

use super::bdd::{Calculator, Diagram};
use crate::circuit::aig::Lit;
use crate::circuit::function::Function;

/// `None` if it reaches a limit.
pub fn diagram_of(function: &Function, calculator: &Calculator) -> Option<Diagram> {
    let mut image = calculator.leaves(function.input_count())?;
    let mapped =
        |lit: Lit, image: &[Diagram]| image[lit.node()].clone().negate_if(lit.is_negated());
    for fanins in function.gates() {
        let [x, y] = fanins.map(|fanin| mapped(fanin, &image));
        image.push(calculator.and(&x, &y)?);
    }
    Some(mapped(function.root(), &image))
}
