//! A solver that is given by its path, and `solvers NAME`.

use predicates::prelude::*;
use predicates::str::{contains, is_match};

use crate::sandbox::{Sandbox, fields, optima};

/// With the real DepQBF as `bin/real`, which follows the conventions only under `--qdo`.
fn with_real_solver() -> Option<Sandbox> {
    let sandbox = Sandbox::new();
    sandbox.link_program("depqbf", "real")?;
    sandbox.script("mine", r#"exec bin/real --qdo "$@""#);
    Some(sandbox)
}

#[test]
fn a_program_that_follows_the_conventions_needs_no_entry() {
    let Some(sandbox) = with_real_solver() else {
        return;
    };
    sandbox.script("quiet", r#"bin/real --qdo "$@"; exit 0"#);
    let exact = optima(&sandbox.results("mux.blif --solver builtin"));
    for name in ["mine", "quiet"] {
        let results = sandbox.results(&format!("mux.blif --solver ./bin/{name} --no-fallback"));
        assert_eq!(optima(&results), exact);
        assert!(results.iter().all(|result| result["solver"] == name));
    }
    sandbox
        .run("solvers bin/mine builtin")
        .success()
        .stdout(is_match("mine .* working").unwrap());

    sandbox
        .run("compare mux.blif --solvers bin/mine,builtin --out out")
        .success();
    let runs = fields(
        &sandbox.csv("out/results.csv"),
        &["solver", "verdict", "expected"],
    );
    assert!(runs.iter().any(|run| run[0] == "mine") && runs.iter().all(|run| run[1] == run[2]));
    sandbox
        .run("compare mux.blif --solvers ./bin/mine,builtin --out out")
        .success()
        .stderr(contains("0 to do"));
}

#[test]
fn one_that_does_not_gets_its_output_shown_and_an_entry_that_works() {
    let Some(sandbox) = with_real_solver() else {
        return;
    };
    let advice = || contains("On a tiny instance it printed:\n    SAT\n");
    sandbox.run("solvers bin/real").code(1).stderr(advice());
    sandbox
        .run("compare mux.blif --solvers bin/real --out out")
        .success()
        .stderr(advice());
    let run = sandbox
        .run("mux.blif --solver bin/real --no-fallback")
        .code(1)
        .stderr(advice());

    let told = String::from_utf8(run.get_output().stderr.clone()).unwrap();
    let (_, entry) = told.split_once("--config FILE --solver real:\n").unwrap();
    sandbox.write("own.yaml", entry);
    sandbox.run("solvers real --config own.yaml").success();
}

#[test]
fn the_entry_for_unknown_words_is_valid_whatever_the_program_is_called() {
    let sandbox = Sandbox::new();
    sandbox.script("a:#\"b", r"printf 'verdict \033[31mtrue\n'");
    let run = sandbox.run("mux.blif --solver bin/a:#\"b").success();
    let told = String::from_utf8(run.get_output().stderr.clone()).unwrap();
    assert!(told.contains("    verdict \\u{1b}[31mtrue\n"), "{told}");
    sandbox.write("own.yaml", &told[told.find("    solvers:").unwrap()..]);
    sandbox
        .run("solvers a:#\"b --config own.yaml")
        .code(1)
        .stdout(contains("no verdict"));
}

#[test]
fn a_path_that_is_no_solver_is_refused_before_the_run() {
    let sandbox = Sandbox::new();
    for name in ["builtin", "mine"] {
        sandbox.script(name, "exit 0");
    }
    for (arguments, cause) in [
        (
            "mux.blif --solver ./absent",
            "./absent: this cannot be run as a solver: there is no such file",
        ),
        ("mux.blif --solver ./mux.blif", "not an executable file"),
        (
            "mux.blif --solver mux.blif",
            "for the file, write ./mux.blif",
        ),
        ("mux.blif --solver bin/builtin", "taken by built-in code"),
        (
            "mux.blif --solver bin/mine --json bin/mine",
            "an input of the run",
        ),
        (
            "compare mux.blif --solvers bin/mine,./bin/mine --out out",
            "two solvers would be called",
        ),
    ] {
        sandbox.run(arguments).code(1).stderr(contains(cause));
    }
}

#[test]
fn a_named_solver_that_is_missing_broken_or_unknown_gives_exit_1() {
    let sandbox = Sandbox::new();
    sandbox
        .run("solvers builtin builtin-plain")
        .success()
        .stdout(contains("caqe").not());
    sandbox
        .run("solvers builtin caqe")
        .code(1)
        .stdout(contains("not installed"));
    sandbox
        .run("solvers nobody")
        .code(1)
        .stderr(contains("no solver is called \"nobody\""));
    // It is right about the first bound, and never says yes.
    sandbox.script(
        "depqbf",
        "[ -e asked ] && exec echo s cnf -1; touch asked; echo s cnf 1; exit 10",
    );
    sandbox
        .run("solvers depqbf")
        .code(1)
        .stdout(contains("broken"));
}
