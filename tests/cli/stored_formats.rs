//! Files of the first release of each format, which must open in every later one.
//! They are never regenerated.

use std::fs::{self, File};
use std::io::Read;

use flate2::read::GzDecoder;
use predicates::prelude::*;
use predicates::str::{contains, is_match};
use serde_json::{Value, json};

use crate::sandbox::{Sandbox, fields, optima, results_in};

fn with_stored_files() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.copy_from("tests/stored");
    sandbox
}

/// Asserts that each field of `old`, at any depth, has its value in `new`.
fn assert_kept(old: &Value, new: &Value) {
    match old {
        Value::Object(old) => old.iter().for_each(|(key, x)| assert_kept(x, &new[key])),
        Value::Array(old) => (0..).zip(old).for_each(|(at, x)| assert_kept(x, &new[at])),
        _ => assert_eq!(old, new),
    }
}

#[test]
fn a_report_opens_whole_and_has_the_optima_of_today() {
    let sandbox = with_stored_files();
    sandbox
        .run("verify latch.bench report.json --optimality")
        .success()
        .stdout(contains("4 partitions checked"));
    let stored = sandbox.json("report.json");
    let read: bidec_pipe::Report = serde_json::from_value(stored.clone()).unwrap();
    assert_kept(&stored, &serde_json::to_value(read).unwrap());
    let today = sandbox.results("latch.bench --objective sum");
    assert_eq!(optima(&today), optima(&results_in(&stored)));
}

#[test]
fn proofs_are_accepted() {
    let sandbox = with_stored_files();
    // A proof is of the gates as they are read, so each reader has one.
    for (circuit, report, count) in [
        ("proved.blif", "disjointness", 15),
        ("proved.blif", "sum", 5),
        ("proved.blif", "weighted", 5),
        ("proved.aag", "aiger", 1),
        ("proved.bench", "bench", 1),
        ("proved.pla", "pla", 1),
        ("proved.truth", "truth", 1),
    ] {
        sandbox
            .run(&format!(
                "verify {circuit} proofs/{report}.json --proofs proofs"
            ))
            .success()
            .stdout(contains(format!(": {count} certified\n")));
    }
    sandbox
        .run("certify attached")
        .success()
        .stdout("3 instances: 3 certified\n");
}

#[test]
fn files_with_dont_cares_open() {
    let sandbox = Sandbox::new();
    sandbox.copy_from("tests/stored/open");
    for (command, said) in [
        (
            "verify open.pla report.json --proofs proofs",
            ": 3 certified",
        ),
        ("certify dump", "instances: 2 certified"),
        (
            "compare open.pla --dont-cares use --op xor --solvers builtin,mus --out compared",
            "2 of 2 runs done",
        ),
    ] {
        sandbox.run(command).success().stdout(contains(said));
    }
}

#[test]
fn a_report_with_weights_and_a_fault_opens() {
    let sandbox = Sandbox::new();
    let stored = r#"{"schema":1,"circuit":{"inputs":["s","a","b"],"outputs":["f"]},
        "objective":"weighted","weights":[0.5,0.25],"method":"optimum","warnings":[],"results":[
        {"output":0,"name":"f","op":"or","status":"optimal","support":[0,1,2],"a":[1],"b":[2],
         "c":[0],"cost":0.5,"lower_bound":0.5,"disjointness":0.333333,"balancedness":0.0,
         "solver":"builtin","seconds":0.001,"queries":1,"found_by":"builtin",
         "cone":{"ands":3,"depth":2},
         "halves":{"a":{"ands":1,"depth":1},"b":{"ands":1,"depth":1},"construction":"top-gates"},
         "faults":[{"solver":"caqe","kind":"failed","cause":"it crashed","replaced":true}]}]}"#;
    sandbox.write("stored.json", stored);
    sandbox
        .run("verify mux.blif stored.json --optimality")
        .success()
        .stdout(contains("1 partition checked"));
}

#[test]
fn a_dump_is_certified_and_added_to() {
    let sandbox = with_stored_files();
    let certified =
        sandbox.results("certify dump/latch_o2_or_disjointness_k1_paper.qdimacs dump/answer.txt");
    assert_eq!(
        fields(&certified, &["a", "b", "c"]),
        [[json!([1, 2]), json!([3]), json!([0])]]
    );
    let stored = sandbox.csv("dump/manifest.csv");
    sandbox.run("dump mux.blif --op or --out dump").success();
    let grown = sandbox.csv("dump/manifest.csv");
    assert_eq!((stored.len(), grown.len()), (5, 7));
    for row in &stored {
        let kept = grown.iter().find(|kept| kept["file"] == row["file"]);
        assert_kept(row, kept.unwrap());
    }
}

