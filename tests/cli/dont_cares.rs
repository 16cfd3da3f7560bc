//! `--dont-cares use` and `--care`, in each command.

use std::fs;

use predicates::prelude::*;
use predicates::str::contains;
use serde_json::{Value, json};

use crate::sandbox::{Sandbox, fields, optima, results_in};

pub const USE: &str = "--dont-cares use";

/// Where `s` is 0, the multiplexer matters only if `a` and `b` agree. So it is `a`.
const CARE: &str =
    ".model care\n.inputs b a s\n.outputs c\n.names s a b c\n1-- 1\n-11 1\n-00 1\n.end\n";

/// Random values on some of the rows. So few make squares rare, and longer cycles common.
pub fn sparse_pla(inputs: usize, outputs: usize, rows: usize) -> String {
    let mut random = fastrand::Rng::with_seed(1);
    let mut text = format!(".i {inputs}\n.o {outputs}\n.type fr\n");
    for row in 0..1usize << inputs {
        let symbol = |_| match random.usize(..1 << inputs) < rows {
            true => *random.choice(&['0', '1']).unwrap(),
            false => '~',
        };
        text += &format!(
            "{row:0inputs$b} {}\n",
            String::from_iter((0..outputs).map(symbol))
        );
    }
    text
}

fn with_sparse(programs: &[&str]) -> Option<Sandbox> {
    let sandbox = Sandbox::with(programs)?;
    sandbox.write("sparse.pla", sparse_pla(6, 8, 18));
    Some(sandbox)
}

fn edit(sandbox: &Sandbox, name: &str, change: impl FnOnce(&mut Value)) {
    let mut report = sandbox.json(name);
    change(&mut report);
    sandbox.write("edited.json", report.to_string());
}

#[test]
fn the_default_ignores_them_and_names_the_option() {
    let sandbox = Sandbox::new();
    let job = "segments.pla --op or --outputs top --json report.json";
    for (option, choice, cost) in [("", "ignore", 2), (USE, "use", 0)] {
        let warns = contains("--dont-cares use").count(usize::from(option.is_empty()));
        sandbox
            .run(&format!("{job} {option}"))
            .success()
            .stderr(warns);
        let report = sandbox.json("report.json");
        assert_eq!(report["dont_cares"], choice);
        assert_eq!(report["results"][0]["cost"], cost);
        sandbox
            .run("verify segments.pla report.json --optimality")
            .success();
    }
    sandbox
        .run("verify segments.pla report.json --dont-cares ignore")
        .code(3)
        .stderr(contains("other don't-cares"));
}

#[test]
fn a_care_circuit_is_recorded_and_found_again() {
    let sandbox = Sandbox::new();
    sandbox.write("care.blif", CARE);
    sandbox
        .run("mux.blif --care care.blif --dont-cares ignore")
        .code(2);
    sandbox
        .run("mux.blif --care care.blif --write care.blif")
        .code(1);
    sandbox
        .run("alu.blif --care care.blif")
        .code(1)
        .stderr(contains("care.blif: the care circuit has input `b`"));
    sandbox
        .run("mux.blif --care care.blif --json report.json --proofs proofs")
        .success();
    let report = sandbox.json("report.json");
    assert_eq!(
        (&report["dont_cares"], &report["care"]),
        (&json!("use"), &json!("care.blif"))
    );
    assert_eq!(
        fields(&results_in(&report), &["status", "support"])[0],
        [json!("trivial"), json!([1])]
    );

    let verify = "verify mux.blif report.json";
    sandbox.run(&format!("{verify} --proofs proofs")).success();
    sandbox
        .run(&format!("{verify} --proofs proofs --dont-cares ignore"))
        .code(3)
        .stdout(contains("made with don't-cares"));
    sandbox.write("care.blif", CARE.replace("-00", "-10"));
    sandbox
        .run(verify)
        .code(1)
        .stderr(contains("other care sets"));
    sandbox.run(&format!("{verify} --care care.blif")).code(3);
    fs::remove_file(sandbox.path("care.blif")).unwrap();
    sandbox
        .run(verify)
        .code(1)
        .stderr(contains("name it with --care"));
    sandbox.write("moved.blif", CARE);
    sandbox
        .run(&format!("{verify} --care moved.blif"))
        .success()
        .stderr("");
}

#[test]
fn verify_takes_any_irredundant_support_and_no_other() {
    let sandbox = Sandbox::new();
    sandbox.write("either.pla", ".i 3\n.o 1\n.type fr\n11- 1\n00- 0\n");
    sandbox
        .run(&format!("either.pla {USE} --op or --json report.json"))
        .success();
    for (support, status, code) in [
        (json!([0]), "trivial", 0),
        (json!([1]), "trivial", 0),
        (json!([2]), "trivial", 3),
        (json!([0, 1]), "none", 3),
    ] {
        edit(&sandbox, "report.json", |report| {
            report["results"][0]["support"] = support;
            report["results"][0]["status"] = status.into();
        });
        sandbox.run("verify either.pla edited.json").code(code);
    }
}

