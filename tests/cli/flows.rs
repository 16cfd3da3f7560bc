//! Designs on their way from Yosys, VTR and the contests, through `--write`, to the next tool.

use predicates::prelude::*;
use predicates::str::contains;

use crate::equivalence::{self, attempt, mailbox, reader};
use crate::sandbox::{Sandbox, optima};
use crate::testing;

/// Rebuilds `source` as `target`, and asserts that some outputs did get new logic.
#[track_caller]
fn rebuild(sandbox: &Sandbox, source: &str, target: &str) {
    let results = sandbox.results(&format!("{source} --write {target}"));
    assert!(results.iter().any(|result| !result["halves"].is_null()));
}

#[test]
fn a_design_comes_back_equivalent_from_verilog_and_from_yosys_blif() {
    let Some(sandbox) = equivalence::sandbox() else {
        return;
    };
    sandbox.save_signer();
    sandbox.yosys(
        "read_verilog mailbox.v; synth; write_blif default.blif; \
         write_blif -blackbox -icells -conn -cname -param -attr extended.eblif",
    );
    for source in ["mailbox.v", "default.blif"] {
        for target in ["out.blif", "out.v"] {
            rebuild(&sandbox, source, target);
            let equivalent = sandbox.are_equivalent(&mailbox("mailbox.v"), &mailbox(target));
            assert!(equivalent, "{source} as {target}");
        }
    }
    assert_eq!(
        optima(&sandbox.results("extended.eblif")).len(),
        optima(&sandbox.results("default.blif")).len()
    );

    // The proof does see clocks, edges, resets, initial values and the pins of the box.
    let written = sandbox.read("out.v");
    for (right, wrong) in [
        ("(negedge read_clock)", "(posedge read_clock)"),
        ("(posedge write_clock)", "(posedge read_clock)"),
        ("<= 1'b0; else", "<= 1'b1; else"),
        ("= 1'b1;\n", "= 1'b0;\n"),
        (".valid(", ".valid(~"),
    ] {
        sandbox.write("wrong.v", written.replace(right, wrong));
        let equivalent = sandbox.are_equivalent(&mailbox("mailbox.v"), &mailbox("wrong.v"));
        assert!(!equivalent, "{wrong}");
    }
}

#[test]
fn system_verilog_with_latches_and_derived_clocks_comes_back_equivalent() {
    let Some(sandbox) = equivalence::sandbox() else {
        return;
    };
    sandbox.yosys("read_verilog -sv timer.sv; synth -nofsm; write_blif default.blif");
    for source in ["timer.sv", "default.blif"] {
        for target in ["out.blif", "out.v"] {
            rebuild(&sandbox, source, target);
            let equivalent = sandbox.are_equivalent(&reader("timer.sv"), &reader(target));
            assert!(equivalent, "{source} as {target}");
        }
    }
}

#[test]
fn the_test_bench_of_a_design_runs_on_the_written_verilog() {
    let (Some(sandbox), Some(_)) = (equivalence::sandbox(), testing::program("iverilog")) else {
        return;
    };
    let trace = |design| {
        let arguments = ["-g2012", "-o", "bench", "timer_bench.v", design];
        attempt(sandbox.program("iverilog").args(arguments)).unwrap();
        attempt(sandbox.program("vvp").arg("bench")).unwrap()
    };
    // Without halves, the simulator's unknown values and glitches take the same paths.
    sandbox
        .run("timer.sv --outputs held --write out.v")
        .success();
    let expected = trace("timer.sv");
    assert!(
        expected.lines().count() == 200 && expected.contains("0110 ") && expected.contains(" -6 6")
    );
    assert_eq!(trace("out.v"), expected);
}

#[test]
fn synth_maps_inside_yosys_and_leaves_carry_chains_and_enables() {
    let Some(sandbox) = equivalence::sandbox() else {
        return;
    };
    let brief = format!("{} synth --effort 0.02", env!("CARGO_BIN_EXE_bidec-pipe"));
    sandbox.write(
        "luts.ys",
        sandbox.read("luts.ys").replace("bidec-pipe synth", &brief),
    );
    let cells = |name: &str, mapping: &str| {
        sandbox.yosys(&format!(
            "read_verilog accumulator.v; synth_ice40 -run :map_luts; {mapping} \
             synth_ice40 -run map_luts:; write_verilog -noattr {name}"
        ));
        let text = sandbox.read(name);
        ["SB_LUT4 ", "SB_CARRY ", "SB_DFFESR "].map(|cell| text.matches(cell).count())
    };
    let [luts, kept @ ..] = cells("ours.v", "ice40_wrapcarry -unwrap; script luts.ys;");
    let [luts_of_abc, expected @ ..] = cells("abc.v", "");
    assert_eq!([kept, expected], [[7, 8]; 2]);
    assert!(
        (1..=luts_of_abc).contains(&luts),
        "{luts} LUTs, and {luts_of_abc} with ABC"
    );
    let mapped =
        "read_verilog ours.v; read_verilog -defer +/ice40/cells_sim.v; hierarchy -top accumulator";
    assert!(sandbox.are_equivalent("read_verilog accumulator.v", mapped));
}

