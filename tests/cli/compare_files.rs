//! `compare` on QDIMACS, QCIR and GCNF files.

use std::fs;

use predicates::prelude::*;
use predicates::str::contains;
use serde_json::json;

use crate::sandbox::{PATIENT, Sandbox, fields};

/// For all x, there is a y that differs from it.
pub const TRUE: &str = "p cnf 2 2\na 1 0\ne 2 0\n1 2 0\n-1 -2 0\n";
/// Only 1 and -2 refute it.
pub const FALSE: &str = "p cnf 3 2\na 1 2 0\ne 3 0\n-1 2 3 0\n-3 0\n";
/// Its only MUS is groups 1 and 3.
const GROUPS: &str = "p gcnf 3 4 3\n{0} 1 2 0\n{1} -1 0\n{2} 3 0\n{3} -2 0\n";

fn column(sandbox: &Sandbox, folder: &str, name: &str) -> String {
    let rows = sandbox.csv(&format!("{folder}/results.csv"));
    Vec::from_iter(rows.iter().map(|row| row[name].as_str().unwrap())).join(",")
}

#[test]
fn dumped_files_are_checked_against_their_circuit() {
    let Some(sandbox) = Sandbox::with(&["caqe", "depqbf"]) else {
        return;
    };
    sandbox
        .run("dump mux.blif --op or --format qdimacs,qcir,gcnf --encoding paper,pairs --gzip --out set")
        .success();
    let job = format!("compare set {PATIENT} --solvers caqe,depqbf,builtin");
    sandbox
        .run(&format!("{job} --out out"))
        .success()
        .stdout(contains("4 instances (2 true, 2 false)"));
    for solver in ["caqe", "depqbf", "builtin"] {
        assert_eq!(sandbox.tally("out", solver), [4, 0, 0, 0]);
    }
    let runs = sandbox.csv("out/results.csv");
    for run in runs.iter().filter(|run| run["k"] == "1") {
        let checked = ["verdict", "certificate", "cost"].map(|key| &run[key]);
        assert_eq!(checked, ["false", "valid", "1"], "{run}");
    }

    sandbox.write("moved/mux.blif", sandbox.read("mux.blif"));
    fs::remove_file(sandbox.path("mux.blif")).unwrap();
    sandbox
        .run(&format!("{job} --out lost"))
        .code(1)
        .stderr(contains("with --circuits").and(contains("builtin works on circuits")));
    sandbox
        .run(&format!("{job} --circuits moved --out found"))
        .success();
    assert_eq!(
        column(&sandbox, "found", "cost"),
        column(&sandbox, "out", "cost")
    );
}

#[test]
fn files_from_elsewhere_are_converted_and_their_certificates_checked() {
    let Some(sandbox) = Sandbox::with(&["depqbf", "rareqs"]) else {
        return;
    };
    sandbox.write("set/a/false.qdimacs", FALSE.trim().replace('\n', "\r\n"));
    sandbox.write(
        "set/b/true.qcir",
        "#QCIR-G14\nforall(x)\nexists(y)\noutput(g)\ng = xor(x, y)\n",
    );
    sandbox.write("set/README", "no instance");
    let job = format!("compare set {PATIENT} --out out --fail-on unconfirmed");
    sandbox
        .run(&format!("{job} --solvers depqbf"))
        .code(1)
        .stderr(contains("nothing backs 1 answer of depqbf"));
    assert_eq!(sandbox.tally("out", "depqbf"), [1, 1, 0, 0]);
    assert_eq!(column(&sandbox, "out", "certificate"), "valid,");

    sandbox
        .run(&format!("{job} --extend --solvers rareqs --by folder"))
        .success()
        .stdout(contains("(1 true, 1 false)").and(contains("\nb  ")));
    assert_eq!(sandbox.tally("out", "depqbf"), [2, 0, 0, 0]);
}

#[test]
fn a_malformed_file_stops_all_before_the_first_run() {
    let sandbox = Sandbox::new();
    sandbox.script("mine", "touch ran");
    sandbox.write("set/a.qdimacs", TRUE);
    for (file, text, place) in [
        ("z.qdimacs", "p cnf 2 1\ne 1 2 0\n1 3 0\n", "z.qdimacs:3"),
        ("z.qcir", "exists(1)\noutput(2)\n2 = or(3)\n", "z.qcir:3"),
        (
            "manifest.csv",
            "file,expected\na.qdimacs,maybe\n",
            "manifest.csv:2",
        ),
        ("manifest.csv", "file;expected\n", "manifest.csv:1"),
    ] {
        sandbox.write(&format!("set/{file}"), text);
        sandbox
            .run("compare set --solvers bin/mine --out out")
            .code(1)
            .stderr(contains(place));
        fs::remove_file(sandbox.path("set").join(file)).unwrap();
    }
    assert!(!sandbox.path("ran").exists() && !sandbox.path("out").exists());
}

