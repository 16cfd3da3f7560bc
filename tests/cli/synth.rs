//! `synth`, from the file that is read to those that are written.

use std::process::Stdio;

use assert_cmd::assert::OutputAssertExt;
use predicates::prelude::*;
use predicates::str::contains;
use serde_json::{Value, json};

use crate::sandbox::{Sandbox, signal, wait_until};
use crate::{equivalence, generate, testing};

/// It is the input `a` wherever it matters.
const OPEN: &str = ".i 3\n.o 1\n.ilb a b c\n.ob f\n111 1\n100 1\n110 -\n101 -\n.e\n";

/// The summary of a short run that must succeed.
#[track_caller]
fn synth(sandbox: &Sandbox, arguments: &str) -> Value {
    let outcome = sandbox
        .run(&format!("synth {arguments} --effort 0.02 --json -"))
        .success();
    serde_json::from_slice(&outcome.get_output().stdout).unwrap()
}

fn figure(summary: &Value, when: &str, what: &str) -> u64 {
    summary[when][what].as_u64().unwrap()
}

#[test]
fn dont_cares_are_used_unless_ignored() {
    let sandbox = Sandbox::new();
    sandbox.write("open.pla", OPEN);
    sandbox
        .run("synth open.pla --out out.blif")
        .success()
        .stdout(contains("out.blif: 5 → 0 ANDs, 3 → 0 levels").and(contains("on its care set")));
    assert_eq!(sandbox.results("out.blif")[0]["support"], json!([0]));
    let summary = synth(&sandbox, "open.pla --out out.blif --dont-cares ignore");
    assert_eq!(summary["dont_cares"], "ignore");
    assert_eq!(sandbox.results("out.blif")[0]["support"], json!([0, 1, 2]));
}

#[test]
fn a_care_circuit_opens_any_format() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "care.blif",
        ".model care\n.inputs s a b\n.outputs c\n.names s c\n1 1\n.end\n",
    );
    let summary = synth(&sandbox, "mux.blif --care care.blif --out out.aag");
    assert_eq!(summary["after"], json!({"ands": 0, "depth": 0}));
}

#[test]
fn abc_finds_each_result_equal_and_of_the_stated_size() {
    let Some(_) = testing::abc() else { return };
    let sandbox = Sandbox::new();
    let mut circuits = vec![
        "alu.blif".to_string(),
        "counter.bench".into(),
        "adder.aig".into(),
    ];
    circuits.extend(generate::circuits(&sandbox, &[7, 8, 9]));
    for (circuit, goal) in circuits.iter().zip(["area", "depth"].iter().cycle()) {
        let summary = synth(&sandbox, &format!("{circuit} --goal {goal} --out out.aig"));
        let said = sandbox.abc(&format!("read out.aig; print_stats; cec -n {circuit}"));
        assert!(
            said.contains("Networks are equivalent"),
            "{circuit}: {said}"
        );
        let [ands, depth] = ["ands", "depth"].map(|what| figure(&summary, "after", what));
        let said = said.replace(' ', "");
        assert!(
            said.contains(&format!("and={ands}lev={depth}")),
            "{circuit}: {said}"
        );
        assert!(depth <= figure(&summary, "before", "depth"));
        assert!(*goal == "depth" || ands <= figure(&summary, "before", "ands"));
    }
}

#[test]
fn latches_clocks_and_boxes_stay() {
    let Some(sandbox) = equivalence::sandbox() else {
        return;
    };
    sandbox.save_signer();
    for (target, goal) in [("out.v", "area"), ("out.blif", "depth")] {
        let summary = synth(&sandbox, &format!("mailbox.v --goal {goal} --out {target}"));
        assert_ne!(summary["before"], summary["after"]);
        let designs = ["mailbox.v", target].map(equivalence::mailbox);
        assert!(sandbox.are_equivalent(&designs[0], &designs[1]), "{target}");
    }
}

