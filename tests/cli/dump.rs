//! `dump`, and the way back with `certify`.

use std::fs;

use predicates::str::contains;
use serde_json::json;

use crate::sandbox::{Sandbox, checksum, fields};

#[test]
fn the_default_is_the_pair_around_each_optimum() {
    let sandbox = Sandbox::new();
    sandbox.run("dump mux.blif --op or --out out").success();
    let keys = [
        "file",
        "circuit",
        "output",
        "op",
        "objective",
        "k",
        "expected",
    ];
    assert_eq!(
        json!(fields(&sandbox.csv("out/manifest.csv"), &keys)),
        json!([
            [
                "mux_o0_or_disjointness_k0_paper.qdimacs",
                "mux",
                "0",
                "or",
                "disjointness",
                "0",
                "true"
            ],
            [
                "mux_o0_or_disjointness_k1_paper.qdimacs",
                "mux",
                "0",
                "or",
                "disjointness",
                "1",
                "false"
            ]
        ])
    );
    sandbox
        .run("dump mux.blif --op or --out explicit -k 0")
        .success();
    assert_eq!(sandbox.csv("explicit/manifest.csv")[0]["expected"], "");
}

#[test]
fn files_repeat_byte_for_byte_and_match_their_checksums() {
    let sandbox = Sandbox::new();
    for (folder, jobs) in [("one", 1), ("two", 3)] {
        sandbox.run(&format!("dump counter.bench --format qdimacs,qcir,gcnf --encoding paper,pairs --gzip -j {jobs} --out {folder}")).success();
    }
    assert_eq!(
        sandbox.read("one/manifest.csv"),
        sandbox.read("two/manifest.csv")
    );
    let rows = sandbox.csv("one/manifest.csv");
    assert_eq!(sandbox.files_in("one").len(), rows.len() + 1);
    for row in rows {
        let bytes = fs::read(sandbox.path("one").join(row["file"].as_str().unwrap())).unwrap();
        assert_eq!(
            (&row["bytes"], &row["sha256"]),
            (&bytes.len().to_string().into(), &checksum(&bytes).into())
        );
    }
}

#[test]
fn duplicates_and_filtered_supports_are_left_out() {
    let sandbox = Sandbox::new();
    sandbox
        .run("dump adder.aig adder.aag --op or -k 1 --min-support 5 --max-support 9 --out out")
        .success()
        .stdout(contains("duplicates: 3 outputs"));
    assert_eq!(
        json!(fields(&sandbox.csv("out/manifest.csv"), &["support"])),
        json!([["5"], ["7"], ["9"]])
    );
}

#[test]
fn names_stay_text_in_files_comments_csv_and_html() {
    let sandbox = Sandbox::new();
    let name = "=cmd|'/../x\",<script>$(y)";
    sandbox.write(
        "=<b>.aag",
        format!("aag 3 2 0 1 1\n2\n4\n6\n6 2 4\ni0 é\u{b}1 0\no0 {name}\n"),
    );
    sandbox.run("dump =<b>.aag --out out").success();
    let row = &sandbox.csv("out/manifest.csv")[0];
    assert_eq!(
        (&row["name"], &row["circuit"]),
        (&format!("'{name}").into(), &"'=<b>".into())
    );
    assert_eq!(row["file"], "__b__o0_and_disjointness_k0_paper.qdimacs");
    let text = sandbox.read("out/__b__o0_and_disjointness_k0_paper.qdimacs");
    assert!(text.bytes().all(|byte| matches!(byte, b' '..=b'~' | b'\n')));

    sandbox.script("depqbf", "echo '<script>'; exit 1");
    sandbox
        .run("compare =<b>.aag --solvers builtin,depqbf --out race")
        .success();
    assert_eq!(
        sandbox.csv("race/results.csv")[0]["name"],
        format!("'{name}")
    );
    let page = sandbox.read("race/report.html");
    assert!(page.contains("&lt;script&gt;") && !page.contains("<script"));
}

