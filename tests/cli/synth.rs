//! `synth`, from the file that is read to those that are written.

use std::process::Stdio;

use assert_cmd::assert::OutputAssertExt;
use predicates::prelude::*;
use predicates::str::contains;
use serde_json::{Value, json};

use crate::sandbox::{Sandbox, signal, wait_until};
use crate::{equivalence, generate, testing};

/// It is the input `a` wherever it matters.
const OPEN: &str = ".i 3\n.o 1\n.ilb a b c\n.ob f\n111 1\n100 1\n110 -\n101 -\n.e\n";

/// The summary of a short run that must succeed.
#[track_caller]
fn synth(sandbox: &Sandbox, arguments: &str) -> Value {
    let outcome = sandbox
        .run(&format!("synth {arguments} --effort 0.02 --json -"))
        .success();
    serde_json::from_slice(&outcome.get_output().stdout).unwrap()
}

fn figure(summary: &Value, when: &str, what: &str) -> u64 {
    summary[when][what].as_u64().unwrap()
}

#[test]
fn dont_cares_are_used_unless_ignored() {
    let sandbox = Sandbox::new();
    sandbox.write("open.pla", OPEN);
    sandbox
        .run("synth open.pla --out out.blif")
        .success()
        .stdout(contains("out.blif: 5 → 0 ANDs, 3 → 0 levels").and(contains("on its care set")));
    assert_eq!(sandbox.results("out.blif")[0]["support"], json!([0]));
    let summary = synth(&sandbox, "open.pla --out out.blif --dont-cares ignore");
    assert_eq!(summary["dont_cares"], "ignore");
    assert_eq!(sandbox.results("out.blif")[0]["support"], json!([0, 1, 2]));
}

#[test]
fn a_care_circuit_opens_any_format() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "care.blif",
        ".model care\n.inputs s a b\n.outputs c\n.names s c\n1 1\n.end\n",
    );
    let summary = synth(&sandbox, "mux.blif --care care.blif --out out.aag");
    assert_eq!(summary["after"], json!({"ands": 0, "depth": 0, "cost": 0}));
}

#[test]
fn abc_finds_each_result_equal_and_of_the_stated_size() {
    let Some(_) = testing::abc() else { return };
    let sandbox = Sandbox::new();
    let mut circuits = vec![
        "alu.blif".to_string(),
        "counter.bench".into(),
        "adder.aig".into(),
    ];
    circuits.extend(generate::circuits(&sandbox, &[7, 8, 9]));
    for (circuit, goal) in circuits.iter().zip(["area", "depth"].iter().cycle()) {
        let summary = synth(&sandbox, &format!("{circuit} --goal {goal} --out out.aig"));
        let said = sandbox.abc(&format!("read out.aig; print_stats; cec -n {circuit}"));
        assert!(
            said.contains("Networks are equivalent"),
            "{circuit}: {said}"
        );
        let [ands, depth] = ["ands", "depth"].map(|what| figure(&summary, "after", what));
        let said = said.replace(' ', "");
        assert!(
            said.contains(&format!("and={ands}lev={depth}")),
            "{circuit}: {said}"
        );
        assert!(depth <= figure(&summary, "before", "depth"));
        assert!(*goal == "depth" || ands <= figure(&summary, "before", "ands"));
    }
}

#[test]
fn under_a_lut_cost_blif_is_the_luts_that_are_counted() {
    let Some(_) = testing::abc() else { return };
    let sandbox = Sandbox::new();
    // A negated input, a constant, and a gate under both signs and under two names.
    let ports = ".model m\n.inputs a b\n.outputs n zero f g h\n.names a n\n0 1\n.names zero\n\
        .names a b f\n11 1\n.names f g\n0 1\n.names f h\n1 1\n.end\n";
    sandbox.write("ports.blif", ports);
    let mut circuits =
        Vec::from(["alu.blif", "counter.bench", "adder.aig", "ports.blif"].map(String::from));
    circuits.extend(generate::circuits(&sandbox, &[7, 8]));
    for (circuit, inputs) in circuits.iter().zip([4, 6].into_iter().cycle()) {
        let summary = synth(
            &sandbox,
            &format!("{circuit} --cost lut{inputs} --out out.blif"),
        );
        let said = sandbox.abc(&format!("cec -n {circuit} out.blif"));
        assert!(
            said.contains("Networks are equivalent"),
            "{circuit}: {said}"
        );
        let text = sandbox.read("out.blif").replace("\\\n", " ");
        let tables = text
            .split(".names")
            .skip(1)
            .map(|table| table.split_once('\n').unwrap());
        let is_lut =
            |&(nets, rows): &(&str, &str)| nets.trim().contains(' ') && !rows.starts_with("1 1");
        let widths = Vec::from_iter(
            tables
                .filter(is_lut)
                .map(|(nets, _)| nets.split_whitespace().count() - 1),
        );
        assert!(widths.iter().all(|&width| width <= inputs), "{text}");
        assert_eq!(
            widths.len() as u64,
            figure(&summary, "after", "cost"),
            "{text}"
        );
        assert!(figure(&summary, "after", "cost") <= figure(&summary, "before", "cost"));
    }
}

