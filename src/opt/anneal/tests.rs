//! The three kinds of annealing against truth tables.

use fastrand::Rng;
use proptest::prelude::*;

use super::{LocalAnnealer, Samples, anneal_whole, resubstitute_globally};
use crate::check::Proved;
use crate::circuit::aig::{Aig, Lit};
use crate::circuit::graph::Graph;
use crate::opt::basis::Basis;
use crate::opt::timing::Timing;
use crate::system::budget::Budget;
use crate::testing::enumeration::seeded;
use crate::testing::graphs::{agree_everywhere, logic_and_care, random_graph};

const UNLIMITED: Budget = Budget::UNLIMITED;

fn after_a_global_sweep(graph: &Graph, timing: &Timing, basis: Basis, rng: &mut Rng) -> Graph {
    let (logic, mut samples) = (
        Proved::original(graph, None),
        Samples::new(graph, None, rng),
    );
    let swept = resubstitute_globally(&logic, timing, basis, &mut samples, rng, UNLIMITED);
    swept.unwrap().graph().clone()
}

proptest! {
    #![proptest_config(seeded(48))]

    /// Above 11 inputs, two of them work on samples.
    #[test]
    fn each_keeps_the_function_and_the_depth(inputs in 0..14usize, has_xor: bool, seed: u64) {
        let ((graph, care), rng) = (logic_and_care(inputs, seed), &mut Rng::with_seed(seed));
        let (basis, timing) = (if has_xor { Basis::Xag } else { Basis::Aig }, Timing::within(&graph, graph.size().depth));
        let mut samples = Samples::new(&graph, care.as_ref(), rng);
        let whole = anneal_whole(&graph, &mut samples, &timing, basis, 2_000_000, rng, UNLIMITED);
        let local = LocalAnnealer::new(rng.fork()).run(Proved::original(&graph, None), &timing, basis, 0.3, 2_000_000, UNLIMITED);
        let global = after_a_global_sweep(&graph, &timing, basis, rng);
        for (result, care) in [(&whole, care.as_ref()), (local.unwrap().graph(), None), (&global, None)] {
            prop_assert!(agree_everywhere([&graph, result], care));
            prop_assert!(timing.allows(&graph, result));
        }
    }

    #[test]
    fn a_sweep_over_wide_logic_is_right_and_adds_no_gate(seed: u64) {
        let rng = &mut Rng::with_seed(seed);
        let graph = random_graph(24, 300, 12, rng);
        let swept = after_a_global_sweep(&graph, &Timing::within(&graph, 999), Basis::Aig, rng);
        prop_assert!(swept.gates().len() <= graph.gates().len());
        prop_assert!(Proved::original(&graph, None).replaced_by(swept, UNLIMITED).is_ok());
    }
}

#[test]
fn a_sweep_uses_what_holds_outside_any_window() {
    let mut aig = Aig::new(61);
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
    let guarded = aig.and(upwards, aig.input(60));
    let roots = [upwards, downwards, guarded, aig.and(guarded, downwards)];
    let graph = Graph::under(&aig, &roots);
    let swept = after_a_global_sweep(
        &graph,
        &Timing::within(&graph, 999),
        Basis::Aig,
        &mut Rng::with_seed(0),
    );
    assert_eq!(
        [swept.roots()[0], swept.roots()[2]],
        [swept.roots()[1], swept.roots()[3]]
    );
}
