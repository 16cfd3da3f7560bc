//! The whole search for one cone against enumeration.

use std::cell::Cell;
use std::rc::Rc;

use proptest::proptest;

use crate::circuit::function::Function;
use crate::decompose::cone_search::ConeSearch;
use crate::decompose::outcome::Solved;
use crate::decompose::schedule::{SearchPass, TurnBudgets};
use crate::decompose::{Bootstrap, Options, Outcome, Plan, Strategy, solve};
use crate::problem::{
    Cost, FaultKind, Method, Objective, Operator, Partition, Prices, Specification, Status, Stop,
};
use crate::support::{Reduced, SupportSearch};
use crate::system::budget::{Budget, cancel_when};
use crate::testing::enumeration::{self, Enumeration, functions, objectives, seeded};
use crate::testing::thresholds::{reduced_with, tables_up_to};

const STRATEGIES: [Strategy; 5] = [
    Strategy::Auto,
    Strategy::Mi,
    Strategy::Md,
    Strategy::Bin,
    Strategy::MdBinMi,
];

struct Case {
    function: Function,
    truths: [Enumeration; 3],
}

impl Case {
    fn new(function: Function) -> Case {
        Case {
            truths: Operator::ALL.map(|operator| Enumeration::of(&function, operator)),
            function,
        }
    }

    /// The outcomes that are not trivial, once all that holds under any options is asserted.
    fn outcomes(&self, options: &Options) -> Vec<(Outcome, &Enumeration)> {
        let solved = solve(
            &self.function,
            &Plan::new(options).unwrap(),
            Budget::UNLIMITED,
        );
        assert_eq!(solved.support, self.truths[0].support);
        assert_eq!(solved.outcomes.len(), 3);
        let mut outcomes: Vec<_> = solved.outcomes.into_iter().zip(&self.truths).collect();
        for (outcome, truth) in &outcomes {
            assert_eq!(outcome.faults, []);
            assert_eq!(outcome.status == Status::Trivial, truth.support.len() < 2);
            assert_eq!(
                outcome.partition().is_some(),
                outcome.status.has_partition()
            );
            assert!(outcome.partition().iter().all(|found| truth.accepts(found)));
            if let Some(optimum) = truth.optimum(options.objective.prices()) {
                assert!(outcome.lower_bound.unwrap() <= optimum);
            }
        }
        outcomes.retain(|(outcome, _)| outcome.status != Status::Trivial);
        outcomes
    }

    fn assert_optimum(&self, options: &Options) {
        let prices = options.objective.prices();
        for (outcome, truth) in self.outcomes(options) {
            let optimum = truth.optimum(prices);
            let cost = outcome.partition().map(|found| prices.of(found));
            let status = optimum.map_or(Status::None, |_| Status::Optimal);
            assert_eq!(
                (outcome.status, cost, outcome.lower_bound),
                (status, optimum, optimum),
                "{} under {options:?}",
                outcome.operator
            );
        }
    }

    fn assert_optimum_under_all_options(&self) {
        for (objective, strategy) in objectives()
            .into_iter()
            .flat_map(|objective| STRATEGIES.map(|strategy| (objective, strategy)))
        {
            for solver in ["builtin", "builtin-plain"] {
                for bootstrap in [Bootstrap::Mus, Bootstrap::None] {
                    self.assert_optimum(&Options {
                        objective,
                        strategy,
                        bootstrap,
                        solver: solver.into(),
                        ..Options::default()
                    });
                }
            }
        }
    }
}

fn solve_reduced(reduced: &Reduced, plan: &Plan) -> Result<Solved, Stop> {
    let mut cone_search = ConeSearch::new(plan);
    cone_search.search(
        reduced,
        plan,
        SearchPass::LAST,
        TurnBudgets::new(SearchPass::LAST, Budget::UNLIMITED),
        Budget::UNLIMITED,
    )?;
    Ok(cone_search.conclude(plan, Budget::UNLIMITED))
}

/// What is known after so many ever longer turns, and whether the search is still paused.
fn after_turns(function: &Function, plan: &Plan, turns: u32) -> (Solved, bool) {
    let mut cone_search = ConeSearch::new(plan);
    cone_search.support_search = SupportSearch::new(tables_up_to(0));
    for turn in 0..turns {
        cone_search.take_turn(
            function,
            plan,
            Budget::UNLIMITED,
            SearchPass {
                turn_length: Some(std::time::Duration::from_nanos(100 << turn)),
                is_counted: true,
            },
        );
    }
    let is_paused = cone_search.is_paused();
    (cone_search.conclude(plan, Budget::UNLIMITED), is_paused)
}

fn contains(outer: &Partition, inner: &Partition) -> bool {
    let within = |inner: &[usize], outer: &[usize]| inner.iter().all(|input| outer.contains(input));
    within(inner.a(), outer.a()) && within(inner.b(), outer.b())
        || within(inner.a(), outer.b()) && within(inner.b(), outer.a())
}

#[test]
fn every_function_of_three_inputs_gets_its_optimum() {
    enumeration::all_of_three_inputs()
        .for_each(|function| Case::new(function).assert_optimum_under_all_options());
}

