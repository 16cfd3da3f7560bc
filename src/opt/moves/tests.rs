//! Each kind of move against truth tables.

use fastrand::Rng;
use proptest::prelude::*;

use super::draft::{Draft, Room};
use super::formulas::FORMULAS;
use super::rewrite::Rewriting;
use super::{Allowance, Mover};
use crate::circuit::aig::Aig;
use crate::circuit::graph::Graph;
use crate::opt::basis::Basis;
use crate::opt::timing::Timing;
use crate::opt::window::{CareSets, Window};
use crate::simulate::truth_table::input_block;
use crate::testing::enumeration::seeded;
use crate::testing::graphs::{agree_everywhere, random_graph};

/// All of `graph`, on all values of its at most nine inputs.
fn window_of(graph: &Graph, basis: Basis, depth: usize) -> Window {
    let batch = Vec::from_iter((0..graph.input_count()).map(|input| input_block(input, 0)));
    let mut window = Window::new(basis);
    window.load(graph, &Timing::within(graph, depth), &[batch]);
    window
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_move_keeps_the_function_the_depth_and_its_allowance(inputs in 2..10usize, has_xor: bool, seed: u64) {
        let graph = random_graph(inputs, 60, 4, &mut Rng::with_seed(seed));
        let (basis, depth) = (if has_xor { Basis::Xag } else { Basis::Aig }, graph.size().depth);
        let (mut window, mut mover) = (window_of(&graph, basis, depth), Mover::new(Rng::with_seed(seed)));
        let allowances = [(Allowance::Temperature(1.0), 2), (Allowance::Temperature(0.0), 1), (Allowance::Saving, 0), (Allowance::GreedySpeedUp, 1), (Allowance::GreedySaving, 0)];
        for (allowance, spare) in allowances.into_iter().cycle().take(150) {
            let before = window.order.len();
            if mover.visit_any(&mut window, allowance) {
                prop_assert!(window.order.len() < before + spare);
            }
        }
        prop_assert!(agree_everywhere([&graph, &window.graph()], None));
        prop_assert!(window.graph().size().depth <= depth);
    }
}

/// The counts are those of the minimal formulas of AND and OR, which are published.
#[test]
fn the_formulas_are_the_smallest() {
    let with_gates = |gates| {
        (0..=u16::MAX)
            .filter(|&table| FORMULAS.gates(table) == gates)
            .count()
    };
    assert_eq!(
        [0, 1, 2, 3, 4, 5].map(with_gates),
        [10, 48, 256, 940, 2048, 5248]
    );
    for table in 0..=u16::MAX {
        for ([x, y], is_negated) in FORMULAS.tops(table) {
            assert_eq!(x & y, if is_negated { !table } else { table });
            assert_eq!(
                FORMULAS.gates(x) + FORMULAS.gates(y) + 1,
                FORMULAS.gates(table)
            );
        }
    }
}

#[test]
fn rewriting_gives_a_gate_two_new_fanins() {
    // ac ∨ ad ∨ bc ∨ bd is (a ∨ b)(c ∨ d), of which no gate is there.
    let mut aig = Aig::new(4);
    let products =
        [[0, 2], [1, 3], [0, 3], [1, 2]].map(|[x, y]| aig.and(aig.input(x), aig.input(y)));
    let root = aig.or_all(products);
    let graph = Graph::under(&aig, &[root]);
    let rewritten = (0..200).filter_map(|seed| {
        let (mut window, mut draft) = (
            window_of(&graph, Basis::Aig, 9),
            Draft::new(Rng::with_seed(seed)),
        );
        window.focus(6, &mut CareSets::default());
        draft.begin(window.nodes[root.node()].gate);
        let gates = draft
            .old
            .fanins
            .map(|fanin| window.dereference(fanin))
            .iter()
            .sum();
        let found = Rewriting::default().find(&mut draft, &mut window, Room { gates, level: 9 });
        draft.end(&mut window);
        draft.apply(&mut window, found?);
        Some(window.graph())
    });
    let best = rewritten.min_by_key(|it| it.gates().len()).unwrap();
    assert!(best.gates().len() == 3 && agree_everywhere([&graph, &best], None));
}
