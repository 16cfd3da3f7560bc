//! Circuits on standard output, `--output-format` and `--max-growth`.

use std::fs;

use bidec_pipe::Circuit;
use predicates::prelude::*;
use predicates::str::contains;

use crate::sandbox::Sandbox;

#[test]
fn standard_output_gets_the_bytes_of_the_file_and_nothing_else() {
    let sandbox = Sandbox::new();
    for (command, summary) in [
        ("counter.bench --solver builtin --write", "9 outputs"),
        ("counter.bench --solver builtin --write-parts", "9 outputs"),
        ("synth counter.bench --effort 0 --out", "proved equal"),
    ] {
        for (format, extension) in [
            ("aig", "aig"),
            ("aag", "aag"),
            ("blif", "blif"),
            ("verilog", "v"),
        ] {
            sandbox
                .run(&format!("{command} file.{extension}"))
                .success();
            let bytes = fs::read(sandbox.path(format!("file.{extension}"))).unwrap();
            sandbox
                .run(&format!("{command} - --output-format {format}"))
                .success()
                .stdout(bytes)
                .stderr(contains(summary));
        }
    }
}

#[test]
fn the_format_goes_to_standard_output_or_else_to_the_files() {
    let sandbox = Sandbox::new();
    sandbox
        .run("mux.blif --write plain --output-format aag")
        .success();
    assert!(sandbox.read("plain").starts_with("aag "));
    let printed =
        sandbox.printed("mux.blif --write - --write-parts parts.blif --output-format aag");
    assert!(printed.starts_with("aag ") && sandbox.read("parts.blif").contains(".model"));
    for (arguments, cause) in [
        ("mux.blif --write -", "needs --output-format"),
        ("synth mux.blif --out -", "needs --output-format"),
        ("mux.blif --output-format aag", "needs --write"),
        (
            "mux.blif --write - --json - --output-format aag",
            "cannot both",
        ),
        (
            "synth mux.blif --out - --dot - --output-format aag",
            "cannot both",
        ),
        ("mux.blif --write out.aig --max-growth 0.5", "at least 1"),
        ("mux.blif --max-growth 2", "--write"),
    ] {
        sandbox.run(arguments).code(2).stderr(contains(cause));
    }
}

#[test]
fn max_growth_holds_and_the_circuit_keeps_its_function() {
    let sandbox = Sandbox::new();
    let read = |name| Circuit::read(sandbox.path(name)).unwrap();
    let ands = |name| -> f64 {
        sandbox
            .read(name)
            .split_whitespace()
            .nth(5)
            .unwrap()
            .parse()
            .unwrap()
    };
    let original = read("alu.blif");
    original.write(sandbox.path("alu.aag")).unwrap();
    let job = "alu.aag --solver builtin --objective sum --write out.aag";
    sandbox.run(job).success();
    let (before, unlimited) = (ands("alu.aag"), ands("out.aag"));
    assert!(unlimited > 1.2 * before, "{before} {unlimited}");

    for factor in [1.0, 1.15] {
        let run = sandbox.run(&format!("{job} --max-growth {factor}"));
        run.success()
            .stderr(contains("--max-growth kept the old logic of"));
        assert!(ands("out.aag") <= factor * before);
        let rebuilt = read("out.aag");
        for vector in 0..1 << original.input_names().len() {
            let input = |input: usize| vector >> input & 1 == 1;
            assert_eq!(rebuilt.evaluate(input), original.evaluate(input));
        }
    }
    assert!(ands("out.aag") > before, "no output was rebuilt");
    let run = sandbox.run(&format!("{job} --max-growth 100"));
    run.success().stderr(contains("kept the old logic").not());
    assert_eq!(ands("out.aag"), unlimited);
}
