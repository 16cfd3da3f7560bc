//! The output that a result speaks of.

use super::objection::Objection;
use crate::check::{Checker, Refutation};
use crate::circuit::cone::Cone;
use crate::circuit::netlist::Circuit;
use crate::support::Reduced;

/// One output's logic, as the circuit has it.
pub struct ReportedOutput<'a> {
    pub circuit: &'a Circuit,
    pub cone: &'a Cone,
    pub reduced: &'a Reduced,
    pub checker: &'a Checker<'a>,
    /// The circuit input at each position of the support.
    pub support: Vec<usize>,
}

pub fn names(circuit: &Circuit, inputs: impl IntoIterator<Item = usize>) -> String {
    let name = |input: usize| {
        let name = circuit.input_names().get(input).cloned();
        name.unwrap_or_else(|| format!("#{input}"))
    };
    inputs.into_iter().map(name).collect::<Vec<_>>().join(" ")
}

impl ReportedOutput<'_> {
    /// The objection that shows the vectors of `refutation`.
    pub fn refuted(&self, cause: &str, refutation: &Refutation) -> Objection {
        let cone = self.cone;
        // With don't-cares the vectors are of the support, and other inputs take any values that fit.
        let mut order = match self.reduced.projection {
            Some(_) => self.reduced.support.clone(),
            None => (0..cone.inputs.len()).collect(),
        };
        order.sort_by_key(|&input| cone.inputs[input]);
        let line = |vector: &Vec<bool>| {
            let values = order.iter().map(|&input| {
                format!(
                    "{}={}",
                    names(self.circuit, [cone.inputs[input]]),
                    u8::from(vector[input])
                )
            });
            format!(
                "f={} at {}",
                u8::from(self.reduced.cone.on().evaluate(|input| vector[input])),
                values.collect::<Vec<_>>().join(" ")
            )
        };
        Objection::Wrong {
            cause: format!("{cause}: {}", refutation.argument),
            evidence: refutation.vectors.iter().map(line).collect(),
        }
    }
}
