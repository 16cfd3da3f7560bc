//! Which bounds an external solver is asked, in which order the outputs come, and what is left open.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use predicates::str::contains;
use serde_json::{Value, json};

use crate::sandbox::{PATIENT, Sandbox, adder, fields, optima, results_in, signal, wait_until};

fn with_adder(programs: &[&str]) -> Option<Sandbox> {
    let sandbox = Sandbox::with(programs)?;
    sandbox.write("adder.bench", adder(10));
    Some(sandbox)
}

#[test]
fn with_hints_a_solver_is_asked_only_the_bounds_that_decide() {
    let Some(sandbox) = with_adder(&["caqe", "depqbf"]) else {
        return;
    };
    for objective in ["disjointness", "sum", "balancedness"] {
        let job = format!("adder.bench --objective {objective} {PATIENT}");
        let exact = optima(&sandbox.results(&format!("{job} --solver builtin")));
        for (solver, bootstrap) in [("caqe", "auto"), ("depqbf", "auto"), ("caqe", "none")] {
            let results =
                sandbox.results(&format!("{job} --solver {solver} --bootstrap {bootstrap}"));
            assert_eq!(optima(&results), exact);
            for result in results {
                let is_credited = result["solver"] == solver || result["tied_by"] == solver;
                let queries = result["queries"].as_u64().unwrap();
                assert!(is_credited && (1..=2).contains(&queries), "{result}");
            }
        }
    }
}

#[test]
fn an_explicit_strategy_keeps_its_order_also_when_a_turn_ends() {
    let sandbox = Sandbox::new();
    if sandbox.link_program("caqe", "real").is_none() {
        return;
    }
    let job = format!(
        "counter.bench --op or --outputs next0,next3 --solver caqe --strategy mi -j 1 {PATIENT}"
    );
    let keys = [
        "status", "cost", "a", "b", "solver", "found_by", "queries", "hints",
    ];
    sandbox.script("caqe", r#"exec bin/real "$@""#);
    let quick = sandbox.results(&job);
    // The bootstrap's cost, and then each one under the optimum, from 0.
    assert_eq!(quick[1]["queries"], 1 + quick[1]["cost"].as_u64().unwrap());
    sandbox.script(
        "caqe",
        r#"echo >> calls; [ $(wc -l < calls) != 2 ] || sleep 600; exec bin/real "$@""#,
    );
    assert_eq!(fields(&sandbox.results(&job), &keys), fields(&quick, &keys));
}

#[test]
fn a_result_that_the_solver_leaves_open_has_the_best_partition_and_all_but_the_last_bound() {
    let sandbox = Sandbox::new();
    sandbox.script("depqbf", "echo s cnf -1");
    let job = "counter.bench --op xor --outputs next2,next3";
    let exact = sandbox.results(&format!("{job} --solver builtin"));
    let job = format!("{job} --solver depqbf --json report.json --proofs proofs");
    sandbox
        .run(&job)
        .success()
        .stdout(contains("depqbf decided 0 results"));
    for (open, exact) in results_in(&sandbox.json("report.json")).iter().zip(exact) {
        let optimum = exact["cost"].as_u64().unwrap();
        assert_eq!(
            json!([
                open["status"],
                open["cost"],
                open["lower_bound"],
                open["solver"]
            ]),
            json!(["feasible", optimum, optimum - 1, "builtin"])
        );
    }
    sandbox
        .run("verify counter.bench report.json --proofs proofs")
        .success();
}

#[test]
fn an_output_that_hangs_the_solver_holds_up_no_other_and_the_log_says_so() {
    let sandbox = with_adder(&[]).unwrap();
    if sandbox.link_program("depqbf", "real").is_none() {
        return;
    }
    sandbox.write("answered", "");
    // Only the first output has three inputs, and so six control variables.
    sandbox.script(
        "slow",
        r#"grep -q '^a 1 2 3 4 5 6 0' "$1" && exec sleep 600
        bin/real --qdo "$1"; echo >> answered"#,
    );
    let job = format!(
        "adder.bench --op xor --outputs 0-3 --solver bin/slow -j 1 --json report.json {PATIENT}"
    );
    let mut child = (sandbox
        .command(&job)
        .stdout(Stdio::null())
        .stderr(Stdio::piped())
        .spawn())
    .unwrap();
    let mut log = BufReader::new(child.stderr.take().unwrap())
        .lines()
        .map(Result::unwrap);
    wait_until("the others are answered", || {
        sandbox.read("answered").len() >= 3
    });
    // A cost of 0 needs no proof, so it is the solver's answer alone that the first still lacks.
    let line = log
        .find(|line| line.contains("4 of 4 results proved"))
        .unwrap();
    assert!(line.contains(" left; running sum[0]"), "{line}");
    signal(&child, libc::SIGINT);
    assert_eq!(child.wait().unwrap().code(), Some(130));
    let results = results_in(&sandbox.json("report.json"));
    let tied_by = Vec::from_iter(results.iter().map(|result| result["tied_by"].clone()));
    assert_eq!(json!(tied_by), json!([null, "slow", "slow", "slow"]));
    assert!(results.iter().all(|result| result["reason"].is_null()));
}

#[test]
fn an_output_that_was_never_started_names_no_solver() {
    let sandbox = with_adder(&[]).unwrap();
    sandbox.script("depqbf", "sleep 600");
    let results = sandbox.results("adder.bench --solver depqbf -j 1 --timeout 0.9");
    let last: &Value = results.last().unwrap();
    assert!(
        last["reason"]
            .as_str()
            .unwrap()
            .contains("before this output was started")
    );
    assert_eq!(last["solver"], "");
}
