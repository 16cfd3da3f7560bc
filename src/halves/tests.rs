//! Halves against truth tables.

use proptest::prelude::*;

use super::builder::{Acceptance, HalvesBuilder};
use super::{build_halves, interpolant};
use crate::circuit::aig::{Aig, Lit};
use crate::circuit::function::Function;
use crate::problem::{Construction, Halves, Operator, Partition};
use crate::simulate::truth_table::TABLE_INPUTS;
use crate::support::Reduced;
use crate::system::budget::Budget;
use crate::testing::enumeration::{
    Enumeration, all_of_three_inputs, functions, partition_of, rows, seeded,
};
use crate::testing::thresholds::{reduced_with, tables_up_to};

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
            let reduced = reduced_with(function, tables_up_to(table_inputs));
            for partition in truth.partitions().step_by(1 + truth.valid.len() / 8) {
                let halves = build_halves(&reduced, operator, &partition, Budget::UNLIMITED);
                assert_halves(
                    &halves.unwrap(),
                    reduced.specification.on(),
                    operator,
                    &partition,
                );
                if operator != Operator::Xor {
                    let mut builder =
                        HalvesBuilder::new(&reduced, operator, &partition, Budget::UNLIMITED);
                    let candidate = interpolant::or_halves(&mut builder).unwrap();
                    builder.offer(candidate).unwrap();
                    assert_halves(
                        &builder.into_best().unwrap(),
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

/// Inputs: `bits` of A, as many of B, as many of C, and a select. Whether the word that is selected
/// differs from that in C, by gates in which three-valued simulation loses track of the first bit.
fn selected_word_differs(bits: usize) -> (Function, Partition) {
    let mut aig = Aig::new(3 * bits + 1);
    let select = aig.input(3 * bits);
    let differences = Vec::from_iter((0..bits).map(|bit| {
        let [a, b, c] = [0, 1, 2].map(|word| aig.input(word * bits + bit));
        let chosen = aig.mux(select, a, b);
        aig.xor(chosen, c)
    }));
    let differs = aig.or_all(differences);
    let split = [1, 1 + bits]
        .map(Lit::positive)
        .into_iter()
        .fold(differs, |whole, x| {
            let cases = [x, !x].map(|case| aig.and(case, whole));
            aig.or_all(cases)
        });
    let word = (1 << bits) - 1;
    (
        Function::of(&aig, split),
        partition_of(3 * bits + 1, [word, word << bits]),
    )
}

#[test]
fn a_function_with_thousands_of_different_cofactors_gets_small_halves() {
    let (function, partition) = selected_word_differs(16);
    let reduced = Reduced::of(&function, Budget::UNLIMITED).unwrap();
    let halves = build_halves(&reduced, Operator::Or, &partition, Budget::UNLIMITED).unwrap();
    assert_eq!(halves.construction, Construction::Ternary);
    assert!(halves.gate_count() <= 3 * function.gates().len());
    assert!(
        halves
            .parts
            .iter()
            .all(|part| part.depth() <= function.depth() + 1)
    );
}

#[test]
fn wrong_halves_are_refused_at_any_width() {
    for bits in [2, 16] {
        let (function, partition) = selected_word_differs(bits);
        let reduced = Reduced::of(&function, Budget::UNLIMITED).unwrap();
        let mut builder = HalvesBuilder::new(&reduced, Operator::Or, &partition, Budget::UNLIMITED);
        let mut try_candidate =
            |roots| builder.try_candidate((Construction::Table, roots)).unwrap();
        let verdict = try_candidate([Lit::TRUE; 2]);
        assert!(
            matches!(verdict, Acceptance::WrongAt(at) if !function.evaluate(|input| at[input]))
        );
        let whole = (Construction::Table, [builder.root, Lit::FALSE]);
        assert!(matches!(
            builder.try_candidate(whole),
            Ok(Acceptance::ReadsTheOtherSide)
        ));
        assert!(builder.into_best().is_none());
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn random_functions_get_their_halves(function in functions(4..=8)) {
        assert_all_ways(&function);
    }
}
