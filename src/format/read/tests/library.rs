//! Cell libraries, which BLIF can use without Yosys.

use std::fs;

use super::{assert_functions, attempt_with, evaluate};
use crate::circuit::latch::Trigger;
use crate::circuit::netlist::Circuit;

/// The model with the inputs `a b c`, the output `y` and this `body`, or the message of its refusal.
fn mapped(libraries: &[&str], body: &str) -> Result<Circuit, String> {
    let folder = tempfile::tempdir().unwrap();
    let mut paths = (1..).zip(libraries).map(|(number, text)| {
        let path = folder.path().join(format!("{number}.lib"));
        fs::write(&path, text).map(|()| path).unwrap()
    });
    let text = format!(".model t\n.inputs a b c\n.outputs y\n{body}\n.end");
    let read = attempt_with(&text, |options| {
        options.liberty = paths.next();
        options.more_libraries = paths.collect();
    });
    read.map_err(|error| error.to_string())
}

/// A library whose cell `G` has the inputs `A`, `B` and `C`, and `rest` from line 3 on.
fn with_cell(rest: &str) -> String {
    format!("library(l) {{ cell(G) {{\npin(A, B, C) {{ direction : input; }}\n{rest}\n}} }}")
}

fn with_function(function: &str) -> String {
    with_cell(&format!(
        "pin(Y) {{ direction : output; function : {function}; }}"
    ))
}

const GATE: &str = ".gate G A=a B=b C=c Y=y";

fn warnings(circuit: &Circuit) -> String {
    circuit.warnings().iter().map(ToString::to_string).collect()
}

