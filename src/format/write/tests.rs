//! Round trips, and what ABC and Yosys make of written files.

use std::fs;
use std::path::Path;
use std::process::Command;

use super::{FileFormat, write};
use crate::circuit::aig::{Aig, Lit};
use crate::circuit::netlist::Circuit;
use crate::format::read::tests::{EXAMPLES, assert_functions, parsed, signature};
use crate::testing::outside;

/// Outputs that are inputs, latches, next states and constants, and names like our gates'.
const AWKWARD: &[u8] = b".model awkward\n.inputs a n8 clk wire\n.outputs a q f n9 one zero\n\
    .latch f q re clk 1\n.latch f r re clk 0\n.latch a s re clk 2\n.latch q t re clk 0\n\
    .names a n8 r f\n1-1 1\n01- 1\n.names s wire t n9\n101 0\n.names one\n1\n.names zero\n.end\n";
const REPEATED: &[u8] = b"INPUT(a)\nINPUT(b)\nOUTPUT(f)\nOUTPUT(a)\nOUTPUT(f)\nf = XOR(a, b)\n";
const UNNAMED: &[u8] = b"aig 13 11 1 1 1 1\n26 1\n27\n24\n\x02\x03";

fn written(circuit: &Circuit, name: &str) -> (Vec<u8>, Vec<String>) {
    let mut bytes = Vec::new();
    let format = FileFormat::of_path(Path::new(name)).unwrap();
    let warnings = write(circuit, format, &mut bytes).unwrap();
    (bytes, warnings)
}

/// The same functions, with new logic for every other output.
fn rebuilt(bytes: &[u8]) -> Circuit {
    let mut circuit = parsed(bytes);
    for index in (0..circuit.output_names().len()).step_by(2) {
        let (old, aig) = (circuit.output_literals()[index], circuit.aig_mut());
        let halves = [aig.input(1), !aig.input(1)].map(|split| aig.and(old, split));
        let new = aig.or_all(halves);
        circuit.set_output(index, new);
    }
    circuit
}

fn odd_names() -> Circuit {
    let names = [
        "a b", "a_b", "#x", "end\\", "", "a_b", "é", "/*\"`x//", "module", "=1\n",
    ];
    let mut aig = Aig::new(names.len());
    let inputs: Vec<Lit> = (0..names.len()).map(|index| aig.input(index)).collect();
    let parity = aig.xor_all(inputs.clone());
    let outputs = [("module", parity), ("f", !parity), ("f", inputs[0])];
    let outputs = outputs.map(|(name, literal)| (name.into(), literal));
    Circuit::combinational(
        "odd one".into(),
        names.map(Into::into).into(),
        aig,
        outputs.into(),
    )
}

fn run(program: &Path, folder: &Path, arguments: &[&str]) -> String {
    let mut command = Command::new(program);
    let output = command
        .current_dir(folder)
        .args(arguments)
        .output()
        .unwrap();
    let said = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success(), "{said}");
    said
}

#[test]
fn an_unknown_extension_is_refused_with_the_known_ones() {
    for name in ["out.bench", "out.gz", "blif", ""] {
        let error = FileFormat::of_path(Path::new(name)).unwrap_err();
        assert!(
            error
                .to_string()
                .contains(".aig, .aag, .blif, .eblif or .v")
        );
    }
}

#[test]
fn a_written_circuit_reads_back_with_its_ports() {
    for bytes in EXAMPLES
        .map(|(_, bytes)| bytes)
        .into_iter()
        .chain([AWKWARD, UNNAMED])
    {
        let circuit = rebuilt(bytes);
        let primary = ..circuit.first_next_state();
        for name in ["t.aig", "t.aag.gz", "T.BLIF"] {
            let again = parsed(written(&circuit, name).0);
            assert_eq!(signature(&again), signature(&circuit));
            assert_eq!(again.input_names(), circuit.input_names());
            assert_eq!(
                again.output_names()[primary],
                circuit.output_names()[primary]
            );
            let resets = |c: &Circuit| c.latches.iter().map(|l| l.reset).collect::<Vec<_>>();
            assert_eq!(resets(&again), resets(&circuit));
        }
    }
}

#[test]
fn blif_keeps_latch_types_and_clocks() {
    let text = ".inputs a\n.latch a q fe gated 3\n.latch a r ah outside 1\n.latch a s as NIL 0\n\
                .names a r gated\n10 1\n.end";
    let circuit = parsed(text);
    assert_eq!(
        parsed(written(&circuit, "t.blif").0).latches,
        circuit.latches
    );
    assert_eq!(written(&circuit, "t.aig").1.len(), 1);
}

