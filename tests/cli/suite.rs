//! `suite`.

use std::fs;

use predicates::str::contains;
use serde_json::Value;

use crate::sandbox::{Sandbox, checksum};

/// A comparison in `results` whose solver gives up on everything.
fn with_open_instances(options: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.script("depqbf", "echo s cnf -1");
    sandbox
        .run(&format!("compare {options} --solvers depqbf --out results"))
        .success();
    sandbox
}

fn qdimacs_rows(sandbox: &Sandbox, folder: &str) -> Vec<Value> {
    let mut rows = sandbox.csv(&format!("{folder}/manifest.csv"));
    rows.retain(|row| row["format"] == "qdimacs");
    rows
}

fn count(rows: &[Value], column: &str, value: &str) -> usize {
    rows.iter().filter(|row| row[column] == value).count()
}

#[test]
fn a_suite_is_balanced_and_spread_and_holds_the_files_that_dump_writes() {
    let circuits = "alu.blif counter.bench --objective sum";
    let sandbox = with_open_instances(circuits);
    sandbox
        .run("suite results --out suite --count 12")
        .success()
        .stdout(contains(
            "6 true, 6 false, 12 that no external solver finished",
        ));
    let rows = qdimacs_rows(&sandbox, "suite");
    assert_eq!(
        (
            count(&rows, "expected", "true"),
            count(&rows, "circuit", "alu")
        ),
        (6, 6)
    );
    for op in ["or", "and", "xor"] {
        assert!((3..=5).contains(&count(&rows, "op", op)), "{op}");
    }
    assert_eq!(count(&rows, "seconds:depqbf/paper", "timeout"), 12);
    assert_eq!(sandbox.files_in("suite").len(), 2 * 12 + 2);

    sandbox
        .run(&format!(
            "dump {circuits} --format qdimacs,qcir --keep-duplicates --out dumped"
        ))
        .success();
    let dumped = sandbox.csv("dumped/manifest.csv");
    for row in sandbox.csv("suite/manifest.csv") {
        let twin = dumped
            .iter()
            .find(|twin| twin["file"] == row["file"])
            .unwrap();
        assert!(
            twin.as_object()
                .unwrap()
                .iter()
                .all(|(column, cell)| row[column] == *cell)
        );
        let file = sandbox.path("suite").join(row["file"].as_str().unwrap());
        assert_eq!(row["sha256"], checksum(&fs::read(file).unwrap()));
    }
    assert!(
        sandbox
            .read("suite/README.md")
            .contains(&checksum(sandbox.read("alu.blif").as_bytes()))
    );
}

#[test]
fn a_suite_names_the_author_and_the_licence_that_it_is_given() {
    let sandbox = with_open_instances("counter.bench");
    sandbox
        .run("suite results --out suite --count 2 --author Team --license CC0-1.0")
        .success();
    let description = sandbox.read("suite/README.md");
    assert!(description.contains("    Author: Team\n    Licence: CC0-1.0\n"));
    assert_eq!(
        sandbox.read("suite/LICENSE"),
        "Author: Team\nLicence: CC0-1.0\n"
    );
    sandbox
        .run("suite results --out suite --license ./absent.txt")
        .code(1)
        .stderr(contains("absent.txt"));
}

#[test]
fn the_same_runs_give_the_same_bytes_wherever_the_circuit_has_gone() {
    let sandbox = with_open_instances("counter.bench");
    let content = |folder: &str| -> Vec<(String, String)> {
        let files = sandbox.files_in(folder).into_iter();
        files
            .map(|file| (sandbox.read(&format!("{folder}/{file}")), file))
            .collect()
    };
    sandbox.run("suite results --out one --count 6").success();
    sandbox.run("suite results --out two --count 14").success();

    let runs = sandbox.read("results/results.jsonl");
    sandbox.write(
        "results/results.jsonl",
        runs.split_inclusive('\n').rev().collect::<String>(),
    );
    sandbox.write("moved/renamed.bench", sandbox.read("counter.bench"));
    sandbox.write("counter.bench", "INPUT(a)\nOUTPUT(a)\n");
    sandbox
        .run("suite results --out two --count 6")
        .code(1)
        .stderr(contains("--circuits"));
    sandbox
        .run("suite results --out two --count 6 --circuits moved")
        .success();
    assert_eq!(content("one"), content("two"));
}

#[test]
fn only_instances_that_took_some_solver_long_are_taken() {
    let Some(sandbox) = Sandbox::with(&["caqe", "depqbf"]) else {
        return;
    };
    sandbox
        .run("compare mux.blif --solvers caqe,depqbf --query-timeout 100 --out results")
        .success();
    let timed = |line: &str| {
        let mut run: Value = serde_json::from_str(line).unwrap();
        let slow = run["solver"] == "caqe" && run["op"] == "and";
        run["wall_seconds"] = if slow { 2.5 } else { 0.5 }.into();
        format!("{run}\n")
    };
    let runs: String = sandbox
        .read("results/results.jsonl")
        .lines()
        .map(timed)
        .collect();
    sandbox.write("results/results.jsonl", runs);
    sandbox
        .run("suite results --out suite")
        .success()
        .stdout(contains("left out: 4"))
        .stderr(contains("only 2 instances"));
    for row in qdimacs_rows(&sandbox, "suite") {
        assert_eq!(
            [&row["op"], &row["seconds:caqe/paper"], &row["best_seconds"]],
            ["and", "2.5", "0.5"]
        );
        let file = format!("suite/{}", row["file"].as_str().unwrap());
        let output = sandbox
            .program("depqbf")
            .args(["--qdo", &file])
            .output()
            .unwrap();
        assert_eq!(output.status.code() == Some(10), row["expected"] == "true");
        sandbox.write("answer", output.stdout);
        sandbox.run(&format!("certify {file} answer")).success();
    }
    sandbox
        .run("suite results --out suite --min-seconds 3")
        .code(1)
        .stderr(contains("no instance is left"));
}

#[test]
fn repeated_formulas_are_taken_once() {
    // Under `sum`, three inputs cannot cost more than 1, so both bounds give one formula.
    let sandbox = Sandbox::new();
    sandbox.script("depqbf", "echo s cnf -1");
    sandbox.run("compare mux.blif --op or --objective sum -k 1,2 --solvers builtin,depqbf --out results").success();
    sandbox
        .run("suite results --out suite")
        .success()
        .stdout(contains("1 instance written"));
}

#[test]
fn what_cannot_give_or_hold_a_suite_is_refused() {
    let sandbox = with_open_instances("mux.blif");
    sandbox
        .run("compare mux.blif --solvers builtin --out inner")
        .success();
    sandbox
        .run("compare mux.blif --solvers depqbf --mode optimise --out whole")
        .success();
    sandbox
        .run("compare mux.blif --solvers depqbf -k 1 --out unknown")
        .success();
    sandbox.run("dump mux.blif --out dumped").success();
    sandbox.write("notes/README.md", "mine");
    sandbox.run("suite results --out suite").success();
    for (job, cause) in [
        ("suite inner --out new", "external solver"),
        ("suite whole --out new", "--mode instances"),
        ("suite unknown --out new", "3 have no known answer"),
        ("suite nowhere --out new", "settings.json"),
        (
            "suite results --out new --encoding pairs",
            "got the encoding",
        ),
        ("suite results --out dumped", "not overwritten"),
        ("suite results --out notes", "not overwritten"),
        ("dump mux.blif --out suite", "holds a suite"),
    ] {
        sandbox.run(job).code(1).stderr(contains(cause));
    }
    assert_eq!(sandbox.read("notes/README.md"), "mine");
}