#[test]
fn a_support_that_is_too_small_gives_neither_none_nor_trivial() {
    // Without its last input, the first is a majority, which has no XOR partition, and the second a wire.
    let functions = [
        (
            enumeration::from_rows(4, |row| row.count_ones() >= 2),
            vec![0, 1, 2],
            Status::None,
        ),
        (
            enumeration::from_rows(2, |row| row > 0),
            vec![0],
            Status::Trivial,
        ),
    ];
    let plan = Plan::new(&Options {
        operators: vec![Operator::Xor],
        ..Options::default()
    })
    .unwrap();
    for (cone, too_few, tempting) in functions {
        let restricted = cone.restricted_to(&too_few);
        assert_eq!(
            solve(&restricted, &plan, Budget::UNLIMITED).outcomes[0].status,
            tempting
        );
        let reduced = Reduced {
            support: too_few,
            cone: Specification::complete(cone),
            ..Reduced::of(&restricted, Budget::UNLIMITED).unwrap()
        };
        let Err(Stop::Fault(fault)) = solve_reduced(&reduced, &plan) else {
            panic!("the support is believed");
        };
        let solved = Solved::refuted(&plan, &fault);
        let outcome = &solved.outcomes[0];
        assert_eq!(
            (outcome.status, outcome.faults[0].kind),
            (Status::Unknown, FaultKind::Wrong)
        );
        assert!(solved.support.is_empty());
    }
}

/// The search sees one row with the wrong value, as it would through a faulty simulator or table.
#[test]
fn a_fault_in_evaluating_the_function_gives_no_false_bound() {
    let value = |row: usize| row & 3 == 3 || row >> 2 == 3;
    let cone = enumeration::from_rows(4, value);
    for (solver, table_inputs) in [("builtin", 16), ("builtin", 0), ("builtin-plain", 0)] {
        let options = Options {
            operators: vec![Operator::Or],
            solver: solver.into(),
            bootstrap: Bootstrap::None,
            ..Options::default()
        };
        let plan = Plan::new(&options).unwrap();
        for wrong_row in 0..16 {
            let seen = enumeration::from_rows(4, |row| value(row) != (row == wrong_row));
            let tempting = solve(&seen, &plan, Budget::UNLIMITED).outcomes.remove(0);
            assert_ne!(tempting.lower_bound, Some(0));
            let reduced = Reduced {
                cone: Specification::complete(cone.clone()),
                ..reduced_with(&seen, tables_up_to(table_inputs))
            };
            let solved = solve_reduced(&reduced, &plan).unwrap();
            let outcome = &solved.outcomes[0];
            assert_eq!(outcome.lower_bound, Some(0), "{solver}, row {wrong_row}");
            assert_eq!(outcome.faults[0].kind, FaultKind::Wrong);
        }
    }
}

#[test]
fn a_time_out_before_the_support_is_known_proves_nothing() {
    let function = enumeration::from_rows(4, |row| row.count_ones() == 2);
    let options = Options {
        output_timeout: std::time::Duration::ZERO,
        ..Options::default()
    };
    for outcome in solve(&function, &Plan::new(&options).unwrap(), Budget::UNLIMITED).outcomes {
        assert_eq!(
            (outcome.status, outcome.lower_bound),
            (Status::Unknown, Some(0))
        );
        assert!(outcome.reason.unwrap().contains("time-out"));
    }
}

/// What `work` gives if every budget is exhausted after so many `looks` at one, and whether any
/// did.
fn stopped_after<T>(looks: usize, work: impl FnOnce() -> T) -> (T, bool) {
    let taken = Rc::new(Cell::new(0));
    let count = Rc::clone(&taken);
    cancel_when(move || count.replace(count.get() + 1) >= looks);
    let result = work();
    cancel_when(|| false);
    (result, taken.get() > looks)
}

