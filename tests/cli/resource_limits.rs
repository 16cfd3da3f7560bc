//! Limits that the machine sets, and work that is refused before it starts.

use assert_cmd::assert::{Assert, OutputAssertExt};
use predicates::prelude::*;
use predicates::str::contains;

use crate::sandbox::Sandbox;

/// Runs the command under `ulimit -v`, which sets the hard limit too.
fn run_within(sandbox: &Sandbox, mebibytes: usize, arguments: &str) -> Assert {
    let script = format!(r#"ulimit -v {} && exec "$0" {arguments}"#, mebibytes << 10);
    let mut shell = sandbox.program("/bin/sh");
    shell.env("PATH", sandbox.path("bin"));
    shell
        .args(["-c", &script, env!("CARGO_BIN_EXE_bidec-pipe")])
        .assert()
}

#[test]
fn verilog_is_read_under_a_memory_limit_below_that_for_yosys() {
    let Some(sandbox) = Sandbox::with(&["yosys"]) else {
        return;
    };
    run_within(&sandbox, 2900, "mailbox.v --outputs 0 -j 1").success();
}

#[test]
fn a_yosys_that_runs_out_of_memory_is_told_of_with_the_limit_in_force() {
    let sandbox = Sandbox::new();
    sandbox.script("yosys", "echo std::bad_alloc >&2; exit 134");
    run_within(&sandbox, 2900, "mailbox.v")
        .code(1)
        .stderr(contains(
            "2900 MiB of memory in Yosys, which ulimit -v sets",
        ));
}

#[test]
fn a_comparison_keeps_to_the_lower_of_two_memory_limits() {
    let sandbox = Sandbox::new();
    sandbox.script("depqbf", "ulimit -v >> limits; echo s cnf -1");
    let job = "compare mux.blif --op or --solvers builtin,depqbf --memory-limit 8000 --out out";
    run_within(&sandbox, 2900, job)
        .success()
        .stderr(contains("each run gets 2900 MiB"));
    let runs = sandbox.csv("out/results.csv");
    assert!(runs.len() == 4 && runs.iter().all(|run| run["verdict"] != "failed"));
    assert_eq!(
        sandbox.read("limits"),
        format!("{}\n", 2900 << 10).repeat(2)
    );
}

/// The conjunction of so many inputs, a gate at a time, and a small output beside it.
fn chain(length: usize) -> String {
    let gate = |at| format!("INPUT(x{at})\ng{at} = AND(g{}, x{at})\n", at - 1);
    let gates: String = (1..=length).map(gate).collect();
    format!("INPUT(g0)\nOUTPUT(g{length})\nOUTPUT(g2)\n{gates}")
}

#[test]
fn a_picture_that_is_too_large_to_read_is_refused() {
    let sandbox = Sandbox::new();
    let job = "synth chain.bench --out out.aig --dot out.dot --effort 0 --timeout 0 -j 1";
    // The smaller one could still shrink, so it is rebuilt first.
    for (length, is_rebuilt) in [(150_000, false), (20_000, true)] {
        sandbox.write("chain.bench", chain(length));
        run_within(&sandbox, 2048, job)
            .code(1)
            .stderr(contains("--outputs"));
        assert_eq!(sandbox.path("out.aig").exists(), is_rebuilt);
        assert!(!sandbox.path("out.dot").exists());
    }
    run_within(&sandbox, 2048, &format!("{job} --outputs g2")).success();
    assert!(sandbox.read("out.dot").contains("x2"));
}

#[test]
fn a_file_that_cannot_be_created_is_refused_before_the_work() {
    let sandbox = Sandbox::new();
    sandbox.script("caqe", "echo >> called");
    let long = "n".repeat(300);
    sandbox.write("race/report.html/in-the-way", "");
    sandbox.write("set/manifest.csv/in-the-way", "");
    for job in [
        format!("mux.blif --solver caqe --json {long}.json"),
        format!("mux.blif --solver caqe --write {long}.blif"),
        format!("synth mux.blif --out out.aig --dot {long}.dot"),
        "compare mux.blif --solvers caqe --out race".into(),
        "dump mux.blif --out set".into(),
    ] {
        sandbox
            .run(&job)
            .code(1)
            .stdout(predicate::str::is_empty())
            .stderr(contains("cannot be written"));
    }
    assert!(!sandbox.path("called").exists() && !sandbox.path("out.aig").exists());
}
