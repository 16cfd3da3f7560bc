//! `shrink`.

use std::process::Stdio;

use predicates::str::contains;

use crate::planted_faults::*;
use crate::sandbox::{Sandbox, signal, wait_until};

const TRUE_INSTANCE: &str = "family/cover-2-s0_o0_or_sum_k2_paper";

/// With a true instance of a few hundred lines as `true.qdimacs` and `true.qcir`.
fn add_instances(sandbox: &Sandbox) {
    sandbox
        .run("generate cover --size 2 --format qdimacs,qcir --out family")
        .success();
    for format in ["qdimacs", "qcir"] {
        let text = sandbox.read(&format!("{TRUE_INSTANCE}.{format}"));
        let lines = text.split_inclusive('\n');
        let formula = lines.filter(|line| !line.starts_with("c ") && !line.starts_with("# "));
        sandbox.write(&format!("true.{format}"), String::from_iter(formula));
    }
}

fn lines(sandbox: &Sandbox, file: &str) -> usize {
    sandbox.read(file).lines().count()
}

#[test]
fn a_wrong_verdict_stays_wrong_with_the_circuit_without_it_and_with_a_reference() {
    let Some(sandbox) = with_fault(DROPS_A_LITERAL) else {
        return;
    };
    // The long clause needs its last literal.
    let long =
        "p cnf 16 6\na 1 2 0\ne 3 4 5 6 7 8 9 10 11 12 13 14 15 16 0\n1 -3 0\n-1 3 0\n2 3 -4 0\n";
    let units = String::from_iter((4..16).map(|variable| format!("-{variable} 0\n")));
    let clause = String::from_iter((4..=16).map(|variable| format!("{variable} ")));
    let text = format!("{long}{units}{clause}0\n").replace("16 6", "16 16");
    sandbox.write("long.qdimacs", text);
    for reference in ["", "--reference depqbf"] {
        sandbox
            .run(&format!(
                "shrink long.qdimacs --solver bin/faulty --out small.qdimacs --query-timeout 100 {reference}"
            ))
            .success()
            .stderr(contains("it says false, but the formula is true"));
        let codes = ["real", "faulty"].map(|solver| exit_code(&sandbox, solver, "small.qdimacs"));
        assert_eq!(codes, [Some(10), Some(20)]);
        assert!(lines(&sandbox, "small.qdimacs") <= 15);
    }
}

#[test]
fn the_circuit_of_a_dumped_instance_is_shrunk_first() {
    let sandbox = Sandbox::new();
    add_instances(&sandbox);
    sandbox.script(
        "faulty",
        r#"grep '^a ' "$1" | wc -w >> widths; echo s cnf 0; exit 20"#,
    );
    sandbox
        .run(&format!(
            "shrink {TRUE_INSTANCE}.qdimacs --solver bin/faulty --out small.qdimacs --query-timeout 100"
        ))
        .success();
    // Each input has two universal variables, and the line has two more words.
    let widths = sandbox.read("widths");
    let mut widths = Vec::from_iter(widths.lines().map(|it| it.trim().parse::<usize>().unwrap()));
    widths.dedup();
    assert!(
        widths[0] == 16 && widths[..3].iter().all(|it| it % 2 == 0),
        "{widths:?}"
    );
    assert!(lines(&sandbox, "small.qdimacs") <= 3);
}

#[test]
fn qcir_is_shrunk_to_the_gate_that_a_solver_dies_of() {
    let sandbox = Sandbox::new();
    add_instances(&sandbox);
    sandbox.script(
        "qute",
        r#"grep -q '(.*,.*,.*,.*-.*)' "$2" && kill -ABRT $$; echo UNDEF"#,
    );
    // The second is converted for the solver.
    for file in ["true.qcir", "true.qdimacs"] {
        sandbox
            .run(&format!(
                "shrink {file} --solver qute --out small.qcir --query-timeout 100"
            ))
            .success()
            .stderr(contains("crash"));
        let small = sandbox.read("small.qcir");
        let gates = Vec::from_iter(small.lines().filter(|line| line.contains('=')));
        assert!(
            gates.len() <= 2 && gates.concat().matches(',').count() == 3,
            "{small}"
        );
    }
}

#[test]
fn an_interrupt_keeps_the_smallest_formula_so_far() {
    let sandbox = Sandbox::new();
    add_instances(&sandbox);
    sandbox.script(
        "faulty",
        r#"[ "$(wc -l < "$1")" -gt 60 ] && exit 1; echo $$ >> pids; exec sleep 1000"#,
    );
    let arguments =
        "shrink true.qdimacs --solver bin/faulty --out small.qdimacs --query-timeout 1000";
    let mut command = sandbox.command(arguments);
    let mut child = command
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    wait_until("a small formula is tried", || sandbox.path("pids").exists());
    signal(&child, libc::SIGINT);
    assert_eq!(child.wait().unwrap().code(), Some(130));
    sandbox.assert_scripts_ended();
    let kept = lines(&sandbox, "small.qdimacs");
    assert!(
        (61..lines(&sandbox, "true.qdimacs")).contains(&kept),
        "{kept}"
    );
}

#[test]
fn a_fault_that_does_not_repeat_is_said_not_to() {
    let Some(sandbox) = with_fault(r#"[ -e ran ] && exec bin/real --qdo "$1"; touch ran; exit 1"#)
    else {
        return;
    };
    add_instances(&sandbox);
    sandbox.write("tiny.qdimacs", "p cnf 2 1\na 1 0\ne 2 0\n1 2 0\n");
    sandbox
        .run("shrink tiny.qdimacs --solver bin/faulty --out small.qdimacs --query-timeout 100")
        .success()
        .stderr(contains("the fault did not repeat in a second run"));
    sandbox
        .run("shrink true.qdimacs --solver depqbf --out none.qdimacs --query-timeout 100")
        .code(1)
        .stderr(contains(
            "the fault does not repeat: depqbf says true, and that is right",
        ));
    assert!(!sandbox.path("none.qdimacs").exists());
}

#[test]
fn bad_requests_are_refused_before_the_solver_runs() {
    let sandbox = Sandbox::new();
    sandbox.script("faulty", "touch ran; exit 1");
    sandbox.write("good.qdimacs", "p cnf 1 1\n1 0\n");
    sandbox.write("bad.qdimacs", "p cnf 1 1\n1 x 0\n");
    sandbox.write("huge.qdimacs", "c a comment\n".repeat(1_500_000));
    sandbox.write(
        "nested.qcir",
        "forall(1)\noutput(4)\n3 = xor(1, 2)\n4 = exists(2; 3)\n",
    );
    for (arguments, code, cause) in [
        ("bad.qdimacs --out out.qdimacs", 1, "bad.qdimacs:2"),
        ("huge.qdimacs --out out.qdimacs", 1, "more than 16 MiB"),
        ("nested.qcir --out out.qdimacs", 1, "prenex"),
        (
            "mux.blif --out out.qdimacs",
            1,
            "neither .qdimacs nor .qcir",
        ),
        ("good.qdimacs --out good.qdimacs", 1, "an input of the run"),
        ("good.qdimacs --out out.qcir", 2, "must be a .qdimacs file"),
    ] {
        sandbox
            .run(&format!("shrink {arguments} --solver bin/faulty"))
            .code(code)
            .stderr(contains(cause));
    }
    assert!(!sandbox.path("ran").exists());
}
