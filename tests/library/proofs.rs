//! Making proofs and checking them, in memory.

use std::time::Duration;

use bidec_pipe::{
    Circuit, Decomposition, DontCares, Objective, Operator, Options, ProofError, ReadOptions,
    Report, decompose,
};

const PATIENCE: Duration = Duration::from_secs(600);

fn example(name: &str) -> Circuit {
    let mut options = ReadOptions::default();
    options.dont_cares = DontCares::Use;
    let path = format!("{}/examples/{name}", env!("CARGO_MANIFEST_DIR"));
    Circuit::read_with(path, &options).unwrap()
}

/// f = s ? a : b under OR, which shares s.
fn multiplexer() -> (Circuit, Report) {
    let rows = Vec::from_iter((0..8).map(|row| row >> (1 + (row & 1)) & 1 == 1));
    let circuit = Circuit::from_truth_table(&rows).unwrap();
    let mut options = Options::default();
    options.operators = vec![Operator::Or];
    let report = decompose(&circuit, &options).unwrap();
    (circuit, report)
}

fn assert_refused<T: std::fmt::Debug>(outcome: Result<T, ProofError>, cause: &str) {
    let is_as_expected = matches!(&outcome, Err(ProofError::Refused(it)) if it.contains(cause));
    assert!(is_as_expected, "{outcome:?} does not say {cause:?}");
}

#[test]
fn each_result_of_a_stored_report_gets_a_proof_that_checks() {
    for circuit in ["alu.blif", "counter.bench", "segments.pla"].map(example) {
        for (objective, target) in [(Objective::Sum, None), (Objective::Disjointness, Some(0.3))] {
            let mut options = Options::default();
            (options.objective, options.target) = (objective, target);
            let json = serde_json::to_string(&decompose(&circuit, &options).unwrap()).unwrap();
            let report: Report = serde_json::from_str(&json).unwrap();
            for result in &report.results {
                let proof = report.prove(&circuit, result, PATIENCE).unwrap();
                assert_eq!(
                    report.check_proof(&circuit, result, &proof, PATIENCE),
                    Ok(())
                );
            }
        }
    }
}

#[test]
fn a_false_result_gets_no_proof_and_fits_none() {
    let (circuit, report) = multiplexer();
    let proof = report
        .prove(&circuit, &report.results[0], PATIENCE)
        .unwrap();
    let mut invalid = report.results[0].clone();
    std::mem::swap(&mut invalid.a, &mut invalid.c);
    assert_refused(report.prove(&circuit, &invalid, PATIENCE), "is not valid");
    assert_refused(
        report.check_proof(&circuit, &invalid, &proof, PATIENCE),
        "is not the one",
    );

    let json = r#"{"output": 0, "name": "", "op": "or", "status": "none", "support": [0, 1, 2]}"#;
    let mut denied: Decomposition = serde_json::from_str(json).unwrap();
    denied.name = invalid.name;
    assert_refused(
        report.prove(&circuit, &denied, PATIENCE),
        "the bound is false",
    );
    assert_refused(
        report.check_proof(&circuit, &denied, &proof, PATIENCE),
        "claims more",
    );
}

#[test]
fn a_proof_fits_no_other_logic_and_bears_no_change() {
    let (circuit, report) = multiplexer();
    let result = &report.results[0];
    let mut proof = report.prove(&circuit, result, PATIENCE).unwrap();
    let other =
        Circuit::from_truth_table(&[false, true, true, true, true, true, true, true]).unwrap();
    assert_refused(
        report.check_proof(&other, result, &proof, PATIENCE),
        "other logic",
    );
    proof.pop();
    assert_refused(
        report.check_proof(&circuit, result, &proof, PATIENCE),
        "cut short",
    );
}

#[test]
fn a_time_out_is_no_refusal() {
    let (circuit, report) = multiplexer();
    let outcome = report.prove(&circuit, &report.results[0], Duration::ZERO);
    assert_eq!(outcome, Err(ProofError::OutOfTime));
}
