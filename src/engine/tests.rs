//! Each of the engine's shortcuts against enumeration, forced on at sizes that can be enumerated.

use proptest::collection::vec;
use proptest::prelude::*;

use super::branch::{Goal, propose};
use super::conflicts::{Conflicts, set_of};
use super::referee::Effort;
use super::support::Reduced;
use super::tuning::TABLE_INPUTS;
use super::{Engine, GROUP_LIMIT, Knowledge, Limits};
use crate::circuit::aig::Aig;
use crate::circuit::function::Function;
use crate::problem::{Cost, FaultKind, Operator, Oracle, Partition, Prices, Reply, Stop};
use crate::simulate::truth::Table;
use crate::system::deadline::Deadline;
use crate::testing::enumeration::{
    Enumeration, from_rows, functions, objectives, obscured, seeded, splits,
};

/// Descends until the engine denies a bound, and returns the last partition.
fn descend(engine: &mut Engine, mut inspect: impl FnMut(&Partition)) -> Option<Partition> {
    let (mut bound, mut best) = (Some(Cost::MAX - 1), None);
    while let Some(Reply::Partition(found)) =
        bound.map(|bound| engine.within(bound, Deadline::NEVER).unwrap())
    {
        inspect(&found);
        assert!(Some(engine.prices.of(&found)) <= bound);
        bound = engine.prices.of(&found).checked_sub(1);
        best = Some(found);
    }
    best
}