#[test]
fn abc_and_icarus_read_the_written_verilog() {
    let (Some(sandbox), Some(_)) = (equivalence::sandbox(), testing::program("iverilog")) else {
        return;
    };
    sandbox.write(
        "wide.v",
        "module wide (input c, input [299:0] x, input [131:130] k, output reg [0:199] q, output y);
           reg [149:0] r;
           always @(posedge c) {q, r} <= {x[199:0] & r, x[299:150]};
           assign y = x[299] & k[131] | x[128] & k[130];
         endmodule",
    );
    // These names of buses have to be escaped.
    sandbox.write(
        "escaped.v",
        r"module escaped (input c, input [2:0] \a.b , output reg [1:0] do, output [1:0] bit);
            always @(posedge c, posedge \a.b [2]) if (\a.b [2]) do <= 1; else do <= {\a.b [0], ^do};
            assign bit = {\a.b [1], do[0] & \a.b [0] | do[1]};
          endmodule",
    );
    for source in [
        "mailbox.v",
        "timer.sv",
        "wide.v",
        "escaped.v",
        "alu.blif",
        "decoder.pla",
    ] {
        for target in ["out.v", "out.aig"] {
            sandbox
                .run(&format!("{source} --op or --write {target}"))
                .success();
        }
        let compiled = attempt(
            sandbox
                .program("iverilog")
                .args(["-o", "compiled", "out.v"]),
        );
        assert_eq!(compiled.unwrap(), "", "{source}");
        // ABC names and orders the pins of a box in its own way.
        let (script, expected) = match source {
            "mailbox.v" => ("read out.v; print_stats", "lat =   32"),
            _ => ("dsec out.aig out.v", "Networks are equivalent"),
        };
        let script = match sandbox.read("out.v").contains("always") {
            true => script.to_owned(),
            false => script.replace("dsec", "cec"),
        };
        let said = sandbox.abc(&script);
        assert!(said.contains(expected), "{source}: {said}");
    }
    sandbox.run("escaped.v --op or --write out.v").success();
    assert!(sandbox.are_equivalent("read_verilog escaped.v", &reader("out.v")));
}

#[test]
fn every_fine_grained_cell_does_what_yosys_defines() {
    let Some(sandbox) = equivalence::sandbox() else {
        return;
    };
    sandbox.yosys("read_verilog -lib +/simcells.v; write_json cells.json");
    let cells = sandbox.json("cells.json")["modules"].take();
    let (mut outputs, mut instances) = (Vec::new(), String::new());
    for (name, cell) in cells.as_object().unwrap() {
        let name = name.trim_start_matches('\\');
        // The first is no Boolean function, and Verilog has no place for the second.
        if name == "$_TBUF_" || name == "$_FF_" {
            continue;
        }
        let output = name.replace('$', "out");
        instances += &format!(".subckt {name}");
        for (pin, port) in cell["ports"].as_object().unwrap() {
            let net = if port["direction"] == "output" {
                &output
            } else {
                pin
            };
            instances += &format!(" {pin}={net}");
        }
        instances += "\n";
        outputs.push(output);
    }
    assert!(outputs.len() >= 146, "{}", outputs.len());
    let (inputs, outputs) = (
        "A B C D E F G H I J K L M N O P R S T U V AD",
        outputs.join(" "),
    );
    let text = format!(".model all\n.inputs {inputs}\n.outputs {outputs}\n{instances}.end\n");
    sandbox.write("all.blif", text);

    let defined = "read_blif all.blif; techmap -autoproc -map +/simcells.v";
    for target in ["out.v", "out.blif"] {
        rebuild(&sandbox, "all.blif", target);
        assert!(sandbox.are_equivalent(defined, &reader(target)), "{target}");
    }
}

