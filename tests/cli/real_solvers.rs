//! Each protocol against the real program, with no fallback.

use predicates::prelude::*;
use predicates::str::{contains, is_match};
use serde_json::json;

use crate::sandbox::{Sandbox, checksum, fields, optima, results_in};

const PATIENT: &str = "--no-fallback --query-timeout 100 --output-timeout 1000";

/// Seeded random covers, one for each output, of 3 to `most_inputs` inputs.
fn random_pla(outputs: usize, most_inputs: usize) -> String {
    let mut random = fastrand::Rng::with_seed(1);
    let mut text = format!(".i 8\n.o {outputs}\n");
    for output in 0..outputs {
        for _ in 0..random.usize(2..6) {
            let mut literal = |input| {
                if input < 3 + output % (most_inputs - 2) {
                    *random.choice(b"01---").unwrap()
                } else {
                    b'-'
                }
            };
            text.extend((0..8).map(|input| char::from(literal(input))));
            text += &format!(
                " {}1{}\n",
                "0".repeat(output),
                "0".repeat(outputs - output - 1)
            );
        }
    }
    text
}

/// The built-in engine, which the unit tests hold to enumeration, gives the optima.
fn assert_every_preset_works(solver: &str) {
    let Some(sandbox) = Sandbox::with(&[solver]) else {
        return;
    };
    sandbox.write("wide.pla", random_pla(12, 8));
    // Some presets leave a solver no chance on more inputs than these.
    sandbox.write("random.pla", random_pla(6, 4));
    let listed = sandbox
        .run("solvers")
        .success()
        .stdout(is_match(format!("{solver} .* working")).unwrap());
    let listed = String::from_utf8_lossy(&listed.get_output().stdout).into_owned();
    let presets = listed
        .lines()
        .find_map(|line| line.strip_prefix("encoding presets: "))
        .unwrap();
    let objectives = [
        "--objective disjointness",
        "--objective balancedness",
        "--objective sum",
        "--weights 0.7,0.3",
    ];
    let mut strategies = ["auto", "mi", "md", "bin", "md-bin-mi"].iter().cycle();
    for objective in objectives {
        let wide = |solver| {
            optima(&sandbox.results(&format!("wide.pla {objective} --solver {solver} {PATIENT}")))
        };
        assert_eq!(wide(solver), wide("builtin"));
        let expected =
            optima(&sandbox.results(&format!("random.pla {objective} --solver builtin")));
        for preset in presets.split(", ") {
            let strategy = strategies.next().unwrap();
            let job = format!(
                "random.pla {objective} --solver {solver} --encoding {preset} --strategy {strategy} --bootstrap none {PATIENT}"
            );
            let results = sandbox.results(&job);
            assert_eq!(optima(&results), expected, "{job}");
            assert!(
                results
                    .iter()
                    .all(|result| result["solver"] == solver || result["status"] == "trivial")
            );
        }
    }
}

#[test]
fn caqe_finds_the_optima_under_every_preset() {
    assert_every_preset_works("caqe");
}

#[test]
fn depqbf_finds_the_optima_under_every_preset() {
    assert_every_preset_works("depqbf");
}

/// With no fallback, on two circuits of the paper.
fn assert_reaches_the_reference_optima(sandbox: &Sandbox, solver: &str, options: &str) {
    for linked in [
        "corpus/paper/C880.blif",
        "corpus/paper/sbc.blif",
        "corpus/optima",
    ] {
        let Some(()) = sandbox.link_shared(linked) else {
            return;
        };
    }
    for name in ["C880.blif", "sbc.blif"] {
        sandbox.write(&format!("two/{name}"), sandbox.read(name));
    }
    sandbox
        .run(&format!("bench two --optima optima --solvers {solver} --query-timeout 100 --output-timeout 1000 {options}"))
        .success()
        .stdout(is_match(r"all +108 +\S+ +100.00").unwrap().and(contains("no result contradicts")));
}

