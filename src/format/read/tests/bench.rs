use std::fmt::Write;

use super::{assert_functions, assert_refused, attempt_with, oddities, parsed};
use crate::circuit::latch::Reset;
use crate::format::read::MuxOrder;
use crate::format::read::error::Cause;
use crate::format::read::warning::Oddity;

/// `body` starts on line 5.
fn netlist(body: &str) -> String {
    format!("INPUT(a)\nINPUT( b )\ninput (c)\nOUTPUT(f)\n{body}")
}

#[test]
fn every_gate_type_has_its_function() {
    for (gate, function) in [
        ("AND(a, b, c)", "a and b and c"),
        ("nand(a,a,b)", "not (a and b)"),
        ("OR(a, b)", "a or b"),
        ("NOR(a, b, c)", "not (a or b or c)"),
        ("XOR(a, b, c)", "(a != b) != c"),
        ("XNOR(a, b)", "not a != b"),
        ("NOT(a)", "not a"),
        ("BUFF(b)", "b"),
        ("BUF(b)\ndead = NOT(nowhere)", "b"),
        ("vdd", "True"),
        ("gnd", "False"),
        ("AND(a, vdd)", "a"),
        ("LUT 0x2 ( a, b )", "a and not b"),
        ("LUT 0x1 ( c )", "not c"),
        ("LUT 0xD8 ( a, b, c )", "a and b or not a and c"),
        ("LUT 0xb ( a, b, c )", "not c and (a or not b)"),
    ] {
        let circuit = parsed(netlist(&format!("f = {gate}")));
        assert_functions(&circuit, function);
        assert!(circuit.warnings().is_empty(), "{gate}");
    }
}

#[test]
fn a_multiplexer_is_read_as_abc_reads_it_with_a_warning() {
    let text = netlist("f = MUX(a, b, c)");
    let circuit = parsed(&text);
    assert_functions(&circuit, "a and b or not a and c");
    assert_eq!(oddities(text), [Oddity::MuxOrder]);
}

#[test]
fn an_option_picks_the_multiplexer_order_and_ends_the_warning() {
    for (order, function) in [
        (MuxOrder::Abc, "a and b or not a and c"),
        (MuxOrder::Locking, "a and c or not a and b"),
    ] {
        let text = netlist("f = MUX(a, b, c)");
        let circuit = attempt_with(&text, |options| options.mux_order = Some(order)).unwrap();
        assert_functions(&circuit, function);
        assert!(circuit.warnings().is_empty());
    }
}

#[test]
fn flip_flops_are_cut_and_outputs_may_repeat() {
    let body = "OUTPUT(a)\nOUTPUT(f)\nf = DFF(1)\nINPUT1 = DFFRSE( 1, gnd, gnd, gnd, gnd )\n\
                r = DFF1(f)\n1 = NOR(a, f)";
    let circuit = parsed(netlist(body));
    assert_eq!(circuit.output_names(), ["f", "a", "f", "1", "1", "f"]);
    assert_functions(&circuit, "f;a;f;not (a or f);not (a or f);f");
    assert_eq!(circuit.latches[0].reset, Reset::DontCare);
    assert_eq!(circuit.latches[2].reset, Reset::One);
}

#[test]
fn damage_is_refused_with_its_line() {
    assert_refused!(netlist("f = AND(a, b"), 5, Cause::Syntax { .. });
    assert_refused!(netlist("f = AND"), 5, Cause::FaninCount { .. });
    assert_refused!(netlist("f = NOT(a, b)"), 5, Cause::FaninCount { .. });
    assert_refused!(netlist("f = MAJ(a, b, c)"), 5, Cause::UnknownGate(_));
    assert_refused!(netlist("f = LUT 0x18 (a, b)"), 5, Cause::TruthTable { .. });
    assert_refused!(
        netlist("f = DFFRSE(a, b, gnd, gnd, gnd)"),
        5,
        Cause::FlipFlopPins
    );
    assert_refused!(netlist("f = AND(a, f)"), 5, Cause::Cycle(_));
    assert_refused!(netlist("a = NOT(b)"), 5, Cause::TwoDrivers { .. });
    assert_refused!("INPUT(a)\n", 0, Cause::NoOutputs);
}

#[test]
fn a_chain_a_million_gates_deep_is_read() {
    let mut body = String::from("f = BUF(g1000000)\ng0 = BUF(c)\n");
    for gate in (1..=1_000_000).rev() {
        let side = ["a", "b"][gate % 2];
        writeln!(body, "g{gate} = AND(g{}, {side})", gate - 1).unwrap();
    }
    let circuit = parsed(netlist(&body));
    assert_eq!(circuit.aig().gates().len(), 1_000_000);
    assert_functions(&circuit, "a and b and c");
}
