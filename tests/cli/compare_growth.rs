//! A comparison that grows, by `--extend` and by `merge`.

use std::fs;

use predicates::prelude::*;
use predicates::str::contains;

use crate::compare_files::{FALSE, TRUE};
use crate::sandbox::{PATIENT, Sandbox, fields};

/// Installs a solver of `TRUE` and `FALSE` that notes each call in `calls`, and then does `first`.
fn install(sandbox: &Sandbox, name: &str, first: &str) {
    let answer =
        r#"if grep -q "cnf 2" "$1"; then echo s cnf 1; exit 10; fi; echo s cnf 0; exit 20"#;
    sandbox.script(name, &format!("echo {name} >> calls\n{first}\n{answer}"));
}

fn with_two_instances() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("set/false.qdimacs", FALSE);
    sandbox.write("set/true.qdimacs", TRUE);
    sandbox.write(
        "set/manifest.csv",
        "file,expected\nfalse.qdimacs,false\ntrue.qdimacs,true\n",
    );
    sandbox
}

/// The solvers that a command which must succeed calls, in their order.
#[track_caller]
fn calls(sandbox: &Sandbox, arguments: &str) -> String {
    sandbox.write("calls", "");
    sandbox.run(arguments).success();
    sandbox.read("calls").replace('\n', "")
}

#[test]
fn only_the_new_runs_are_made() {
    let sandbox = with_two_instances();
    install(&sandbox, "a", "");
    install(&sandbox, "b", "");
    let first = format!("compare set {PATIENT} --solvers bin/a --out out");
    assert_eq!(calls(&sandbox, &first), "aa");
    sandbox
        .run(&format!("{first} --solvers bin/b"))
        .code(1)
        .stderr(contains("--extend"));
    let more = |what: &str| calls(&sandbox, &format!("compare --extend --out out {what}"));
    assert_eq!(more("--solvers bin/b"), "bb");

    install(&sandbox, "b", "# rebuilt");
    sandbox
        .run("compare --extend --out out --solvers bin/b")
        .code(1)
        .stderr(contains("another build of b").and(contains("NAME=PATH")));
    assert_eq!(more("--solvers next=bin/b"), "bb");

    sandbox.write("other/true.qdimacs", format!("c another\n{TRUE}"));
    assert_eq!(more("set other --solvers bin/a,next=bin/b"), "ba");
    assert_eq!(sandbox.tally("out", "a"), [3, 0, 0, 0]);
    assert_eq!(sandbox.tally("out", "b"), [2, 0, 0, 0]);
}

#[test]
fn repeats_come_in_rounds_in_which_the_solvers_take_turns() {
    let sandbox = with_two_instances();
    install(&sandbox, "a", "");
    install(&sandbox, "b", "");
    let job = format!("compare set {PATIENT} --solvers bin/a,bin/b --out out");
    assert_eq!(calls(&sandbox, &format!("{job} --repeat 2")), "abbabaab");
    sandbox
        .run(&format!("{job} --repeat 3 --extend"))
        .success()
        .stderr(contains(
            "4 to do, for which the solvers need at most 7 min",
        ))
        .stdout(contains("the median of 3").and(contains("spread %")));
    assert_eq!(sandbox.tally("out", "a"), [2, 0, 0, 0]);
    let score = &sandbox.csv("out/scores.csv")[0];
    let seconds = |key: &str| score[key].as_str().unwrap().parse::<f64>().unwrap();
    assert_eq!(score["repeats"], "3");
    assert!(
        ["min_seconds", "median_seconds", "max_seconds"]
            .map(seconds)
            .is_sorted()
    );
    sandbox
        .run(&format!("{job} --repeat 2 --extend"))
        .code(1)
        .stderr(contains("cannot lower --repeat"));
}

#[test]
fn a_higher_limit_repeats_only_the_runs_that_ended_on_it() {
    let sandbox = with_two_instances();
    install(&sandbox, "a", "");
    install(&sandbox, "b", "[ -e awake ] || sleep 600");
    let job = "compare set --solvers bin/a,bin/b --out out";
    sandbox.run(&format!("{job} --query-timeout 1")).success();
    // On a loaded machine, the other solver may have run out of time too.
    let timeouts = ["a", "b"].map(|it| sandbox.standing("out", it)["timeout"].as_u64().unwrap());
    let before = sandbox.read("out/results.jsonl");
    sandbox.write("awake", "");
    let higher = format!("{job} --query-timeout 100 --extend");
    let made = calls(&sandbox, &higher);
    assert_eq!(
        ["a", "b"].map(|it| made.matches(it).count() as u64),
        timeouts
    );
    assert_eq!((timeouts[1], sandbox.tally("out", "b")), (2, [2, 0, 0, 0]));
    assert!(sandbox.read("out/results.jsonl").starts_with(&before));
    assert_eq!(sandbox.csv("out/results.csv").len(), 4);
    assert_eq!(calls(&sandbox, &higher), "");
    sandbox
        .run(&format!("{job} --query-timeout 1 --extend"))
        .code(1)
        .stderr(contains("cannot lower --query-timeout"));
}