#[test]
fn aiger_keeps_its_properties_and_drops_dead_gates() {
    let body = "2\n4 6 4\n7\n3\n5\n2\n2\n4\n6\n6 4 2\n";
    let symbols = "i0 a b\nb0 bad\nc0 safe\nj0 live\nf0 fair\n";
    let circuit = parsed(format!("aag 4 1 1 1 2 1 1 1 1\n{body}8 3 4\n{symbols}"));
    let expected = format!("aag 3 1 1 1 1 1 1 1 1\n{body}{symbols}");
    assert_eq!(written(&circuit, "t.aag"), (expected.into(), vec![]));
    assert_eq!(written(&circuit, "t.blif").1.len(), 3);
}

#[test]
fn a_net_listed_twice_stays_one_net_with_the_new_logic() {
    let mut circuit = rebuilt(REPEATED);
    circuit.set_output(0, circuit.original_outputs[0]);
    let (bytes, warnings) = written(&circuit, "t.blif");
    let again = parsed(bytes);
    assert_eq!(again.output_names(), ["f", "a", "f"]);
    assert!(again.aig().gates().len() > 3 && warnings.is_empty());
}

#[test]
fn only_forbidden_or_clashing_names_change() {
    let (bytes, warnings) = written(&odd_names(), "t.blif");
    let again = parsed(bytes);
    assert_eq!(signature(&again), signature(&odd_names()));
    assert_eq!(
        again.input_names()[..7],
        ["a_b_1", "a_b", "_x", "end\\_", "_", "a_b_2", "é"]
    );
    assert_eq!(again.output_names(), ["module_1", "f", "f_1"]);
    assert_eq!(warnings.len(), 8);
}

const BOXED: &str = ".model m\n.inputs a[1] a[0] k\n.outputs y[0] y[1] y[3]\n.clock phi\n\
    .latch t q re phi 1\n.cname state\n.subckt $_DFF_NP1_ C=k D=q R=a[0] Q=y[0]\n.gateinit y[0]=0\n\
    .subckt ram d[0]=t d[2]=a[1] o=y[1]\n.cname store\n.param INIT 01x0\n.param GAIN -1.5\n\
    .param FILE \"a \\\"#1\\\" b\" # why\n.attr LOC left top\n\
    .names y[1] a[0] t\n10 1\n.conn t y[3]\n.end\n\
    .model ram\n.inputs d[0] d[1] d[2] e\n.outputs o\n.blackbox\n.end\n";

#[test]
fn blif_keeps_boxes_annotations_and_controls_and_names_what_it_loses() {
    let circuit = parsed(BOXED);
    let (bytes, warnings) = written(&circuit, "t.eblif");
    let again = parsed(&bytes);
    assert_eq!(again.boxes, circuit.boxes);
    assert_eq!(again.input_names()[..4], ["a[1]", "a[0]", "k", "phi"]);
    assert_eq!(again.latches[0].annotations, circuit.latches[0].annotations);
    assert_eq!(again.latches[1].overrides, circuit.latches[1].overrides);
    assert!(
        String::from_utf8(bytes)
            .unwrap()
            .contains(".param FILE \"a \\\"#1\\\" b\"\n")
    );
    assert!(matches!(&warnings[..], [w] if w.contains("initial value") && w.ends_with("\"y[0]\"")));
}

#[test]
fn aiger_gets_box_pins_as_ports_and_controls_in_the_next_state() {
    let (bytes, warnings) = written(&parsed(BOXED), "t.aag");
    let again = parsed(bytes);
    assert_eq!(
        again.input_names(),
        ["a[1]", "a[0]", "k", "y[1]", "q", "y[0]"]
    );
    assert_functions(
        &again,
        "i5;i3;i3 and not i1;i3 and not i1;i0;i3 and not i1;i1 or q",
    );
    assert_eq!(warnings.len(), 3);
    assert!(warnings[1].contains("\"y[0]\"") && warnings[2].contains("\"store\""));
}

