//! `--proofs`, and `verify` with them.

use std::fs::{self, File};
use std::process::Stdio;

use assert_cmd::assert::OutputAssertExt;
use predicates::prelude::*;
use predicates::str::contains;
use serde_json::{Value, json};

use crate::sandbox::{Sandbox, checksum, fields, optima, results_in, signal, wait_until};

const SAVE: &str = "--json report.json --proofs proofs";

/// g repeats f on other inputs, h has an input that it ignores, and k is a wire.
const CIRCUIT: &str = ".model m\n.inputs s a b t c d\n.outputs f g h k
.names s a b f\n11- 1\n0-1 1\n.names t c d g\n11- 1\n0-1 1
.names a b c d t h\n11--1 1\n11--0 1\n--11- 1\n.names a k\n1 1\n.end\n";

fn proved(options: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("m.blif", CIRCUIT);
    sandbox.run(&format!("m.blif {options} {SAVE}")).success();
    sandbox
}

#[track_caller]
fn assert_certified(sandbox: &Sandbox, circuit: &str) {
    let count = results_in(&sandbox.json("report.json")).len();
    sandbox
        .run(&format!("verify {circuit} report.json --proofs proofs"))
        .success()
        .stdout(contains(format!(": {count} certified\n")));
}

/// Asserts that the result at `position` is refuted for `cause` once it has these `changes`.
#[track_caller]
fn assert_refuted(sandbox: &Sandbox, position: usize, changes: Value, cause: &str) {
    let mut report = sandbox.json("report.json");
    let result = &mut report["results"][position];
    for (key, value) in changes.as_object().unwrap() {
        result[key] = value.clone();
    }
    let named = format!(
        "WRONG: output {} {}, {}: ",
        result["output"],
        result["name"],
        result["op"].as_str().unwrap()
    );
    sandbox.write("changed.json", report.to_string());
    sandbox
        .run("verify m.blif changed.json --proofs proofs")
        .code(3)
        .stdout(contains(named).and(contains(cause)));
}

fn proof_of(sandbox: &Sandbox, position: usize) -> String {
    let report = sandbox.json("report.json");
    format!(
        "proofs/{}",
        report["results"][position]["proof"].as_str().unwrap()
    )
}

#[test]
fn every_objective_target_and_method_is_certified_with_the_results_of_a_plain_run() {
    let sandbox = Sandbox::new();
    for options in [
        "",
        "--objective sum",
        "--objective balancedness",
        "--weights 0.7,0.3",
        "--weights 0.25,1",
        "--weights 0,0",
        "--target 0.3",
        "--target 0.4 --objective sum",
        "--target 0",
        "--method mus",
        "--method ljh",
        "--solver builtin-plain --timeout 1000",
    ] {
        for circuit in ["alu.blif", "counter.bench", "decoder.pla"] {
            sandbox
                .run(&format!("{circuit} {options} {SAVE}"))
                .success();
            assert_certified(&sandbox, circuit);
            let plain = sandbox.results(&format!("{circuit} {options}"));
            assert_eq!(
                optima(&results_in(&sandbox.json("report.json"))),
                optima(&plain)
            );
            assert!(plain.iter().all(|result| result.get("proof").is_none()));
        }
    }
}

#[test]
fn repeated_cones_share_a_proof_and_threads_change_none() {
    let sandbox = proved("--op or --jobs 1");
    assert_certified(&sandbox, "m.blif");
    assert_eq!(proof_of(&sandbox, 0), proof_of(&sandbox, 1));
    let files = sandbox.files_in("proofs");
    assert_eq!(files.len(), 4);
    sandbox
        .run(&format!("m.blif --op or --jobs 2 {SAVE}"))
        .success();
    assert_eq!(sandbox.files_in("proofs"), files);
}

#[test]
fn the_optima_of_real_solvers_are_certified() {
    let Some(sandbox) = Sandbox::with(&["caqe", "depqbf"]) else {
        return;
    };
    for solver in ["caqe", "depqbf --encoding paper --objective sum"] {
        let job = format!("counter.bench --solver {solver} --no-fallback --query-timeout 100");
        sandbox.run(&format!("{job} {SAVE}")).success();
        assert_certified(&sandbox, "counter.bench");
        let results = results_in(&sandbox.json("report.json"));
        assert!(
            results
                .iter()
                .any(|result| solver.starts_with(result["solver"].as_str().unwrap()))
        );
    }
}

