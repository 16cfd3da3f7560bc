//! The circuits that the main job writes.

use super::circuit_destination::CircuitDestination;
use super::{console, size_change};
use crate::circuit::netlist::Circuit;
use crate::report::Report;
use crate::report::text::counted;
use crate::system::budget::{Budget, Work};
use crate::system::destination::WriteError;

/// What goes into a circuit file.
#[derive(Clone, Copy)]
pub enum WrittenCircuit {
    Rebuilt { max_growth: Option<f64> },
    Parts,
}

/// What it takes to assemble a circuit with no clean-up, and to measure it.
const ASSEMBLY_WORK_PER_GATE: Work = 200;

/// What a file of about the size of `circuit` takes, however little time is left.
pub fn unavoidable_work(destination: CircuitDestination, circuit: &Circuit) -> Work {
    let gates = circuit.aig().gates().len();
    ASSEMBLY_WORK_PER_GATE * gates as Work + destination.work_to_write(gates)
}

impl WrittenCircuit {
    /// The clean-up ends with the `budget`.
    pub fn write(
        self,
        destination: CircuitDestination,
        report: &Report,
        circuit: &Circuit,
        budget: Budget,
    ) -> Result<(), WriteError> {
        let (made, kept) = match self {
            WrittenCircuit::Rebuilt {
                max_growth: Some(factor),
            } => {
                let most_ands = (factor * circuit.size().ands as f64) as usize;
                report.rebuilt_within(circuit, most_ands, budget)
            }
            WrittenCircuit::Rebuilt { max_growth: None } => {
                (report.rebuilt_before(circuit, budget), 0)
            }
            WrittenCircuit::Parts => (report.parts_before(circuit, budget), 0),
        };
        let is_rushed = budget.is_exhausted();
        for warning in destination.save(&made)? {
            console::warn(&warning);
        }
        if let WrittenCircuit::Rebuilt { max_growth } = self {
            size_change::tell(destination, circuit, &made, max_growth.is_some());
        }
        if kept > 0 {
            console::note(&format_args!(
                "{destination}: --max-growth kept the old logic of {}",
                counted(kept, "output")
            ));
        }
        if is_rushed {
            console::note(&format_args!(
                "{destination}: with more time, the halves may come out smaller"
            ));
        }
        Ok(())
    }
}
