//! `synth` and its stages against truth tables.

use fastrand::Rng;
use proptest::prelude::*;

use super::recursive::{SatSteps, Style, Targets};
use super::tuning::Shape;
use super::window::{DepthLimit, tile};
use super::{Goal, Settings, Synthesised, synthesise};
use crate::check::{Patch, Proved, Refusal};
use crate::circuit::aig::{Aig, Lit};
use crate::circuit::function::Size;
use crate::circuit::graph::Graph;
use crate::opt::anneal::Annealer;
use crate::opt::sop_balance::{FormCache, sop_balance};
use crate::opt::timing::Timing;
use crate::opt::{Pass, record};
use crate::problem::Method;
use crate::system::budget::Budget;
use crate::testing::enumeration::seeded;
use crate::testing::graphs::{agree_everywhere, random_graph};

const UNLIMITED: Budget = Budget::UNLIMITED;
const METHODS: [Method; 3] = [Method::Optimum, Method::Mus, Method::Ljh];

/// Logic and, in most cases, a care set for it.
fn example(inputs: usize, seed: u64) -> (Graph, Option<Graph>) {
    let rng = &mut Rng::with_seed(seed);
    let roots = rng.usize(..5);
    let logic = random_graph(inputs, rng.usize(..8 + 8 * inputs), roots, rng);
    (
        logic,
        (rng.u32(..3) > 0).then(|| random_graph(inputs, 4 * inputs, roots, rng)),
    )
}

fn run(logic: &Graph, care: Option<&Graph>, goal: Goal, jobs: usize) -> Synthesised {
    let settings = Settings {
        goal,
        levels: None,
        method: Method::Optimum,
        effort: 0.005,
        jobs,
    };
    synthesise(logic, care, settings, UNLIMITED, &|_| {}).unwrap()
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
        let ((logic, care), sat_steps) = (example(inputs, seed), SatSteps::new(METHODS[method]).unwrap());
        let targets = Targets::of(&logic, care.as_ref(), &sat_steps, 1 << 40, UNLIMITED);
        let built = targets.decomposed(&Style::numbered(seed, inputs), &sat_steps, 1 << 40, UNLIMITED);
        prop_assert!(agree_everywhere([&logic, &built], care.as_ref()));
    }

    /// Above 11 inputs it works on samples.
    #[test]
    fn annealing_keeps_the_function_and_the_depth(inputs in 0..14usize, seed: u64) {
        let (logic, care) = example(inputs, seed);
        let timing = Timing::within(&logic, logic.size().depth);
        let mut annealer = Annealer::new(logic.clone(), care.as_ref(), &timing, seed);
        annealer.run(2_000_000, seed, UNLIMITED);
        prop_assert!(agree_everywhere([&logic, annealer.best()], care.as_ref()));
        prop_assert!(timing.allows(&logic, annealer.best()));
    }

    #[test]
    fn sop_balancing_keeps_the_function_and_adds_no_level(inputs in 1..10usize, seed: u64) {
        let logic = Proved::original(example(inputs, seed).0, None);
        let patches = sop_balance(logic.graph(), 0, 12, &mut FormCache::default(), UNLIMITED).unwrap().into_iter();
        let patches = Vec::from_iter(patches.map(|patch| logic.prove(patch, UNLIMITED).unwrap()));
        let mapped = logic.patched(&patches).unwrap();
        prop_assert!(agree_everywhere([logic.graph(), mapped.graph()], None));
        prop_assert!(mapped.graph().size().depth <= logic.graph().size().depth);
    }

    #[test]
    fn a_replayed_pass_keeps_the_function_and_adds_nothing(inputs in 1..10usize, seed: u64) {
        let logic = Proved::original(example(inputs, seed).0, None);
        let (graph, before) = (logic.graph(), logic.graph().size());
        for pass in [Pass::Resubstitution, Pass::Fraig, Pass::Balancing] {
            let recorded = record(pass, graph, before.depth, UNLIMITED);
            let next = logic.after_pass(recorded, UNLIMITED).unwrap();
            let after = next.graph().size();
            prop_assert!(agree_everywhere([graph, next.graph()], None));
            prop_assert!(after.ands <= before.ands && after.depth <= before.depth);
        }
    }

    #[test]
    fn windows_that_change_together_keep_the_depth(inputs in 4..10usize, seed: u64) {
        let logic = Proved::original(example(inputs, seed).0, None);
        let (graph, shape) = (logic.graph(), Shape { gates: 8, leaves: 5 });
        let depth = graph.size().depth;
        let windows = tile(graph, shape, DepthLimit { depth, price: 3 }, &mut Rng::with_seed(seed)).into_iter();
        let patches = Vec::from_iter(windows.map(|window| {
            let old = graph.between(&window.leaves, &window.tops).unwrap();
            let mut annealer = Annealer::new(old, None, &window.timing, seed);
            annealer.run(100_000, seed, UNLIMITED);
            let patch = Patch { logic: annealer.best().clone(), leaves: window.leaves, tops: window.tops };
            logic.prove(patch, UNLIMITED).unwrap()
        }));
        let patched = logic.patched(&patches).unwrap();
        prop_assert!(agree_everywhere([graph, patched.graph()], None));
        prop_assert!(patched.graph().size().depth <= depth);
    }

    #[test]
    fn the_result_is_right_the_same_on_any_threads_and_rid_of_padding(inputs in 0..11usize, deep: bool, seed: u64) {
        let (plain, care) = example(inputs, seed);
        let goal = if deep { Goal::Depth } else { Goal::Area };
        let result = |logic: &Graph, care: Option<&Graph>| {
            let [alone, shared] = [1, 3].map(|jobs| run(logic, care, goal, jobs));
            assert_eq!((alone.refuted, &alone.logic), (0, &shared.logic));
            assert!(agree_everywhere([logic, &alone.logic], care));
            let (before, after) = (logic.size(), alone.logic.size());
            assert!(after.depth <= before.depth);
            assert!(after.ands <= before.ands || (deep && after.depth < before.depth));
            after
        };
        let plain_size = plain.size();
        result(&plain, care.as_ref());
        let after = result(&padded(&plain), care.as_ref().map(padded).as_ref());
        match goal {
            Goal::Area => prop_assert!(after.ands <= plain_size.ands, "{after:?}, {plain_size:?}"),
            Goal::Depth => prop_assert!(after.depth <= plain_size.depth, "{after:?}, {plain_size:?}"),
        }
    }
}