#[test]
fn a_configuration_and_a_preset_open() {
    let sandbox = with_stored_files();
    sandbox
        .run("solvers --config solvers.yaml")
        .success()
        .stdout(contains("qfun").and(contains("minisat")));
    // The preset is a copy of one that is embedded.
    let [stored, embedded] = ["preset.yaml", "pairs-totalizer"].map(|preset| {
        let job = format!("dump latch.bench --op or -k 1 --encoding {preset} --out by-{preset}");
        sandbox.run(&job).success();
        let first = &sandbox.files_in(&format!("by-{preset}"))[0];
        let text = sandbox.read(&format!("by-{preset}/{first}"));
        text[text.find("\np cnf").unwrap()..].to_string()
    });
    assert_eq!(stored, embedded);
}

#[test]
fn a_configuration_and_a_preset_still_drive_real_solvers() {
    let Some(sandbox) = Sandbox::with(&["caqe", "depqbf", "minisat"]) else {
        return;
    };
    sandbox.copy_from("tests/stored");
    for solver in ["caqe", "depqbf"] {
        let results = sandbox.results(&format!(
            "latch.bench --objective sum --config solvers.yaml --encoding preset.yaml \
             --solver {solver} --sat-solver minisat --no-fallback --query-timeout 100"
        ));
        let stored = results_in(&sandbox.json("report.json"));
        assert_eq!(optima(&results), optima(&stored));
        assert_eq!(results[0]["solver"], solver);
    }
}

#[test]
fn a_comparison_of_whole_searches_resumes() {
    let sandbox = with_stored_files();
    let runs = sandbox.read("methods/results.jsonl");
    let kept: String = runs.split_inclusive('\n').take(4).collect();
    sandbox.write("methods/results.jsonl", &kept);
    sandbox
        .run("compare latch.bench --op or --solvers builtin,mus,ljh --out methods")
        .success()
        .stdout(contains("6 of 6 runs done"));
    assert!(sandbox.read("methods/results.jsonl").starts_with(&kept));
    assert_eq!(sandbox.csv("methods/results.csv").len(), 6);
}

#[test]
fn a_comparison_of_files_gives_the_same_summary_and_grows() {
    let sandbox = with_stored_files();
    let stored = sandbox.json("files/summary.json");
    let job = "compare dump --extend --baseline builtin --out files";
    sandbox
        .run(job)
        .success()
        .stderr(contains("8 runs done, 0 to do"));
    assert_kept(&stored, &sandbox.json("files/summary.json"));
    sandbox
        .run(&format!("{job} --repeat 3"))
        .success()
        .stdout(contains("12 of 12 runs done"));
}

#[test]
fn folders_of_the_first_release_merge_resume_and_give_a_suite() {
    let Some(sandbox) = Sandbox::with(&["caqe", "depqbf"]) else {
        return;
    };
    sandbox.copy_from("tests/stored");
    let job = "compare mux.blif --solvers builtin,caqe,depqbf --query-timeout 100";
    sandbox
        .run("merge shard-1 shard-2 --out whole")
        .success()
        .stdout(contains("18 of 18 runs done"));
    sandbox
        .run("suite whole --out suite --min-seconds 0")
        .success()
        .stdout(contains("3 true, 3 false"));

    let runs = sandbox.read("shard-1/results.jsonl");
    let first = runs.split_inclusive('\n').next().unwrap();
    sandbox.write("shard-1/results.jsonl", first);
    sandbox
        .run(&format!("{job} --shard 1/2 --out shard-1"))
        .success()
        .stderr(contains("1 run done"));
    assert!(sandbox.read("shard-1/results.jsonl").starts_with(first));
    sandbox
        .run("merge shard-2 shard-1 --out mixed --by support")
        .success()
        .stdout(is_match(r"\n2 to 3 +6 +6 ").unwrap());
    let answers = |folder| {
        fields(
            &sandbox.csv(&format!("{folder}/results.csv")),
            &["instance", "solver", "verdict"],
        )
    };
    assert_eq!(answers("mixed"), answers("whole"));
    assert!(
        sandbox
            .read("mixed/report.html")
            .contains("were not recorded")
    );
}

#[test]
fn a_packed_instance_is_certified_after_it_is_unpacked() {
    let sandbox = with_stored_files();
    for name in sandbox.files_in("packed") {
        if let Some(unpacked) = name.strip_suffix(".gz") {
            let (path, mut text) = (sandbox.path("packed").join(&name), Vec::new());
            let mut decoder = GzDecoder::new(File::open(&path).unwrap());
            decoder.read_to_end(&mut text).unwrap();
            sandbox.write(&format!("packed/{unpacked}"), text);
            fs::remove_file(path).unwrap();
        }
    }
    sandbox
        .run("certify packed")
        .success()
        .stdout("2 instances: 2 certified\n");
}
