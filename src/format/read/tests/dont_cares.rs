use super::{assert_functions, attempt_with, parsed};
use crate::circuit::care::DontCares;
use crate::circuit::netlist::Circuit;
use crate::format::read::ReadError;

fn in_use(text: &str) -> Result<Circuit, ReadError> {
    attempt_with(text, |options| options.dont_cares = DontCares::Use)
}

fn with_care(text: &str, care: &str) -> Result<Circuit, ReadError> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, care).unwrap();
    attempt_with(text, |options| options.care = Some(file.path().into()))
}

/// The care sets, as the outputs of a circuit.
fn care_of(circuit: &Circuit) -> Circuit {
    let care = circuit.care().expect("there are don't-cares");
    let names = circuit.output_names().iter().cloned();
    let outputs = names.zip(care.outputs.iter().copied()).collect();
    let inputs = circuit.shared_input_names();
    Circuit::combinational(String::new(), inputs, care.aig.clone(), outputs)
}

#[track_caller]
fn assert_says(outcome: Result<Circuit, ReadError>, expected: &str) {
    let message = outcome.expect_err("it must be refused").to_string();
    assert!(message.contains(expected), "{message}");
}

/// `rows` start on line 6.
fn table(kind: &str, rows: &str) -> String {
    format!(".i 3\n.o 2\n.ilb a b c\n.ob f g\n.type {kind}\n{rows}")
}

#[test]
fn each_type_gives_its_care_set_and_the_same_gates() {
    for (kind, care) in [
        ("f", None),
        ("r", None),
        ("esop", None),
        ("fd", Some("not c;not (a and b)")),
        ("dr", Some("not c;not (a and b)")),
        ("fr", Some("b;b and not a")),
        ("fdr", Some("b and not c;b and not a")),
    ] {
        let text = table(kind, "11- 1-\n01- 01\n--1 -~");
        let circuit = in_use(&text).unwrap();
        assert_eq!(circuit.aig().gates(), parsed(&text).aig().gates());
        assert!(circuit.warnings().is_empty() && parsed(&text).care().is_none());
        match care {
            Some(care) => assert_functions(&care_of(&circuit), care),
            None => assert!(circuit.care().is_none(), "{kind}"),
        }
    }
}

#[test]
fn a_table_that_lists_every_point_has_no_dont_cares() {
    let rows = "11- 10\n0-1 01\n-00 00\n101 11\n010 11";
    assert!(in_use(&table("fr", rows)).unwrap().care().is_none());
    let circuit = in_use(&table("fr", &rows.replace("010 11", "010 1~"))).unwrap();
    assert_functions(&care_of(&circuit), "True;a or not b or c");
}

#[test]
fn a_point_that_is_on_and_off_is_named_only_if_dont_cares_are_used() {
    for kind in ["fr", "fdr"] {
        let text = table(kind, "1-- ~1\n0-- 00\n--1 ~~\n1-1 00");
        let message =
            "t:9: point 101 is both on and off for output `g`; the other row is on line 6";
        assert_says(in_use(&text), message);
        assert_functions(&parsed(&text), "False;a");
    }
}

#[test]
fn a_contradiction_is_found_among_many_rows() {
    let rows = (0..4096u32).map(|row| format!("{row:012b} {}\n", row.count_ones() % 2));
    let text = format!(".i 12\n.o 1\n.type fr\n{}", String::from_iter(rows));
    assert!(in_use(&text).unwrap().care().is_none());
    let damaged = format!("{text}10110011100- 0\n");
    assert_says(in_use(&damaged), "point 101100111001 is both");
}

/// `exdc` starts on line 10.
fn model(exdc: &str) -> String {
    let logic = ".names a b f\n11 1\n.names c g\n0 1\n.latch b q 0";
    format!(".model m\n.inputs a b c\n.outputs f g\n{logic}\n.exdc\n{exdc}\n.end")
}

#[test]
fn exdc_opens_the_outputs_that_it_names() {
    for ports in ["", ".inputs q c a\n.outputs g f\n"] {
        let text = model(&format!("{ports}.names c q t\n11 1\n.names t a f\n10 1"));
        let circuit = in_use(&text).unwrap();
        assert_eq!(circuit.aig().gates(), parsed(&text).aig().gates());
        assert_functions(&care_of(&circuit), "not c or not q or a;True;True");
    }
}

#[test]
fn damage_in_exdc_is_refused_only_if_it_is_used() {
    for (exdc, message) in [
        (
            ".names x f\n1 1",
            "t:10: the network of .exdc has `x` as an input",
        ),
        (
            ".inputs a x",
            "t:10: the network of .exdc has `x` as an input",
        ),
        (
            ".outputs h",
            "t:10: the network of .exdc has `h` as an output",
        ),
        (".latch a f", "t:10: `.latch` is not read after .exdc"),
        (".names f f\n1 1", "t:10: combinational cycle"),
        (".names a f\n11 1", "t:11: cover row width"),
    ] {
        assert_says(in_use(&model(exdc)), message);
        assert_eq!(parsed(model(exdc)).warnings().len(), 1);
    }
}

#[test]
fn a_care_circuit_is_matched_by_name_and_narrows_the_file_s_own() {
    let text = table("fd", "11- 11\n001 -0");
    for (care, expected, warnings) in [
        (".i 3\n.o 1\n.ilb c a b\n1-- 1", "c and (a or b);c", 0),
        (".i 3\n.o 2\n.ilb a b c\n.ob g f\n1-- 10\n-1- 01", "b;a", 0),
        (".i 3\n.o 2\n1-- 10\n-1- 01", "a;b", 1),
    ] {
        let circuit = with_care(&text, care).unwrap();
        assert_functions(&care_of(&circuit), expected);
        assert_eq!(circuit.warnings().len(), warnings);
    }
}

#[test]
fn a_care_circuit_with_other_ports_is_refused() {
    for (care, message) in [
        (".i 3\n.o 1\n.ilb a b d\n1-- 1", "has input `d`"),
        (".i 2\n.o 1\n.ilb a c\n1- 1", "lacks input `b`"),
        (
            ".i 4\n.o 1\n.ilb a b c a\n1--- 1",
            "several inputs are called `a`",
        ),
        (".i 3\n.o 3\n.ilb a b c\n1-- 111", "has 3 outputs"),
        (".i 3\n.o 2\n.ilb a b c\n.ob g h\n1-- 11", "output `g`"),
    ] {
        assert_says(with_care(&table("f", "11- 11"), care), message);
    }
}