#[test]
fn verilog_has_buses_where_the_indices_are_complete_and_instances_with_parameters() {
    let (bytes, warnings) = written(&parsed(BOXED), "t.v");
    let text = String::from_utf8(bytes).unwrap();
    for line in [
        "  input [1:0] a;",
        "  output \\y[3] ;",
        "  input phi;",
        "  ram #(.INIT(4'b01x0), .GAIN(-1.5), .FILE(\"a \\\"#1\\\" b\")) store \
         (.d({a[1], open, t}), .e(), .o(\\y[1] ));",
        "  parameter GAIN = 0;",
    ] {
        assert!(
            text.lines().any(|written| written == line),
            "{line}\n{text}"
        );
    }
    assert!(matches!(&warnings[..], [w] if w.contains("attributes of \"store\"")));
    // Yosys lists the least significant bit first, whatever its index.
    let from_yosys = parsed(format!("# Generated by Yosys\n{BOXED}"));
    let text = String::from_utf8(written(&from_yosys, "t.v").0).unwrap();
    assert!(text.contains("input [0:1] a;"));
}

#[test]
fn abc_finds_written_circuits_equivalent() {
    let Some(abc) = outside::abc() else { return };
    let folder = tempfile::tempdir().unwrap();
    let extra = [
        ("awkward.blif", AWKWARD),
        ("repeated.bench", REPEATED),
        ("unnamed.aig", UNNAMED),
    ];
    for (source, bytes) in EXAMPLES.into_iter().chain(extra) {
        // ABC reads no ASCII AIGER.
        if source.ends_with(".aag") {
            continue;
        }
        fs::write(folder.path().join(source), bytes).unwrap();
        for name in ["out.aig", "out.blif"] {
            let (bytes, warnings) = written(&rebuilt(bytes), name);
            fs::write(folder.path().join(name), bytes).unwrap();
            let renamed = warnings.iter().any(|w| w.contains("is written as"));
            assert_eq!(renamed, (source, name) == ("repeated.bench", "out.aig"));
            let script = format!("cec {} {source} {name}", if renamed { "-n" } else { "" });
            let said = run(&abc, folder.path(), &["-q", &script]);
            assert!(said.contains("Networks are equivalent"), "{script}: {said}");
        }
    }
}

#[test]
fn icarus_and_abc_read_verilog_with_odd_names() {
    let (Some(icarus), Some(abc)) = (outside::program("iverilog"), outside::abc()) else {
        return;
    };
    let folder = tempfile::tempdir().unwrap();
    let symbols = "i0 t`t\ni1 t\ni2 u(0)\ni3 :-(\no0 a,b;\no1 wire\n";
    let more = parsed(format!(
        "aag 6 4 0 2 2\n2\n4\n6\n8\n10\n13\n10 2 4\n12 6 9\n{symbols}"
    ));
    assert_eq!(written(&more, "t.v").1.len(), 4);
    for circuit in [odd_names(), more] {
        for name in ["t.v", "t.aig"] {
            fs::write(folder.path().join(name), written(&circuit, name).0).unwrap();
        }
        assert_eq!(run(&icarus, folder.path(), &["-o", "compiled", "t.v"]), "");
        let said = run(&abc, folder.path(), &["-q", "cec -n t.aig t.v"]);
        assert!(said.contains("Networks are equivalent"), "{said}");
    }
}

#[test]
fn yosys_reads_the_verilog_with_the_same_functions() {
    let Some(yosys) = outside::program("yosys") else {
        return;
    };
    let folder = tempfile::tempdir().unwrap();
    let through_yosys = |circuit: &Circuit| {
        fs::write(folder.path().join("t.v"), written(circuit, "t.v").0).unwrap();
        let script = "read_verilog t.v; proc; techmap; check -assert; write_blif t.blif";
        run(&yosys, folder.path(), &["-q", "-p", script]);
        Circuit::read(folder.path().join("t.blif")).unwrap()
    };
    for circuit in [rebuilt(EXAMPLES[0].1), rebuilt(REPEATED), odd_names()] {
        assert_eq!(signature(&through_yosys(&circuit)), signature(&circuit));
    }
    assert_eq!(through_yosys(&rebuilt(AWKWARD)).latches.len(), 4);
    assert_eq!(through_yosys(&rebuilt(EXAMPLES[1].1)).latches.len(), 4);
    for latch in ["re k 1", "fe k 0", "ah k 1", "al k 0"] {
        let text = format!(".inputs k a\n.outputs q\n.latch d q {latch}\n.names a d\n0 1\n.end");
        let circuit = parsed(text);
        let again = through_yosys(&circuit);
        assert_eq!(again.latches[0].reset, circuit.latches[0].reset, "{latch}");
        if !latch.starts_with('a') {
            assert_eq!(again.latches, circuit.latches);
            assert_eq!(signature(&again), signature(&circuit));
        }
    }
}
