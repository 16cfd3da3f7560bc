//! Whose name a result carries, and what becomes of it when that solver is caught.

use predicates::prelude::*;
use predicates::str::{contains, is_match};
use serde_json::{Value, json};

use crate::sandbox::{MUX, PATIENT, Sandbox, fields, optima, results_in};

#[test]
fn a_solver_that_decides_nothing_gets_no_credit() {
    let sandbox = Sandbox::new();
    sandbox.script("depqbf", "echo s cnf -1");
    let job = "--op or --objective balancedness";
    let results = sandbox.results(&format!("mux.blif {job} --solver depqbf --no-fallback"));
    assert_eq!(
        json!(fields(
            &results,
            &["status", "solver", "found_by", "tied_by"]
        )),
        json!([["optimal", "builtin", "builtin", null]])
    );
    sandbox.write("corpus/mux.blif", MUX);
    sandbox
        .run(&format!("bench corpus {job} --solvers depqbf"))
        .success()
        .stdout(is_match(r"\nall +1 +\S+ +0.00 ").unwrap());
    sandbox
        .run("tables corpus --op or --solver depqbf")
        .success()
        .stdout(is_match(r"\n *0.00 +0.00 +0.00\n").unwrap());
    sandbox
        .run(&format!(
            "compare mux.blif {job} --solvers depqbf --mode optimise --out out"
        ))
        .success();
    assert_eq!(
        json!(fields(
            &sandbox.csv("out/results.csv"),
            &["verdict", "cost"]
        )),
        json!([["timeout", ""]])
    );
}

#[test]
fn a_result_says_who_found_it_who_proved_it_and_with_what_help() {
    let Some(sandbox) = Sandbox::with(&["caqe"]) else {
        return;
    };
    let keys = ["solver", "found_by", "tied_by", "encoding", "hints"];
    // In a multiplexer the select input conflicts with both others.
    for (options, expected) in [
        ("", json!(["caqe", "builtin", "caqe", "pairs-deep", 3])),
        (
            "--encoding pairs",
            json!(["caqe", "builtin", "caqe", "pairs", 2]),
        ),
        (
            "--encoding paper --bootstrap none",
            json!(["caqe", "caqe", null, "paper", 0]),
        ),
        (
            "--encoding paper --objective balancedness",
            json!(["builtin", "builtin", "caqe", "paper", 0]),
        ),
        (
            "--method mus",
            json!(["builtin", "builtin", null, null, null]),
        ),
    ] {
        let results = sandbox.results(&format!(
            "mux.blif --op or --solver caqe {options} {PATIENT}"
        ));
        assert_eq!(json!(fields(&results, &keys)[0]), expected, "{options}");
    }
}

/// Two multiplexers, of which the second repeats the first's result, and a sum of two products.
const TWINS: &str = ".model twins\n.inputs s a b t c d w x y z\n.outputs f g h
.names s a b f\n11- 1\n0-1 1\n.names t c d g\n11- 1\n0-1 1\n.names w x y z h\n11-- 1\n--11 1\n.end\n";

/// Denies everything about a function of three inputs, and gives a false certificate for one of four.
const LIAR: &str = r#"for file; do :; done
if grep -q '^a 1 2 3 4 5 6 0' "$file"; then echo s cnf 1; exit 10; fi
echo s cnf 0; echo V 1 5 0; exit 20"#;