fn assert_exact(function: &Function, table_inputs: usize, limits: Limits, effort: Effort) {
    let reduced = Reduced::with_table_limit(function, table_inputs, None, Deadline::NEVER).unwrap();
    for operator in Operator::ALL {
        let truth = Enumeration::of(function, operator);
        assert_eq!(reduced.support, truth.support);
        if truth.support.len() < 2 {
            return;
        }
        // Kept across objectives, as the tie-breaks keep it.
        let mut knowledge = Knowledge::new(&reduced);
        knowledge.referee.effort = effort;
        for prices in objectives().map(|objective| objective.prices()) {
            let mut engine = Engine {
                limits,
                ..Engine::new(&mut knowledge, operator, prices)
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
        for (x, y) in knowledge
            .conflicts(operator, Deadline::NEVER)
            .unwrap()
            .pairs()
        {
            assert!(!truth.accepts(&Partition::of_pair(truth.support.len(), [x, y])));
        }
    }
}

/// A new engine for each operator, with no table.
fn with_each_engine(function: &Function, prices: Prices, test: impl Fn(&mut Engine, &Enumeration)) {
    let reduced = Reduced::with_table_limit(function, 0, None, Deadline::NEVER).unwrap();
    for operator in Operator::ALL {
        if reduced.support.len() > 1 {
            let mut knowledge = Knowledge::new(&reduced);
            let mut engine = Engine::new(&mut knowledge, operator, prices);
            test(&mut engine, &Enumeration::of(function, operator));
        }
    }
}

/// Each call tries a few candidates. Eight calls are enough for every pair of eight inputs.
fn spare(engine: &mut Engine, bound: Cost, refuted: [&[usize]; 2]) -> Option<Partition> {
    let refuted = refuted.map(|side| set_of(engine.inputs(), side));
    let goal = engine.goal(bound);
    (0..8).find_map(|_| engine.spare(goal, &refuted, Deadline::NEVER).unwrap())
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
        assert_exact(&function, TABLE_INPUTS, Limits::TUNED, Effort::default());
    }

    #[test]
    fn simulation_and_sat_give_the_optimum(function in functions(2..=9)) {
        assert_exact(&function, 0, Limits::TUNED, Effort::default());
    }

    #[test]
    fn candidates_from_expansion_give_the_optimum(function in functions(3..=8)) {
        assert_exact(&function, 0, Limits { groups: 0, ..Limits::TUNED }, Effort::default());
    }

    #[test]
    fn climbs_and_late_tables_give_the_optimum(
        function in functions(3..=8),
        before_table in prop::sample::select(vec![0, 1000]),
        groups in prop::sample::select(vec![0, GROUP_LIMIT]),
    ) {
        assert_exact(&function, 0, Limits { groups, ..Limits::TUNED }, Effort { before_climb: 0, before_table });
    }

    /// One node ends nearly every search, so `raise_floor` sets the bounds.
    #[test]
    fn searches_that_run_out_of_nodes_give_the_optimum(function in functions(4..=9)) {
        assert_exact(&function, TABLE_INPUTS, Limits { first_nodes: 1, ..Limits::TUNED }, Effort::default());
    }

    #[test]
    fn the_floor_rises_to_the_cheapest_candidate_and_no_further(
        function in functions(3..=9),
        prices in prop::sample::select(vec![Prices::DISJOINTNESS, Prices::SUM, Prices { shared: 7, imbalance: 3 }]),
    ) {
        with_each_engine(&function, prices, |engine, truth| {
            let goal = engine.goal(Cost::MAX - 1);
            let conflicts = engine.knowledge.conflicts(engine.operator, Deadline::NEVER).unwrap();
            let cheapest = propose(conflicts, Goal { patience: u64::MAX, ..goal }, Deadline::NEVER).unwrap().candidate;
            let dearest = prices.at_most(engine.inputs(), Cost::MAX).unwrap();
            let reachable = cheapest.map_or(dearest, |(_, cost)| cost);
            for nodes in [0, 8, 16, 64, u64::MAX] {
                engine.raise_floor(Goal { nodes, ..goal }, Deadline::NEVER).unwrap();
                assert!(engine.lower_bound() <= reachable);
            }
            assert_eq!(prices.at_least(engine.inputs(), engine.lower_bound()), Some(reachable));
            assert!(truth.optimum(prices).is_none_or(|optimum| reachable <= optimum));
        });
    }

    #[test]
    fn a_spare_pair_is_found_if_there_is_one(function in functions(3..=8)) {
        with_each_engine(&function, Prices::SUM, |engine, truth| {
            // With no room inside the refuted candidate, only a single pair can be the answer.
            let found = spare(engine, Cost::MAX - 1, [&[], &[]]);
            assert_eq!(found.is_some(), !truth.valid.is_empty());
            assert!(found.iter().all(|pair| truth.accepts(pair) && pair.a().len() == 1));
        });
    }

    #[test]
    fn a_valid_part_of_a_refuted_candidate_is_found_if_there_is_one(function in functions(4..=8)) {
        with_each_engine(&function, Prices::DISJOINTNESS, |engine, truth| {
            // A single pair would cost too much.
            let Some(bound) = (engine.inputs() as Cost).checked_sub(3) else { return };
            let sides = [0, 1].map(|side| Vec::from_iter((side..engine.inputs()).step_by(2)));
            let fits = |part: &Partition| {
                let in_one_side = |inputs: &[usize]| inputs.iter().all(|input| input % 2 == inputs[0] % 2);
                in_one_side(part.a()) && in_one_side(part.b()) && part.a()[0] % 2 != part.b()[0] % 2 && part.c().len() as Cost <= bound
            };
            let found = spare(engine, bound, [&sides[0], &sides[1]]);
            assert_eq!(found.is_some(), truth.partitions().any(|part| fits(&part)));
            assert!(found.iter().all(|part| truth.accepts(part) && fits(part)));
        });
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
        let mut conflicts = Conflicts::new(inputs);
        for pair in &masks {
            let [p, q] = pair.map(|mask| (0..inputs).filter(|at| mask >> at & 1 == 1).collect::<Vec<_>>());
            conflicts.add(&p, &q);
        }
        let survives = |&[a, b]: &[usize; 2]| !masks.iter().any(|&[p, q]| p & !a | q & !b == 0 || p & !b | q & !a == 0);
        let cost = |[a, b]: [usize; 2]| prices.of_sizes(inputs, a.count_ones() as usize, b.count_ones() as usize);
        let goal = Goal { prices, bound: Cost::MAX - 1, floor: 0, inside: None, nodes: u64::MAX, patience: u64::MAX };
        let proposal = propose(&conflicts, goal, Deadline::NEVER).unwrap();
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
            let reduced = Reduced::of(&ring(inputs, operator), Deadline::NEVER).unwrap();
            for (prices, optimum) in [
                (Prices::DISJOINTNESS, 2),
                (Prices::SUM, 2 + inputs as Cost % 2),
            ] {
                let mut knowledge = Knowledge::new(&reduced);
                let best = descend(
                    &mut Engine::new(&mut knowledge, operator, prices),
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
fn a_support_that_is_hard_for_sat_comes_from_a_table() {
    let function = obscured(&from_rows(12, |row| row & 0x811 == 0x801), 6);
    let reduced = Reduced::with_table_limit(&function, 0, None, Deadline::NEVER).unwrap();
    assert_eq!(reduced.support, [0, 4, 11]);
    assert!(reduced.tables.is_some());
}

#[test]
fn an_input_that_only_a_faulty_table_needs_is_not_believed() {
    let function = obscured(&from_rows(12, |row| row & 0x811 == 0x801), 6);
    let faulty = from_rows(12, |row| row & 0x811 == 0x801 || row == 2);
    let source = |deadline| Table::of(&faulty, deadline);
    let stop = Reduced::with_table_limit(&function, 0, Some(&source), Deadline::NEVER).err();
    assert!(matches!(stop, Some(Stop::Fault(fault)) if fault.kind == FaultKind::Wrong));
}
