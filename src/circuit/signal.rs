//! The logic of a circuit, as callers of the library see it.

use std::ops::Not;

use super::aig::Lit;
use super::netlist::Circuit;

/// A node of an and-inverter graph, negated or not. `!` negates it.
///
/// Nodes are numbered as in AIGER: 0 is the constant false, input i is node i + 1, and the gates follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Signal(pub(super) Lit);

impl Signal {
    /// The constant 0.
    pub const FALSE: Signal = Signal(Lit::FALSE);
    /// The constant 1.
    pub const TRUE: Signal = Signal(Lit::TRUE);

    /// The number of its node.
    pub fn node(self) -> usize {
        self.0.node()
    }

    /// Whether it is the negation of its node.
    pub fn is_negated(self) -> bool {
        self.0.is_negated()
    }
}

impl Not for Signal {
    type Output = Signal;

    fn not(self) -> Signal {
        Signal(!self.0)
    }
}

/// The logic under the outputs of a circuit.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Gates {
    /// The fanins of each AND. With n inputs, `ands[i]` is node n + 1 + i, and reads only earlier nodes.
    pub ands: Vec<[Signal; 2]>,
    /// The signal of each output.
    pub outputs: Vec<Signal>,
}

impl Circuit {
    /// The gates that some output reads.
    pub fn gates(&self) -> Gates {
        let outputs = self.output_literals().iter().copied();
        let (ands, image) = self.aig().logic_under(outputs.clone());
        Gates {
            ands: ands
                .gates()
                .iter()
                .map(|fanins| fanins.map(Signal))
                .collect(),
            outputs: outputs.map(|lit| Signal(lit.mapped(&image))).collect(),
        }
    }

    /// The value of each output, where input i has the value `input(i)`.
    pub fn evaluate(&self, input: impl FnMut(usize) -> bool) -> Vec<bool> {
        let value = self.aig().values(input);
        self.output_literals().iter().copied().map(value).collect()
    }
}
