//! `fuzz`.

use predicates::prelude::*;
use predicates::str::contains;

use crate::planted_faults::*;
use crate::sandbox::Sandbox;

/// The count ends the search, so that it does not depend on the machine's speed.
const UNHURRIED: &str = "--timeout 1000 --query-timeout 100";

/// Asserts that `bin/faulty` shows a fault of this `kind`, and gives the shrunk formula.
#[track_caller]
fn shrunk_fault(sandbox: &Sandbox, kind: &str, options: &str) -> String {
    sandbox
        .run(&format!("fuzz --solver bin/faulty --out out {options}"))
        .code(3)
        .stdout(contains(format!("{kind} on instance")).count(1))
        .stdout(contains("did not repeat").not());
    let notes = sandbox.read(&format!("out/{kind}/fault.txt"));
    assert!(notes.contains("bin/faulty './shrunk.qdimacs'"), "{notes}");
    let [first, shrunk] =
        ["instance", "shrunk"].map(|it| sandbox.read(&format!("out/{kind}/{it}.qdimacs")));
    assert!(
        shrunk.len() < first.len() && shrunk.lines().count() <= 36,
        "{shrunk}"
    );
    shrunk
}

#[test]
fn sound_solvers_show_no_fault() {
    for solver in ["depqbf", "caqe", "rareqs"] {
        let Some(sandbox) = Sandbox::with(&[solver]) else {
            continue;
        };
        sandbox
            .run(&format!(
                "fuzz --solver {solver} --out out --count 80 {UNHURRIED}"
            ))
            .success()
            .stdout(contains("80 instances").and(contains("no fault")));
        assert_eq!(sandbox.files_in("out"), [""; 0]);
    }
}

#[test]
fn a_dropped_literal_is_found_and_shrunk_to_a_formula_with_the_wrong_verdict() {
    let Some(sandbox) = with_fault(DROPS_A_LITERAL) else {
        return;
    };
    shrunk_fault(
        &sandbox,
        "wrong-verdict",
        &format!("--count 40 {UNHURRIED}"),
    );
    let file = "out/wrong-verdict/shrunk.qdimacs";
    let codes = ["real", "faulty"].map(|solver| exit_code(&sandbox, solver, file));
    assert_eq!(codes, [Some(10), Some(20)]);
}

#[test]
fn a_bad_certificate_is_found() {
    let Some(sandbox) = with_fault(NEGATES_VALUES) else {
        return;
    };
    shrunk_fault(
        &sandbox,
        "bad-certificate",
        &format!("--count 20 {UNHURRIED}"),
    );
    assert_eq!(sandbox.files_in("out"), ["bad-certificate"]);
}

#[test]
fn a_crash_is_reported_once_and_a_second_run_repeats_it_in_a_new_folder() {
    let Some(sandbox) = with_fault(CRASHES_ON_REPEATS) else {
        return;
    };
    let options = format!("--count 20 --seed 5 {UNHURRIED}");
    let shrunk = shrunk_fault(&sandbox, "crash", &options);
    assert_eq!(shrunk.lines().count(), 3, "{shrunk}");
    sandbox
        .run(&format!("fuzz --solver bin/faulty --out out {options}"))
        .code(3);
    assert_eq!(sandbox.files_in("out"), ["crash", "crash-2"]);
    assert_eq!(sandbox.read("out/crash-2/shrunk.qdimacs"), shrunk);
}

#[test]
fn a_hang_is_found() {
    let Some(sandbox) = with_fault(HANGS_ON_LONG_CLAUSES) else {
        return;
    };
    let options = "--count 12 --timeout 1000 --query-timeout 1 --encoding paper";
    shrunk_fault(&sandbox, "hang", options);
}

#[test]
fn corner_cases_show_that_caqe_misreads_a_universal_tautology() {
    let Some(sandbox) = Sandbox::with(&["caqe"]) else {
        return;
    };
    sandbox
        .run(&format!(
            "fuzz --solver caqe --out out --count 20 --corner-cases {UNHURRIED}"
        ))
        .code(3)
        .stdout(contains("it says false, but the formula is true"));
    let shrunk = sandbox.read("out/wrong-verdict/shrunk.qdimacs");
    let is_tautology = |line: &str| {
        let literals = Vec::from_iter(line.split(' ').filter_map(|it| it.parse::<i32>().ok()));
        matches!(literals[..], [x, y, 0] if x == -y)
    };
    assert!(shrunk.lines().any(is_tautology), "{shrunk}");
}

#[test]
fn a_solver_that_answers_nothing_does_not_pass() {
    let sandbox = Sandbox::new();
    sandbox.script("depqbf", "echo s cnf -1");
    sandbox
        .run(&format!(
            "fuzz --solver depqbf --out out --count 5 {UNHURRIED}"
        ))
        .code(1)
        .stderr(contains("nothing was tested"));
    sandbox
        .run("fuzz --solver builtin --out out")
        .code(2)
        .stderr(contains("reads no QBF file"));
}