#[test]
fn wrong_logic_and_wrong_or_foreign_patches_are_refused() {
    let [logic, other] = [(); 2].map(|()| Proved::original(chain(3, Aig::and), None));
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
    let circular = [logic.prove(patch(&[5], Aig::and), UNLIMITED).unwrap()];
    assert_eq!(logic.patched(&circular).err(), Some(Refusal::Wrong));
}

#[test]
fn a_wide_chain_is_split_by_sat_into_a_balanced_tree() {
    let (logic, sat_steps) = (chain(64, Aig::xor), SatSteps::new(Method::Optimum).unwrap());
    let targets = Targets::of(&logic, None, &sat_steps, 1 << 40, UNLIMITED);
    let built = targets.decomposed(&Style::numbered(0, 64), &sat_steps, 1 << 40, UNLIMITED);
    let Size { ands, depth } = built.size();
    assert_eq!((ands, depth), (3 * 63, 2 * 6));
    assert!(
        Proved::original(logic, None)
            .replaced_by(built, UNLIMITED)
            .is_ok()
    );
}

#[test]
fn equal_logic_is_merged_however_far_apart_its_gates_are() {
    let mut aig = Aig::new(60);
    let inputs = Vec::from_iter((0..60).map(|input| aig.input(input)));
    // Two comparators of 30 bits, which work from opposite ends and so share no inner gate.
    let (mut upwards, mut downwards, mut is_open) = (Lit::FALSE, Lit::FALSE, Lit::TRUE);
    for (low, high) in inputs.chunks(2).zip(inputs.chunks(2).rev()) {
        let differ = aig.xor(low[0], low[1]);
        upwards = aig.mux(differ, low[0], upwards);
        let (wins, holds) = (aig.and(high[0], !high[1]), aig.or(high[0], !high[1]));
        let decides = aig.and(is_open, wins);
        (downwards, is_open) = (aig.or(downwards, decides), aig.and(is_open, holds));
    }
    let logic = Proved::original(Graph::under(&aig, &[upwards, downwards]), None);
    let recorded = record(Pass::Fraig, logic.graph(), 999, UNLIMITED);
    let merged = logic.after_pass(recorded, UNLIMITED).unwrap();
    assert_eq!(merged.graph().roots()[0], merged.graph().roots()[1]);
}

#[test]
fn wide_logic_is_cleaned_up_alike_on_any_threads() {
    let logic = random_graph(24, 600, 30, &mut Rng::with_seed(1));
    for goal in [Goal::Area, Goal::Depth] {
        let [alone, shared] = [1, 3].map(|jobs| run(&logic, None, goal, jobs));
        assert_eq!((alone.refuted, &alone.logic), (0, &shared.logic));
        let (before, after) = (logic.size(), alone.logic.size());
        match goal {
            Goal::Area => assert!(after.ands < before.ands && after.depth <= before.depth),
            Goal::Depth => assert!(after.depth < before.depth),
        }
        let original = Proved::original(logic.clone(), None);
        assert!(original.replaced_by(alone.logic, UNLIMITED).is_ok());
    }
}

#[test]
fn wide_logic_uses_its_dont_cares() {
    // Where at least one input is 0, their AND is.
    let (logic, mut aig) = (chain(40, Aig::and), Aig::new(40));
    let all = logic.copy_into(&mut aig)[0];
    let outcome = run(&logic, Some(&Graph::under(&aig, &[!all])), Goal::Area, 1);
    assert_eq!(outcome.logic.roots(), [Lit::FALSE]);
}
