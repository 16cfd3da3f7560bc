//! f_A and f_B as logic.

use serde::{Deserialize, Serialize};

use crate::circuit::aig::{Aig, Lit};
use crate::circuit::function::Function;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Construction {
    TopGates,
    Ternary,
    Cofactors,
    Table,
    Interpolation,
}

/// Proved to give the cone when joined. Both are functions of the whole support, of which each
/// reads only its own side and C.
#[derive(Debug)]
pub struct Halves {
    pub parts: [Function; 2],
    pub construction: Construction,
}

impl Halves {
    pub fn gate_count(&self) -> usize {
        self.parts.iter().map(|part| part.gates().len()).sum()
    }

    /// Builds both in `aig`, whose inputs `support` they read.
    pub fn instantiate(&self, aig: &mut Aig, support: &[usize]) -> [Lit; 2] {
        self.parts
            .each_ref()
            .map(|part| part.instantiate(aig, |input| Lit::positive(1 + support[input])))
    }
}
