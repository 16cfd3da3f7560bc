//! From the searches of a run to a result for each output and operator.

use super::Decomposition;
use crate::circuit::netlist::Circuit;
use crate::search::{Options, Outcome, Settled};

/// Ordered by output, then by operator.
pub fn results_of(circuit: &Circuit, options: &Options, all: &[Settled]) -> Vec<Decomposition> {
    let count = |settled: &Settled| settled.outputs.len() * settled.solved.outcomes.len();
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
                    Decomposition::new(circuit, *output, support, options.objective, outcome);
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
