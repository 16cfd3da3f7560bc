//! `synth` and its stages against truth tables.

use fastrand::Rng;
use proptest::prelude::*;

use super::recursive::{SatSteps, Style, Targets};
use super::regions::tile;
use super::{CostModel, Goal, SynthOptions, SynthSize};
use crate::check::{Patch, Proved, Refusal};
use crate::circuit::aig::{Aig, Lit};
use crate::circuit::function::Size;
use crate::circuit::graph::Graph;
use crate::decompose::Cancel;
use crate::opt::anneal::LocalAnnealer;
use crate::opt::basis::Basis;
use crate::opt::shape::Shape;
use crate::opt::sop_balance::{FormCache, sop_balance};
use crate::opt::timing::Timing;
use crate::problem::Method;
use crate::system::budget::Budget;
use crate::testing::enumeration::seeded;
use crate::testing::graphs::{agree_everywhere, logic_and_care, random_graph};

const UNLIMITED: Budget = Budget::UNLIMITED;
const METHODS: [Method; 3] = [Method::Optimum, Method::Mus, Method::Ljh];

const COSTS: [CostModel; 4] = [
    CostModel::Aig,
    CostModel::Xag,
    CostModel::Lut4,
    CostModel::Lut6,
];

fn briefly(goal: Goal, cost: CostModel) -> SynthOptions {
    SynthOptions {
        goal,
        cost,
        effort: 0.005,
        jobs: 1,
        ..SynthOptions::default()
    }
}

/// The result, with the sizes before and after. It asserts that no change was wrong.
fn run(logic: &Graph, care: Option<&Graph>, options: SynthOptions) -> (Graph, [SynthSize; 2]) {
    let outcome = super::run(
        logic,
        care,
        options,
        UNLIMITED,
        &Cancel::default(),
        &|_, _| {},
    )
    .unwrap();
    assert_eq!(outcome.refuted, 0);
    (
        outcome.best.graph.clone(),
        [outcome.before, outcome.best.size],
    )
}

/// The same, which must not depend on the threads.
fn run_twice(
    logic: &Graph,
    care: Option<&Graph>,
    options: SynthOptions,
) -> (Graph, [SynthSize; 2]) {
    let alone = run(logic, care, options);
    assert_eq!(alone, run(logic, care, SynthOptions { jobs: 3, ..options }));
    alone
}

fn decomposed(logic: &Graph, care: Option<&Graph>, method: Method, number: u64) -> Graph {
    let (targets, _) = Targets::of(
        logic,
        care,
        &SatSteps::new(method).unwrap(),
        1 << 40,
        UNLIMITED,
    );
    let style = Style::numbered(
        number,
        logic.input_count(),
        method,
        &mut Rng::with_seed(number),
    );
    targets.decomposed(logic, &style, 1 << 40, UNLIMITED)
}

/// `logic` with each root r as (r ∧ x) ∨ (r ∧ ¬x), on a new input x: three gates and two
/// levels to spare.
fn padded(logic: &Graph) -> Graph {
    let mut aig = Aig::new(logic.input_count() + 1);
    let x = aig.input(logic.input_count());
    let roots = Vec::from_iter(logic.copy_into(&mut aig).into_iter().map(|root| {
        let cases = [x, !x].map(|case| aig.and(root, case));
        aig.or_all(cases)
    }));
    Graph::under(&aig, &roots)
}

/// A chain of gates through all inputs.
fn chain(inputs: usize, gate: impl Fn(&mut Aig, Lit, Lit) -> Lit) -> Graph {
    let mut aig = Aig::new(inputs);
    let root = (1..=inputs)
        .map(Lit::positive)
        .reduce(|x, y| gate(&mut aig, x, y));
    Graph::under(&aig, &[root.unwrap()])
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn every_style_and_method_decomposes_rightly(inputs in 0..9usize, method in 0..3usize, seed: u64) {
        let (logic, care) = logic_and_care(inputs, seed);
        let built = decomposed(&logic, care.as_ref(), METHODS[method], seed);
        prop_assert!(agree_everywhere([&logic, &built], care.as_ref()));
    }

    #[test]
    fn sop_balancing_keeps_the_function_and_adds_no_level(inputs in 1..10usize, seed: u64) {
        let (graph, _) = logic_and_care(inputs, seed);
        let logic = Proved::original(&graph, None);
        let patches = sop_balance(&graph, 0, 12, &mut FormCache::default(), UNLIMITED).unwrap().into_iter();
        let patches = Vec::from_iter(patches.map(|patch| logic.prove(patch, UNLIMITED).unwrap()));
        let mapped = logic.patched(&patches).unwrap();
        prop_assert!(agree_everywhere([&graph, mapped.graph()], None));
        prop_assert!(mapped.graph().size().depth <= graph.size().depth);
    }

    #[test]
    fn regions_that_change_together_keep_the_depth(inputs in 4..10usize, seed: u64) {
        let ((graph, _), rng) = (logic_and_care(inputs, seed), &mut Rng::with_seed(seed));
        let (logic, depth) = (Proved::original(&graph, None), graph.size().depth);
        let regions = tile(&graph, Shape { gates: 8, leaves: 5 }, &Timing::within(&graph, depth), rng);
        let patches = Vec::from_iter(regions.into_iter().map(|region| {
            let (old, mut annealer) = (region.logic(&graph), LocalAnnealer::new(rng.fork()));
            let new = annealer.run(Proved::original(&old, None), &region.timing, Basis::Aig, 0.5, 100_000, UNLIMITED);
            logic.adopt(region.leaves, region.tops, new.unwrap()).unwrap()
        }));
        let patched = logic.patched(&patches).unwrap();
        prop_assert!(agree_everywhere([&graph, patched.graph()], None));
        prop_assert!(patched.graph().size().depth <= depth);
    }

    #[test]
    fn the_result_is_right_no_worse_and_the_same_on_any_threads(inputs in 0..11usize, deep: bool, cost in 0..4usize, seed: u64) {
        let (logic, care) = logic_and_care(inputs, seed);
        let options = briefly(if deep { Goal::Depth } else { Goal::Area }, COSTS[cost]);
        let (result, [before, after]) = run_twice(&logic, care.as_ref(), options);
        prop_assert!(agree_everywhere([&logic, &result], care.as_ref()));
        prop_assert!(after.depth <= before.depth);
        prop_assert!(after.cost <= before.cost || (deep && after.depth < before.depth));
    }

    #[test]
    fn padding_goes(inputs in 0..11usize, deep: bool, seed: u64) {
        let (plain, care) = logic_and_care(inputs, seed);
        let options = briefly(if deep { Goal::Depth } else { Goal::Area }, CostModel::Aig);
        let (_, [_, after]) = run(&padded(&plain), care.as_ref().map(padded).as_ref(), options);
        match deep {
            false => prop_assert!(after.ands <= plain.size().ands, "{after:?}, {:?}", plain.size()),
            true => prop_assert!(after.depth <= plain.size().depth, "{after:?}, {:?}", plain.size()),
        }
    }
}