#[test]
fn mapped_netlists_come_back_equivalent() {
    let Some(sandbox) = equivalence::sandbox() else {
        return;
    };
    sandbox.save_signer();
    // The library's flip-flop has no initial value.
    sandbox.write(
        "mailbox.v",
        sandbox.read("mailbox.v").replace(" = 4'h9", ""),
    );
    sandbox.yosys(
        "read_verilog mailbox.v; synth; setattr -unset init; dfflibmap -liberty cells.lib; \
         abc -liberty cells.lib; opt_clean; write_verilog -noattr mapped.v; \
         write_blif -blackbox -gates mapped.blif",
    );
    sandbox.write(
        "mapped.v",
        sandbox.read("mapped.v")
            + "module signer(input [3:0] data, input valid, output [1:0] digest); endmodule",
    );
    let original = format!(
        "read_liberty -ignore_miss_func cells.lib; {}",
        mailbox("mapped.v")
    );
    for (source, target) in [("mapped.v", "out.blif"), ("mapped.blif", "out.v")] {
        sandbox.run(source).code(1).stderr(contains("--liberty"));
        rebuild(&sandbox, &format!("{source} --liberty cells.lib"), target);
        assert!(
            sandbox.are_equivalent(&original, &mailbox(target)),
            "{source}"
        );
    }

    sandbox.abc("read_lib cells.lib; read alu.blif; strash; map; write_blif alu-mapped.blif");
    assert!(sandbox.read("alu-mapped.blif").contains(".gate aoi21"));
    rebuild(&sandbox, "alu-mapped.blif --liberty cells.lib", "out.blif");
    assert!(
        sandbox
            .abc("cec alu.blif out.blif")
            .contains("Networks are equivalent")
    );
}

#[test]
fn a_library_cell_without_a_function_is_a_black_box() {
    let Some(sandbox) = equivalence::sandbox() else {
        return;
    };
    let body = "fuse f(.SENSE(a), .BLOWN(t)); nand2 g(.A(t), .B(a), .Y(y));";
    sandbox.write(
        "t.v",
        format!("module t(input a, output y); wire t;\n{body}\nendmodule"),
    );
    let outcome = sandbox.run("t.v --liberty cells.lib --write out.blif");
    outcome
        .success()
        .stderr(contains("t.v:2: ").and(contains("`fuse`, so it is a black box")));
    assert!(
        sandbox
            .read("out.blif")
            .contains(".subckt fuse SENSE=a BLOWN=t\n.cname f\n")
    );
}

#[test]
fn tristate_drivers_and_inout_ports_are_written_back() {
    let Some(sandbox) = equivalence::sandbox() else {
        return;
    };
    sandbox.write(
        "pads.v",
        "module pads (inout [1:0] pad, input a, b, drive, output seen);
           assign pad[0] = drive ? a ^ b : 1'bz;
           assign seen = pad[0] & pad[1];
         endmodule",
    );
    sandbox.run("pads.v --write out.v").success();
    let written = sandbox.read("out.v");
    assert!(written.contains("inout [1:0] pad;") && written.contains("assign pad[0] = drive ? "));
    assert!(!written.contains("assign pad[1]"));
    assert_eq!(
        optima(&sandbox.results("out.v")),
        optima(&sandbox.results("pads.v"))
    );
    let outcome = sandbox.run("pads.v --write out.blif").success();
    outcome.stderr(contains("only Verilog holds inout ports"));
    assert_eq!(
        sandbox.results("out.blif").len(),
        sandbox.results("pads.v").len()
    );
}

#[test]
fn truth_tables_serve_the_main_job_and_the_lab() {
    let sandbox = Sandbox::new();
    sandbox.write("tables/mux.truth", "11011000\n01101001\n");
    let expected = optima(&sandbox.results("mux.blif"));
    assert_eq!(
        optima(&sandbox.results("tables/mux.truth --outputs F0 --write out.aig")),
        expected
    );
    sandbox.run("dump tables/mux.truth --out dumped").success();
    assert!(!sandbox.csv("dumped/manifest.csv").is_empty());
    sandbox
        .run("bench tables")
        .success()
        .stdout(contains("mux"));
    if testing::abc().is_some() {
        let said = sandbox.abc("read_truth -xf tables/mux.truth; cec out.aig");
        assert!(said.contains("Networks are equivalent"), "{said}");
    }
}

#[test]
fn a_report_that_lists_no_declared_clocks_still_verifies() {
    let sandbox = Sandbox::new();
    let text = ".inputs a b\n.outputs q\n.clock c\n.latch d q re c 0\n.names a b d\n11 1\n.end";
    sandbox.write("t.blif", text);
    sandbox.run("t.blif --json report.json").success();
    let mut report = sandbox.json("report.json");
    assert_eq!(
        report["circuit"]["inputs"]
            .as_array_mut()
            .unwrap()
            .pop()
            .unwrap(),
        "c"
    );
    sandbox.write("report.json", report.to_string());
    sandbox.run("verify t.blif report.json").success();
}
