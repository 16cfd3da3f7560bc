//! Each of the engine's shortcuts against enumeration, forced on at sizes that can be enumerated.

use proptest::collection::vec;
use proptest::prelude::*;

use super::branch::{Goal, propose};
use super::conflicts::{Conflicts, set_of};
use super::referee::Effort;
use super::support::Reduced;
use super::tuning::TABLE_INPUTS;
use super::{Engine, GROUP_LIMIT, Knowledge};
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

fn assert_exact(function: &Function, table_inputs: usize, group_limit: usize, effort: Effort) {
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
                group_limit,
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
        assert_exact(&function, TABLE_INPUTS, GROUP_LIMIT, Effort::default());
    }

    #[test]
    fn simulation_and_sat_give_the_optimum(function in functions(2..=9)) {
        assert_exact(&function, 0, GROUP_LIMIT, Effort::default());
    }

    #[test]
    fn candidates_from_expansion_give_the_optimum(function in functions(3..=8)) {
        assert_exact(&function, 0, 0, Effort::default());
    }

    #[test]
    fn climbs_and_late_tables_give_the_optimum(
        function in functions(3..=8),
        before_table in prop::sample::select(vec![0, 1000]),
        group_limit in prop::sample::select(vec![0, GROUP_LIMIT]),
    ) {
        assert_exact(&function, 0, group_limit, Effort { before_climb: 0, before_table });
    }

    #[test]
    fn a_spare_partition_is_valid(function in functions(3..=8)) {
        let reduced = Reduced::with_table_limit(&function, 0, None, Deadline::NEVER).unwrap();
        let inputs = reduced.support.len();
        for operator in Operator::ALL.into_iter().filter(|_| inputs > 1) {
            let mut knowledge = Knowledge::new(&reduced);
            let mut engine = Engine::new(&mut knowledge, operator, Prices::SUM);
            let halves = [0, 1].map(|side| set_of(inputs, &(side..inputs).step_by(2).collect::<Vec<_>>()));
            let repaired = engine.spare(engine.goal(Cost::MAX - 1), &halves, Deadline::NEVER).unwrap();
            let truth = Enumeration::of(&function, operator);
            assert!(repaired.iter().all(|found| truth.accepts(found)));
        }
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
