//! Mapped Verilog netlists, as place-and-route tools write them.

use predicates::prelude::*;
use predicates::str::contains;

use crate::equivalence::{self, attempt};
use crate::sandbox::Sandbox;
use crate::testing;

const MORE_CELLS: &str = "library(more) {
  type(nibble) { bit_from : 0; bit_to : 1; }
  cell(inhibit) {
    pg_pin(VCC) { pg_type : primary_power; }
    pin(OUT) { direction : output; function : B & !A; }
    pin(B) { direction : input; }
    pin(A) { direction : input; }
  }
  cell(store) {
    pg_pin(VCC) { pg_type : primary_power; }
    bus(AT) { bus_type : nibble; direction : input; }
    pin(WORD) { direction : output; }
  }
  cell(damaged) { pin(Y) { direction : output; function : \"A +\"; } }
  cell(preferring_set) {
    ff(IQ, IQN) { clocked_on : CK; next_state : D; clear : R; preset : S;
                  clear_preset_var1 : H; clear_preset_var2 : H; }
    pin(CK, D, R, S) { direction : input; }
    pin(Q) { direction : output; function : IQ; }
    pin(QN) { direction : output; function : IQN; }
  }
}";
const LIBRARIES: &str = "t.v --liberty cells.lib --liberty more.lib";

fn with_libraries() -> Option<Sandbox> {
    let sandbox = equivalence::sandbox()?;
    sandbox.write("more.lib", MORE_CELLS);
    Some(sandbox)
}

#[test]
fn power_pins_fillers_macros_and_several_libraries_are_read() {
    let Some(sandbox) = with_libraries() else {
        return;
    };
    sandbox.write(
        "t.v",
        "module t(inout VCC, input a, b, output y); supply0 VSS; wire n, word;
           tap t0(); tap t1(.VCC(VCC), .VSS(VSS));
           store s(.VCC(VCC), .AT({a, n}), .WORD(word));
           nand2 g(.VCC(VCC), .VSS(VSS), .A(a), .B(b), .Y(n));
           inhibit h(y, word, b);
         endmodule",
    );
    let warnings = sandbox.assert_reads(LIBRARIES, "VCC a b word", |x| {
        let [a, b, word] = [1, 2, 3].map(|at| x >> at & 1);
        word & !b | (1 - (a & b)) << 1 | a << 2
    });
    assert!(warnings.contains("t.v:2: 2 instances of `tap` have no signal pin"));
    assert!(warnings.contains("t.v:3: ") && warnings.contains("`store`, so it is a black box"));

    sandbox.write("t.v", "module t(output y); damaged d(.Y(y)); endmodule");
    let cause = contains("more.lib:14: the circuit uses cell `damaged`");
    sandbox.run(LIBRARIES).code(1).stderr(cause);
}

#[test]
fn a_written_flip_flop_does_what_the_library_says_under_clear_and_preset() {
    let (Some(sandbox), Some(_)) = (with_libraries(), testing::program("iverilog")) else {
        return;
    };
    sandbox.write(
        "t.v",
        "module t(input c, d, r, s, output q, qn); preferring_set f(c, d, r, s, q, qn); endmodule",
    );
    sandbox.write(
        "bench.v",
        r#"module bench; reg r = 0, s = 0; wire q, qn; t t(1'b0, 1'b0, r, s, q, qn);
             task show(input [1:0] both); begin #1 {r, s} = both; #1 $write("%b%b ", q, qn); end endtask
             initial begin show(2'b10); show(2'b11); show(2'b01); show(2'b11); end
           endmodule"#,
    );
    sandbox.run(&format!("{LIBRARIES} --write out.v")).success();
    attempt(sandbox.program("iverilog").args(["bench.v", "out.v"])).unwrap();
    assert_eq!(
        attempt(sandbox.program("vvp").arg("a.out")).unwrap(),
        "01 11 10 11 "
    );
    sandbox
        .run(&format!("{LIBRARIES} --write out.blif"))
        .success();
    let blif = sandbox.read("out.blif");
    assert!(blif.contains(".names r s q_clear\n10 1\n") && blif.contains("S=s R=q_clear"));
}

#[test]
fn the_lines_that_are_suggested_for_an_undefined_module_declare_it() {
    let Some(sandbox) = Sandbox::with(&["yosys"]) else {
        return;
    };
    for (instance, is_register) in [
        ("dff f(.RN(a), .SN(1'b1), .CK(c), .D(b), .Q(y));", true),
        ("dff f(c, y, b);", true),
        ("mixer m(.pair({a, b}), .out(y));", false),
    ] {
        sandbox.write(
            "t.v",
            format!("module t(input c, a, b, output y);\n{instance}\nendmodule"),
        );
        let outcome = sandbox.run("t.v").code(1);
        let said = String::from_utf8(outcome.get_output().stderr.clone()).unwrap();
        let (message, lines) = said.split_once('\n').unwrap();
        assert!(message.contains("t.v:2: module") && message.contains("--source"));
        sandbox.write("guess.v", lines);
        sandbox.assert_reads("t.v --source guess.v", "c a b y", |x| match is_register {
            true => x >> 3 | (x >> 2 & 1) << 1,
            false => x >> 3 | (x >> 2 & 1) << 1 | (x >> 1 & 1) << 2,
        });
    }
}

#[test]
fn a_stored_report_of_a_netlist_verifies_though_its_nets_have_better_names() {
    let Some(sandbox) = Sandbox::with(&["yosys"]) else {
        return;
    };
    sandbox.copy_from("tests/stored/mapped");
    for netlist in ["netlist.v", "netlist.blif"] {
        let job = format!("{netlist} --liberty cells.lib");
        assert!(sandbox.read(&format!("{netlist}.json")).contains("$auto$"));
        sandbox
            .run(&format!("verify {job} {netlist}.json --proofs proofs"))
            .success();
        sandbox.run(&job).success().stdout(contains("$auto$").not());
    }
}
