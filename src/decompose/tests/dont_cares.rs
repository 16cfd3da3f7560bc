//! Functions with don't-cares against enumeration, through every part that has to know of them.

use proptest::prelude::*;

use crate::circuit::function::Function;
use crate::decompose::{Options, decompose};
use crate::engine::plain::Plain;
use crate::engine::{ConflictFinder, Engine};
use crate::halves::build_halves;
use crate::problem::evidence::{Conflict, Flips};
use crate::problem::{Cost, Method, Operator, Oracle, Partition, Prices, Reply, Set, Status, Stop};
use crate::proof::checker::{self, Flaw};
use crate::proof::producer::{Assertion, Producer, Unproved};
use crate::simulate::vectors::point_in_row;
use crate::support::Reduced;
use crate::system::budget::Budget;
use crate::testing::dont_cares::{circuit_of, open_functions, truth, values};
use crate::testing::enumeration::{from_rows, objectives, partition_of, seeded, splits};
use crate::testing::thresholds::{reduced_with, tables_up_to};

const UNLIMITED: Budget = Budget::UNLIMITED;

/// Asserts what holds of any run, and returns each status with the cost found and the optimum.
fn run(function: &Function, options: &Options) -> Vec<(Status, Option<Cost>, Option<Cost>)> {
    let (circuit, prices) = (circuit_of(function), options.objective.prices());
    let report = decompose(&circuit, options).unwrap();
    assert_eq!(report.faults().count(), 0);
    let mut found = Vec::new();
    for result in &report.results {
        let (support, truth) = (&result.support, truth(function, &result.support, result.op));
        assert_eq!(result.status == Status::Trivial, support.len() < 2);
        let is_in = |side: &[usize], at: usize| side.contains(&support[at]);
        let partition = Partition::new(
            support.len(),
            |at| is_in(&result.a, at),
            |at| is_in(&result.b, at),
        );
        assert!(partition.iter().all(|partition| truth.accepts(partition)));
        assert_eq!(
            result.halves().is_some(),
            options.halves && partition.is_some()
        );
        if support.len() > 1 {
            found.push((
                result.status,
                partition.map(|it| prices.of(&it)),
                truth.optimum(prices),
            ));
        }
    }
    let rebuilt = report.rebuilt(&circuit);
    for (row, value) in values(function).into_iter().enumerate() {
        assert!(value.is_none_or(|value| rebuilt.evaluate(|at| row >> at & 1 == 1) == [value]));
    }
    found
}

