use super::{assert_functions, assert_refused, oddities, parsed};
use crate::circuit::latch::Reset;
use crate::format::read::error::Cause;
use crate::format::read::limits::Limit;
use crate::format::read::warning::Oddity;

#[test]
fn ascii_gates_come_in_any_order_with_gaps() {
    let circuit = parsed("aag 9 2 0 4 2\n8\n2\n6\n19\n1\n0\n6 19 2\n18 8 2");
    assert_functions(&circuit, "i1 and not i0;not (i0 and i1);True;False");
    assert_eq!(oddities("aag 0 0 0 0 0\n"), [Oddity::NoOutputs]);
}

#[test]
fn symbols_may_be_partial_and_hold_blanks() {
    let circuit = parsed("aag 3 2 1 1 0\n2\n4\n6 2\n4\ni1 pi0\nl0 my state\nc\no0 a comment");
    assert_eq!(circuit.input_names(), ["pi0_", "pi0", "my state"]);
    assert_eq!(circuit.output_names(), ["po0", "my state_next"]);
}

#[test]
fn bad_states_are_outputs_and_other_properties_are_not() {
    let text = "aag 3 1 2 1 0 1 1 2 1\n2\n4 3 1\n6 4 6\n2\n7\n3\n2\n1\n2\n4\n6\n5\nc0 x";
    let circuit = parsed(text);
    assert_functions(&circuit, "i0;not i2;not i0;i1");
    assert_eq!(oddities(text), [Oddity::UnusedProperties]);
    assert_eq!(circuit.latches[0].reset, Reset::One);
    assert_eq!(circuit.latches[1].reset, Reset::DontCare);
    assert_eq!(circuit.properties.justice[0].literals.len(), 2);
}

#[test]
fn binary_gates_are_not_taken_for_text() {
    // The deltas are a line feed and a NUL, then a carriage return and a one.
    let circuit = parsed(b"aig 8 6 0 2 2\n14\n16\n\n\0\r\x01i0 \xe9\nc\0\xff");
    assert_functions(&circuit, "i1;False");
    assert_eq!(circuit.input_names()[0], "é");
}

#[test]
fn damage_is_refused_with_its_line() {
    let gates = |rest| format!("aag 4 1 0 1 2\n2\n4\n{rest}");
    assert_refused!(gates("4 2 6\n6 2 4"), 4, Cause::Cycle(_));
    assert_refused!(gates("4 2 6\n6 2 8"), 5, Cause::UndefinedLiteral(8));
    assert_refused!(gates("4 2 10"), 4, Cause::LiteralOutOfRange { .. });
    assert_refused!(gates("4 2 2\n4 2 3"), 5, Cause::DefinedTwice(4));
    assert_refused!(gates("5 2 2"), 4, Cause::NotAVariable(5));
    assert_refused!(gates("4 2 2"), 4, Cause::Truncated(_));
    assert_refused!(gates("4 2"), 4, Cause::Syntax { .. });
    assert_refused!(gates("4 2 2\n6 2 2\n8 2 2"), 6, Cause::Syntax { .. });
    assert_refused!(gates("4 2 2\n6 2 2\ni1 x"), 6, Cause::SymbolOutOfRange(_));
    assert_refused!("aag 1 0 1 0 0\n2 2 3", 2, Cause::LatchReset(3));
    assert_refused!("aig 5 1 0 0 0\n", 1, Cause::Header(_));
    assert_refused!(b"aig 2 1 0 1 1\n4\n\x82", 0, Cause::Truncated(_));
    assert_refused!(b"aig 2 1 0 1 1\n4\n\x02\x03", 0, Cause::BinaryGate(0));
}

#[test]
fn a_header_that_claims_billions_is_refused() {
    assert_refused!(
        "aig 4000000000 4000000000 0 0 0\n",
        1,
        Cause::TooLarge(Limit::Nodes)
    );
    assert_refused!(
        "aig 9000000 9000000 0 0 0\n",
        1,
        Cause::TooLarge(Limit::Ports)
    );
    assert_refused!("aag 0 0 0 4000000000 0\n", 1, Cause::TooLarge(_));
    assert_refused!("aag 0 0 0 0 0 0 0 1\n4000000000", 2, Cause::TooLarge(_));
}
