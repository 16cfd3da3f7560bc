//! The gate that joins the two halves.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::circuit::aig::{Aig, Lit};

/// The gate in f = f_A op f_B.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Operator {
    /// f = f_A ∨ f_B
    Or,
    /// f = f_A ∧ f_B
    And,
    /// f = f_A ⊕ f_B
    Xor,
}

impl Operator {
    /// Every operator, in the order of a report.
    pub const ALL: [Operator; 3] = [Operator::Or, Operator::And, Operator::Xor];

    /// The halves of an AND are those of an OR of ¬f, negated.
    pub(crate) fn negates(self) -> bool {
        self == Operator::And
    }

    pub(crate) fn build(self, aig: &mut Aig, x: Lit, y: Lit) -> Lit {
        match self {
            Operator::Or => aig.or(x, y),
            Operator::And => aig.and(x, y),
            Operator::Xor => aig.xor(x, y),
        }
    }
}

impl fmt::Display for Operator {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.pad(match self {
            Operator::Or => "or",
            Operator::And => "and",
            Operator::Xor => "xor",
        })
    }
}