/// Its only cycle under A = {0, 1} and B = {2, 3} has six parity constraints, of which one is 1.
fn hexagon() -> Function {
    let care = from_rows(4, |row| [0, 4, 5, 9, 10, 2].contains(&row));
    from_rows(4, |row| row == 0).with_care(care)
}

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn both_exact_solvers_find_the_optima(function in open_functions(2..=7), turn in 0..5usize) {
        for solver in ["builtin", "builtin-plain"] {
            let (solver, objective) = (solver.into(), objectives()[turn]);
            let options = Options { solver, objective, halves: true, ..Options::default() };
            for (status, cost, optimum) in run(&function, &options) {
                prop_assert_eq!((status, cost), (optimum.map_or(Status::None, |_| Status::Optimal), optimum));
            }
        }
    }

    #[test]
    fn the_heuristics_find_a_partition_if_there_is_one(function in open_functions(4..=7)) {
        for method in [Method::Mus, Method::Ljh] {
            for (status, cost, optimum) in run(&function, &Options { method, ..Options::default() }) {
                prop_assert_eq!((status == Status::None, cost.is_some()), (optimum.is_none(), optimum.is_some()));
                prop_assert!(status != Status::Optimal || cost == optimum);
            }
        }
    }

    #[test]
    fn without_tables_nothing_false_is_claimed(function in open_functions(3..=7), is_sum: bool) {
        let reduced = reduced_with(&function, tables_up_to(0));
        let (inputs, prices) = (reduced.support.len(), if is_sum { Prices::SUM } else { Prices::DISJOINTNESS });
        for operator in Operator::ALL.into_iter().filter(|_| inputs > 1) {
            let truth = truth(&function, &reduced.support, operator);
            let mut conflict_finder = ConflictFinder::new(&reduced);
            let mut engine = Engine::new(&mut conflict_finder, operator, prices);
            for oracle in [&mut engine as &mut dyn Oracle, &mut Plain::new(&reduced, operator, prices)] {
                for bound in 0..inputs as Cost - 1 {
                    match oracle.within(bound, UNLIMITED) {
                        Ok(Reply::Partition(partition)) => {
                            prop_assert!(truth.accepts(&partition) && prices.of(&partition) <= bound);
                            prop_assert!(build_halves(&reduced, operator, &partition, UNLIMITED).is_some());
                        }
                        Ok(_) => prop_assert!(truth.optimum(prices).is_none_or(|optimum| optimum > bound)),
                        Err(stop) => prop_assert!(matches!((stop, operator), (Stop::Undecided, Operator::Xor))),
                    }
                }
            }
            let best_so_far = engine.best_effort(None, UNLIMITED).unwrap();
            prop_assert_eq!(best_so_far.is_some(), !truth.valid.is_empty());
            prop_assert!(best_so_far.iter().all(|partition| truth.accepts(partition)));
        }
    }

    #[test]
    fn the_optimum_is_proved_and_no_more(function in open_functions(3..=6), has_tables: bool) {
        for operator in Operator::ALL {
            let has_tables = has_tables || operator == Operator::Xor;
            let reduced = reduced_with(&function, tables_up_to(if has_tables { 16 } else { 0 }));
            let (truth, prices) = (truth(&function, &reduced.support, operator), Prices::SUM);
            let best = truth.partitions().min_by_key(|partition| prices.of(partition));
            let floor = truth.optimum(prices).unwrap_or(Cost::MAX);
            let assertion = Assertion { operator, partition: best.as_ref(), prices, floor };
            let mut bound_by = Producer::new(ConflictFinder::new(&reduced));
            let bytes = bound_by.prove(assertion, UNLIMITED).unwrap();
            prop_assert_eq!(checker::check(&function, &bytes, UNLIMITED).unwrap().floor, floor);
            let complete = from_rows(function.input_count(), |row| function.evaluate(|at| row >> at & 1 == 1));
            prop_assert_eq!(checker::check(&complete, &bytes, UNLIMITED), Err(Flaw::WithDontCares));
            if best.is_some() {
                let refused = bound_by.prove(Assertion { floor: floor + 1, ..assertion }, UNLIMITED);
                prop_assert!(matches!(refused, Err(Unproved::Cheaper(_))));
            }
            let inputs = reduced.support.len();
            if let Some(masks) = splits(inputs).filter(|masks| !truth.valid.contains(masks)).last() {
                let partition = Some(&partition_of(inputs, masks));
                let claim = Assertion { partition, ..assertion };
                prop_assert!(bound_by.prove(claim, UNLIMITED).is_err());
            }
        }
    }

    #[test]
    fn the_checker_refuses_a_projection_that_is_altered(function in open_functions(3..=6), row: usize) {
        let mut reduced = Reduced::of(&function, UNLIMITED).unwrap();
        prop_assert!(reduced.checker().refute_support(UNLIMITED).unwrap().is_none());
        let is_flipped = |other: usize| reduced.support.iter().all(|at| (row ^ other) >> at & 1 == 0);
        let (set, _) = reduced.cone.pick(Set::On);
        let altered = from_rows(set.input_count(), |other| {
            set.evaluate(|at| other >> at & 1 == 1) != is_flipped(other)
        });
        *reduced.cone.on_mut() = altered;
        prop_assert!(reduced.checker().refute_support(UNLIMITED).unwrap().is_some());
    }
}

#[test]
fn only_a_closed_odd_walk_through_points_that_matter_is_a_cycle() {
    let sets = crate::problem::Specification::of(&hexagon());
    let shows = |operator, start: usize, steps: &[&[usize]]| {
        let conflict = Conflict {
            point: point_in_row(4, start).into(),
            flips: Flips::Cycle(steps.iter().map(|step| step.to_vec()).collect()),
        };
        crate::check::shows_conflicts(&sets, &[0, 1, 2, 3], operator, &[conflict], UNLIMITED)
            .unwrap()
    };
    let steps: [&[usize]; 6] = [&[2], &[0], &[2, 3], &[0, 1], &[3], &[1]];
    assert!(shows(Operator::Xor, 0, &steps));
    assert!(!shows(Operator::Or, 0, &steps));
    assert!(!shows(Operator::Xor, 0, &steps[..4]), "it is open");
    assert!(
        !shows(Operator::Xor, 0, &[steps, steps].concat()),
        "it is even"
    );
    assert!(
        !shows(Operator::Xor, 0, &[&[2], &[0], &[0, 2]]),
        "it has three steps"
    );
    assert!(
        !shows(Operator::Xor, 0, &[&[2], &[0], &[2], &[0]]),
        "row 1 is open"
    );
}