#[test]
fn under_xag_an_xor_is_one_gate() {
    let sandbox = Sandbox::new();
    // A full adder takes five gates if XORs are among them, and else seven.
    sandbox.write("full.truth", "10010110\n11101000\n");
    for (cost, gates) in [("xag", 5), ("aig", 7)] {
        let summary = synth(
            &sandbox,
            &format!("full.truth --cost {cost} --levels 9 --out out.aig"),
        );
        assert_eq!(
            (&summary["cost"], figure(&summary, "after", "cost")),
            (&json!(cost), gates)
        );
    }
}

#[test]
fn the_front_lists_files_of_which_none_beats_another() {
    let sandbox = Sandbox::new();
    let summary = synth(
        &sandbox,
        "adder.aig --goal depth --out out.aig --front front",
    );
    let rows = sandbox.csv("front/front.csv");
    let sizes = Vec::from_iter(rows.iter().map(|row| {
        let file = row["file"].as_str().unwrap();
        let read = synth(&sandbox, &format!("front/{file} --out again.aig"));
        ["cost", "depth"].map(|what| {
            assert_eq!(row[what], figure(&read, "before", what).to_string());
            figure(&read, "before", what)
        })
    }));
    assert!(
        sizes.len() > 1 && sizes.is_sorted_by(|x, y| x[0] > y[0] && x[1] < y[1]),
        "{sizes:?}"
    );
    assert_eq!(
        sizes[0],
        ["cost", "depth"].map(|what| figure(&summary, "after", what))
    );
}

#[test]
fn standard_output_gets_the_circuit_alone() {
    let sandbox = Sandbox::new();
    let run = sandbox.run("synth alu.blif --effort 0 --cost lut4 --out - --output-format blif");
    let run = run.success().stderr(contains("LUTs"));
    sandbox.write("out.blif", &run.get_output().stdout);
    assert_eq!(
        sandbox.results("out.blif").len(),
        sandbox.results("alu.blif").len()
    );
}

#[test]
fn a_killed_run_leaves_its_best_so_far() {
    let sandbox = Sandbox::new();
    let mut child = sandbox
        .command("synth segments.pla --out out.aag --effort 1e6")
        .spawn()
        .unwrap();
    // The header's last field is the count of ANDs.
    let ands = |text: String| {
        text.lines()
            .next()?
            .split(' ')
            .next_back()?
            .parse::<u32>()
            .ok()
    };
    let saved = || ands(std::fs::read_to_string(sandbox.path("out.aag")).ok()?);
    wait_until("a smaller circuit is saved", || {
        saved().is_some_and(|ands| ands < 15)
    });
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(sandbox.results("out.aag --op or").len(), 3);
}

#[test]
fn bench_measures_it_against_abc() {
    let Some(abc) = testing::current_abc() else {
        return;
    };
    let sandbox = Sandbox::new();
    sandbox.write("set/full.truth", "10010110\n11101000\n");
    sandbox.write("set/counter.bench", sandbox.read("counter.bench"));
    sandbox.write("records.tsv", "function\tands\nfull\t7\n");
    let bench = |options: &str| {
        sandbox.run(&format!(
            "bench set --synth deepsyn,rewire --seconds 1 {options}"
        ))
    };
    let found = format!("--abc {}", abc.display());
    let row = |pattern: &str| predicate::str::is_match(format!("(?m)^{pattern}$")).unwrap();
    let ands = bench(&format!("{found} --records records.tsv")).success();
    ands.stdout(
        row(r"full +\d+ +7 +7( +\d+){3} +1.00 +7").and(contains("record over ours: mean 1.00")),
    );
    let luts = bench(&format!("{found} --cost lut4")).success();
    luts.stdout(row(r"full +\d+ +2 +2( +2 +\d+){2} +1.00").and(contains("the LUTs that we write")));

    bench("")
        .code(1)
        .stderr(contains("yosys-abc: this program is not installed"));
    sandbox.script("broken", "echo unknown command");
    bench("--abc broken")
        .code(1)
        .stderr(contains("failed: unknown command"));
    let crash = r#"case "$*" in *rewire*) kill -KILL $$;; esac"#;
    sandbox.script(
        "crashing",
        &format!("{crash}\nexec {} \"$@\"", abc.display()),
    );
    bench("--abc crashing")
        .code(1)
        .stdout(row(r"full +\d+ +7 +7 +\d+ +- +\d+ +1.00"))
        .stderr(contains("full: ").and(contains("SIGKILL")));
    for (table, error) in [
        ("function\tands\nfull\tmany\n", "records.tsv:2: "),
        ("ands\tfunction\n7\tfull\n", "names none of the circuits"),
    ] {
        sandbox.write("records.tsv", table);
        let run = bench(&format!("{found} --records records.tsv"));
        run.code(1).stderr(contains(error));
    }
}

