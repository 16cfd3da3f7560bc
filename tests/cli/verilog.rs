//! Reading Verilog: what reaches Yosys, and what comes back when it fails.

use predicates::prelude::*;
use predicates::str::contains;
use serde_json::{Value, json};

use crate::sandbox::Sandbox;

const GATE: &str = "module gate(input a, b, output y); assign y = a & b; endmodule\n";

/// The report's `circuit`; each argument is passed whole.
#[track_caller]
fn circuit(sandbox: &Sandbox, arguments: &[&str]) -> Value {
    let output = sandbox
        .command("--json -")
        .args(arguments)
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    serde_json::from_slice::<Value>(&output.stdout).unwrap()["circuit"].take()
}

#[test]
fn without_yosys_the_error_says_what_to_install() {
    let sandbox = Sandbox::new();
    sandbox
        .run("mailbox.v")
        .code(1)
        .stderr(contains("apt install yosys"));
}

#[test]
fn a_yosys_that_hangs_or_crashes_is_an_error() {
    let sandbox = Sandbox::new();
    sandbox.script("yosys", "echo $$ >> pids; exec sleep 1000");
    for limit in ["--yosys-timeout", "--timeout"] {
        let outcome = sandbox.run(&format!("mailbox.v {limit} 0.5"));
        outcome
            .code(1)
            .stderr(contains("mailbox.v: Yosys did not finish"));
    }
    sandbox.assert_scripts_ended();
    for (script, cause) in [
        ("kill -SEGV $$", "signal 11"),
        ("echo std::bad_alloc >&2; exit 134", "limit of 4096 MiB"),
        ("exit 0", "cannot run Yosys"),
    ] {
        sandbox.script("yosys", script);
        sandbox.run("mailbox.v").code(1).stderr(contains(cause));
    }
}

#[test]
fn names_of_files_and_modules_are_never_script_text() {
    let Some(sandbox) = Sandbox::with(&["yosys"]) else {
        return;
    };
    let odd = "x;write_json${IFS}ran#\"*";
    let file = "a b; write_json ran #/[x]*\"' `v\n!touch ran.v";
    sandbox.write(
        file,
        format!("{GATE}module \\{odd} (input p, output q); assign q = p; endmodule"),
    );
    let before = sandbox.files_in(".");
    assert_eq!(
        circuit(&sandbox, &[file, "--top", odd])["inputs"],
        json!(["p"])
    );
    assert_eq!(
        circuit(&sandbox, &[file, "--top", "gate"])["inputs"],
        json!(["a", "b"])
    );
    for top in ["gate; write_json ran", "gate\nwrite_json ran", "absent"] {
        let output = sandbox.command("--top").args([top, file]).output().unwrap();
        assert_eq!(output.status.code(), Some(1));
        assert!(String::from_utf8_lossy(&output.stderr).contains("--top"));
    }
    assert_eq!(sandbox.files_in("."), before);
}

#[test]
fn the_top_is_the_module_that_nothing_instantiates() {
    let Some(sandbox) = Sandbox::with(&["yosys"]) else {
        return;
    };
    let top = "module top(input p, output q); gate g(p, ~p, q); endmodule\n";
    sandbox.write("t.v", format!("{GATE}{top}"));
    sandbox
        .run("t.v")
        .success()
        .stderr(contains("warning").not());
    assert_eq!(circuit(&sandbox, &["t.v"])["outputs"], json!(["q"]));
    sandbox.write(
        "t.v",
        format!("{GATE}{top}{}", GATE.replace("gate", "spare")),
    );
    let outcome = sandbox.run("t.v").success();
    outcome.stderr(contains(
        "`spare` is not used; the top is `top` (see --top)",
    ));
}

#[test]
fn modules_in_other_files_count_when_the_top_is_chosen() {
    let Some(sandbox) = Sandbox::with(&["yosys"]) else {
        return;
    };
    let through = |name: &str, inner: &str| {
        format!("module {name}(input p, b, output q); {inner} u(p, b, q); endmodule\n")
    };
    sandbox.write("middle.v", through("middle", "gate"));
    let top = through("top", "middle");
    for text in [format!("{GATE}{top}"), format!("{top}{GATE}")] {
        sandbox.write("t.v", text);
        sandbox
            .run("t.v")
            .success()
            .stderr(contains("warning").not());
        assert_eq!(circuit(&sandbox, &["t.v"])["outputs"], json!(["q"]));
    }
}

#[test]
fn a_loop_variable_that_blocks_share_is_no_conflict() {
    let Some(sandbox) = Sandbox::with(&["yosys"]) else {
        return;
    };
    sandbox.write(
        "t.v",
        "module t(input c, e, input [1:0] a, output reg [1:0] p, q, r);
           integer i;
           always @(posedge c) if (e) for (i = 0; i < 2; i = i + 1) p[i] <= a[1 - i];
           always @(posedge c) for (i = 0; i < 2; i = i + 1) q[i] <= ~a[i];
           always @* for (i = 0; i < 2; i = i + 1) r[i] = p[i] & q[1 - i];
         endmodule",
    );
    assert_eq!(
        circuit(&sandbox, &["t.v"])["inputs"],
        json!(["c", "e", "a[0]", "a[1]", "p[0]", "p[1]", "q[0]", "q[1]"])
    );
}

