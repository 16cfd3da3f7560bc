use super::{assert_functions, assert_refused, attempt_with, evaluate, oddities, parsed};
use crate::format::read::Format;
use crate::format::read::error::Cause;
use crate::format::read::warning::Oddity;

#[test]
fn a_row_starts_with_the_value_for_all_inputs_one() {
    let circuit = parsed("10101010\n00001000\n\n11110000 # the last input\n");
    assert_eq!(circuit.output_names(), ["F0", "F1", "F2"]);
    assert_functions(&circuit, "a;a and b and not c;c");
}

#[test]
fn a_row_of_several_pieces_keeps_every_value() {
    let mut random = fastrand::Rng::with_seed(3);
    let values: Vec<bool> = (0..1 << 14).map(|_| random.bool()).collect();
    let row = values.iter().rev().map(|&value| b'0' + u8::from(value));
    let circuit = parsed(row.collect::<Vec<_>>());
    for (vector, &value) in values.iter().enumerate().step_by(7) {
        assert_eq!(evaluate(&circuit, vector as u64), [value]);
    }
}

#[test]
fn any_other_digit_makes_the_rows_of_its_length_hexadecimal() {
    let table = |text| attempt_with(text, |options| options.format = Some(Format::Truth)).unwrap();
    let functions = "a and b or a and c or b and c;c and not a and not b";
    assert_functions(&table("e8\n10"), functions);
    assert_functions(
        &table("0x10\n01"),
        "c and not a and not b;not (a or b or c)",
    );
    assert_functions(&table("11101000\n0x10"), functions);
    assert_functions(&table("8"), "a and b");
    assert_eq!(oddities("0110\n0120"), [Oddity::NearlyBinary]);
}

#[test]
fn damage_is_refused_with_its_line() {
    assert_refused!("0110\n01", 2, Cause::UnequalRows { found: 2, .. });
    assert_refused!("\n011010", 2, Cause::TruthLength(6));
    assert_refused!("0110\n01-0", 2, Cause::TruthSymbol { column: 3, .. });
}