#[test]
fn real_solvers_agree_with_the_manifest_and_their_answers_lead_back() {
    let Some(sandbox) = Sandbox::with(&["caqe", "depqbf"]) else {
        return;
    };
    sandbox
        .run("dump mux.blif adder.aig --max-support 3 --encoding paper,three-level --out out")
        .success();
    for row in sandbox.csv("out/manifest.csv") {
        let file = format!("out/{}", row["file"].as_str().unwrap());
        let solvers: [&[&str]; 2] = [
            &["depqbf", "--qdo"],
            &["caqe", "--qdo", "--miniscoping", "0"],
        ];
        for solver in solvers {
            let output = sandbox
                .program(solver[0])
                .args(&solver[1..])
                .arg(&file)
                .output()
                .unwrap();
            assert_eq!(
                output.status.code(),
                Some(if row["expected"] == "true" { 10 } else { 20 }),
                "{file}"
            );
            sandbox.write("answer", output.stdout);
            let result = &sandbox.results(&format!("certify {file} answer"))[0];
            let has_partition = (row["expected"] == "true") == (row["encoding"] == "three-level");
            assert_eq!(result["cost"].is_number(), has_partition, "{file}");
        }
    }
}

#[test]
fn certify_refuses_a_false_answer_and_another_circuit() {
    let sandbox = Sandbox::new();
    sandbox
        .run("dump mux.blif --op or --gzip --out out")
        .success();
    let certify = "certify out/mux_o0_or_disjointness_k1_paper.qdimacs.gz answer";
    for answer in ["s cnf 0\nV 1 2 6 0\n", "s cnf 1\n"] {
        sandbox.write("answer", answer);
        sandbox
            .run(certify)
            .code(3)
            .stderr(contains("wrong answer"));
    }
    sandbox
        .run(&format!("{certify} --circuit alu.blif"))
        .code(1)
        .stderr(contains("not the function"));
    sandbox.write("answer", "c time-out\n");
    sandbox.run(certify).code(1).stderr(contains("no line"));
}

#[test]
fn certify_takes_a_verdict_without_a_certificate_as_a_verdict() {
    let sandbox = Sandbox::new();
    sandbox.run("dump mux.blif --op or --out out").success();
    sandbox.write("answer", "s cnf 0 30 60\n");
    let result = &sandbox.results("certify out/mux_o0_or_disjointness_k1_paper.qdimacs answer")[0];
    assert_eq!(
        (&result["status"], &result["cost"]),
        (&json!("unknown"), &json!(null))
    );
    assert!(
        result["reason"]
            .as_str()
            .unwrap()
            .contains("no certificate")
    );
    sandbox
        .run("certify out/mux_o0_or_disjointness_k0_paper.qdimacs answer")
        .code(3)
        .stderr(contains("the manifest says that none exists"));
}

#[test]
fn a_sample_is_spread_over_the_supports() {
    let sandbox = Sandbox::new();
    sandbox
        .run("dump adder.aig --op or -k 1 --max-support 13 --min-support 3 --sample 2 --out out")
        .success();
    assert_eq!(
        json!(fields(&sandbox.csv("out/manifest.csv"), &["support"])),
        json!([["5"], ["11"]])
    );
}

#[test]
fn a_core_of_a_dumped_group_cnf_leads_back() {
    let sandbox = Sandbox::new();
    sandbox
        .run("dump mux.blif --op or --format gcnf --out out")
        .success();
    // The seed pair is a and b, so the only core is the two groups that keep s in C.
    sandbox.write("answer", "s UNSATISFIABLE\nv 1 2 0\n");
    assert_eq!(
        sandbox.results("certify out/mux_o0_or.gcnf answer")[0]["c"],
        json!([0])
    );
    sandbox.write("answer", "s UNSATISFIABLE\nv 1 0\n");
    sandbox.run("certify out/mux_o0_or.gcnf answer").code(3);
}