#[test]
fn includes_memory_files_and_modules_are_found_beside_the_file() {
    let Some(sandbox) = Sandbox::with(&["yosys"]) else {
        return;
    };
    sandbox.write("rtl/gate.v", GATE);
    sandbox.write("rtl/table.hex", "0 1 1 1");
    sandbox.write("width.vh", "`define WIDTH 2");
    sandbox.write(
        "rtl/top.v",
        "`include \"../width.vh\"
         module top(input [`WIDTH-1:0] x, input k, output y);
           reg rom [0:3];
           initial $readmemh(\"table.hex\", rom);
           gate g(rom[x], k, y);
         endmodule",
    );
    let result = &sandbox.results("rtl/top.v --op and")[0];
    assert_eq!(
        (&result["support"], &result["cost"]),
        (&json!([0, 1, 2]), &json!(0))
    );
}

#[test]
fn a_v_file_may_be_in_either_language() {
    let Some(sandbox) = Sandbox::with(&["yosys"]) else {
        return;
    };
    for ports in ["input do, bit", "input logic a, b"] {
        sandbox.write(
            "t.v",
            format!("module t({ports}, output y); assign y = 1; endmodule"),
        );
        assert_eq!(
            circuit(&sandbox, &["t.v"])["inputs"]
                .as_array()
                .unwrap()
                .len(),
            2
        );
    }
}

#[test]
fn the_logic_arrives_unoptimised() {
    let Some(sandbox) = Sandbox::with(&["yosys"]) else {
        return;
    };
    sandbox.write(
        "t.v",
        "module t(input c, a, b, k, output y, output reg p, q);
           assign y = (a & b & k) | (a & b & ~k);
           always @(posedge c) {p, q} <= {a, a};
         endmodule",
    );
    assert_eq!(
        circuit(&sandbox, &["t.v"])["inputs"],
        json!(["c", "a", "b", "k", "p", "q"])
    );
    let result = &sandbox.results("t.v --outputs y --op and --halves")[0];
    assert_eq!(
        (&result["support"], &result["cone"]["ands"]),
        (&json!([1, 2]), &json!(4))
    );
}

#[test]
fn a_bad_design_gets_file_line_and_cause() {
    let Some(sandbox) = Sandbox::with(&["yosys"]) else {
        return;
    };
    sandbox.write(
        "my rtl/broken.v",
        "module broken(input a, output y);\n\nassign y = ;\nendmodule",
    );
    sandbox.write(
        "my rtl/torn.v",
        "module torn #(parameter N = 3) (input p, output q);
           wire [N - 1:0] a = {~p, p};
           assign a[1] = 0, q = ^a;
         endmodule",
    );
    for (body, place, cause) in [
        ("assign y = a &;", "t.v:3:", "syntax error"),
        ("logic l;\nassign y = a &;", "t.v:4:", "syntax error"),
        ("broken u(a, y);", "broken.v:3:", "syntax error"),
        ("assign y = a; /*", "t.v:4:", "end of file"),
        ("absent u(a, y);", "t.v:3:", "absent"),
        ("`include \"absent.vh\"", "t.v:3:", "absent.vh"),
        ("assign y = `ABSENT;", "t.v:3:", "ABSENT"),
        ("assign y = a & y;", "t.v:3:", "cycle through net `y`"),
        (
            "assign y = a & b;\nassign y = a | b;",
            "t.v:",
            "`y` has two drivers",
        ),
        ("assign y = a;\nassign y = b;", "t.v:2:", "two drivers"),
        ("assign y = a & b;\nassign y = 0;", "t.v:", "two drivers"),
        ("assign y = a;\nassign y = 0;", "t.v:2:", "two drivers"),
        ("assign a = ~b, y = a & b;", "t.v:", "`a` has two drivers"),
        ("torn #(2) u(a, y);", "torn.v:2:", "`a[1]` has two drivers"),
        ("assign y = {a, b, a} ** {b, a};", "t.v:3:", "$pow"),
    ] {
        let text = format!("// first\nmodule t(input a, b, output y);\n{body}\nendmodule\n");
        sandbox.write("my rtl/t.v", text);
        let output = sandbox.command("").arg("my rtl/t.v").output().unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(1), "{body}");
        assert!(
            said.contains(&format!("error: my rtl/{place}")) && said.contains(cause),
            "{said}"
        );
        assert!(!said.contains("bidec-pipe.v") && sandbox.files_in("tmp").is_empty());
    }
}

#[test]
fn a_comparison_is_not_resumed_after_an_included_file_changed() {
    let Some(sandbox) = Sandbox::with(&["yosys"]) else {
        return;
    };
    sandbox.write(
        "t.v",
        "module t(input a, b, output y); gate g(a, b, y); endmodule",
    );
    let compare = "compare t.v --solvers builtin --out results";
    for gate in [GATE, GATE] {
        sandbox.write("gate.v", gate);
        sandbox.run(compare).success();
    }
    sandbox.write("gate.v", GATE.replace('&', "|"));
    sandbox.run(compare).code(1).stderr(contains("circuits"));
}