#[test]
fn making_a_proof_catches_a_solver_that_would_be_believed() {
    let sandbox = Sandbox::new();
    sandbox.script("depqbf", "echo s cnf 1; exit 10");
    let job = "mux.blif --op or --solver depqbf --bootstrap none";
    assert_eq!(sandbox.results(job)[0]["status"], "none");
    for (option, status) in [("", "optimal"), ("--no-fallback", "unknown")] {
        sandbox
            .run(&format!("{job} {option} {SAVE}"))
            .code(3)
            .stderr(contains("depqbf gave a wrong answer"));
        let results = results_in(&sandbox.json("report.json"));
        assert_eq!(
            json!(fields(&results, &["status", "retracted"])),
            json!([[status, "depqbf"]])
        );
        assert_certified(&sandbox, "mux.blif");
    }
}

#[test]
fn a_claim_beyond_the_proof_is_refuted() {
    let sandbox = proved("--op or");
    let worse =
        json!({"a": [1], "b": [4], "c": [2, 5], "cost": 2, "lower_bound": 2, "disjointness": 0.5});
    assert_refuted(&sandbox, 2, worse, "partition is not the one");
    let none = json!({"status": "none", "a": [], "b": [], "c": [], "cost": null, "lower_bound": null, "disjointness": null, "balancedness": null});
    assert_refuted(&sandbox, 0, none, "no partition costs less than 1");
    let cone = json!({"cone": {"ands": 2, "depth": 2}});
    assert_refuted(&sandbox, 0, cone, "it has 3 ANDs");
    let invalid = json!({"a": [0], "c": [1]});
    assert_refuted(&sandbox, 0, invalid, "partition is not the one");
    for support in [json!([1, 2, 4]), json!([1, 2, 3, 4, 5])] {
        assert_refuted(
            &sandbox,
            2,
            json!({ "support": support }),
            "the support is wrong",
        );
    }
    assert_refuted(&sandbox, 3, json!({"support": []}), "the support is wrong");

    // The heuristic's partition is valid, and its proof shows no bound.
    let sandbox = proved("--op or --method mus");
    assert_eq!(
        sandbox.json("report.json")["results"][0]["status"],
        "feasible"
    );
    for changes in [
        json!({"lower_bound": 1}),
        json!({"lower_bound": 0.5}),
        json!({"status": "optimal", "lower_bound": 1}),
    ] {
        assert_refuted(&sandbox, 0, changes, "no partition costs less than 0");
    }
}

#[test]
fn a_proof_does_not_carry_over_to_another_objective_or_target() {
    let sandbox = proved("--op or --outputs f --target 0");
    assert_certified(&sandbox, "m.blif");
    for (key, value, cause) in [
        ("target", json!(0.5), "claims more than its proof shows"),
        ("target", json!(null), "claims more than its proof shows"),
        ("objective", json!("balancedness"), "of another objective"),
    ] {
        let mut report = sandbox.json("report.json");
        report[key] = value;
        sandbox.write("changed.json", report.to_string());
        sandbox
            .run("verify m.blif changed.json --proofs proofs")
            .code(3)
            .stdout(contains(cause));
    }
}

#[test]
fn another_circuit_with_the_same_ports_is_refuted() {
    let sandbox = proved("--op or");
    sandbox.write("m.blif", CIRCUIT.replacen("0-1 1", "0-0 1", 1));
    assert_refuted(&sandbox, 0, json!({}), "of other logic");
    sandbox
        .run("verify m.blif report.json --proofs proofs")
        .stdout(contains("same_as is wrong").and(contains("2 certified, 2 refuted")));
    sandbox
        .run("verify mux.blif report.json --proofs proofs")
        .code(3);
}

#[test]
fn a_proof_that_is_damaged_swapped_or_gone_is_refuted() {
    let sandbox = proved("");
    let name = |position| json!({"proof": proof_of(&sandbox, position)["proofs/".len()..]});
    assert_refuted(&sandbox, 0, name(1), "of the operator and");
    assert_refuted(&sandbox, 0, name(6), "of other logic");
    assert_refuted(
        &sandbox,
        0,
        json!({"proof": "../m.proof"}),
        "not the name of a proof",
    );

    let file = proof_of(&sandbox, 0);
    let bytes = fs::read(sandbox.path(&file)).unwrap();
    let mut altered = bytes.clone();
    altered[bytes.len() / 2] ^= 1;
    for damaged in [&bytes[..bytes.len() - 1], &altered] {
        sandbox.write(&file, damaged);
        assert_refuted(&sandbox, 0, json!({}), "cut short or altered");
    }
    sandbox.write(&file, "");
    assert_refuted(&sandbox, 0, json!({}), "does not start as a proof");
    File::create(sandbox.path(&file))
        .unwrap()
        .set_len(1 << 33)
        .unwrap();
    assert_refuted(&sandbox, 0, json!({}), "has more than");
    fs::remove_file(sandbox.path(&file)).unwrap();
    assert_refuted(&sandbox, 0, json!({}), "cannot be read");
    fs::create_dir(sandbox.path(&file)).unwrap();
    assert_refuted(&sandbox, 0, json!({}), "no regular file");
}

