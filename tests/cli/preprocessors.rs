//! Arguments and preprocessors, on scripts that misbehave or watch. Real ones are in `real_solvers`.

use predicates::prelude::*;
use predicates::str::contains;
use serde_json::json;

use crate::sandbox::{Sandbox, fields};

const JOB: &str = "mux.blif --op or --solver caqe-bloqqer --no-fallback";

#[test]
fn every_placeholder_of_an_argument_is_filled() {
    let sandbox = Sandbox::new();
    sandbox.script("mine", r#"echo "$1" > seen; echo s cnf -1 > "${1##*,}""#);
    sandbox.write(
        "mine.yaml",
        "solvers: {mine: {arguments: ['{input},{output},{input},{output}'], format: qdimacs, dialect: qdimacs}}",
    );
    sandbox
        .run("mux.blif --op or --config mine.yaml --solver mine --no-fallback")
        .success();
    let seen = sandbox.read("seen");
    let files: Vec<&str> = seen.trim_end().split(',').collect();
    assert!(
        files[0].ends_with("/instance.qdimacs") && files[1].ends_with("/answer"),
        "{seen}"
    );
    assert_eq!(files[..2], files[2..]);
}

#[test]
fn a_failing_or_missing_preprocessor_is_named() {
    let sandbox = Sandbox::new();
    sandbox.script("caqe", "touch solver-ran");
    sandbox
        .run(JOB)
        .code(1)
        .stderr(contains("bloqqer was not found"));
    for (body, cause) in [
        ("kill -SEGV $$", "crashed with signal 11"),
        ("echo c nothing", "left no formula"),
        ("echo p cnf 0 0; exit 20", "contradicts the formula"),
    ] {
        sandbox.script("bloqqer", body);
        sandbox
            .run(JOB)
            .code(1)
            .stderr(contains("in its preprocessor bloqqer").and(contains(cause)));
    }
    assert!(!sandbox.path("solver-ran").exists());
}

#[test]
fn a_preprocessor_decides_by_its_exit_code_or_by_its_formula() {
    let sandbox = Sandbox::new();
    sandbox.script("caqe", "exit 1");
    for (case, (body, verdict)) in [
        ("exit 10", "none"),
        ("exit 20", "partition"),
        ("echo p cnf 9 0", "none"),
        ("echo p cnf 9 1; echo 0", "partition"),
    ]
    .into_iter()
    .enumerate()
    {
        sandbox.script("bloqqer", body);
        let k = usize::from(verdict == "partition");
        sandbox
            .run(&format!(
                "compare mux.blif --op or -k {k} --solvers caqe-bloqqer --out {case}"
            ))
            .success();
        assert_eq!(
            json!(fields(
                &sandbox.csv(&format!("{case}/results.csv")),
                &["verdict", "message"]
            )),
            json!([[verdict, "the preprocessor decided it"]])
        );
    }
}

#[test]
fn one_limit_covers_the_preprocessor_and_the_solver() {
    let sandbox = Sandbox::new();
    // Each alone would finish in time.
    sandbox.script("bloqqer", r#"sleep 0.7; cat "$2""#);
    sandbox.script("caqe", "sleep 0.7; echo s cnf 1; exit 10");
    for (limit, verdict) in [("1", "timeout"), ("100", "none")] {
        let job = format!(
            "compare mux.blif --op or -k 0 --solvers caqe-bloqqer --query-timeout {limit} --out {limit}"
        );
        sandbox.run(&job).success();
        assert_eq!(
            sandbox.csv(&format!("{limit}/results.csv"))[0]["verdict"],
            verdict
        );
    }
}
