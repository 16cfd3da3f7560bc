//! `verify` on honest reports and tampered ones.

use assert_cmd::assert::Assert;
use predicates::prelude::*;
use predicates::str::{contains, is_match};
use serde_json::{Value, json};

use crate::sandbox::Sandbox;

/// Verifies the OR result of `circuit` with `changes` laid over it.
fn tampered(circuit: &str, changes: Value, options: &str) -> Assert {
    let sandbox = Sandbox::new();
    sandbox.write("or.pla", ".i 3\n.o 1\n1-- 1\n-1- 1\n--1 1\n");
    sandbox
        .run(&format!("{circuit} --op or --json report.json"))
        .success();
    let mut report = sandbox.json("report.json");
    for (key, value) in changes.as_object().unwrap() {
        report["results"][0][key] = value.clone();
    }
    sandbox.write("report.json", report.to_string());
    sandbox.run(&format!("verify {circuit} report.json {options}"))
}

#[test]
fn honest_reports_pass() {
    let sandbox = Sandbox::new();
    for options in [
        "",
        "--objective sum",
        "--objective balancedness",
        "--weights 0.3,0.7",
        "--target 0.2",
        "--method mus",
        "--method ljh",
        "--timeout 0",
    ] {
        sandbox
            .run(&format!("counter.bench --json report.json {options}"))
            .success();
        sandbox
            .run("verify counter.bench report.json --optimality")
            .success()
            .stdout(contains("confirmed by builtin-plain"));
    }
}

#[test]
fn an_invalid_partition_is_refuted_by_input_vectors() {
    tampered("mux.blif", json!({"a": [0, 1], "b": [2], "c": []}), "")
        .code(3)
        .stdout(is_match(r"WRONG.*\n  f=1 at s=. a=. b=.\n  f=0 at .*\n  f=0 at ").unwrap());
}

#[test]
fn wrong_bookkeeping_is_refused() {
    for changes in [
        json!({"cost": 0, "lower_bound": 0}),
        json!({"c": []}),
        json!({"c": [0, 7]}),
        json!({"a": [1, 2], "b": [2]}),
        json!({"support": [1, 2], "c": []}),
        json!({"status": "trivial"}),
        json!({"lower_bound": 0}),
        json!({"lower_bound": null}),
        json!({"status": "feasible", "lower_bound": null}),
        json!({"cost": 0.9999999995, "lower_bound": 0.9999999995}),
        json!({"disjointness": 0.1}),
        json!({"disjointness": 0.334}),
        json!({"same_as": 0}),
        json!({"status": "unknown", "a": [], "b": [], "c": [], "cost": null}),
        json!({"name": "g"}),
    ] {
        tampered("mux.blif", changes, "")
            .code(3)
            .stdout(contains("WRONG"));
    }
    for changes in [json!({"output": 5}), json!({"op": "xor"})] {
        tampered("mux.blif", changes, "")
            .code(3)
            .stdout(contains("WRONG").and(contains("MISSING")));
    }
}

#[test]
fn a_false_claim_of_optimality_takes_the_optimality_check() {
    for changes in [
        json!({"a": [0], "b": [1], "c": [2], "cost": 1, "lower_bound": 1, "disjointness": 0.333, "balancedness": 0}),
        json!({"status": "feasible", "a": [0], "b": [1], "c": [2], "cost": 1, "lower_bound": 0.9, "disjointness": 0.333, "balancedness": 0}),
        json!({"status": "none", "a": [], "b": [], "c": [], "cost": null, "lower_bound": null, "disjointness": null, "balancedness": null}),
    ] {
        tampered("or.pla", changes.clone(), "")
            .success()
            .stdout(contains("1 lower bound not checked"));
        tampered("or.pla", changes, "--optimality")
            .code(3)
            .stdout(contains("which the report rules out"));
    }
}