#[test]
fn a_net_that_also_feeds_a_latch_keeps_its_function() {
    let sandbox = Sandbox::new();
    let model = ".model m\n.inputs a b c\n.outputs f\n.names a b c f\n11- 1\n--1 1\n";
    let exdc = ".exdc\n.names a b f\n10 1\n.end\n";
    for (latch, support) in [("", 2), (".latch f q 0\n", 3), (".latch a q re f 0\n", 3)] {
        sandbox.write("m.blif", format!("{model}{latch}{exdc}"));
        let results = sandbox.results(&format!("m.blif {USE} --op or"));
        assert_eq!(
            results[0]["support"].as_array().unwrap().len(),
            support,
            "{latch}"
        );
    }
}

fn assert_solver_agrees(solver: &str, programs: &[&str]) {
    let Some(sandbox) = with_sparse(programs) else {
        return;
    };
    let job = format!("sparse.pla {USE} --objective sum");
    let expected = optima(&sandbox.results(&format!("{job} --solver builtin")));
    let external = format!("--solver {solver} --encoding paper --no-fallback --query-timeout 100");
    sandbox
        .run(&format!(
            "{job} {external} --output-timeout 1000 --bootstrap none --json report.json"
        ))
        .success();
    let results = results_in(&sandbox.json("report.json"));
    assert_eq!(optima(&results), expected);
    assert!(results.iter().all(|result| result["solver"] == solver));
    let mut with_cycles = results.iter().filter(|result| result["hints"] != 0);
    assert!(with_cycles.all(|result| result["op"] == "xor"));
    sandbox
        .run(&format!(
            "verify sparse.pla report.json --optimality {external}"
        ))
        .success();
}

#[test]
fn depqbf_finds_the_optima() {
    assert_solver_agrees("depqbf", &["depqbf"]);
}

#[test]
fn caqe_finds_the_optima_behind_bloqqer() {
    assert_solver_agrees("caqe-bloqqer", &["caqe", "bloqqer"]);
}

#[test]
fn dumped_instances_have_their_answers_and_certify_reads_them_with_dont_cares() {
    let Some(sandbox) = with_sparse(&["depqbf"]) else {
        return;
    };
    sandbox.run(&format!("dump sparse.pla {USE} --objective sum --outputs 0-3 --format qdimacs,gcnf --proofs --out set")).success();
    sandbox.run("certify set").success().stderr("");
    let rows = sandbox.csv("set/manifest.csv");
    let instances = Vec::from_iter(rows.iter().filter(|row| row["format"] == "qdimacs"));
    assert!(instances.len() > 12);
    for row in instances {
        let file = format!("set/{}", row["file"].as_str().unwrap());
        assert!(row["dont_cares"] == "use" && sandbox.read(&file).starts_with("c bidec-pipe 2 "));
        let answer = sandbox
            .program("bin/depqbf")
            .args(["--qdo", &file])
            .output()
            .unwrap();
        assert_eq!(
            answer.status.code(),
            Some(if row["expected"] == "true" { 10 } else { 20 }),
            "{file}"
        );
        sandbox.write("answer.txt", answer.stdout);
        sandbox
            .run(&format!("certify {file} answer.txt --json report.json"))
            .success();
        sandbox
            .run("verify sparse.pla report.json")
            .success()
            .stderr("");
    }
}

#[test]
fn a_comparison_keeps_to_its_dont_cares() {
    let Some(sandbox) = with_sparse(&["depqbf"]) else {
        return;
    };
    sandbox.write("care.pla", ".i 6\n.o 1\n0----- 1\n-0---- 1\n--0--- 1\n");
    let job = "compare sparse.pla --op xor --objective sum --solvers builtin,depqbf --encoding paper --query-timeout 100";
    for shard in [1, 2] {
        sandbox
            .run(&format!(
                "{job} --care care.pla --shard {shard}/2 --out part{shard}"
            ))
            .success();
    }
    sandbox
        .run("merge part1 part2 --out all")
        .success()
        .stdout(contains("with don't-cares"));
    assert_eq!(sandbox.json("all/settings.json")["format"], 2);
    for other in ["", USE] {
        sandbox
            .run(&format!("{job} {other} --out all"))
            .code(1)
            .stderr(contains("other don't-cares"));
    }
    fs::rename(sandbox.path("care.pla"), sandbox.path("moved.pla")).unwrap();
    let suite = "suite all --out set --min-seconds 0 --count 4 --proofs";
    sandbox
        .run(suite)
        .code(1)
        .stderr(contains("name it with --care"));
    sandbox.run(&format!("{suite} --care moved.pla")).success();
    assert!(
        sandbox
            .csv("set/manifest.csv")
            .iter()
            .all(|row| row["care"] == "care.pla")
    );
    sandbox.run("certify set --care moved.pla").success();
    sandbox.write("other.pla", ".i 6\n.o 1\n0----- 1\n");
    sandbox.run("certify set --care other.pla").code(3);
}

#[test]
fn real_tables_are_settled_proved_and_rebuilt() {
    let sandbox = Sandbox::new();
    for name in ["b4", "dk48", "mark1"] {
        let Some(()) = sandbox.link_shared(&format!("corpus/dont-cares/{name}.pla")) else {
            return;
        };
        let job = format!("{name}.pla {USE} --json report.json --proofs proofs --write out.aig");
        sandbox
            .run(&job)
            .success()
            .stderr(contains("warning").not());
        let results = results_in(&sandbox.json("report.json"));
        assert!(results.iter().all(|result| result["reason"].is_null()));
        sandbox
            .run(&format!("verify {name}.pla report.json --proofs proofs"))
            .success();
    }
}