#[test]
fn a_search_that_is_stopped_at_any_step_claims_only_what_is_true() {
    // An OR of the edges of a ring, which XOR cannot split.
    let ring = |row: usize| (row & (row >> 1 | row << 6)) != 0;
    let function = enumeration::from_rows(7, ring);
    for (solver, bootstrap) in [
        ("builtin", Bootstrap::None),
        ("builtin", Bootstrap::Mus),
        ("builtin-plain", Bootstrap::None),
    ] {
        // Those of runs that got as far as a query or a partition.
        let mut statuses = Vec::new();
        for (operator, table_inputs) in [(Operator::Or, 0), (Operator::Or, 16), (Operator::Xor, 0)]
        {
            let reduced = reduced_with(&function, tables_up_to(table_inputs));
            let truth = Enumeration::of(&function, operator);
            let optimum = truth.optimum(Prices::DISJOINTNESS);
            let options = Options {
                operators: vec![operator],
                solver: solver.into(),
                bootstrap,
                ..Options::default()
            };
            let plan = Plan::new(&options).unwrap();
            for looks in 0.. {
                let search = || solve_reduced(&reduced, &plan);
                let (solved, was_stopped) = stopped_after(looks, search);
                let outcome = solved.unwrap().outcomes.remove(0);
                let cost = outcome.partition().map(|found| found.c().len() as u64);
                assert_eq!(outcome.faults, []);
                assert!(outcome.partition().iter().all(|found| truth.accepts(found)));
                assert!(optimum.is_none_or(|optimum| outcome.lower_bound.unwrap() <= optimum));
                assert_eq!(outcome.reason.is_none(), outcome.status.is_proved());
                assert!(!outcome.status.is_proved() || cost == optimum);
                let begun = outcome.queries > 0 || cost.is_some();
                statuses.extend(begun.then_some(outcome.status));
                if !was_stopped {
                    assert!(outcome.status.is_proved());
                    break;
                }
            }
        }
        let mut expected = vec![Status::Optimal, Status::None];
        expected.push(match bootstrap {
            Bootstrap::Mus => Status::Feasible,
            _ => Status::Unknown,
        });
        let all_seen = expected.iter().all(|status| statuses.contains(status));
        assert!(all_seen, "{solver}, {bootstrap:?}: {statuses:?}");
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn random_functions_get_their_optimum_under_all_options(function in functions(4..=8)) {
        Case::new(function).assert_optimum_under_all_options();
    }

    #[test]
    fn a_search_in_turns_only_ever_gains_and_ends_at_the_optimum(function in functions(4..=8), objective in 0..5usize) {
        let (case, objective) = (Case::new(function), objectives()[objective]);
        let (plan, prices) = (Plan::new(&Options { objective, ..Options::default() }).unwrap(), objective.prices());
        let mut ranges = [(0, Cost::MAX); 3];
        for turns in 1.. {
            let (solved, is_paused) = after_turns(&case.function, &plan, turns);
            for ((outcome, truth), (low, high)) in solved.outcomes.iter().zip(&case.truths).zip(&mut ranges) {
                let cost = outcome.partition().map_or(Cost::MAX, |found| prices.of(found));
                let (bound, optimum) = (outcome.lower_bound.unwrap_or(Cost::MAX), truth.optimum(prices).unwrap_or(Cost::MAX));
                assert!(outcome.partition().iter().all(|found| truth.accepts(found)));
                assert!([*low, bound, optimum, cost, *high].is_sorted());
                assert!(is_paused || bound == cost);
                assert_eq!(outcome.reason.is_none(), bound == cost);
                (*low, *high) = (bound, cost);
            }
            if !is_paused {
                assert!(turns > 1 || solved.support.len() < 2, "no search fits in the first turn");
                break;
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_target_is_met_or_proved_out_of_reach(function in functions(3..=7), target in 0.0..1.0, objective in 0..5usize) {
        let objective = objectives()[objective];
        let case = Case::new(function);
        for solver in ["builtin", "builtin-plain"] {
            let options = Options { objective, target: Some(target), solver: solver.into(), ..Options::default() };
            for (outcome, truth) in case.outcomes(&options) {
                let bound = objective.target_bound(truth.support.len(), target);
                let optimum = truth.optimum(objective.prices()).filter(|&optimum| optimum <= bound);
                let cost = outcome.partition().map(|found| objective.prices().of(found));
                assert_eq!(outcome.status == Status::None, optimum.is_none());
                assert_eq!(cost.is_some_and(|cost| cost <= bound), optimum.is_some());
                assert!(outcome.status != Status::Optimal || cost == optimum);
            }
        }
    }

    #[test]
    fn the_heuristics_decompose_all_that_can_be(function in functions(3..=7)) {
        let case = Case::new(function);
        for method in [Method::Mus, Method::Ljh] {
            for (outcome, truth) in case.outcomes(&Options { method, ..Options::default() }) {
                assert_eq!(outcome.status == Status::None, truth.valid.is_empty());
                assert_eq!(outcome.partition().is_none(), truth.valid.is_empty());
                if let (Method::Mus, Some(found)) = (method, outcome.partition().cloned()) {
                    assert!(!truth.partitions().any(|other| other.c().len() < found.c().len() && contains(&other, &found)), "a MUS is minimal");
                }
            }
        }
    }

    #[test]
    fn ties_go_to_the_partition_that_shares_less_or_is_more_balanced(function in functions(3..=8)) {
        let case = Case::new(function);
        let found = |objective| case.outcomes(&Options { objective, ..Options::default() }).into_iter().filter_map(|(outcome, truth)| Some((outcome.partition()?.clone(), truth)));
        for (found, truth) in found(Objective::Sum) {
            let rank = |partition: &Partition| (Prices::SUM.of(partition), partition.c().len());
            assert_eq!(Some(rank(&found)), truth.partitions().map(|other| rank(&other)).min());
        }
        // The effort is bounded, and a sparse function of more inputs can use it up.
        for (found, truth) in found(Objective::Disjointness).filter(|(found, _)| found.input_count() <= 6) {
            let rank = |partition: &Partition| (partition.c().len(), partition.a().len());
            assert_eq!(Some(rank(&found)), truth.partitions().map(|other| rank(&other)).min());
        }
        for (found, truth) in found(Objective::Balancedness) {
            assert!(!truth.partitions().any(|other| other.b().len() > found.b().len() && contains(&other, &found)), "no pair can be added");
        }
    }
}