#[test]
fn none_within_a_target_does_not_show_that_there_is_none_at_all() {
    let sandbox = Sandbox::new();
    sandbox
        .run("mux.blif --op or --target 0 --json report.json --proofs proofs")
        .success();
    let mut report = sandbox.json("report.json");
    assert_eq!(report["results"][0]["status"], "none");
    for basis in ["--optimality", "--proofs proofs"] {
        let verify = |report: &Value| {
            sandbox.write("report.json", report.to_string());
            sandbox.run(&format!("verify mux.blif report.json {basis}"))
        };
        report["results"][0]["lower_bound"] = Value::Null;
        verify(&report).code(3);
        report["results"][0]
            .as_object_mut()
            .unwrap()
            .remove("lower_bound");
        verify(&report).success();
    }
}

#[test]
fn the_summary_gives_the_premises_that_the_report_chose() {
    let sandbox = Sandbox::new();
    sandbox.write("care.pla", ".i 3\n.o 1\n.ilb s a b\n1-- 1\n");
    for (options, premises) in [
        ("", "objective disjointness; no target; don't-cares ignored"),
        (
            "--weights 1,0.5 --target 0.5 --care care.pla",
            "objective weighted with weights 1,0.5; target 0.5; don't-cares in use, with care file \"care.pla\"",
        ),
    ] {
        let job = format!("mux.blif {options} --json report.json --proofs proofs");
        sandbox.run(&job).success();
        for basis in ["", "--proofs proofs"] {
            sandbox
                .run(&format!("verify mux.blif report.json {basis}"))
                .success()
                .stdout(contains(format!("premises: {premises}\n")));
        }
    }
}

#[test]
fn a_report_holds_for_other_gates_with_the_same_functions() {
    let sandbox = Sandbox::new();
    let ports = "INPUT(a)\nINPUT(b)\nINPUT(c)\nOUTPUT(f)\nOUTPUT(g)\nf = AND(a, b)\n";
    sandbox.write("first.bench", format!("{ports}g = AND(b, c)"));
    sandbox.write(
        "other.bench",
        format!("{ports}h = OR(a, b)\ng = AND(h, b, c)"),
    );
    sandbox.run("first.bench --json report.json").success();
    assert_eq!(sandbox.json("report.json")["results"][3]["same_as"], 0);
    for (circuit, count) in [("first", 0), ("other", 1)] {
        sandbox
            .run(&format!("verify {circuit}.bench report.json"))
            .success()
            .stdout(contains("cone and same_as not checked").count(count));
    }
}

#[test]
fn a_missing_result_is_noticed() {
    let sandbox = Sandbox::new();
    sandbox
        .run("counter.bench --outputs 4-6 --json whole.json")
        .success();
    sandbox
        .run("verify counter.bench whole.json")
        .success()
        .stdout(contains("covers 3 of"));
    // One result, all of an output, all of an operator, and one of a report that states no selection.
    for (lost, states_selection) in [
        (&[4][..], true),
        (&[6, 7, 8], true),
        (&[0, 3, 6], true),
        (&[4], false),
    ] {
        let mut report = sandbox.json("whole.json");
        for &position in lost.iter().rev() {
            report["results"].as_array_mut().unwrap().remove(position);
        }
        if !states_selection {
            report.as_object_mut().unwrap().remove("selection");
        }
        sandbox.write("cut.json", report.to_string());
        sandbox
            .run("verify counter.bench cut.json")
            .code(3)
            .stdout(contains("MISSING").count(lost.len()));
    }
}

#[test]
fn a_report_of_another_circuit_or_version_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.run("mux.blif --json report.json").success();
    sandbox
        .run("verify alu.blif report.json")
        .code(3)
        .stderr(contains("3 inputs"));
    sandbox.write("later.json", r#"{"schema": 2}"#);
    sandbox
        .run("verify mux.blif later.json")
        .code(1)
        .stderr(contains("schema 2"));
    sandbox.write("cut.json", "{\n\"schema\": 1,");
    sandbox
        .run("verify mux.blif cut.json")
        .code(1)
        .stderr(contains("cut.json:2:").and(contains("EOF")));
}
