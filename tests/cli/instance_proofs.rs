//! The proofs that `dump` and `suite` attach, and `certify` on them.

use std::fs;

use assert_cmd::assert::OutputAssertExt;
use predicates::prelude::*;
use predicates::str::contains;

use crate::sandbox::{MUX, Sandbox, checksum};

const TRUE_ONE: &str = "out/mux_o0_or_disjointness_k0_paper.qdimacs";

fn dumped() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox
        .run("dump mux.blif --op or --out out --proofs")
        .success()
        .stdout(contains("2 instances with a proof"));
    sandbox
}

fn replace(sandbox: &Sandbox, file: &str, old: &str, new: &str) {
    let text = sandbox.read(file);
    assert!(text.contains(old), "{old}");
    sandbox.write(file, text.replace(old, new));
}

#[test]
fn every_expected_answer_of_a_dump_is_certified() {
    let sandbox = Sandbox::new();
    sandbox.copy_from("tests/stored");
    for options in [
        "--format qdimacs,qcir,gcnf --encoding paper,three-level",
        "--objective sum --gzip",
        "--weights 0.7,0.3",
    ] {
        sandbox
            .run(&format!(
                "dump counter.bench proved.blif {options} --out out --proofs"
            ))
            .success();
    }
    let count = sandbox.csv("out/manifest.csv").len();
    sandbox
        .run("certify out")
        .success()
        .stdout(format!("{count} instances: {count} certified\n"));
}

#[test]
fn one_instance_is_certified_and_exported_against_a_circuit_that_has_moved() {
    let sandbox = dumped();
    sandbox.write("moved/mux.blif", MUX);
    fs::remove_file(sandbox.path("mux.blif")).unwrap();
    sandbox
        .run("certify out")
        .code(1)
        .stderr(contains("--circuit"));
    for circuit in ["moved", "moved/mux.blif"] {
        sandbox
            .run(&format!(
                "certify {TRUE_ONE} --circuit {circuit} --export lrat"
            ))
            .success()
            .stdout(contains("1 instance: 1 certified\n1 formula exported"));
    }
    sandbox.write("other.blif", MUX.replace("0-1", "0-0"));
    sandbox
        .run("certify out --circuit other.blif")
        .code(3)
        .stdout(contains("of other logic"));
}

#[test]
fn a_changed_answer_question_or_proof_is_refuted() {
    let refuted = |cause: &str, change: &dyn Fn(&Sandbox)| {
        let sandbox = dumped();
        change(&sandbox);
        let named = contains(format!("WRONG: {:?}", &TRUE_ONE["out/".len()..]));
        sandbox
            .run("certify out")
            .code(3)
            .stdout(named.and(contains(cause)));
    };
    let in_manifest =
        |sandbox: &Sandbox, old: &str, new: &str| replace(sandbox, "out/manifest.csv", old, new);
    let cell = |sandbox: &Sandbox, row: usize, column: &str| {
        sandbox.csv("out/manifest.csv")[row][column]
            .as_str()
            .unwrap()
            .to_string()
    };
    let in_instance = |sandbox: &Sandbox, old: &str, new: &str| {
        replace(sandbox, TRUE_ONE, old, new);
        let text = sandbox.read(TRUE_ONE);
        in_manifest(
            sandbox,
            &[cell(sandbox, 0, "bytes"), cell(sandbox, 0, "sha256")].join(","),
            &format!("{},{}", text.len(), checksum(text.as_bytes())),
        );
    };
    let unshown = "does not show the expected answer";
    refuted(unshown, &|sandbox| {
        in_manifest(sandbox, ",0,true,", ",0,false,")
    });
    refuted(unshown, &|sandbox| {
        in_manifest(
            sandbox,
            &cell(sandbox, 0, "proof"),
            &cell(sandbox, 1, "proof"),
        )
    });
    refuted(unshown, &|sandbox| {
        in_instance(sandbox, r#""k":0.0"#, r#""k":1.0"#);
        in_manifest(sandbox, ",0,true,", ",1,true,");
    });
    refuted("another objective or k", &|sandbox| {
        in_manifest(sandbox, ",0,true,", ",1,true,")
    });
    refuted("another function or operator", &|sandbox| {
        in_instance(sandbox, r#""op":"or""#, r#""op":"and""#);
        in_instance(sandbox, "OR bi-", "AND bi-");
        in_manifest(sandbox, ",or,disjointness,0,", ",and,disjointness,0,");
    });
    refuted("its checksum is not", &|sandbox| {
        replace(sandbox, TRUE_ONE, "\ne ", "\na ")
    });
    refuted("does not start as a proof", &|sandbox| {
        sandbox.write(&format!("out/{}", cell(sandbox, 0, "proof")), "x")
    });
}

#[test]
fn an_instance_is_held_to_its_checksum_whether_it_is_packed_or_not() {
    let Some(sandbox) = Sandbox::with(&["gzip"]) else {
        return;
    };
    let gzip = |arguments: &[&str]| sandbox.program("gzip").args(arguments).assert().success();
    sandbox.write("answer.txt", "s cnf 1\n");
    let packed = format!("{TRUE_ONE}.gz");
    for option in ["--gzip", ""] {
        let _ = fs::remove_dir_all(sandbox.path("out"));
        let job = format!("dump mux.blif --op or --out out --proofs {option}");
        sandbox.run(&job).success();
        if !option.is_empty() {
            gzip(&["-d", &packed]);
        }
        for code in [0, 3] {
            let certify = |file: &str| {
                for arguments in [file, "out", &format!("{file} answer.txt")] {
                    sandbox.run(&format!("certify {arguments}")).code(code);
                }
            };
            certify(TRUE_ONE);
            gzip(&["-1", TRUE_ONE]);
            certify(&packed);
            gzip(&["-d", &packed]);
            sandbox.write(TRUE_ONE, sandbox.read(TRUE_ONE).replace("\n-1 ", "\n-2 "));
        }
    }
}

#[test]
fn instances_without_a_proof_are_counted_apart() {
    let sandbox = dumped();
    sandbox
        .run("dump mux.blif --op and --out out --proofs --proof-timeout 0")
        .success()
        .stderr(contains("no proof for 2 instances"));
    sandbox
        .run("dump mux.blif --op xor -k 1 --out out")
        .success();
    sandbox.run("certify out").code(1).stdout(contains("it was not finished in time").and(contains(
        "5 instances: 2 certified, 0 refuted, 0 not fully checked, 2 without a proof, 1 with nothing to prove",
    )));
    sandbox.run("dump mux.blif --out plain").success();
    assert!(sandbox.csv("plain/manifest.csv")[0].get("proof").is_none());
    sandbox
        .run("certify plain")
        .code(1)
        .stderr(contains("--proofs"));
}

#[test]
fn a_suite_has_the_proofs_of_its_members_and_no_others() {
    let sandbox = Sandbox::new();
    sandbox.script("depqbf", "echo s cnf -1");
    sandbox
        .run("compare counter.bench --solvers depqbf --out results")
        .success();
    for count in [8, 2] {
        sandbox
            .run(&format!("suite results --out out --count {count} --proofs"))
            .success();
        assert_eq!(sandbox.files_in("out/proofs").len(), count + 1);
        sandbox
            .run("certify out")
            .success()
            .stdout(contains(format!(": {} certified", 2 * count)));
    }
    assert!(sandbox.read("out/README.md").contains("certify"));
    assert_eq!(
        sandbox.csv("out/manifest.csv")[0]["seconds:depqbf/paper"],
        "timeout"
    );
}
