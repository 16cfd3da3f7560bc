//! `--write` and `--write-parts`, judged by ABC and Yosys.

use assert_cmd::assert::OutputAssertExt;
use bidec_pipe::{Circuit, Options, decompose};
use predicates::str::{contains, is_match};

use crate::sandbox::Sandbox;
use crate::testing;

const EXAMPLES: [&str; 4] = ["alu.blif", "counter.bench", "decoder.pla", "adder.aig"];

#[test]
fn abc_finds_the_rebuilt_examples_equivalent() {
    let Some(abc) = testing::abc() else { return };
    let sandbox = Sandbox::new();
    for example in EXAMPLES {
        for (op, file) in [
            ("or", "out.blif"),
            ("and", "out.aig"),
            ("xor", "out.blif"),
            ("all", "out.aig"),
        ] {
            for result in sandbox.results(&format!("{example} --op {op} --write {file}")) {
                assert_eq!(result["halves"].is_object(), result["status"] == "optimal");
            }
            let script = format!("cec {example} {file}");
            sandbox
                .program(&abc)
                .args(["-q", &script])
                .assert()
                .stdout(contains("Networks are equivalent"));
        }
    }
}

#[test]
fn yosys_reads_the_verilog() {
    let Some(yosys) = testing::program("yosys") else {
        return;
    };
    let sandbox = Sandbox::new();
    for example in EXAMPLES {
        sandbox
            .run(&format!("{example} --write out.v --write-parts parts.v"))
            .success();
        let script = "read_verilog out.v parts.v; proc; check -assert";
        sandbox
            .program(&yosys)
            .args(["-q", "-p", script])
            .assert()
            .success();
    }
}

#[test]
fn the_parts_follow_the_results_and_keep_to_their_sides() {
    let sandbox = Sandbox::new();
    let original = Circuit::read(sandbox.path("counter.bench")).unwrap();
    let results = sandbox.results("counter.bench --write-parts parts.aag");
    let parts = Circuit::read(sandbox.path("parts.aag")).unwrap();
    assert_eq!(parts.input_names(), original.input_names());
    let mut halves = decompose(&parts, &Options::default())
        .unwrap()
        .results
        .into_iter()
        .step_by(3);
    for result in results
        .iter()
        .filter(|result| result["status"] == "optimal")
    {
        for side in ["a", "b"] {
            let allowed = |input: &usize| {
                [side, "c"]
                    .iter()
                    .any(|&set| result[set].as_array().unwrap().contains(&(*input).into()))
            };
            assert!(halves.next().unwrap().support.iter().all(allowed));
        }
    }
    assert!(halves.next().is_none());
}

/// Output y takes a or b, by s, through so many stages that each need their own inputs.
fn pipeline(stages: usize) -> String {
    let mut text = "INPUT(s)\nINPUT(a)\nINPUT(b)\nOUTPUT(s)\nOUTPUT(y)\nn = NOT(s)\n\
        p = AND(s, a)\nq = AND(n, b)\nt0 = OR(p, q)\n"
        .to_string();
    for i in 1..=stages {
        let before = i - 1;
        text += &format!(
            "INPUT(x{i})\nINPUT(k{i})\nu{i} = AND(t{before}, k{i})\nt{i} = XOR(u{i}, x{i})\n"
        );
    }
    text + &format!("y = BUFF(t{stages})\n")
}

#[test]
fn write_gives_the_sizes_and_names_an_output_that_grows_much() {
    let sandbox = Sandbox::new();
    sandbox.write("short.bench", pipeline(1));
    sandbox.write("long.bench", pipeline(30));
    let run = |name: &str| {
        sandbox
            .run(&format!("{name} --op or --write out.aag"))
            .success()
    };
    run("short.bench").stderr(is_match(r"^out.aag: 7 → \d+ ANDs, 5 → \d+ levels\n$").unwrap());
    let stderr = run("long.bench")
        .stderr(contains(
            "warning: out.aag: the halves of output 1 \"y\" bring",
        ))
        .get_output()
        .stderr
        .clone();
    let written = sandbox.read("out.aag");
    let ands = written.split_whitespace().nth(5).unwrap();
    assert!(String::from_utf8_lossy(&stderr).starts_with(&format!("out.aag: 123 → {ands} ANDs")));
}

#[test]
fn outputs_that_share_a_comparator_do_not_each_get_a_copy() {
    // The larger of two words. No bit depends on those below, though the comparator reads them.
    let mut text = "INPUT(g0)\n".to_string();
    let bits = 24;
    for i in 0..bits {
        text += &format!(
            "INPUT(a{i})\nINPUT(b{i})\nOUTPUT(y{i})\nn{i} = NOT(b{i})\nu{i} = AND(a{i}, n{i})\n\
             v{i} = OR(a{i}, n{i})\nw{i} = AND(v{i}, g{i})\ng{} = OR(u{i}, w{i})\n\
             p{i} = AND(g{bits}, a{i})\nq{i} = NOR(g{bits}, n{i})\ny{i} = OR(p{i}, q{i})\n",
            i + 1
        );
    }
    let sandbox = Sandbox::new();
    sandbox.write("larger.bench", text);
    sandbox.run("larger.bench --write out.aag").success();
    let written = sandbox.read("out.aag");
    let ands: usize = written.split_whitespace().nth(5).unwrap().parse().unwrap();
    assert!(ands <= 10 * bits, "{ands} ANDs from {}", 7 * bits);
}

#[test]
fn the_circuits_of_the_paper_stay_small_and_shallow_for_any_jobs() {
    let sandbox = Sandbox::new();
    let (Some(abc), Some(())) = (testing::abc(), sandbox.link_shared("corpus/paper")) else {
        return;
    };
    for name in ["mm9a", "s1423", "rot"] {
        let write = |jobs: usize| {
            let options = format!("--objective sum -j {jobs} --write out.blif");
            let run = sandbox
                .run(&format!("paper/{name}.blif {options}"))
                .success();
            let stderr = String::from_utf8_lossy(&run.get_output().stderr).into_owned();
            (stderr, sandbox.read("out.blif"))
        };
        let (stderr, file) = write(1);
        assert!(write(2).1 == file, "{name} depends on --jobs");
        let line = stderr
            .lines()
            .find(|line| line.ends_with(" levels"))
            .unwrap();
        let sizes: Vec<usize> = line
            .split(' ')
            .filter_map(|word| word.parse().ok())
            .collect();
        assert!(
            sizes[1] <= 3 * sizes[0] && sizes[3] <= sizes[2],
            "{name}: {line}"
        );
        sandbox
            .program(&abc)
            .args(["-q", &format!("cec paper/{name}.blif out.blif")])
            .assert()
            .stdout(contains("Networks are equivalent"));
    }
}

#[test]
fn latches_keep_their_names_and_reset_values() {
    let sandbox = Sandbox::new();
    sandbox.write("in.blif", ".model m\n.inputs x\n.outputs p\n.latch d p 1\n.latch e q 0\n.names x p q d\n11- 1\n--1 1\n.names p q e\n10 1\n");
    sandbox.run("in.blif --write out.blif").success();
    let written = sandbox.read("out.blif");
    let latches: Vec<&str> = written
        .lines()
        .filter(|line| line.starts_with(".latch"))
        .collect();
    assert_eq!(latches, [".latch d p 1", ".latch e q 0"]);
}
