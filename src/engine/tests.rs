//! Each of the engine's shortcuts against enumeration, forced on at sizes that can be enumerated.

use proptest::collection::vec;
use proptest::prelude::*;

use super::candidates::branch::{Goal, propose};
use super::conflicts::graph::ConflictGraph;
use super::conflicts::structural::possible_pairs;
use super::tuning::SET_LIMIT;
use super::{ConflictFinder, Engine, Hints, Limits};
use crate::circuit::aig::{Aig, Lit};
use crate::circuit::function::Function;
use crate::encode::Preset;
use crate::pattern_search::start_points::InheritedBatch;
use crate::problem::{Cost, Operator, Oracle, Partition, Prices, Query, Reply, Specification};
use crate::sat::Effort;
use crate::simulate::vectors::{point_in_row, side_by_side};
use crate::support::{Reduced, SupportSearch, Thresholds};
use crate::system::budget::Budget;
use crate::testing::enumeration::{
    Enumeration, from_rows, functions, objectives, obscured, partition_of, seeded, splits,
};
use crate::testing::thresholds::{BY_BDDS, BY_SWEEPING, reduced_with, tables_up_to};

/// Descends until the engine denies a bound, and returns the last partition.
fn descend(engine: &mut Engine, mut inspect: impl FnMut(&Partition)) -> Option<Partition> {
    let (mut bound, mut best) = (Some(Cost::MAX - 1), None);
    while let Some(Reply::Partition(found)) =
        bound.map(|bound| engine.within(bound, Budget::UNLIMITED).unwrap())
    {
        inspect(&found);
        assert!(Some(engine.prices.of(&found)) <= bound);
        bound = engine.prices.of(&found).checked_sub(1);
        best = Some(found);
    }
    best
}

fn assert_exact(function: &Function, thresholds: Thresholds, limits: Limits) {
    let reduced = reduced_with(function, thresholds);
    for operator in Operator::ALL {
        let truth = Enumeration::of(function, operator);
        assert_eq!(reduced.support, truth.support);
        if truth.support.len() < 2 {
            return;
        }
        // Kept across objectives, as the tie-breaks keep it.
        let mut conflict_finder = ConflictFinder::new(&reduced);

        for prices in objectives().map(|objective| objective.prices()) {
            let mut engine = Engine {
                limits,
                ..Engine::new(&mut conflict_finder, operator, prices)
            };
            let best = descend(&mut engine, |found| assert!(truth.accepts(found)));
            let optimum = truth.optimum(prices);
            assert_eq!(
                best.map(|best| prices.of(&best)),
                optimum,
                "{operator}, {prices:?}"
            );
            assert!(optimum.is_none_or(|optimum| engine.lower_bound() <= optimum));
        }
        for (x, y) in conflict_finder
            .conflicts(operator, Budget::UNLIMITED)
            .unwrap()
            .pairs()
        {
            assert!(!truth.accepts(&Partition::of_pair(truth.support.len(), [x, y])));
        }
    }
}

/// A new engine for each operator, with no table.
fn with_each_engine(function: &Function, prices: Prices, test: impl Fn(&mut Engine, &Enumeration)) {
    let reduced = reduced_with(function, tables_up_to(0));
    for operator in Operator::ALL {
        if reduced.support.len() > 1 {
            let mut conflict_finder = ConflictFinder::new(&reduced);
            let mut engine = Engine::new(&mut conflict_finder, operator, prices);
            test(&mut engine, &Enumeration::of(function, operator));
        }
    }
}

