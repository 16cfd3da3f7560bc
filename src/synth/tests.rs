//! Halves against truth tables.

use proptest::prelude::*;

use super::workbench::Workbench;
use super::{build_halves, interpolant};
use crate::circuit::function::Function;
use crate::engine::support::Reduced;
use crate::engine::tuning::TABLE_INPUTS;
use crate::problem::{Halves, Operator, Partition};
use crate::system::deadline::Deadline;
use crate::testing::enumeration::{Enumeration, all_of_three_inputs, functions, rows, seeded};

fn assert_halves(halves: &Halves, whole: &Function, operator: Operator, partition: &Partition) {
    for (part, others) in halves.parts.iter().zip([partition.b(), partition.a()]) {
        let mut read = part
            .gates()
            .as_flattened()
            .iter()
            .copied()
            .chain([part.root()]);
        assert!(read.all(|lit| !others.iter().any(|input| lit.node() == 1 + input)));
    }
    let [a, b] = halves.parts.each_ref().map(rows);
    let joined = a.iter().zip(b).map(|(a, b)| match operator {
        Operator::Or => a | b,
        Operator::And => a & b,
        Operator::Xor => a ^ b,
    });
    assert_eq!(joined.collect::<Vec<_>>(), rows(whole));
}

/// With and without a table, and by interpolation alone, which the cheaper ways mostly pre-empt.
fn assert_all_ways(function: &Function) {
    for operator in Operator::ALL {
        let truth = Enumeration::of(function, operator);
        for table_inputs in [0, TABLE_INPUTS] {
            let reduced = Reduced::with_table_limit(function, table_inputs);
            for partition in truth.partitions().step_by(1 + truth.valid.len() / 8) {
                let halves = build_halves(&reduced, operator, &partition, Deadline::NEVER);
                assert_halves(
                    &halves.unwrap(),
                    reduced.specification.on(),
                    operator,
                    &partition,
                );
                if operator != Operator::Xor {
                    let mut bench = Workbench::new(&reduced, operator, &partition, Deadline::NEVER);
                    let candidate = interpolant::or_halves(&mut bench).unwrap();
                    bench.offer(candidate).unwrap();
                    assert_halves(
                        &bench.into_best().unwrap(),
                        reduced.specification.on(),
                        operator,
                        &partition,
                    );
                }
            }
        }
    }
}

#[test]
fn every_function_of_three_inputs_gets_its_halves() {
    all_of_three_inputs().for_each(|function| assert_all_ways(&function));
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn random_functions_get_their_halves(function in functions(4..=8)) {
        assert_all_ways(&function);
    }
}
