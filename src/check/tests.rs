//! The checker against enumeration.

use proptest::proptest;

use super::Checker;
use crate::problem::{Operator, Specification};
use crate::system::deadline::Deadline;
use crate::testing::enumeration::{
    Enumeration, from_rows, functions, obscured, partition_of, seeded, splits, with_dont_cares,
};

fn enumerating_up_to<'a>(
    enumerated_inputs: usize,
    cone: &'a Specification,
    support: &'a [usize],
) -> Checker<'a> {
    Checker {
        enumerated_inputs,
        ..Checker::new(cone, support)
    }
}

/// By SAT alone, and by rows alone.
fn assert_accepts_exactly(truth: &Enumeration, cone: &Specification, operator: Operator) {
    let inputs = truth.support.len();
    let by_sat = enumerating_up_to(0, cone, &truth.support);
    let by_rows = Checker::new(cone, &truth.support);
    let rows = by_rows.rows(Deadline::NEVER).unwrap();
    for partition in splits(inputs).map(|masks| partition_of(inputs, masks)) {
        let refutation = by_sat
            .refute(operator, &partition, Deadline::NEVER)
            .unwrap();
        assert_eq!(refutation.is_none(), truth.accepts(&partition));
        assert_eq!(rows.split(operator, &partition), truth.accepts(&partition));
    }
    assert!(by_sat.rows.get().is_none());
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn the_check_accepts_exactly_the_valid_partitions(function in functions(2..=7)) {
        let cone = Specification::complete(function.clone());
        for operator in Operator::ALL {
            assert_accepts_exactly(&Enumeration::of(&function, operator), &cone, operator);
        }
        if let Some((_, too_few)) = Enumeration::of(&function, Operator::Or).support.split_last() {
            let refutation = Checker::new(&cone, too_few).refute_support(Deadline::NEVER).unwrap().unwrap();
            let values: Vec<bool> = refutation.vectors.iter().map(|vector| function.evaluate(|input| vector[input])).collect();
            assert_ne!(values[0], values[1]);
        }
    }

    #[test]
    fn the_check_leaves_dont_cares_free((cone, [on, off]) in with_dont_cares(2..=6)) {
        for operator in [Operator::Or, Operator::And] {
            let truth = Enumeration::of_sets((0..cone.input_count()).collect(), [&on, &off], operator);
            assert_accepts_exactly(&truth, &cone, operator);
        }
    }
}

#[test]
fn a_check_that_is_hard_for_sat_visits_every_vector() {
    let two_products = from_rows(12, |row| row & 63 == 63 || row >> 6 == 63);
    let support: Vec<usize> = (0..12).collect();
    for (function, is_hard) in [(obscured(&two_products, 6), true), (two_products, false)] {
        let cone = Specification::complete(function);
        let checker = enumerating_up_to(1, &cone, &support);
        let accepts = |masks| {
            let refutation =
                checker.refute(Operator::Or, &partition_of(12, masks), Deadline::NEVER);
            refutation.unwrap().is_none()
        };
        assert!(accepts([0o77, 0o7700]));
        assert_eq!(checker.rows.get().is_some(), is_hard);
        assert!(!accepts([0o707, 0o7070]));
    }
}