#[test]
fn each_solver_reaches_the_reference_optima() {
    for (solver, programs) in [
        ("caqe", &["caqe"][..]),
        ("depqbf", &["depqbf"]),
        ("rareqs", &["rareqs"]),
        ("caqe-bloqqer", &["caqe", "bloqqer"]),
    ] {
        if let Some(sandbox) = Sandbox::with(programs) {
            assert_reaches_the_reference_optima(&sandbox, solver, "");
        }
    }
}

#[test]
fn depqbf_6_gets_the_flag_that_it_needs_and_the_report_says_so() {
    let Some(sandbox) = Sandbox::with(&["bloqqer"]) else {
        return;
    };
    let Some(()) = sandbox.link_program("depqbf6", "depqbf") else {
        return;
    };
    assert_reaches_the_reference_optima(&sandbox, "depqbf", "");
    sandbox
        .run(&format!(
            "alu.blif --solver depqbf-bloqqer --json report.json {PATIENT}"
        ))
        .success();
    let report = sandbox.json("report.json");
    assert_eq!(
        optima(&results_in(&report)),
        optima(&sandbox.results("alu.blif --solver builtin"))
    );
    let solvers = report["solvers"].as_array().unwrap();
    assert_eq!(
        json!(fields(solvers, &["name"])),
        json!([["depqbf-bloqqer"], ["bloqqer"], ["builtin"]])
    );
    assert_eq!(solvers[0]["version"], "DepQBF 6.03");
    assert_eq!(solvers[0]["arguments"][0], "--no-dynamic-nenofex");
    assert_eq!(
        solvers[1]["sha256"],
        checksum(&std::fs::read(sandbox.path("bin/bloqqer")).unwrap())
    );
}

/// DepQBF without `--qdo` prints its verdict alone.
const VERDICTS_ONLY: &str = "solvers:
  depqbf: {arguments: [--no-qbce-dynamic, --no-pure-literals, --dep-man=simple, '{input}']}";

#[test]
fn a_solver_without_certificates_reaches_the_reference_optima() {
    let Some(sandbox) = Sandbox::with(&["depqbf"]) else {
        return;
    };
    sandbox.write("bare.yaml", VERDICTS_ONLY);
    assert_reaches_the_reference_optima(&sandbox, "depqbf", "--config bare.yaml");
}

#[test]
fn partitions_are_recovered_from_verdicts_under_every_objective() {
    let Some(sandbox) = Sandbox::with(&["depqbf", "bloqqer"]) else {
        return;
    };
    sandbox.write("bare.yaml", VERDICTS_ONLY);
    sandbox.write("random.pla", random_pla(4, 6));
    for (objective, options) in [
        (
            "--objective disjointness",
            "--solver depqbf-bloqqer --encoding paper",
        ),
        (
            "--objective balancedness",
            "--solver depqbf --encoding paper",
        ),
        ("--objective sum", "--solver depqbf --encoding one-sided"),
        (
            "--weights 0.3,0.7",
            "--solver depqbf --encoding three-level",
        ),
    ] {
        let job = format!(
            "random.pla {objective} {options} --config bare.yaml --bootstrap none {PATIENT}"
        );
        let results = sandbox.results(&job);
        assert_eq!(
            optima(&results),
            optima(&sandbox.results(&format!("random.pla {objective} --solver builtin"))),
            "{job}"
        );
        for result in results {
            assert_eq!(
                result["recovery_calls"].is_number(),
                result["status"] == "optimal",
                "{job}"
            );
            assert!(result["faults"].is_null());
        }
    }
}

