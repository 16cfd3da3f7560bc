//! `bench` and `tables`.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use predicates::str::{contains, is_match};

use crate::sandbox::{MUX, Sandbox, signal};

#[test]
fn bench_holds_results_to_the_reference() {
    let sandbox = Sandbox::new();
    sandbox.write("corpus/mux.blif", MUX);
    let reference = |cost| {
        sandbox.write(
            "optima/mux.tsv",
            format!("output\tsupport\tor_disjointness\n0\t3\t{cost}\n"),
        )
    };
    reference(1);
    sandbox
        .run("bench corpus --optima optima --halves")
        .success()
        .stdout(contains("ratio"))
        .stdout(contains("halves built for 1 of 1"))
        .stdout(contains(
            "ANDs of the rebuilt circuit over the input's: geometric mean",
        ));
    reference(0);
    sandbox
        .run("bench corpus --optima optima")
        .code(3)
        .stderr(contains("mux, output 0, or"));
}

#[test]
fn bench_shows_a_row_before_the_next_circuit_is_done() {
    let sandbox = Sandbox::new();
    sandbox.script("caqe", "exec sleep 100000");
    sandbox.write("corpus/first.bench", "INPUT(x)\nOUTPUT(x)\n");
    sandbox.write("corpus/mux.blif", MUX);
    let mut command =
        sandbox.command("bench corpus --solvers caqe --query-timeout 9999 --output-timeout 9999");
    let mut child = command
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    let row = lines.nth(2).unwrap().unwrap();
    signal(&child, libc::SIGINT);
    assert!(!child.wait().unwrap().success());
    assert!(row.starts_with("first "), "{row}");
}

#[test]
fn the_engine_proves_every_reference_optimum_of_the_corpus() {
    let sandbox = Sandbox::new();
    let Some(()) = sandbox.link_shared("corpus") else {
        return;
    };
    let outcome = sandbox
        .run("bench corpus/paper --optima corpus/optima --solvers builtin --op all --objective disjointness,sum --output-timeout 600 --jobs 2")
        .success();
    outcome.stdout(is_match(r"\nall +\d+ +\S+ +100.00").unwrap().count(2));
}

#[test]
fn the_tables_count_what_each_model_decomposes() {
    let sandbox = Sandbox::new();
    sandbox.write("corpus/mux.blif", MUX);
    sandbox
        .run("tables corpus --op or")
        .success()
        .stdout(is_match(r"mux( +0.0 / 100.0){6}\n").unwrap())
        .stdout(is_match(r"mux( +1 +\S+){5}\n").unwrap());
}
