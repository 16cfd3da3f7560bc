//! Verilog's `x`: as 0, as a don't-care, and in comparisons.

use predicates::prelude::*;
use predicates::str::contains;
use serde_json::json;

use crate::sandbox::Sandbox;

/// Only three codes matter, and on those `y` is `code[0] | code[1]`.
const DECODER: &str = "module t(input [2:0] code, output reg y);
  always @* case (code)
    3'b001, 3'b010: y = 1;
    3'b000: y = 0;
    default: y = 'bx;
  endcase
endmodule";

fn with_design(text: &str) -> Option<Sandbox> {
    let sandbox = Sandbox::with(&["yosys"])?;
    sandbox.write("t.v", text);
    Some(sandbox)
}

#[test]
fn an_assigned_x_is_zero_with_a_note_unless_it_is_made_free() {
    let Some(sandbox) = with_design(DECODER) else {
        return;
    };
    let (inputs, as_zero) = ("code[0] code[1] code[2]", |x| usize::from(x == 1 || x == 2));
    let note = sandbox.assert_reads("t.v", inputs, as_zero);
    assert!(note.contains("t.v:2: an assigned x is read as 0; --undefined free"));
    assert_eq!(
        sandbox.assert_reads("t.v --undefined zero", inputs, as_zero),
        ""
    );
    let free = &sandbox.results("t.v --undefined free --op or")[0];
    assert_eq!(
        (&free["support"], &free["cost"]),
        (&json!([0, 1]), &json!(0))
    );
    sandbox
        .run("t.v --undefined free --dont-cares ignore")
        .code(2);
    sandbox
        .run("mailbox.v --outputs 0")
        .success()
        .stderr(contains("--undefined").not());
}

#[test]
fn stored_files_say_that_x_was_free() {
    let Some(sandbox) = with_design(DECODER) else {
        return;
    };
    sandbox.script("depqbf", "echo s cnf -1");
    for made in [
        "t.v --json report.json --proofs proofs",
        "dump t.v --out dumped --proofs",
        "compare t.v --solvers depqbf --out race",
    ] {
        sandbox
            .run(&format!("{made} --undefined free --op or"))
            .success();
    }
    sandbox
        .run("verify t.v report.json --proofs proofs")
        .success()
        .stdout(contains("Verilog's x is a don't-care"));
    sandbox
        .run("verify t.v report.json --undefined zero")
        .code(3);
    for again in [
        "certify dumped",
        "suite race --out set --proofs",
        "certify set",
    ] {
        sandbox.run(again).success();
    }
    assert_eq!(sandbox.csv("set/manifest.csv")[0]["undefined"], "free");
}

#[test]
fn a_free_x_changes_no_register() {
    let Some(sandbox) = with_design(
        "module t(input clock, reset, input [1:0] s, input a, output logic y, output reg held, q, output w);
           wire pick = s[1] ? 1'bx : s[0];
           reg [1:0] words [0:1];
           always_comb case (pick) 1'b0: y = a; 1'b1: y = ~a; endcase
           always @* if (s[0]) held = a;
           always @(posedge clock, negedge reset) if (!reset) q <= 0; else if (pick) q <= a;
           always @(posedge clock) words[pick] <= {a, a};
           assign w = words[0][0];
         endmodule",
    ) else {
        return;
    };
    for undefined in ["zero", "free"] {
        let job =
            format!("t.v --undefined {undefined} --op xor --json {undefined}.json --write out.v");
        sandbox.run(&job).success();
        assert!(sandbox.read("out.v").contains("negedge reset"));
    }
    let [zero, free] = ["zero.json", "free.json"].map(|file| sandbox.json(file));
    assert_eq!(zero["circuit"]["inputs"], free["circuit"]["inputs"]);
    let support = |name: &str| {
        let mut results = free["results"].as_array().unwrap().iter();
        results.find(|it| it["name"] == name).unwrap()["support"].clone()
    };
    // `y` is x while `s[1]` is 1. The register and the memory keep their values then.
    assert_eq!(support("y"), json!([2, 4]));
    assert_eq!(support("q_next"), json!([2, 3, 4, 6]));
    assert_eq!(support("words[0][0]_next"), json!([2, 3, 4, 7]));
}

#[test]
fn a_variable_that_complete_cases_assign_is_no_state_under_a_free_x() {
    let Some(sandbox) = with_design(
        "module t(input e, s, a, output reg y, z, one); reg spare;
           always @* begin
             y = 0;
             if (e) begin case (s) 1'b0: spare = a; 1'b1: spare = ~a; endcase y = spare; end
           end
           always @* case (s) 1'b0: z <= a; 1'b1: z <= e; endcase
           always @* (* parallel_case *) case (s) 1'b0: one = 1; 1'b1: one = 1; endcase
         endmodule",
    ) else {
        return;
    };
    sandbox.assert_reads("t.v --undefined free", "e s a", |x| {
        let [e, s, a] = [0, 1, 2].map(|at| x >> at & 1);
        e & (s ^ a) | [a, e][s] << 1 | 4
    });
}

#[test]
fn nothing_equals_x() {
    let Some(sandbox) = Sandbox::with(&["yosys"]) else {
        return;
    };
    let write = |body: &str| {
        let text = format!(
            "module t(input [1:0] s, output reg y);\nlocalparam P = 2'b1?;\nalways @* {body}\nendmodule"
        );
        sandbox.write("t.v", text);
    };
    for (body, ones) in [
        (
            "case (s) P, 2'b00: y = 1; 2'b11: y = 1; default: y = 0; endcase",
            0b1001,
        ),
        (
            "casez (s) 2'b1x: y = 0; P: y = 1; default: y = 0; endcase",
            0b1100,
        ),
        ("if (s == 2'b1x) y = 1; else y = 0;", 0),
        ("if (s != 2'b1x) y = 1; else y = 0;", 0b0011),
    ] {
        write(body);
        let warnings = sandbox.assert_reads("t.v", "s[0] s[1]", |s| ones >> s & 1);
        assert_eq!(
            warnings.contains("t.v:3: an item of this case"),
            body.starts_with("case")
        );
    }
    write("case (2'b10) 2'b1x: y = 0; default: y = s[0]; endcase");
    sandbox.run("t.v").code(1).stderr(contains(
        "t.v:3: this case statement has a constant selector",
    ));
}

#[test]
fn a_tristate_driver_survives_the_rewriting_or_the_design_is_refused() {
    let Some(sandbox) = Sandbox::with(&["yosys"]) else {
        return;
    };
    for (driver, is_procedural) in [
        ("assign pad = e ? a : 1'bz;", false),
        (
            "reg r; always @* if (e) r = a; else r = 1'bz; assign pad = r;",
            true,
        ),
    ] {
        sandbox.write(
            "t.v",
            format!("module t(input a, e, output pad);\n{driver}\nendmodule"),
        );
        match sandbox
            .run("t.v --undefined free --write out.v")
            .try_success()
        {
            Ok(_) => assert!(sandbox.read("out.v").contains(" : 1'bz;")),
            Err(refusal) => {
                assert!(is_procedural && sandbox.has_yosys_before(69));
                let message = contains("t.v:2: Yosys 0.").and(contains("would lose a z"));
                refusal.assert().code(1).stderr(message);
            }
        }
    }
}