#[test]
fn a_certificate_that_a_preprocessor_spoiled_is_not_held_against_the_solver() {
    let Some(sandbox) = Sandbox::with(&["caqe"]) else {
        return;
    };
    // Negating every literal keeps the truth value, and turns each certificate into its opposite.
    sandbox.script(
        "bloqqer",
        r#"awk '/^[-1-9]/ { for (i = 1; i < NF; i++) $i = -$i } 1' "$2""#,
    );
    let results = sandbox.results(&format!(
        "counter.bench --solver caqe-bloqqer --bootstrap none {PATIENT}"
    ));
    assert_eq!(
        optima(&results),
        optima(&sandbox.results("counter.bench --solver builtin"))
    );
    assert!(results.iter().any(|result| result["recovery_calls"] == 1));
    sandbox
        .run("compare mux.blif --op or --solvers caqe-bloqqer --query-timeout 100 --out out")
        .success()
        .stdout(is_match(r"caqe-bloqqer/paper +2 +2 +2 +0 +0 ").unwrap());
}

#[test]
fn a_solver_without_certificates_refutes_a_false_optimum() {
    let Some(sandbox) = Sandbox::with(&["depqbf"]) else {
        return;
    };
    sandbox.write("bare.yaml", VERDICTS_ONLY);
    sandbox
        .run("mux.blif --op or --solver builtin --json report.json")
        .success();
    let mut report = sandbox.json("report.json");
    report["results"][0] =
        json!({"output": 0, "name": "f", "op": "or", "status": "none", "support": [0, 1, 2]});
    sandbox.write("report.json", report.to_string());
    sandbox
        .run("verify mux.blif report.json --optimality --solver depqbf --config bare.yaml")
        .code(3)
        .stdout(contains("depqbf finds a partition of cost 1").and(contains("C: s")));
}

fn assert_bootstraps(extractor: &str) {
    let Some(sandbox) = Sandbox::with(&[extractor]) else {
        return;
    };
    let exact = sandbox.results("alu.blif --solver builtin");
    let found = sandbox.results(&format!("alu.blif --method mus {PATIENT}"));
    for (result, exact) in found.iter().zip(exact) {
        assert_eq!(
            result["found_by"] == extractor,
            exact["status"] == "optimal"
        );
        assert!(result["cost"].as_u64() >= exact["cost"].as_u64());
    }
}

#[test]
#[ignore = "needs MUSer2, picogcnf and the QBF solvers that have to be built from their own sources"]
fn solvers_without_a_package_work_too() {
    ["muser2", "picogcnf"]
        .into_iter()
        .for_each(assert_bootstraps);
    for (solver, programs) in [
        ("cadet", &["cadet"][..]),
        ("qute", &["qute"]),
        ("qfun", &["qfun"]),
        ("quabs", &["quabs"]),
        ("miniqu", &["miniQU"]),
        ("cqesto", &["cqesto"]),
        ("caqe-hqspre", &["caqe", "hqspre"]),
    ] {
        let Some(sandbox) = Sandbox::with(programs) else {
            continue;
        };
        let found = |solver| {
            optima(&sandbox.results(&format!("counter.bench --solver {solver} {PATIENT}")))
        };
        assert_eq!(found(solver), found("builtin"));
    }
}

#[test]
fn sat_solvers_repeat_the_check() {
    let Some(sandbox) = Sandbox::with(&["cadical", "minisat"]) else {
        return;
    };
    for solver in ["cadical", "minisat"] {
        for result in sandbox.results(&format!(
            "alu.blif --solver builtin --sat-solver {solver} {PATIENT}"
        )) {
            assert_eq!(
                result["confirmed_by"] == solver,
                result["status"] == "optimal"
            );
        }
    }
}

#[test]
fn real_solvers_confirm_a_report() {
    let Some(sandbox) = Sandbox::with(&["caqe", "depqbf", "cadical"]) else {
        return;
    };
    sandbox
        .run("counter.bench --solver caqe --cross-check --objective sum --json report.json")
        .success();
    sandbox
        .run("verify counter.bench report.json --sat-solver cadical --optimality --solver depqbf")
        .success()
        .stdout(contains("also by cadical").and(contains("confirmed by depqbf")));
}