#[test]
fn functions_follow_the_precedence_of_their_format() {
    for (function, expected) in [
        (r#""A B + C""#, "a and b or c"),
        (r#""A & B ^ C""#, "a and (b != c)"),
        (r#""!A | B'C""#, "not a or not b and c"),
        (r#""(A + B)' !C""#, "not (a or b or c)"),
        ("(A*B)+!C /* unquoted */", "a and b or not c"),
        ("\"A \\\n * (B|0) * (C&1)\"", "a and b and c"),
    ] {
        assert_functions(
            &mapped(&[&with_function(function)], GATE).unwrap(),
            expected,
        );
    }
    let genlib = "# gates\nGATE one 0 Y=CONST1;\nGATE G 2 Y =\n A*B ^ !C; PIN * UNKNOWN 1 9 1 0 1 0\n\
                  GATE half 3 S=a^b; GATE half 3 C=a*b;";
    assert_functions(&mapped(&[genlib], GATE).unwrap(), "(a and b) != (not c)");
    let adder = ".gate one Y=one\n.gate half a=a b=one S=s\n.gate half a=s b=b C=y";
    assert_functions(&mapped(&[genlib], adder).unwrap(), "not a and b");
}

#[test]
fn a_function_of_any_depth_is_read() {
    let function = format!("{}A B C{}", "!(".repeat(100_000), ")".repeat(100_000));
    let circuit = mapped(&[&with_function(&function)], GATE).unwrap();
    assert_functions(&circuit, "a and b and c");
}

#[test]
fn a_cell_that_cannot_be_read_is_refused_only_where_it_is_used() {
    let good = with_function("A B C").replace("(G)", "(good)");
    for (bad, cause) in [
        (
            with_function("A + * B"),
            "`A + * B` is no Boolean expression",
        ),
        (with_function("(A B C"), "is no Boolean expression"),
        (
            with_cell("pin(Y) { function : A; }"),
            "`pin(Y)` has no direction",
        ),
        (
            with_cell("pin(Y) { direction output; }"),
            "is no attribute or group",
        ),
        (
            with_cell("bus(Y) { direction : output; }"),
            "has no bus_type",
        ),
        (
            "\n\nLATCH G 1 Y=A; SEQ Y ANY RISING_EDGE".into(),
            "latches of genlib",
        ),
    ] {
        mapped(&[&bad, &good], &GATE.replace('G', "good")).unwrap();
        let message = mapped(&[&bad, &good], GATE).unwrap_err();
        assert!(
            message.contains("1.lib:3: the circuit uses cell `G`"),
            "{message}"
        );
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_library_that_is_cut_off_anywhere_is_refused() {
    let text = include_str!("../../../../tests/designs/cells.lib").trim_end();
    let body = ".gate nand2 A=a B=b Y=y";
    mapped(&[text], body).unwrap();
    for length in (0..text.len()).step_by(7) {
        let message = mapped(&[&text[..length]], body).unwrap_err();
        assert!(message.contains("1.lib"), "{message}");
    }
}

#[test]
fn the_first_library_that_has_a_cell_gives_it() {
    let [and, or] = ["A B C", "A + B + C"].map(with_function);
    let circuit = mapped(&[&and, &and, &or], GATE).unwrap();
    assert_functions(&circuit, "a and b and c");
    assert!(warnings(&circuit).contains("3.lib` defines it in another way"));
}

#[test]
fn power_pins_and_cells_without_signal_pins_have_no_logic() {
    let library = with_function("A B C").replace("pin(Y)", "pg_pin(KAPWR) { } pin(Y)");
    let body = format!("{GATE} KAPWR=p VSS=g\n.gate tap\n.subckt fill KAPWR=p\n.subckt fill");
    let circuit = mapped(&[&library], &body).unwrap();
    assert_functions(&circuit, "a and b and c");
    assert_eq!(circuit.warnings().len(), 1);
    assert!(warnings(&circuit).contains("3 instances of `tap`, `fill` have no signal pin"));
    let message = mapped(&[&library], ".gate diode A=a").unwrap_err();
    assert!(message.contains("has a cell `diode`"), "{message}");
}

#[test]
fn a_cell_that_is_no_plain_logic_is_a_black_box() {
    let output = |more: &str| format!("pin(Y) {{ direction : output; {more} }}");
    let register = |group: &str| format!("{group} {}", output("function : IQ;"));
    for rest in [
        output(""),
        output("function : A B;"),
        output("function : A B C; three_state : C;"),
        register("statetable(\"A B C\", IQ) { table : \"- - - : - : N\"; }"),
        register("latch(IQ, IQN) { enable : A; data_in : B; clear : C; }"),
        register(
            "ff(IQ, IQN) { clocked_on : A; next_state : A; clear : B; preset : C; clear_preset_var1 : T; }",
        ),
    ] {
        let circuit = mapped(&[&with_cell(&rest)], GATE).unwrap();
        assert_eq!(circuit.input_names(), ["a", "b", "c", "y"], "{rest}");
        assert!(circuit.boxes.len() == 1 && warnings(&circuit).contains("black box"));
    }
    let macro_cell = with_cell(
        "type(two) { bit_from : 1; bit_to : 0; } bus(Y) { bus_type : two; direction : output; }",
    );
    let circuit = mapped(&[&macro_cell], ".subckt G A=a Y[1]=y").unwrap();
    assert_eq!(circuit.input_names(), ["a", "b", "c", "y"]);
}

#[test]
fn a_flip_flop_under_both_clear_and_preset_does_what_its_library_says() {
    for [state, inverse] in [['L', 'H'], ['H', 'L'], ['L', 'L'], ['H', 'H']] {
        let library = with_cell(&format!(
            "ff(IQ, IQN) {{ clocked_on : !A; next_state : IQN; clear : B; preset : !C;
             clear_preset_var1 : {state}; clear_preset_var2 : {inverse}; }}
             pin(Y) {{ direction : output; function : IQN; }}"
        ));
        let circuit = mapped(&[&library], GATE).unwrap();
        assert_eq!(circuit.output_names(), ["y", "G_1.IQN"]);
        let latch = circuit.latches[0].clone();
        assert_eq!(latch.trigger, Some(Trigger::FallingEdge));
        assert_eq!(latch.set_wins(), state == 'H');
        let inverse_at = |b: u64, c: u64, is_set: bool| {
            evaluate(&circuit, b << 1 | c << 2 | u64::from(is_set) << 3)[0]
        };
        assert_eq!(inverse_at(1, 0, state == 'H'), inverse == 'H');
        assert!(inverse_at(1, 1, false) && !inverse_at(0, 0, true));
    }
}