#[test]
fn more_effort_is_never_worse_and_a_seed_gives_another_course() {
    let logic = random_graph(20, 300, 12, &mut Rng::with_seed(2));
    for cost in COSTS {
        let options = SynthOptions {
            levels: Some(999),
            ..briefly(Goal::Area, cost)
        };
        let results =
            [0.0, 0.004, 0.02].map(|effort| run(&logic, None, SynthOptions { effort, ..options }));
        let costs = results.each_ref().map(|(_, [_, after])| after.cost);
        assert!(
            costs.iter().rev().is_sorted() && costs[2] < costs[0],
            "{cost:?}: {costs:?}"
        );
        assert_ne!(
            run(
                &logic,
                None,
                SynthOptions {
                    effort: 0.004,
                    seed: 1,
                    ..options
                }
            )
            .0,
            results[1].0
        );
    }
}

#[test]
fn wrong_logic_and_wrong_or_foreign_patches_are_refused() {
    let graph = chain(3, Aig::and);
    let [logic, other] = [(); 2].map(|()| Proved::original(&graph, None));
    let patch = |leaves: &[usize], gate: fn(&mut Aig, Lit, Lit) -> Lit| Patch {
        leaves: leaves.into(),
        tops: vec![5],
        logic: chain(leaves.len(), gate),
    };
    for wrong in [patch(&[1, 2, 3], Aig::or), patch(&[1, 3], Aig::and)] {
        assert_eq!(logic.prove(wrong, UNLIMITED).err(), Some(Refusal::Wrong));
    }
    let answer = logic.replaced_by(chain(3, Aig::or), UNLIMITED);
    assert_eq!(answer.err(), Some(Refusal::Wrong));
    let right = [logic.prove(patch(&[3, 2, 1], Aig::and), UNLIMITED).unwrap()];
    assert!(logic.patched(&right).is_ok());
    assert_eq!(other.patched(&right).err(), Some(Refusal::Wrong));
    // A part is adopted only if it began as the logic that it replaces, with no don't-care.
    let (foreign, care) = (chain(3, Aig::or), chain(3, Aig::xor));
    let adopts = |part| logic.adopt(vec![1, 2, 3], vec![5], part).is_ok();
    let parts = [(&graph, None), (&foreign, None), (&graph, Some(&care))];
    assert_eq!(
        parts.map(|(part, care)| adopts(Proved::original(part, care))),
        [true, false, false]
    );
    let circular = [logic.prove(patch(&[5], Aig::and), UNLIMITED).unwrap()];
    assert_eq!(logic.patched(&circular).err(), Some(Refusal::Wrong));
}

#[test]
fn a_wide_chain_is_split_by_sat_into_a_balanced_tree() {
    let logic = chain(64, Aig::xor);
    let built = decomposed(&logic, None, Method::Optimum, 0);
    let Size { ands, depth } = built.size();
    assert_eq!((ands, depth), (3 * 63, 2 * 6));
    assert!(
        Proved::original(&logic, None)
            .replaced_by(built, UNLIMITED)
            .is_ok()
    );
}

#[test]
fn wide_logic_is_improved_alike_on_any_threads() {
    let logic = random_graph(24, 1500, 60, &mut Rng::with_seed(1));
    for goal in [Goal::Area, Goal::Depth] {
        let (result, [before, after]) = run_twice(&logic, None, briefly(goal, CostModel::Aig));
        match goal {
            Goal::Area => assert!(after.ands < before.ands && after.depth <= before.depth),
            Goal::Depth => assert!(after.depth < before.depth),
        }
        assert!(
            Proved::original(&logic, None)
                .replaced_by(result, UNLIMITED)
                .is_ok()
        );
    }
}

#[test]
fn wide_logic_uses_its_dont_cares() {
    // Where at least one input is 0, their AND is.
    let (logic, mut aig) = (chain(40, Aig::and), Aig::new(40));
    let all = logic.copy_into(&mut aig)[0];
    let care = Graph::under(&aig, &[!all]);
    let (result, _) = run(&logic, Some(&care), briefly(Goal::Area, CostModel::Aig));
    assert_eq!(result.roots(), [Lit::FALSE]);
}
