//! The starts from truth tables: that they are right, and find the structure that they are for.

use fastrand::Rng;
use proptest::prelude::*;

use super::curtis;
use super::decision_diagram::{multiplexers, separate_multiplexers};
use crate::circuit::aig::{Aig, Lit};
use crate::circuit::graph::Graph;
use crate::synth::recursive::Interval;
use crate::system::budget::Budget;
use crate::testing::enumeration::seeded;
use crate::testing::graphs::{agree_everywhere, logic_and_care};

const UNLIMITED: Budget = Budget::UNLIMITED;

fn by_bdd(outputs: &[Interval]) -> Option<Graph> {
    let order = (0..outputs.first()?.inputs).collect();
    Some(multiplexers(
        outputs,
        order,
        &mut Rng::with_seed(0),
        UNLIMITED,
    ))
}

fn by_curtis(outputs: &[Interval]) -> Option<Graph> {
    let order = Vec::from_iter(0..outputs.first()?.inputs);
    curtis::decomposed(outputs, &order, &mut Rng::with_seed(0), UNLIMITED, by_bdd)
}

/// A tree of multiplexers for each bit of `value`.
fn tabulated(inputs: usize, bits: usize, value: impl Fn(usize) -> usize) -> Graph {
    let (mut aig, selects) = (
        Aig::new(inputs),
        Vec::from_iter((1..=inputs).map(Lit::positive)),
    );
    let roots = Vec::from_iter((0..bits).map(|bit| {
        let rows = (0..1 << inputs).map(|row| Lit::constant(value(row) >> bit & 1 == 1));
        aig.select(rows.collect(), &selects)
    }));
    Graph::under(&aig, &roots)
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn each_is_right_on_the_care_set(inputs in 1..10usize, seed: u64) {
        let (logic, care) = logic_and_care(inputs, seed);
        let (outputs, order) = (Interval::of_roots(&logic, care.as_ref()), Vec::from_iter(0..inputs));
        let separate = separate_multiplexers(&outputs, &order, &mut Rng::with_seed(seed), UNLIMITED);
        for start in [by_bdd(&outputs), by_curtis(&outputs), Some(separate)].into_iter().flatten() {
            prop_assert!(agree_everywhere([&logic, &start], care.as_ref()));
        }
    }
}

#[test]
fn sifting_interleaves_the_operands_of_a_comparator() {
    let logic = tabulated(12, 1, |row| usize::from(row % 64 > row / 64));
    let start = by_bdd(&Interval::of_roots(&logic, None)).unwrap();
    assert!(
        logic.gates().len() > 150 && start.gates().len() <= 5 * 6,
        "{:?}",
        start.size()
    );
}

#[test]
fn bound_sets_find_the_adders_of_a_count() {
    let logic = tabulated(14, 4, |row| row.count_ones() as usize);
    let outputs = Interval::of_roots(&logic, None);
    let [bdd, curtis] = [by_bdd, by_curtis].map(|start| start(&outputs).unwrap().gates().len());
    assert!(3 * curtis < 2 * bdd, "{curtis} and {bdd} gates");
}