#[test]
fn a_bare_verdict_counts_by_the_manifest_or_by_a_solver_that_is_never_wrong() {
    let sandbox = Sandbox::new();
    for name in ["no", "nay"] {
        sandbox.script(name, "echo s cnf 0; exit 20");
    }
    sandbox.script("yes", "echo s cnf 1; exit 10");
    sandbox.write("set/false.qdimacs", FALSE);
    sandbox.write("set/true.qdimacs", TRUE);
    let outcome = |solvers: &str, folder: &str, code: i32| {
        let job = format!("compare set {PATIENT} --solvers {solvers} --out {folder}");
        sandbox.run(&job).code(code);
        sandbox.tally(folder, "no")
    };
    assert_eq!(outcome("bin/no", "alone", 0), [0, 2, 0, 0]);
    assert_eq!(outcome("bin/no,bin/nay", "agreed", 0), [2, 0, 0, 0]);
    assert_eq!(outcome("bin/no,bin/yes", "contested", 3), [0, 2, 0, 0]);
    let notes = sandbox.read("contested/kept/true.qdimacs.txt");
    assert!(notes.contains("bin/no ./true.qdimacs") || notes.contains("bin/no './true.qdimacs'"));
    assert!(notes.contains("s cnf 0") && notes.contains("s cnf 1"));
    assert_eq!(sandbox.read("contested/kept/true.qdimacs"), TRUE);

    sandbox.write("set/manifest.csv", "file,expected\ntrue.qdimacs,SAT\n");
    assert_eq!(outcome("bin/no,bin/nay", "caught", 3), [0, 1, 1, 0]);
}

#[test]
fn a_certificate_is_checked_against_the_formula_and_outranks_the_manifest() {
    let sandbox = Sandbox::new();
    sandbox.write("set/family/false.qdimacs", FALSE);
    sandbox.write(
        "set/manifest.csv",
        "expected, file\ntrue, ./family/false.qdimacs\n",
    );
    sandbox.script("right", "printf 's cnf 0\\nV 1 0\\nV -2 0\\n'; exit 20");
    sandbox.script("wrong", "printf 's cnf 0\\nV 1 0\\nV 2 0\\n'; exit 20");
    sandbox
        .run("compare set --solvers bin/right,bin/wrong --out out")
        .code(3)
        .stdout(contains("the expected answer is wrong"));
    assert_eq!(sandbox.tally("out", "right"), [1, 0, 0, 0]);
    assert_eq!(sandbox.tally("out", "wrong"), [0, 0, 1, 0]);
}

#[test]
fn an_edited_instance_loses_the_answer_of_its_manifest() {
    let sandbox = Sandbox::new();
    sandbox.script("no", "echo s cnf 0; exit 20");
    sandbox.run("dump mux.blif --op or --out set").success();
    sandbox.write("set/mux_o0_or_disjointness_k0_paper.qdimacs", FALSE);
    sandbox
        .run("compare set --solvers bin/no --out out")
        .success()
        .stderr(contains("not what their manifest says"));
    assert_eq!(sandbox.tally("out", "no"), [1, 1, 0, 0]);
}

#[test]
fn a_core_must_be_unsatisfiable_and_minimal() {
    let sandbox = Sandbox::new();
    sandbox.write("one.gcnf", GROUPS);
    for (case, (core, cause)) in [
        ("1 3", None),
        ("1 2 3", Some("unsatisfiable without group 2")),
        ("1 2", Some("its core is satisfiable")),
        ("1 3 4", Some("group 4, which does not exist")),
    ]
    .into_iter()
    .enumerate()
    {
        let body = format!("echo s UNSATISFIABLE; echo v {core} 0; exit 20");
        sandbox.script("muser2", &body);
        let job = format!("compare one.gcnf --solvers muser2,builtin --out {case}");
        match cause {
            None => sandbox.run(&job).success(),
            Some(cause) => sandbox.run(&job).code(3).stdout(contains(cause)),
        };
        let solved = ["muser2", "builtin"].map(|it| sandbox.tally(&case.to_string(), it)[0]);
        assert_eq!(solved, [u64::from(cause.is_none()), 1]);
    }
}

#[test]
fn the_method_mus_runs_the_installed_extractor() {
    let sandbox = Sandbox::new();
    sandbox.script("muser2", "touch ran; exit 1");
    let job = "compare mux.blif --op or --solvers mus";
    sandbox
        .run(&format!("{job} --mus-solver builtin --out own"))
        .success();
    assert_eq!(sandbox.tally("own", "mus"), [1, 0, 0, 0]);
    sandbox.run(&format!("{job} --out own")).success();
    assert!(!sandbox.path("ran").exists());
    sandbox
        .run(&format!("{job} --out installed"))
        .success()
        .stderr(contains("mus runs muser2"));
    assert_eq!(sandbox.tally("installed", "mus"), [0, 0, 0, 1]);
}

#[test]
fn an_output_with_no_partition_gives_a_true_instance_on_request() {
    let Some(sandbox) = Sandbox::with(&["depqbf"]) else {
        return;
    };
    sandbox.write(
        "xor.bench",
        "INPUT(a)\nINPUT(b)\nINPUT(c)\nOUTPUT(f)\nf = XOR(a, b, c)\n",
    );
    sandbox
        .run("dump xor.bench --op or --out set")
        .success()
        .stderr(contains("1 result with no partition").and(contains("--undecomposable")));
    sandbox
        .run("dump xor.bench --op or --undecomposable --proofs --out set")
        .success()
        .stderr("");
    assert_eq!(
        json!(fields(&sandbox.csv("set/manifest.csv"), &["k", "expected"])),
        json!([["1", "true"]])
    );
    sandbox
        .run("certify set")
        .success()
        .stdout("1 instance: 1 certified\n");
    for (inputs, folder) in [
        ("set", "files"),
        ("xor.bench --op or --undecomposable", "tasks"),
    ] {
        let job = format!("compare {inputs} {PATIENT} --solvers depqbf --out {folder}");
        sandbox.run(&job).success();
        assert_eq!(sandbox.tally(folder, "depqbf"), [1, 0, 0, 0]);
    }
}
