//! Where the value of each output matters.

use serde::{Deserialize, Serialize};

use super::aig::{Aig, Lit};

/// What becomes of the points at which the value of an output is left open.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum DontCares {
    /// Each output is the complete function that its logic gives.
    #[default]
    Ignore,
    /// The halves may take any value there.
    Use,
}

/// What an `x` in Verilog is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Undefined {
    #[default]
    Zero,
    /// An output is a don't-care wherever a simulator shows it as `x`.
    Free,
}

impl Undefined {
    pub fn is_zero(&self) -> bool {
        *self == Undefined::Zero
    }
}

/// The care sets of a circuit. On them, its own outputs give the required values.
#[derive(Clone, Debug)]
pub struct Care {
    /// A graph of its own, on the inputs of the circuit.
    pub aig: Aig,
    /// For each output of the circuit, true where its value matters.
    pub outputs: Vec<Lit>,
}

impl Care {
    /// Every point matters.
    pub fn everywhere(inputs: usize, outputs: usize) -> Care {
        Care {
            aig: Aig::new(inputs),
            outputs: vec![Lit::TRUE; outputs],
        }
    }

    pub fn is_everywhere(&self) -> bool {
        self.outputs.iter().all(|&care| care == Lit::TRUE)
    }

    /// Copies `other`, whose input i is `inputs[i]` here, and returns the image of each of its nodes.
    pub fn import(&mut self, other: &Aig, inputs: &[usize]) -> Vec<Lit> {
        let inputs = Vec::from_iter(inputs.iter().map(|&input| self.aig.input(input)));
        self.aig.copy(other, |input| inputs[input])
    }

    /// Leaves `output` open wherever `care` is false.
    pub fn narrow(&mut self, output: usize, care: Lit) {
        self.outputs[output] = self.aig.and(self.outputs[output], care);
    }
}
