//! `compare` and `merge`.

use std::process::Stdio;

use assert_cmd::assert::OutputAssertExt;
use predicates::prelude::*;
use predicates::str::{contains, is_match, starts_with};
use serde_json::Value;

use crate::sandbox::{Sandbox, fields, signal, wait_until};
use crate::testing;

const JOB: &str = "compare counter.bench --query-timeout 100";

fn runs(sandbox: &Sandbox, folder: &str) -> Vec<Vec<Value>> {
    let rows = sandbox.csv(&format!("{folder}/results.csv"));
    assert_eq!(
        rows.len(),
        sandbox
            .read(&format!("{folder}/results.jsonl"))
            .lines()
            .count()
    );
    assert!(!rows.is_empty());
    fields(
        &rows,
        &[
            "instance",
            "solver",
            "encoding",
            "verdict",
            "certificate",
            "cost",
        ],
    )
}

#[test]
fn a_stopped_comparison_carries_on_to_the_same_runs() {
    let Some(sandbox) = Sandbox::with(&["caqe", "depqbf"]) else {
        return;
    };
    let job = format!("{JOB} --solvers builtin,caqe,depqbf --out");
    sandbox.run(&format!("{job} whole")).success();
    let lines =
        || std::fs::read_to_string(sandbox.path("broken/results.jsonl")).unwrap_or_default();
    for (number, runs_done) in [(libc::SIGINT, 5), (libc::SIGKILL, 25)] {
        let mut child = sandbox
            .command(&format!("{job} broken"))
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        wait_until("some runs are done", || {
            lines().lines().count() >= runs_done
        });
        signal(&child, number);
        assert!(!child.wait().unwrap().success());
    }
    let before = lines();
    sandbox.write(
        "broken/results.jsonl",
        format!("{before}{{\"instance\":\"cut sh"),
    );
    sandbox
        .run(&format!("{job} broken"))
        .success()
        .stderr(contains("carrying on"));
    assert!(lines().starts_with(&before));
    assert_eq!(runs(&sandbox, "broken"), runs(&sandbox, "whole"));
}

#[test]
fn a_folder_with_other_settings_is_refused() {
    let sandbox = Sandbox::new();
    sandbox
        .run("compare mux.blif --solvers builtin --out out")
        .success();
    for other in [
        "mux.blif --solvers builtin-plain",
        "alu.blif --solvers builtin",
        "mux.blif --solvers builtin --query-timeout 9",
        "mux.blif --solvers builtin --shard 1/2",
    ] {
        sandbox
            .run(&format!("compare {other} --out out"))
            .code(1)
            .stderr(contains("other settings"));
    }
    sandbox
        .run("compare mux.blif --solvers caqe --out new")
        .code(1)
        .stderr(contains("not installed"));
}

#[test]
fn shards_under_gnu_parallel_merge_to_one_run() {
    let Some(parallel) = testing::program("parallel") else {
        return;
    };
    let sandbox = Sandbox::new();
    let job = format!("{JOB} --solvers builtin,builtin-plain");
    sandbox.run(&format!("{job} --out whole")).success();
    let shards = format!("{job} --shard {{}}/2 --out shard-{{}} ::: 1 2");
    sandbox
        .program(parallel)
        .args(["--quote", env!("CARGO_BIN_EXE_bidec-pipe")])
        .args(shards.split(' '))
        .assert()
        .success();
    sandbox.run("merge shard-1 shard-2 --out merged").success();
    assert_eq!(runs(&sandbox, "merged"), runs(&sandbox, "whole"));

    sandbox
        .run("merge shard-1 shard-1 --out gaps")
        .code(1)
        .stderr(contains("runs missing").and(contains("runs doubled")));
    sandbox.run(&format!("{job} --out gaps")).success();
    assert_eq!(runs(&sandbox, "gaps"), runs(&sandbox, "whole"));
}

#[test]
fn a_wrong_answer_comes_first_and_keeps_its_instance() {
    let sandbox = Sandbox::new();
    sandbox.script("depqbf", "echo s cnf 1; exit 10");
    sandbox
        .run("compare mux.blif --op or --solvers builtin,depqbf --out out")
        .code(3)
        .stdout(starts_with("Wrong answers").and(is_match(r"depqbf/paper +2 +1 +0 +1 ").unwrap()));
    let instance = "mux_o0_or_disjointness_k1_paper.qdimacs";
    let notes = format!("{instance}.txt");
    assert_eq!(sandbox.files_in("out/kept"), [instance, &notes]);
    let notes = sandbox.read(&format!("out/kept/{notes}"));
    for text in [
        "depqbf/paper is wrong",
        "--dep-man=simple",
        instance,
        "s cnf 1",
    ] {
        assert!(notes.contains(text), "{text}: {notes}");
    }
}

#[test]
fn limits_make_a_run_unsolved() {
    let sandbox = Sandbox::new();
    sandbox.script("depqbf", "sleep 600");
    sandbox
        .run("compare mux.blif --op or --solvers depqbf --query-timeout 0.1 --out slow")
        .success()
        .stdout(is_match(r"depqbf/paper +2 +0 +0 +0 +0 +0.2000").unwrap());
    assert_eq!(sandbox.csv("slow/results.csv")[0]["verdict"], "timeout");
    sandbox.script("caqe", "echo out of memory at $(ulimit -v) KiB >&2; exit 1");
    sandbox
        .run("compare mux.blif --op or --solvers caqe --memory-limit 100 --out large")
        .success();
    let run = &sandbox.csv("large/results.csv")[0];
    assert_eq!(run["verdict"], "memout");
    assert!(run["message"].as_str().unwrap().contains("102400 KiB"));
}

#[test]
fn whole_runs_take_the_heuristics() {
    let sandbox = Sandbox::new();
    sandbox
        .run("compare mux.blif --op or --solvers builtin,mus,ljh --out out")
        .success()
        .stdout(contains("cheapest partition"));
    assert_eq!(
        serde_json::json!(fields(
            &sandbox.csv("out/results.csv"),
            &["solver", "verdict", "cost"]
        )),
        serde_json::json!([
            ["builtin", "optimal", "1"],
            ["ljh", "feasible", "1"],
            ["mus", "feasible", "1"]
        ])
    );
    let page = sandbox.read("out/report.html");
    assert_eq!(page.matches("<svg").count(), 4);
    assert!(!page.contains("http"));
}
