//! The BDD of a function, gate by gate.

use super::bdd::{Bdd, BddManager};
use crate::circuit::aig::Lit;
use crate::circuit::function::Function;

/// `None` if it reaches a limit.
pub fn bdd_of(function: &Function, manager: &BddManager) -> Option<Bdd> {
    let mut image = manager.leaves(function.input_count())?;
    let mapped = |lit: Lit, image: &[Bdd]| image[lit.node()].clone().negate_if(lit.is_negated());
    for fanins in function.gates() {
        let [x, y] = fanins.map(|fanin| mapped(fanin, &image));
        image.push(manager.and(&x, &y)?);
    }
    Some(mapped(function.root(), &image))
}
