//! SAT sweeping (FRAIG): merging the gates that SAT proves equal, from the inputs up.
//!
//! Copies of a function on nearly the same inputs often become equal again halfway up. A SAT solver
//! has to find that out anew in each branch; merged, the rest of the copies hash into one.

use super::effort::WORK_PER_MERGE;
use super::node_comparer::NodeComparer;
use crate::circuit::aig::{Aig, Lit};
use crate::simulate::equivalence_classes::EquivalenceClasses;
use crate::simulate::vectors::Point;
use crate::system::budget::{Budget, Exhausted, spend};

/// Logic with the same inputs and function as that under `root`, and its root.
///
/// `samples` give the first inputs values at which gates differ that seldom do. Once `sweep_budget`
/// is exhausted, gates are only hashed.
pub fn sweep(
    aig: &Aig,
    root: Lit,
    samples: &[Point],
    mut sweep_budget: Budget,
    budget: Budget,
) -> Result<(Aig, Lit), Exhausted> {
    let reached = aig.reachable([root]);
    let gates = aig.numbered();
    let gates = Vec::from_iter(gates.filter(|&(gate, _)| reached[gate]));
    spend(50 * gates.len());
    let mut classes = EquivalenceClasses::new(aig.node_count(), gates.clone());
    classes.visit(samples, |node| {
        Some(node - 1).filter(|&input| input < samples[0].len())
    });
    let mut swept = Aig::with_capacity(aig.input_count(), gates.len());
    let mut comparer = NodeComparer::default();
    let mut image: Vec<Lit> = (0..aig.node_count()).map(Lit::positive).collect();
    for (gate, [x, y]) in gates {
        let fresh = swept.node_count();
        image[gate] = swept.and(x.mapped(&image), y.mapped(&image));
        while let Some(representative) = classes
            .representative(gate)
            .map(|representative| representative.mapped(&image))
            && representative != image[gate]
            && !sweep_budget.is_exhausted()
        {
            match comparer.can_differ(&swept, image[gate], representative, budget)? {
                Some(true) => classes.separate(|input| comparer.value(input)),
                Some(false) => image[gate] = representative,
                None => break,
            }
        }
        if image[gate].node() != fresh {
            sweep_budget.extend(WORK_PER_MERGE);
        }
    }
    Ok((swept, root.mapped(&image)))
}