#[test]
fn latches_clocks_and_boxes_stay() {
    let Some(sandbox) = equivalence::sandbox() else {
        return;
    };
    sandbox.save_signer();
    for (target, goal) in [("out.v", "area"), ("out.blif", "depth")] {
        let summary = synth(&sandbox, &format!("mailbox.v --goal {goal} --out {target}"));
        assert_ne!(summary["before"], summary["after"]);
        let designs = ["mailbox.v", target].map(equivalence::mailbox);
        assert!(sandbox.are_equivalent(&designs[0], &designs[1]), "{target}");
    }
}

#[test]
fn the_goal_and_the_levels_steer_the_trade() {
    let sandbox = Sandbox::new();
    let run = |options: &str| synth(&sandbox, &format!("adder.aig --out out.aig {options}"));
    let [area, depth] = ["--levels 100", "--goal depth"].map(run);
    assert!(figure(&depth, "after", "depth") < figure(&area, "after", "depth"));
    assert!(figure(&area, "after", "ands") < figure(&depth, "after", "ands"));
    let warnings = run("--goal depth --levels 1")["warnings"].to_string();
    assert!(warnings.contains("--levels asks for 1"), "{warnings}");
}

#[test]
fn runs_repeat_exactly_under_each_method() {
    let sandbox = Sandbox::new();
    for method in ["optimum", "mus", "ljh"] {
        let written = [1, 3].map(|jobs| {
            let options = format!("--method {method} --jobs {jobs}");
            let summary = synth(&sandbox, &format!("decoder.pla --out out.blif {options}"));
            assert_eq!(
                [&summary["method"], &summary["ending"]],
                [method, "finished"]
            );
            sandbox.read("out.blif")
        });
        assert_eq!(written[0], written[1]);
        assert!(written[0].contains(".outputs ram rom uart timer wait fault"));
    }
}

#[test]
fn a_time_out_writes_the_best_so_far() {
    let sandbox = Sandbox::new();
    let run = sandbox.run("synth alu.blif --out out.blif --effort 1e6 --timeout 2 --json run.json");
    run.success().stdout(contains("the time-out struck"));
    assert_eq!(sandbox.json("run.json")["ending"], "timeout");
    assert_eq!(synth(&sandbox, "out.blif --out again.aig")["schema"], 1);
}

/// Whether the process has a handler for SIGINT.
#[cfg(target_os = "linux")]
fn catches_interrupts(id: u32) -> bool {
    let status = std::fs::read_to_string(format!("/proc/{id}/status")).unwrap();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigCgt:"));
    u64::from_str_radix(mask.unwrap().trim(), 16).unwrap() >> (libc::SIGINT - 1) & 1 == 1
}

#[test]
#[cfg(target_os = "linux")]
fn an_interrupt_writes_the_best_so_far() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command("synth alu.blif --out out.blif --effort 1e6 --json run.json");
    let child = command.stdout(Stdio::piped()).spawn().unwrap();
    wait_until("the circuit is read", || catches_interrupts(child.id()));
    signal(&child, libc::SIGINT);
    let outcome = child.wait_with_output().unwrap().assert();
    outcome.code(130).stdout(contains("interrupted"));
    assert_eq!(sandbox.json("run.json")["ending"], "interrupted");
    assert_eq!(
        sandbox.results("out.blif").len(),
        sandbox.results("alu.blif").len()
    );
}

#[test]
fn the_picture_has_the_steps_of_the_selected_outputs_and_names_stay_text() {
    let Some(sandbox) = Sandbox::with(&["dot"]) else {
        return;
    };
    let text = ".model m\n.inputs <b> \"&x c\\N\n.outputs f g\n\
        .names <b> \"&x f\n10 1\n01 1\n.names f c\\N g\n11 1\n.end\n";
    sandbox.write("odd.blif", text);
    let drawn = |outputs: &str| {
        synth(
            &sandbox,
            &format!("odd.blif --out out.aig --dot steps.dot --outputs {outputs}"),
        );
        equivalence::attempt(sandbox.program("dot").args(["-Tsvg", "steps.dot"])).unwrap()
    };
    let both = drawn("f,g");
    for shown in [">XOR<", ">AND<", "&lt;b&gt;", "&quot;&amp;x", "c\\N"] {
        assert!(both.contains(shown), "{shown} in {both}");
    }
    assert!(!drawn("f").contains(">AND<"));
}

#[test]
fn mistakes_are_reported_before_the_work() {
    let sandbox = Sandbox::new();
    for (options, code, cause) in [
        ("--out alu.blif", 1, "is not overwritten"),
        ("--out out.txt", 1, "out.txt"),
        ("--out absent/out.aig", 1, "absent"),
        ("--out out.aig --json - --dot -", 2, "cannot both"),
        ("--out out.aig --dot out.dot --outputs nosuch", 1, "nosuch"),
    ] {
        let outcome = sandbox.run(&format!("synth alu.blif --effort 1e6 {options}"));
        outcome.code(code).stderr(contains(cause));
    }
}
