//! From the searches of a run to a result for each output and operator.

use super::Decomposition;
use crate::circuit::netlist::Circuit;
use crate::search::{Options, Outcome, Settled};

/// Ordered by output, then by operator.
pub fn results_of(circuit: &Circuit, options: &Options, all: &[Settled]) -> Vec<Decomposition> {
    let mut results = Vec::new();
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
                    Decomposition::new(circuit, *output, support, options.objective, outcome);
                (result.same_as, result.cone) = (same_as, settled.size);
                if options.halves && result.status.has_partition() && result.halves.is_none() {
                    result.halves_missing =
                        Some("they could not be built and proved within the limits".into());
                }
                results.push(result);
            }
        }
    }
    results.sort_by_key(|result| (result.output, result.op));
    results
}
