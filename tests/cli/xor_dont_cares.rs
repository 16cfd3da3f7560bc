//! XOR with don't-cares, where four copies of f do not settle a partition.

use predicates::str::contains;
use serde_json::{Value, json};

use crate::dont_cares::{USE, sparse_pla};
use crate::sandbox::{Sandbox, fields, results_in};

/// Two of its three splits into pairs have no odd square, and all three have an odd cycle. So its
/// least sum is 2, and 0 for whoever sees only squares.
const TRAP: &str = ".i 4\n.o 1\n.type fr
0000 0\n1000 1\n0100 1\n0010 1\n1110 1\n0001 1\n1101 0\n1111 0\n";
const ON_TRAP: &str = "trap.pla --dont-cares use --op xor --objective sum";

fn with_trap(programs: &[&str]) -> Option<Sandbox> {
    let sandbox = Sandbox::with(programs)?;
    sandbox.write("trap.pla", TRAP);
    Some(sandbox)
}

#[test]
fn a_solver_is_told_of_each_cycle_with_or_without_certificates() {
    let Some(sandbox) = with_trap(&["depqbf"]) else {
        return;
    };
    sandbox.write(
        "mute.yaml",
        "solvers: {mute: {executable: depqbf, arguments: ['{input}'], format: qdimacs, dialect: depqbf}}",
    );
    for solver in ["depqbf", "mute"] {
        let choice = format!("--config mute.yaml --solver {solver} --query-timeout 100");
        let job = format!("{ON_TRAP} {choice} --encoding paper --no-fallback --json report.json");
        sandbox.run(&job).success().stderr("");
        let results = results_in(&sandbox.json("report.json"));
        assert_eq!(
            fields(&results, &["status", "cost", "solver", "hints"]),
            [[json!("optimal"), json!(2), json!(solver), json!(2)]]
        );
        sandbox
            .run(&format!(
                "verify trap.pla report.json --optimality {choice}"
            ))
            .success();
    }
}

#[test]
fn an_instance_has_the_cycles_that_its_expected_answer_needs() {
    let Some(sandbox) = with_trap(&["depqbf"]) else {
        return;
    };
    let race = "--solvers builtin,depqbf --query-timeout 100 --out race";
    sandbox.run(&format!("compare {ON_TRAP} {race}")).success();
    let mut runs = sandbox.csv("race/results.csv");
    runs.retain(|run| run["solver"] == "depqbf");
    assert_eq!(
        fields(&runs, &["k", "verdict"]),
        [["1", "none"], ["2", "partition"]]
    );
    sandbox.run(&format!("dump {ON_TRAP} --out set")).success();
    let answer = |k: usize| {
        let file = format!("set/trap_o0_xor_sum_k{k}_paper.qdimacs");
        let output = sandbox.program("bin/depqbf").arg(file).output().unwrap();
        output.status.code()
    };
    assert_eq!([1, 2].map(answer), [Some(10), Some(20)]);
}

#[test]
fn a_core_with_a_cycle_is_mended_and_no_fault() {
    let sandbox = with_trap(&[]).unwrap();
    sandbox.script("picogcnf", "echo s UNSATISFIABLE; echo v 2 3 0; exit 20");
    let results = sandbox.results(&format!(
        "{ON_TRAP} --method mus --mus-solver picogcnf --no-fallback"
    ));
    assert_eq!(
        fields(&results, &["status", "cost", "found_by", "faults"]),
        [[json!("feasible"), json!(2), json!("builtin"), json!(null)]]
    );
}

#[test]
fn xor_is_exact_where_squares_are_not_enough() {
    let sandbox = Sandbox::new();
    sandbox.write("sparse.pla", sparse_pla(13, 1, 220));
    let job = format!(
        "sparse.pla {USE} --op xor --objective sum --json report.json --proofs proofs --halves"
    );
    sandbox.run(&job).success().stderr("");
    let results = results_in(&sandbox.json("report.json"));
    assert_eq!(results[0]["status"], "optimal");
    assert!(results[0]["support"].as_array().unwrap().len() >= 12);
    sandbox
        .run("verify sparse.pla report.json --proofs proofs")
        .success();
}

/// Where it matters, `f` is the parity of 24 inputs, so every partition is valid. `logic` gives the rest.
fn wide_parity(logic: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let inputs = String::from_iter((0..24).map(|at| format!("INPUT(x{at})\n")));
    let all = Vec::from_iter((0..24).map(|at| format!("x{at}"))).join(",");
    let shared = format!("{inputs}open = NOR(x0,x1,x2,x3,x4,x5)\n");
    sandbox.write(
        "wide.bench",
        format!("{shared}OUTPUT(f)\np = XOR({all})\nany = OR({all})\n{logic}\n"),
    );
    sandbox.write("care.bench", format!("{shared}OUTPUT(c)\nc = NOT(open)\n"));
    sandbox
}

const ON_WIDE: &str = "wide.bench --care care.bench --op xor";

/// The one result, which has halves and passes `verify` with and without its proof.
fn wide_result(sandbox: &Sandbox, objective: &str) -> Value {
    let job = format!("{ON_WIDE} --objective {objective} --halves --proofs proofs");
    sandbox
        .run(&format!("{job} --json report.json"))
        .success()
        .stderr("");
    for basis in ["", "--proofs proofs"] {
        sandbox
            .run(&format!("verify wide.bench report.json {basis}"))
            .success();
    }
    results_in(&sandbox.json("report.json")).remove(0)
}

#[test]
fn beyond_tables_the_output_s_own_logic_can_show_a_partition() {
    let result = wide_result(&wide_parity("f = BUFF(p)"), "sum");
    assert_eq!(
        [&result["status"], &result["cost"]],
        [&json!("optimal"), &json!(0)]
    );
}

#[test]
fn beyond_tables_xor_claims_only_what_it_can_prove() {
    // No guess gives halves, as the don't-cares are filled with something else.
    let sandbox = wide_parity("junk = AND(open, any)\nf = XOR(p, junk)");
    assert_eq!(wide_result(&sandbox, "disjointness")["status"], "optimal");
    let result = wide_result(&sandbox, "sum");
    assert_eq!(
        [&result["status"], &result["lower_bound"]],
        [&json!("feasible"), &json!(0)]
    );
    assert!(result["reason"].as_str().unwrap().contains("exact only"));
    sandbox
        .run(&format!("dump {ON_WIDE} --objective sum --out set"))
        .stderr(contains("is left out"));

    let mut report = sandbox.json("report.json");
    for (side, first) in [("a", 0), ("b", 1)] {
        report["results"][0][side] = (first..24).step_by(2).collect();
    }
    sandbox.write("edited.json", report.to_string());
    sandbox
        .run("verify wide.bench edited.json")
        .code(1)
        .stdout(contains("too wide to check"));
}