#[test]
fn the_goal_and_the_levels_steer_the_trade() {
    let sandbox = Sandbox::new();
    let run = |options: &str| synth(&sandbox, &format!("adder.aig --out out.aig {options}"));
    let [area, depth] = ["--levels 100", "--goal depth"].map(run);
    assert!(figure(&depth, "after", "depth") < figure(&area, "after", "depth"));
    assert!(figure(&area, "after", "ands") < figure(&depth, "after", "ands"));
    let warnings = run("--goal depth --levels 1")["warnings"].to_string();
    assert!(warnings.contains("--levels asks for 1"), "{warnings}");
}

#[test]
fn runs_repeat_exactly_under_each_method() {
    let sandbox = Sandbox::new();
    for method in ["optimum", "mus", "ljh"] {
        let written = [1, 3].map(|jobs| {
            let options = format!("--method {method} --jobs {jobs}");
            let summary = synth(&sandbox, &format!("decoder.pla --out out.blif {options}"));
            assert_eq!(
                [&summary["method"], &summary["ending"]],
                [method, "finished"]
            );
            sandbox.read("out.blif")
        });
        assert_eq!(written[0], written[1]);
        assert!(written[0].contains(".outputs ram rom uart timer wait fault"));
    }
}

#[test]
fn a_time_out_writes_the_best_so_far() {
    let sandbox = Sandbox::new();
    let run = sandbox.run("synth alu.blif --out out.blif --effort 1e6 --timeout 2 --json run.json");
    run.success().stdout(contains("the time-out struck"));
    assert_eq!(sandbox.json("run.json")["ending"], "timeout");
    assert_eq!(synth(&sandbox, "out.blif --out again.aig")["schema"], 1);
}

/// Whether the process has a handler for SIGINT.
#[cfg(target_os = "linux")]
fn catches_interrupts(id: u32) -> bool {
    let status = std::fs::read_to_string(format!("/proc/{id}/status")).unwrap();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigCgt:"));
    u64::from_str_radix(mask.unwrap().trim(), 16).unwrap() >> (libc::SIGINT - 1) & 1 == 1
}

#[test]
#[cfg(target_os = "linux")]
fn an_interrupt_writes_the_best_so_far() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command("synth alu.blif --out out.blif --effort 1e6 --json run.json");
    let child = command.stdout(Stdio::piped()).spawn().unwrap();
    wait_until("the circuit is read", || catches_interrupts(child.id()));
    signal(&child, libc::SIGINT);
    let outcome = child.wait_with_output().unwrap().assert();
    outcome.code(130).stdout(contains("interrupted"));
    assert_eq!(sandbox.json("run.json")["ending"], "interrupted");
    assert_eq!(
        sandbox.results("out.blif").len(),
        sandbox.results("alu.blif").len()
    );
}

#[test]
fn the_picture_has_the_steps_of_the_selected_outputs_and_names_stay_text() {
    let Some(sandbox) = Sandbox::with(&["dot"]) else {
        return;
    };
    let text = ".model m\n.inputs <b> \"&x c\\N\n.outputs f g\n\
        .names <b> \"&x f\n10 1\n01 1\n.names f c\\N g\n11 1\n.end\n";
    sandbox.write("odd.blif", text);
    let drawn = |outputs: &str| {
        synth(
            &sandbox,
            &format!("odd.blif --out out.aig --dot steps.dot --outputs {outputs}"),
        );
        equivalence::attempt(sandbox.program("dot").args(["-Tsvg", "steps.dot"])).unwrap()
    };
    let both = drawn("f,g");
    for shown in [">XOR<", ">AND<", "&lt;b&gt;", "&quot;&amp;x", "c\\N"] {
        assert!(both.contains(shown), "{shown} in {both}");
    }
    assert!(!drawn("f").contains(">AND<"));
}

#[test]
fn mistakes_are_reported_before_the_work() {
    let sandbox = Sandbox::new();
    for (options, code, cause) in [
        ("--out alu.blif", 1, "is not overwritten"),
        ("--out out.txt", 1, "out.txt"),
        ("--out absent/out.aig", 1, "absent"),
        ("--out out.aig --json - --dot -", 2, "cannot both"),
        ("--out out.aig --dot out.dot --outputs nosuch", 1, "nosuch"),
    ] {
        let outcome = sandbox.run(&format!("synth alu.blif --effort 1e6 {options}"));
        outcome.code(code).stderr(contains(cause));
    }
}