#[test]
fn all_that_rests_on_a_caught_solver_is_proved_again_or_downgraded() {
    let sandbox = Sandbox::new();
    sandbox.write("twins.blif", TWINS);
    sandbox.script("depqbf", LIAR);
    let job = "twins.blif --op or --solver depqbf --bootstrap none";
    let believed = sandbox.results(&format!("{job} --outputs f,g"));
    assert_eq!(
        json!(fields(&believed, &["status", "same_as"])),
        json!([["none", null], ["none", 0]])
    );

    let caught = |options: &str, told: &str| -> Vec<Value> {
        sandbox
            .run(&format!("{job} {options} --json report.json"))
            .code(3)
            .stderr(contains(format!(
                "2 other results rested on the word of depqbf: {told}"
            )));
        sandbox
            .run("verify twins.blif report.json --optimality --solver builtin-plain")
            .success();
        results_in(&sandbox.json("report.json"))
    };
    let mended = caught("--halves", "2 proved again");
    assert_eq!(
        optima(&mended),
        optima(&sandbox.results("twins.blif --op or --solver builtin"))
    );
    assert!(
        mended
            .iter()
            .all(|result| result["solver"] == "builtin" && result["halves"].is_object())
    );
    assert_eq!(mended[0]["faults"][0]["kind"], "wrong");

    let downgraded = caught(
        "--no-fallback",
        "0 proved again by the built-in engine, 2 downgraded",
    );
    assert_eq!(
        json!(fields(&downgraded, &["status", "lower_bound", "retracted"])),
        json!([
            ["unknown", 0, "depqbf"],
            ["unknown", 0, "depqbf"],
            ["unknown", 0, null]
        ])
    );
}

#[test]
fn a_real_solver_that_denies_every_third_query_leaves_no_false_optimum() {
    let sandbox = Sandbox::new();
    let linked = sandbox.link_program("caqe", "real");
    let Some(()) = linked.and(sandbox.link_shared("corpus/paper/sbc.blif")) else {
        return;
    };
    sandbox.script(
        "caqe",
        r#"echo >> calls; [ $(($(wc -l < calls) % 3)) != 0 ] || { echo s cnf 1; exit 10; }
        exec bin/real "$@""#,
    );
    let exact = sandbox.results("sbc.blif --op or --solver builtin");
    let job = format!("sbc.blif --op or --solver caqe -j 1 --json report.json {PATIENT}");
    sandbox.run(&job).code(3);
    assert_eq!(
        optima(&results_in(&sandbox.json("report.json"))),
        optima(&exact)
    );
    sandbox.run(&format!("{job} --no-fallback")).code(3);
    for result in results_in(&sandbox.json("report.json")) {
        assert!(
            result["status"] == "trivial" || result["lower_bound"] == 0,
            "{result}"
        );
    }
}

#[test]
fn a_caught_sat_solver_confirms_nothing() {
    let sandbox = Sandbox::new();
    sandbox.script(
        "cadical",
        "[ -e lied ] && { echo s UNSATISFIABLE; exit 20; }; touch lied; echo s SATISFIABLE; echo v 0; exit 10",
    );
    let job = "mux.blif --solver builtin --sat-solver cadical --json report.json";
    let confirmed = || {
        let results = results_in(&sandbox.json("report.json"));
        results
            .iter()
            .filter(|result| result["confirmed_by"] == "cadical")
            .count()
    };
    sandbox.run(job).code(3);
    assert_eq!(confirmed(), 0);
    sandbox.run(job).success();
    assert_eq!(confirmed(), 3);
}

#[test]
fn only_a_solver_that_was_not_asked_for_earns_the_hint_about_speed() {
    let sandbox = Sandbox::new();
    sandbox.script("depqbf", "sleep 600");
    let hint = || contains("--solver builtin is usually much faster");
    sandbox
        .run("mux.blif --query-timeout 0.6")
        .success()
        .stderr(hint().count(1));
    sandbox
        .run("mux.blif --op or --solver depqbf --query-timeout 0.8")
        .success()
        .stderr(hint().not());
}

#[test]
fn weights_are_never_changed_in_silence() {
    let sandbox = Sandbox::new();
    for vanishing in ["0.0000000004,0", "1,1e-999"] {
        sandbox
            .run(&format!("mux.blif --weights {vanishing}"))
            .code(2)
            .stderr(contains("would become 0"));
    }
    sandbox
        .run("mux.blif --weights 0.3333333333333,1")
        .success()
        .stderr(contains("0.333333333,1"));
    sandbox
        .run("mux.blif --weights 0.000000001,0.7")
        .success()
        .stderr("");
}