#[test]
fn a_folder_of_circuits_takes_more_circuits_and_operators() {
    let sandbox = Sandbox::new();
    for command in [
        "mux.blif --op or --solvers builtin --out out",
        "counter.bench --op and --solvers builtin-plain --extend --out out",
        "mux.blif counter.bench --op or,and --solvers builtin,builtin-plain --out whole",
    ] {
        sandbox
            .run(&format!("compare {command} {PATIENT}"))
            .success();
    }
    let [grown, whole] = ["out", "whole"].map(|folder| {
        let runs = sandbox.csv(&format!("{folder}/results.csv"));
        fields(&runs, &["instance", "solver", "verdict"])
    });
    assert_eq!(grown, whole);
    assert_eq!(
        sandbox.read("out/results.jsonl").lines().count(),
        whole.len()
    );
}

#[test]
fn moved_files_are_recognised_and_changed_ones_are_not() {
    let sandbox = with_two_instances();
    install(&sandbox, "a", "");
    let job = |set| format!("compare {set} {PATIENT} --solvers bin/a --out out");
    assert_eq!(calls(&sandbox, &job("set")), "aa");
    fs::rename(sandbox.path("set"), sandbox.path("moved")).unwrap();
    assert_eq!(calls(&sandbox, &job("moved")), "");
    sandbox.write("moved/true.qdimacs", FALSE);
    sandbox
        .run(&job("moved"))
        .code(1)
        .stderr(contains("other instance files"));
}

#[test]
fn folders_of_different_solvers_merge_and_their_answers_meet() {
    let sandbox = with_two_instances();
    fs::remove_file(sandbox.path("set/manifest.csv")).unwrap();
    install(&sandbox, "a", "");
    install(&sandbox, "b", "");
    install(&sandbox, "no", "echo s cnf 0; exit 20");
    for solver in ["a", "b", "no"] {
        let job = format!("compare set {PATIENT} --solvers bin/{solver} --out {solver}");
        sandbox.run(&job).success();
    }
    assert_eq!(sandbox.tally("a", "a"), [0, 2, 0, 0]);
    sandbox
        .run("merge a b --baseline a --out both")
        .success()
        .stdout(contains("Against a"));
    assert_eq!(sandbox.tally("both", "a"), [2, 0, 0, 0]);
    sandbox.run("merge a no --out contested").code(3);
    assert_eq!(sandbox.read("contested/kept/true.qdimacs"), TRUE);

    let fewer = format!("compare set/true.qdimacs {PATIENT} --solvers bin/b --out fewer");
    sandbox.run(&fewer).success();
    sandbox
        .run("merge a fewer --out uneven")
        .code(1)
        .stderr(contains("other instance files"));
}

#[test]
fn one_command_is_a_regression_test() {
    let sandbox = with_two_instances();
    install(&sandbox, "old", "");
    install(&sandbox, "new", r#"grep -q "cnf 2" "$1" || kill -SEGV $$"#);
    let job = format!("compare set {PATIENT} --solvers bin/old,bin/new --out out");
    sandbox.run(&job).success();
    sandbox
        .run(&format!("{job} --fail-on failed"))
        .code(1)
        .stderr(contains("new failed on 1 instance"));
    sandbox
        .run(&format!("{job} --baseline old --fail-on regression"))
        .code(1)
        .stderr(contains("new is a regression"));
    let against = &sandbox.standing("out", "new")["against_baseline"];
    assert_eq!(against["lost"], serde_json::json!(["false.qdimacs"]));
    sandbox
        .run(&format!("{job} --baseline new --fail-on failed"))
        .success();
    for (options, cause) in [
        ("--fail-on regression", "needs --baseline"),
        ("--baseline third", "must be one of old, new"),
    ] {
        sandbox
            .run(&format!("{job} {options}"))
            .code(2)
            .stderr(contains(cause));
    }
}
