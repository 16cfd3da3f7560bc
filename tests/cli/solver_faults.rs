//! Scripted solvers that misbehave. Real ones are in `real_solvers`.

use predicates::prelude::*;
use predicates::str::contains;

use crate::sandbox::{Sandbox, optima, results_in};

const JOB: &str = "mux.blif --op or --solver depqbf --json report.json";

fn with_depqbf(body: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.script("depqbf", &format!("echo $$ >> pids\n{body}"));
    sandbox
}

/// The fault is named, nothing is left behind, and the report is right with and without a fallback.
#[track_caller]
fn assert_survived(body: &str, cause: &str, [replaced_exit, alone_exit]: [i32; 2]) {
    let sandbox = with_depqbf(body);
    let named = || contains("depqbf").and(contains(cause));
    // Time is generous so that a busy machine does not turn the fault into a time-out.
    sandbox
        .run(&format!("{JOB} --query-timeout 40"))
        .code(replaced_exit)
        .stderr(named());
    let results = results_in(&sandbox.json("report.json"));
    assert_eq!(
        optima(&results),
        optima(&sandbox.results("mux.blif --op or --solver builtin"))
    );
    assert_eq!(results[0]["solver"], "builtin");

    sandbox
        .run(&format!(
            "{JOB} --query-timeout 40 --no-fallback --keep-failed kept"
        ))
        .code(alone_exit)
        .stderr(named());
    assert_eq!(
        sandbox.json("report.json")["results"][0]["status"],
        "feasible"
    );
    sandbox.run("verify mux.blif report.json").success();
    let kept = format!("kept/{}", sandbox.files_in("kept")[0]);
    assert!(
        sandbox
            .read(&format!("{kept}/instance.qdimacs"))
            .starts_with("p cnf")
    );
    assert!(sandbox.read(&format!("{kept}/fault.txt")).contains(cause));
    sandbox.assert_scripts_ended();
}

const FAILED: [i32; 2] = [0, 1];
const WRONG: [i32; 2] = [3, 3];

#[test]
fn a_crash() {
    assert_survived("kill -SEGV $$", "crashed with signal 11", FAILED);
}

#[test]
fn a_flood() {
    assert_survived("exec yes c flood", "flooded", FAILED);
}

#[test]
fn garbage() {
    assert_survived(r"printf '\377\0zzz\n'; exit 20", "no verdict", FAILED);
}

#[test]
fn half_a_certificate() {
    assert_survived(
        r"printf 's cnf 0\nV 1 0\nV 5'; exit 20",
        "break off",
        FAILED,
    );
}

#[test]
fn an_exit_code_against_the_verdict() {
    assert_survived("echo s cnf 1; exit 20", "contradicts the verdict", FAILED);
}

#[test]
fn a_certificate_that_is_no_partition() {
    assert_survived(
        "echo s cnf 0; echo V 1 4 0; exit 20",
        "is no partition",
        WRONG,
    );
}

#[test]
fn a_verdict_that_no_partition_stands_behind() {
    assert_survived("echo s cnf 0; exit 20", "lead to no partition", WRONG);
}

#[test]
fn a_false_certificate() {
    assert_survived(
        "echo s cnf 0; echo V 1 2 6 0; exit 20",
        "not a valid OR",
        WRONG,
    );
}

#[test]
fn a_false_certificate_that_balancing_would_mend() {
    // A = {a, s} and B = {b}, of which only a and b would be left.
    let sandbox = with_depqbf("echo s cnf 0; echo V 1 2 6 0; exit 20");
    sandbox.write(
        "late.blif",
        ".model m\n.inputs a s b\n.outputs f\n.names a s b f\n11- 1\n-01 1\n.end\n",
    );
    sandbox
        .run("compare late.blif --op or --objective balancedness -k 1 --solvers depqbf --out out")
        .code(3)
        .stdout(contains("not a valid OR"));
}

#[test]
fn a_denial_of_a_known_partition() {
    assert_survived("echo s cnf 1; exit 10", "but a checked one does", WRONG);
}

#[test]
fn a_wrong_answer_is_explained_in_one_sentence() {
    with_depqbf("echo s cnf 1; exit 10").run(JOB).code(3).stderr(
        "error: depqbf gave a wrong answer: on output 0 \"f\" (or), asked whether an OR partition \
         costs 1 or less, it said that none does, but a checked one does; the built-in solver did \
         its work, and --keep-failed DIR keeps the instance\n",
    );
}

#[test]
fn a_solver_that_hangs_ignores_sigterm_and_has_children_is_ended() {
    let sandbox =
        with_depqbf("trap '' TERM; touch $TMPDIR/litter; sleep 600 & echo $! >> pids; wait");
    sandbox.run(&format!("{JOB} --query-timeout 1")).success();
    let result = &sandbox.json("report.json")["results"][0];
    assert_eq!(
        (&result["status"], &result["lower_bound"]),
        (&"feasible".into(), &0.into())
    );
    sandbox.assert_scripts_ended();

    let finished = &sandbox.results("mux.blif --op or --query-timeout 0.2")[0];
    assert_eq!(
        (&finished["status"], &finished["solver"]),
        (&"optimal".into(), &"builtin".into())
    );
}

#[test]
fn children_that_outlive_a_solver_are_ended() {
    assert_survived(
        "sleep 600 & echo $! >> pids; setsid sleep 600 & echo $! >> pids; exit 7",
        "exited with code 7",
        FAILED,
    );
}

#[test]
fn only_the_cross_check_exposes_a_denial_of_an_unknown_partition() {
    let sandbox = with_depqbf("echo s cnf 1; exit 10");
    let result = &sandbox.results("mux.blif --op or --solver depqbf --bootstrap none")[0];
    assert_eq!(
        (&result["status"], &result["solver"]),
        (&"none".into(), &"depqbf".into())
    );
    sandbox
        .run(&format!("{JOB} --bootstrap none --cross-check"))
        .code(3)
        .stderr(contains("depqbf gave a wrong answer"));
    assert_eq!(sandbox.json("report.json")["results"][0]["cost"], 1);
}

#[test]
fn a_false_core_and_a_false_model_are_caught() {
    let sandbox = Sandbox::new();
    sandbox.script("picogcnf", "echo s UNSATISFIABLE; echo v 1 0; exit 20");
    sandbox.script("cadical", "echo s SATISFIABLE; echo v 0; exit 10");
    for (option, solver) in [
        ("--method mus --mus-solver", "picogcnf"),
        ("--sat-solver", "cadical"),
    ] {
        sandbox
            .run(&format!(
                "mux.blif --op or --solver builtin --json report.json {option} {solver}"
            ))
            .code(3)
            .stderr(contains(format!("{solver} gave a wrong answer")));
        sandbox.run("verify mux.blif report.json").success();
    }
}

#[test]
fn the_list_of_solvers_shows_a_broken_one() {
    with_depqbf("echo s cnf 1; exit 10")
        .run("solvers")
        .success()
        .stdout(predicates::str::is_match("depqbf .* broken: ").unwrap());
}
