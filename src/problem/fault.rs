//! Misbehaviour of a solver.

use std::fmt;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::cost::Cost;
use super::objective::Objective;
use super::operator::Operator;

/// A query, in the words that start the cause of a wrong answer to it.
#[derive(Clone, Copy)]
pub struct Asked {
    pub operator: Operator,
    pub objective: Objective,
    pub bound: Cost,
}

impl fmt::Display for Asked {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let operator = self.operator.to_string().to_uppercase();
        let cost = self.objective.in_variables(self.bound);
        write!(
            out,
            "asked whether an {operator} partition costs {cost} or less"
        )
    }
}

/// The two answers that a solver can give.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Claim {
    Partition,
    NoPartition,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum FaultKind {
    /// It gave no usable answer.
    Failed,
    /// It gave an answer that a check refuted.
    Wrong,
}

impl FaultKind {
    pub fn verb(self) -> &'static str {
        match self {
            FaultKind::Failed => "failed",
            FaultKind::Wrong => "gave a wrong answer",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Fault {
    pub solver: String,
    pub kind: FaultKind,
    pub cause: String,
    /// Whether a built-in solver did its work instead.
    pub replaced: bool,
    /// The folder that holds the instance and the solver's output.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub kept: Option<PathBuf>,
    /// The kind of QBF answer that was refuted.
    #[serde(skip)]
    pub claim: Option<Claim>,
    /// It failed after using most of the memory that it could have.
    #[serde(skip)]
    pub out_of_memory: bool,
    /// The end of what a program printed before it failed.
    #[serde(skip)]
    pub printed: Option<Box<str>>,
}

impl Fault {
    pub fn failed(solver: &str, cause: String) -> Fault {
        Fault {
            solver: solver.into(),
            kind: FaultKind::Failed,
            cause,
            replaced: false,
            kept: None,
            claim: None,
            out_of_memory: false,
            printed: None,
        }
    }

    pub fn wrong(solver: &str, cause: String) -> Fault {
        Fault {
            kind: FaultKind::Wrong,
            ..Fault::failed(solver, cause)
        }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{} {}: {}", self.solver, self.kind.verb(), self.cause)
    }
}
