//! Whether two graphs agree wherever their values are cared for.

use super::bdd::bdds_of;
use super::evaluate::{extend_rows, value_of};
use super::gates::{Signals, TRUE};
use super::search::{Failure, FailureSearch, Interlude, Verdict};
use crate::circuit::graph::Graph;
use crate::sat::Effort;
use crate::sat::bdd::{BddAttempts, BddManager};
use crate::system::budget::{Budget, Exhausted, spend};

/// Up to so many inputs, every vector is visited.
const ENUMERATED_GRAPH_INPUTS: usize = 18;
const WORDS: usize = 4;

/// Whether each root of `new` equals that of `old` wherever that of `care` is true.
pub fn agree(
    old: &Graph,
    new: &Graph,
    care: Option<&Graph>,
    budget: Budget,
) -> Result<bool, Exhausted> {
    let ports = |graph: &Graph| (graph.input_count(), graph.roots().len());
    if [new]
        .into_iter()
        .chain(care)
        .any(|other| ports(other) != ports(old))
    {
        Ok(false)
    } else if old.input_count() <= ENUMERATED_GRAPH_INPUTS {
        agree_in_each_row(old, new, care, budget)
    } else {
        agree_by_sat(old, new, care, budget)
    }
}

fn agree_in_each_row(
    old: &Graph,
    new: &Graph,
    care: Option<&Graph>,
    budget: Budget,
) -> Result<bool, Exhausted> {
    let inputs = old.input_count();
    let mut nodes = Vec::new();
    for first in (0..1 << inputs.saturating_sub(6)).step_by(WORDS) {
        budget.check()?;
        let mut evaluate = |graph: &Graph| {
            spend(3 * graph.node_count());
            nodes.clear();
            extend_rows::<WORDS>(&mut nodes, inputs, graph.gates(), first);
            Vec::from_iter(
                graph
                    .roots()
                    .iter()
                    .flat_map(|&root| value_of(&nodes, root)),
            )
        };
        let ([old, new], cared) = ([old, new].map(&mut evaluate), care.map(&mut evaluate));
        let cared = |at: usize| cared.as_ref().map_or(u64::MAX, |words| words[at]);
        if (0..old.len()).any(|at| (old[at] ^ new[at]) & cared(at) != 0) {
            return Ok(false);
        }
    }
    Ok(true)
}

fn agree_by_sat(
    old: &Graph,
    new: &Graph,
    care: Option<&Graph>,
    budget: Budget,
) -> Result<bool, Exhausted> {
    let gates = old.gates().len() + new.gates().len();
    let mut signals = Signals::with_capacity(gates);
    let mut attempts = BddAttempts::new(Effort::TUNED);
    let inputs = Vec::from_iter((0..old.input_count()).map(|_| signals.free()));
    let mut copy = |graph: &Graph| {
        let signal = signals.copy(graph.gates(), &inputs);
        Vec::from_iter(graph.roots().iter().copied().map(signal))
    };
    let ([old_roots, new_roots], cared) = ([old, new].map(&mut copy), care.map(&mut copy));
    let mut all_agree = TRUE;
    for root in 0..old_roots.len() {
        let differ = signals.differ(old_roots[root], new_roots[root]);
        let fails = signals.and(differ, cared.as_ref().map_or(TRUE, |cared| cared[root]));
        all_agree = signals.and(all_agree, -fails);
    }
    let search = FailureSearch {
        signals,
        failure: Failure {
            signal: -all_agree,
            argument: "the two differ on this vector",
            copies: vec![inputs],
        },
        support: &[],
        advice: &[],
    };
    let verdict = search.run(Effort::TUNED, budget, |sat_work| {
        attempts.note(sat_work);
        let on_bdds = |manager: &_| agree_on_bdds(old, new, care, manager);
        Ok(match attempts.make(budget, on_bdds) {
            None => Interlude::Nothing,
            Some(true) => Interlude::Holds,
            Some(false) => Interlude::Abandon,
        })
    })?;
    Ok(matches!(verdict, Verdict::Holds))
}

/// SAT cannot match two trees of XORs whose inputs come in other orders.
fn agree_on_bdds(
    old: &Graph,
    new: &Graph,
    care: Option<&Graph>,
    manager: &BddManager,
) -> Option<bool> {
    let roots = |graph: &Graph| {
        let leaves = manager.leaves(graph.input_count())?;
        let bdd = bdds_of(graph.gates(), leaves, manager)?;
        Some(Vec::from_iter(graph.roots().iter().copied().map(bdd)))
    };
    let (old, new) = (roots(old)?, roots(new)?);
    let cared = care.map_or(Some(None), |care| roots(care).map(Some))?;
    for root in 0..old.len() {
        let mut failure = manager.xor(&old[root], &new[root])?;
        if let Some(cared) = &cared {
            failure = manager.and(&failure, &cared[root])?;
        }
        if !failure.is_false() {
            return Some(false);
        }
    }
    Some(true)
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;
    use proptest::prelude::*;

    use super::*;
    use crate::circuit::aig::{Aig, Lit};
    use crate::testing::enumeration::seeded;
    use crate::testing::graphs::{agree_everywhere, random_graph};
    use crate::testing::thresholds::BY_BDDS;

    proptest! {
        #![proptest_config(seeded(96))]

        #[test]
        fn each_way_sees_a_change_at_one_point_if_that_matters(inputs in 1..11usize, has_care: bool, seed: u64) {
            let rng = &mut Rng::with_seed(seed);
            let [old, care] = [(); 2].map(|()| random_graph(inputs, 5 * inputs, 3, rng));
            let (care, mut aig) = (has_care.then_some(&care), Aig::new(inputs));
            let mut roots = old.copy_into(&mut aig);
            let literals = (1..=inputs).map(|at| Lit::positive(at).negate_if(rng.bool()));
            let elsewhere = aig.or_all(Vec::from_iter(literals));
            roots[2] = aig.and(roots[2], elsewhere);
            let new = Graph::under(&aig, &roots);
            let on_bdds = |manager: &_| agree_on_bdds(&old, &new, care, manager);
            let answers = [
                agree_in_each_row(&old, &new, care, Budget::UNLIMITED).ok(),
                agree_by_sat(&old, &new, care, Budget::UNLIMITED).ok(),
                BddAttempts::new(BY_BDDS).make(Budget::UNLIMITED, on_bdds),
            ];
            prop_assert_eq!(answers, [Some(agree_everywhere([&old, &new], care)); 3]);
        }
    }
}