/// Pairs of disjoint, non-empty masks, most of them single inputs.
fn conflict_masks(inputs: usize) -> impl Strategy<Value = Vec<[usize; 2]>> {
    let mask = move || {
        prop_oneof![5 => vec(0..inputs, 1), 1 => vec(0..inputs, 2..4)]
            .prop_map(|members| members.iter().fold(0, |mask, at| mask | 1 << at))
    };
    vec([mask(), mask()], 0..3 * inputs).prop_map(|mut pairs| {
        pairs.retain(|[p, q]| p & q == 0);
        pairs
    })
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn truth_tables_give_the_optimum(function in functions(2..=9)) {
        assert_exact(&function, Thresholds::TUNED, Limits::TUNED);
    }

    #[test]
    fn simulation_and_sat_give_the_optimum(function in functions(2..=9)) {
        assert_exact(&function, tables_up_to(0), Limits::TUNED);
    }

    #[test]
    fn candidates_from_expansion_give_the_optimum(function in functions(3..=8)) {
        assert_exact(&function, tables_up_to(0), Limits { sets: 0, ..Limits::TUNED });
    }

    #[test]
    fn bdds_sweeps_and_rows_give_the_optimum(
        function in functions(3..=8),
        sets in prop::sample::select(vec![0, SET_LIMIT]),
    ) {
        let limits = Limits { sets, ..Limits::TUNED };
        for sat in [BY_BDDS, BY_SWEEPING, Effort::TUNED] {
            assert_exact(&function, Thresholds { sat, ..tables_up_to(0) }, limits);
        }
    }

    /// One node ends nearly every search among groups, so a SAT solver shares the work.
    #[test]
    fn searches_that_run_out_of_nodes_give_the_optimum(function in functions(4..=9)) {
        assert_exact(&function, Thresholds::TUNED, Limits { first_nodes: 1, ..Limits::TUNED });
    }

    #[test]
    fn the_floor_rises_to_the_cheapest_candidate_and_no_further(
        function in functions(3..=9),
        prices in prop::sample::select(vec![Prices::DISJOINTNESS, Prices::SUM, Prices { shared: 7, imbalance: 3 }]),
    ) {
        with_each_engine(&function, prices, |engine, truth| {
            let goal = engine.goal(Cost::MAX - 1);
            let conflicts = engine.conflict_finder.conflicts(engine.operator, Budget::UNLIMITED).unwrap();
            let cheapest = propose(conflicts, Goal { patience: u64::MAX, ..goal }, Budget::UNLIMITED).unwrap().candidate;
            let dearest = prices.at_most(engine.inputs(), Cost::MAX).unwrap();
            let reachable = cheapest.map_or(dearest, |(_, cost)| cost);
            for nodes in [0, 8, 16, 64, u64::MAX] {
                engine.raise_floor(Goal { nodes, ..goal }, Budget::UNLIMITED).unwrap();
                assert!(engine.lower_bound() <= reachable);
            }
            assert_eq!(prices.at_least(engine.inputs(), engine.lower_bound()), Some(reachable));
            assert!(truth.optimum(prices).is_none_or(|optimum| reachable <= optimum));
        });
    }

    #[test]
    fn a_best_effort_partition_is_valid_and_cannot_grow(function in functions(3..=8)) {
        with_each_engine(&function, Prices::DISJOINTNESS, |engine, truth| {
            let found = engine.best_effort(None, Budget::UNLIMITED).unwrap();
            assert_eq!(found.is_some(), !truth.valid.is_empty());
            assert!(truth.optimum(Prices::DISJOINTNESS).is_none_or(|optimum| engine.lower_bound() <= optimum));
            let Some(found) = found else { return };
            assert!(truth.accepts(&found));
            for &input in found.c() {
                for to_a in [false, true] {
                    let in_a = |at| found.in_a(at) || at == input && to_a;
                    let in_b = |at| found.in_b(at) || at == input && !to_a;
                    assert!(!truth.accepts(&Partition::new(engine.inputs(), in_a, in_b).unwrap()));
                }
            }
        });
    }

    #[test]
    fn a_partition_that_parts_no_possible_pair_is_valid(function in functions(2..=8)) {
        let reduced = Reduced::of(&function, Budget::UNLIMITED).unwrap();
        let inputs = reduced.support.len();
        for operator in Operator::ALL {
            let truth = Enumeration::of(&function, operator);
            let possible = possible_pairs(&reduced.specification, operator).unwrap();
            for partition in splits(inputs).map(|masks| partition_of(inputs, masks)) {
                assert!(possible.pair_split_by(&partition).is_some() || truth.accepts(&partition));
            }
        }
    }

    #[test]
    fn all_hints_are_exactly_the_pairs_that_no_partition_parts(function in functions(2..=8)) {
        let preset = Preset::load("pairs").unwrap();
        with_each_engine(&function, Prices::SUM, |engine, truth| {
            let (inputs, operator) = (engine.inputs(), engine.operator);
            let reduced = reduced_with(&function, tables_up_to(0));
            let query = Query { specification: &reduced.specification, operator, prices: Prices::SUM, bound: 0 };
            let found = Hints::all(&reduced, operator, &preset).unwrap().pairs(query, Budget::UNLIMITED).unwrap();
            let pairs = (0..inputs).flat_map(|x| (x + 1..inputs).map(move |y| (x, y)));
            let conflicts = pairs.filter(|&(x, y)| !truth.accepts(&Partition::of_pair(inputs, [x, y])));
            assert_eq!(found, Vec::from_iter(conflicts));
        });
    }

    #[test]
    fn inherited_points_change_no_support(function in functions(2..=8), rows in vec(any::<usize>(), 1..40)) {
        let mut support_search = SupportSearch::new(tables_up_to(0));
        let points = Vec::from_iter(rows.iter().map(|&row| point_in_row(function.input_count(), row)));
        let batch = |row: &usize| InheritedBatch { vectors: side_by_side(&points), is_guessed: (0..function.input_count()).map(|at| row >> at & 3 == 0).collect() };
        support_search.inherit(rows.iter().take(3).map(batch).collect());
        let reduced = support_search.finish(&function, Budget::UNLIMITED).unwrap();
        assert_eq!(reduced.support, Enumeration::of(&function, Operator::Or).support);
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn branch_and_bound_finds_the_cheapest_candidate(
        (inputs, masks) in (2..=10usize).prop_flat_map(|inputs| (Just(inputs), conflict_masks(inputs))),
        prices in prop::sample::select(vec![(1, 0), (1, 1), (7, 3), (11, 10)]),
    ) {
        let prices = Prices { shared: prices.0, imbalance: prices.1 };
        let mut conflicts = ConflictGraph::new(inputs);
        for pair in &masks {
            let [p, q] = pair.map(|mask| (0..inputs).filter(|at| mask >> at & 1 == 1).collect::<Vec<_>>());
            conflicts.add(&p, &q);
        }
        let survives = |&[a, b]: &[usize; 2]| !masks.iter().any(|&[p, q]| p & !a | q & !b == 0 || p & !b | q & !a == 0);
        let cost = |[a, b]: [usize; 2]| prices.of_sizes(inputs, a.count_ones() as usize, b.count_ones() as usize);
        let goal = Goal { prices, bound: Cost::MAX - 1, floor: 0, inside: None, nodes: u64::MAX, patience: u64::MAX };
        let proposal = propose(&conflicts, goal, Budget::UNLIMITED).unwrap();
        assert!(proposal.exhaustive);
        let found = proposal.candidate.map(|(sides, _)| sides.map(|side| side.ones().map(|at| 1 << at).sum()));
        assert!(found.iter().all(survives));
        assert_eq!(found.map(cost), splits(inputs).filter(survives).map(cost).min());
    }
}

/// Joins a term for each edge of a ring. A valid partition has no edge between A and B.
fn ring(inputs: usize, operator: Operator) -> Function {
    let mut aig = Aig::new(inputs);
    // Neighbours on the ring are far apart in number, so that sets span several words.
    let edges: Vec<_> = (0..inputs)
        .map(|at| aig.and(aig.input(at), aig.input((at + 37) % inputs)))
        .collect();
    let root = match operator {
        Operator::Xor => aig.xor_all(edges),
        _ => aig.or_all(edges).negate_if(operator.negates()),
    };
    Function::of(&aig, root)
}

#[test]
fn a_ring_of_any_width_is_cut_in_two_places() {
    for inputs in [16, 17, 63, 64, 65, 130] {
        for operator in Operator::ALL {
            let reduced = Reduced::of(&ring(inputs, operator), Budget::UNLIMITED).unwrap();
            for (prices, optimum) in [
                (Prices::DISJOINTNESS, 2),
                (Prices::SUM, 2 + inputs as Cost % 2),
            ] {
                let mut conflict_finder = ConflictFinder::new(&reduced);
                let best = descend(
                    &mut Engine::new(&mut conflict_finder, operator, prices),
                    |found| {
                        let neighbours =
                            |&at: &usize| [(at + 37) % inputs, (at + 37 * (inputs - 1)) % inputs];
                        assert!(
                            !found
                                .b()
                                .iter()
                                .flat_map(neighbours)
                                .any(|at| found.in_a(at))
                        );
                    },
                );
                assert_eq!(prices.of(&best.unwrap()), optimum, "{operator} of {inputs}");
            }
        }
    }
}

#[test]
fn the_gates_alone_show_where_a_ring_can_be_cut() {
    for operator in Operator::ALL {
        let ring = Specification::complete(ring(130, operator));
        let pairs = Vec::from_iter(possible_pairs(&ring, operator).unwrap().pairs());
        assert_eq!(pairs.len(), 130);
        assert!(pairs.iter().all(|(x, y)| [37, 130 - 37].contains(&(y - x))));
    }
}

#[test]
fn a_support_that_is_hard_for_sat_is_found() {
    let function = obscured(&from_rows(12, |row| row & 0x811 == 0x801), 6);
    assert_eq!(reduced_with(&function, tables_up_to(0)).support, [0, 4, 11]);
}

/// In x < y, the low bits matter on one vector in 2¹⁰⁰.
#[test]
fn simulation_alone_finds_most_pairs_of_a_comparator() {
    const BITS: usize = 100;
    let mut aig = Aig::new(2 * BITS);
    let root = (0..BITS).fold(Lit::FALSE, |below, bit| {
        // The bits are in no order among the inputs.
        let [x, y] = [0, 1].map(|word| aig.input((2 * bit + word) * 77 % (2 * BITS)));
        let differ = aig.xor(x, y);
        aig.mux(differ, y, below)
    });
    let reduced = Reduced::of(&Function::of(&aig, root), Budget::UNLIMITED).unwrap();
    let mut conflict_finder = ConflictFinder::new(&reduced);
    let conflicts = conflict_finder.conflicts(Operator::And, Budget::UNLIMITED);
    let pairs = conflicts.unwrap().pairs().count();
    assert!(2 * pairs > BITS * (2 * BITS - 1), "{pairs}");
}
