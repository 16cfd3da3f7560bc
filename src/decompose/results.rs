//! From the searches of a run to its report, with a result for each output and operator.

use super::circuit_search::SolvedCone;
use super::outcome::ProofFile;
use super::{Options, Outcome};
use crate::circuit::function::Size;
use crate::circuit::netlist::Circuit;
use crate::problem::Objective;
use crate::report::extras::{Extras, HalfSizes, HalvesLogic};
use crate::report::{
    Decomposition, Ports, Report, SCHEMA, Selection, circuit_inputs, rounded, sorted,
};

/// Ordered by output, then by operator.
pub fn results_of(circuit: &Circuit, options: &Options, all: &[SolvedCone]) -> Vec<Decomposition> {
    let count = |settled: &SolvedCone| settled.outputs.len() * settled.solved.outcomes.len();
    let mut results = Vec::with_capacity(all.iter().map(count).sum());
    for settled in all {
        let original = settled.outputs[0].0;
        for (output, support) in &settled.outputs {
            let same_as = (*output != original).then_some(original);
            for outcome in settled.solved.outcomes.iter().cloned() {
                let outcome = match same_as {
                    Some(_) => Outcome {
                        seconds: 0.0,
                        faults: Vec::new(),
                        ..outcome
                    },
                    None => outcome,
                };
                let mut result =
                    Decomposition::of(circuit, *output, support, options.objective, outcome);
                (result.same_as, result.cone) = (same_as, settled.size);
                if options.halves {
                    result.explain_missing_halves();
                }
                results.push(result);
            }
        }
    }
    results.sort_unstable_by_key(|result| (result.output, result.op));
    results
}

impl Report {
    pub(crate) fn of(
        circuit: &Circuit,
        options: &Options,
        outputs: Vec<usize>,
        results: Vec<Decomposition>,
    ) -> Report {
        Report {
            schema: SCHEMA,
            circuit: Ports {
                inputs: circuit.input_names().to_vec(),
                outputs: circuit.output_names().to_vec(),
            },
            objective: options.objective.to_string(),
            weights: options.objective.weights(),
            target: options.target,
            method: options.method,
            dont_cares: circuit.dont_cares,
            undefined: circuit.undefined,
            care: circuit.care_file.clone(),
            care_sha256: circuit.care_checksum(),
            selection: Some(Selection {
                outputs,
                operators: options.operators.clone(),
            }),
            solvers: Vec::new(),
            warnings: Vec::new(),
            results,
        }
    }
}

impl Decomposition {
    /// `support` has the circuit input at each position of the outcome's support.
    pub(crate) fn of(
        circuit: &Circuit,
        output: usize,
        support: &[usize],
        objective: Objective,
        outcome: Outcome,
    ) -> Decomposition {
        let tied_by = outcome.tied_by().map(Into::into);
        let (proof, proof_missing) = match outcome.proof.clone() {
            Some(ProofFile::Saved(name)) => (Some(name), None),
            Some(ProofFile::Missing(cause)) => (None, Some(cause)),
            None => (None, None),
        };
        let partition = outcome.partition();
        let [a, b, c] = partition
            .map(|partition| circuit_inputs(partition, support))
            .unwrap_or_default();
        let share = |count: usize| partition.map(|_| rounded(count as f64 / support.len() as f64));
        Decomposition {
            output,
            name: circuit.output_names()[output].clone(),
            op: outcome.operator,
            status: outcome.status,
            support: sorted(support.to_vec()),
            cost: partition
                .map(|partition| objective.in_variables(objective.prices().of(partition))),
            lower_bound: outcome
                .lower_bound
                .map(|bound| objective.in_variables(bound)),
            disjointness: share(c.len()),
            balancedness: share(a.len() - b.len()),
            a,
            b,
            c,
            solver: outcome.solver().into(),
            hints: outcome.formula.as_ref().map(|formula| formula.hints),
            encoding: outcome.formula.map(|formula| formula.encoding),
            seconds: rounded(outcome.seconds),
            reason: outcome.reason,
            queries: outcome.queries,
            found_by: outcome.found.map(|found| found.by),
            same_as: None,
            cone: None,
            needs_no_bound: outcome.bound_by.is_none(),
            extras: Extras {
                tied_by,
                retracted: outcome.retracted,
                recovery_calls: (outcome.recovery_calls > 0).then_some(outcome.recovery_calls),
                confirmed_by: outcome.confirmed_by,
                cross_checked: outcome.cross_checked,
                halves: outcome.halves.as_ref().map(|halves| {
                    let [a, b] = halves.parts.each_ref().map(Size::of);
                    HalfSizes {
                        a,
                        b,
                        construction: halves.construction,
                    }
                }),
                halves_missing: None,
                proof,
                proof_missing,
                faults: outcome.faults,
                logic: outcome.halves.map(|halves| HalvesLogic {
                    halves,
                    support: support.to_vec(),
                    input_names: circuit.shared_input_names(),
                }),
            }
            .boxed(),
        }
    }

    /// For a result whose halves were asked for.
    fn explain_missing_halves(&mut self) {
        if self.status.has_partition() && self.extras().halves.is_none() {
            let extras = self.extras.get_or_insert_default();
            extras.halves_missing =
                Some("they could not be built and proved within the limits".into());
        }
    }
}