#[test]
fn a_result_without_a_proof_keeps_its_status_and_is_counted_apart() {
    let sandbox = Sandbox::new();
    sandbox
        .run(&format!("mux.blif --op or --proof-timeout 0 {SAVE}"))
        .success()
        .stderr(contains("no proof of 1 result"));
    let results = results_in(&sandbox.json("report.json"));
    assert_eq!(
        json!(fields(&results, &["status", "proof", "proof_missing"])),
        json!([["optimal", null, "it was not finished in time"]])
    );
    let verify = || sandbox.run("verify mux.blif report.json --proofs proofs");
    verify().code(1).stdout(
        contains("NO PROOF: output 0 \"f\", or: it was not finished in time").and(contains(
            "0 certified, 0 refuted, 0 not fully checked, 1 without a proof",
        )),
    );
    sandbox.run("mux.blif --op or --json report.json").success();
    verify().code(1).stdout(contains("the run had no --proofs"));
    sandbox
        .run(&format!("mux.blif --op or --timeout 0 {SAVE}"))
        .success();
    verify()
        .success()
        .stdout(contains("0 certified, 1 with nothing to prove"));
}

#[test]
fn the_folder_has_a_format() {
    let sandbox = proved("");
    assert_eq!(sandbox.json("proofs/proofs.json"), json!({"format": 1}));
    for (marker, cause) in [
        (r#"{"format":2}"#, "it has format 2, and"),
        ("{\n\"format", "proofs.json:2: "),
    ] {
        sandbox.write("proofs/proofs.json", marker);
        for job in ["verify m.blif report.json", "m.blif"] {
            sandbox
                .run(&format!("{job} --proofs proofs"))
                .code(1)
                .stderr(contains(cause));
        }
    }
    sandbox
        .run("verify m.blif report.json --proofs bin")
        .code(1)
        .stderr(contains("no folder of proofs"));
    sandbox
        .run("verify m.blif report.json --proofs proofs --optimality")
        .code(2);
}

#[test]
fn a_killed_run_leaves_only_whole_proofs_and_spoils_none() {
    let sandbox = Sandbox::new();
    let rows =
        (0..600).map(|row| format!("{row:010b} {}1{}\n", "0".repeat(row), "0".repeat(599 - row)));
    sandbox.write(
        "wide.pla",
        format!(".i 10\n.o 600\n{}", rows.collect::<String>()),
    );
    sandbox.run(&format!("mux.blif {SAVE}")).success();
    let mut command = sandbox.command(&format!("wide.pla {SAVE}"));
    let mut child = command.stdout(Stdio::null()).spawn().unwrap();
    let proofs = || {
        sandbox
            .files_in("proofs")
            .into_iter()
            .filter(|name| name.ends_with(".proof"))
    };
    wait_until("a proof is saved", || proofs().count() > 4);
    signal(&child, libc::SIGKILL);
    if !child.wait().unwrap().success()
        && sandbox.json("report.json")["circuit"]["outputs"] == json!(["f"])
    {
        assert_certified(&sandbox, "mux.blif");
    }
    for name in proofs() {
        let checksum = checksum(&fs::read(sandbox.path("proofs").join(&name)).unwrap());
        assert!(name.contains(&checksum[..16]), "{name}");
    }
}

#[test]
fn an_outside_checker_accepts_what_is_exported() {
    let Some(sandbox) = Sandbox::with(&["lrat-trim"]) else {
        return;
    };
    sandbox.copy_from("tests/stored");
    for job in [
        "proved.blif",
        "proved.blif --weights 0.7,0.3",
        "alu.blif --objective sum",
        "adder.aig",
    ] {
        sandbox.run(&format!("{job} {SAVE}")).success();
        let circuit = job.split(' ').next().unwrap();
        sandbox
            .run(&format!(
                "verify {circuit} report.json --proofs proofs --export out"
            ))
            .success()
            .stdout(contains("formulas exported"));
    }
    let files = sandbox.files_in("out");
    let stems = Vec::from_iter(files.iter().filter_map(|file| file.strip_suffix(".cnf")));
    assert_eq!(2 * stems.len(), files.len());
    for obligation in ["_support", "_partition", "_bound"] {
        assert!(
            stems.iter().any(|stem| stem.ends_with(obligation)),
            "{obligation}"
        );
    }
    for stem in stems {
        let files = ["cnf", "lrat"].map(|extension| format!("out/{stem}.{extension}"));
        let mut checker = sandbox.program(sandbox.path("bin/lrat-trim"));
        checker
            .args(files)
            .assert()
            .code(20)
            .stdout(contains("s VERIFIED"));
    }
}
