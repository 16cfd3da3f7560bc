//! Replaying a pass that gave gate after gate new logic, with a small proof for each.

use std::collections::{BTreeMap, BTreeSet};

use super::equivalence::agree;
use crate::circuit::aig::{Aig, Lit};
use crate::circuit::graph::Graph;
use crate::system::budget::{Budget, Exhausted, Work, spend};

/// A step whose proof takes more is left out.
const STEP_WORK: Work = 20_000_000;
/// Without leaves that suffice, a proof looks at so many gates, and then at ever more.
const FIRST_GATES: usize = 8;
const GROWTH: usize = 4;

/// What a pass says it did to a graph. Nothing in it is believed.
pub struct RecordedPass {
    /// All that the pass built, on the inputs of the graph.
    pub aig: Aig,
    /// By the gate of the graph.
    pub steps: BTreeMap<usize, Step>,
}

/// The copy `old` of a gate gave way to `new`.
pub struct Step {
    pub old: Lit,
    pub new: Lit,
    /// Nodes of which both are the same function, if the pass knows any.
    pub leaves: Vec<usize>,
}

/// `graph` with the steps that are proved; `None` if one is wrong.
pub fn replayed(
    graph: &Graph,
    RecordedPass { mut aig, steps }: RecordedPass,
    budget: Budget,
) -> Result<Option<Graph>, Exhausted> {
    if aig.input_count() != graph.input_count() {
        return Ok(None);
    }
    spend(100 * graph.node_count());
    let mut image = Vec::from_iter((0..graph.first_gate()).map(Lit::positive));
    for (gate, [x, y]) in graph.numbered() {
        let copy = aig.and(x.mapped(&image), y.mapped(&image));
        // Above a step that was left out, the copies are not those that the pass saw.
        let Some(step) = steps.get(&gate).filter(|step| step.old == copy) else {
            image.push(copy);
            continue;
        };
        match holds(&aig, step, budget.at_most_work(STEP_WORK)) {
            Ok(true) => image.push(step.new),
            Ok(false) => return Ok(None),
            Err(Exhausted) => image.push(budget.check().map(|()| copy)?),
        }
    }
    let roots = Vec::from_iter(graph.roots().iter().map(|root| root.mapped(&image)));
    Ok(Some(Graph::under(&aig, &roots)))
}

fn holds(aig: &Aig, step: &Step, budget: Budget) -> Result<bool, Exhausted> {
    let agree_on = |leaves: &[usize]| {
        let logic = |top| Graph::cut_out(|node| aig.fanins(node), leaves, &[top]);
        let (Some(old), Some(new)) = (logic(step.old), logic(step.new)) else {
            return Ok(false);
        };
        spend(500 + 100 * (old.node_count() + new.node_count()));
        agree(&old, &new, None, budget)
    };
    if !step.leaves.is_empty() && agree_on(&step.leaves)? {
        return Ok(true);
    }
    let mut leaves = BTreeSet::from([step.old.node(), step.new.node()]);
    let mut gates = FIRST_GATES;
    loop {
        // Inputs have the lowest numbers, so the last leaf is a gate as long as any is.
        let last_gate = |leaves: &BTreeSet<usize>| aig.fanins(*leaves.last()?);
        for _ in 0..gates {
            let Some(fanins) = last_gate(&leaves) else {
                break;
            };
            leaves.pop_last();
            leaves.extend(fanins.map(Lit::node));
        }
        let are_equal = agree_on(&Vec::from_iter(leaves.iter().copied()))?;
        if are_equal || last_gate(&leaves).is_none() {
            return Ok(are_equal);
        }
        gates *= GROWTH;
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;
    use proptest::prelude::*;

    use super::*;
    use crate::testing::enumeration::seeded;
    use crate::testing::graphs::{agree_everywhere, random_graph};

    proptest! {
        #![proptest_config(seeded(256))]

        #[test]
        fn a_step_is_taken_exactly_if_it_is_right_whatever_its_leaves(inputs in 2..6usize, seed: u64) {
            let (rng, mut aig) = (&mut Rng::with_seed(seed), Aig::new(inputs));
            let graph = random_graph(inputs, 40, 4, rng);
            graph.copy_into(&mut aig);
            let logic = |lit| Graph::under(&aig, &[lit]);
            for (gate, _) in graph.numbered() {
                let old = Lit::positive(gate);
                let new = Lit::positive(rng.usize(..gate)).negate_if(rng.bool());
                let leaves = Vec::from_iter((0..gate).filter(|_| rng.bool()));
                let steps = BTreeMap::from([(gate, Step { old, new, leaves })]);
                let recorded = RecordedPass { aig: aig.clone(), steps };
                let result = replayed(&graph, recorded, Budget::UNLIMITED).unwrap();
                prop_assert_eq!(result.is_some(), agree_everywhere([&logic(old), &logic(new)], None));
                if let Some(result) = result {
                    prop_assert!(result.gates().len() < graph.gates().len());
                    prop_assert!(agree_everywhere([&graph, &result], None));
                }
            }
        }
    }

    #[test]
    fn a_true_step_is_not_applied_to_another_gate() {
        let mut aig = Aig::new(2);
        let [x, y] = [0, 1].map(|input| aig.input(input));
        let root = aig.and(x, y);
        let graph = Graph::under(&aig, &[root]);
        let (old, new, leaves) = (x, x, vec![x.node()]);
        let steps = BTreeMap::from([(root.node(), Step { old, new, leaves })]);
        let result = replayed(&graph, RecordedPass { aig, steps }, Budget::UNLIMITED);
        assert_eq!(result, Ok(Some(graph)));
    }
}
