//! Partitions on truth tables against enumeration.

use proptest::prelude::*;

use super::interval::{Inputs, Interval};
use super::partition::{Aim, Splitter};
use crate::problem::Operator;
use crate::simulate::truth_table::TruthTable;
use crate::system::budget::Budget;
use crate::testing::dont_cares::{open_functions, values};
use crate::testing::enumeration::{Enumeration, from_rows, seeded};

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn partitions_on_tables_are_valid_and_the_best(function in open_functions(2..=6)) {
        let (inputs, values) = (function.input_count(), values(&function));
        let sets = [true, false].map(|value| Vec::from_iter(values.iter().map(|&row| row == Some(value))));
        let [on, off] = sets.each_ref().map(|set| TruthTable::of(&from_rows(inputs, |row| set[row]), Budget::UNLIMITED).unwrap());
        let (interval, order) = (Interval { inputs, on, off }, Vec::from_iter(0..inputs));
        for operator in Operator::ALL {
            let valid = Enumeration::of_sets(order.clone(), [&sets[0], &sets[1]], operator).valid;
            let valid = Vec::from_iter(valid.iter().map(|sides| sides.map(|side| side as Inputs)));
            let splitter = Splitter::new(&interval, operator);
            for seeds in [1, usize::MAX] {
                let grown = splitter.best_grown_seed(seeds, Aim::Sum, &order, Budget::UNLIMITED);
                prop_assert!(grown.map_or(valid.is_empty(), |sides| valid.contains(&sides)));
            }
            for aim in [Aim::Disjointness, Aim::Sum] {
                let found = splitter.optimum(aim, &order, Budget::UNLIMITED);
                prop_assert!(found.is_none_or(|sides| valid.contains(&sides)));
                let merit = |sides: &[Inputs; 2]| aim.merit_of(*sides);
                prop_assert_eq!(found.as_ref().map(merit), valid.iter().map(merit).max());
            }
        }
    }
}
