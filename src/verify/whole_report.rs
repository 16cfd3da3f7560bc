//! Whether a report is of this circuit at all, and agrees with itself.

use crate::circuit::care::DontCares;
use crate::circuit::netlist::Circuit;
use crate::report::Report;

/// What is wrong with the report as a whole. Its results must be sorted.
pub fn overall_objections(report: &Report, circuit: &Circuit) -> Vec<String> {
    let mut objections = Vec::new();
    let inputs = match circuit.inputs_before_clocks() {
        listed if listed == report.circuit.inputs => listed,
        _ => circuit.input_names(),
    };
    for (kind, stated, real) in [
        ("inputs", &report.circuit.inputs, inputs),
        ("outputs", &report.circuit.outputs, circuit.output_names()),
    ] {
        if stated.len() != real.len() {
            objections.push(format!(
                "the report is of a circuit with {} {kind}, and this one has {}",
                stated.len(),
                real.len()
            ));
        } else if let Some((stated, real)) = stated
            .iter()
            .zip(real)
            .find(|(stated, real)| !circuit.is_stored_name(stated, real))
        {
            objections.push(format!(
                "the report has {stated:?} among its {kind} where the circuit has {real:?}"
            ));
        }
    }
    let repeated = report
        .results
        .windows(2)
        .filter(|pair| (pair[0].output, pair[0].op) == (pair[1].output, pair[1].op));
    objections.extend(
        repeated.map(|pair| format!("output {}, {} has two results", pair[0].output, pair[0].op)),
    );
    if report.weights.is_some() && report.objective != "weighted" {
        objections.push("it has weights, and its objective takes none".into());
    }
    let has_care = report.care.is_some() || report.care_sha256.is_some();
    if report.dont_cares == DontCares::Ignore && (has_care || !report.undefined.is_zero()) {
        objections.push("it records care sets, and says that don't-cares were ignored".into());
    }
    objections
}
