//! What can be held against a result.

use crate::problem::{FaultKind, Stop};

/// Why a result does not pass.
#[derive(Clone, Debug)]
pub enum Objection {
    /// The result is wrong; the lines are the evidence.
    Wrong {
        cause: String,
        evidence: Vec<String>,
    },
    /// A solver's own answer was refuted.
    SolverWrong(String),
    /// A check could not be finished.
    Unchecked(String),
    /// There is no proof to check, for this cause.
    Unproved(String),
}

impl Objection {
    pub fn wrong(cause: String) -> Objection {
        Objection::Wrong {
            cause,
            evidence: Vec::new(),
        }
    }

    pub fn into_cause(self) -> String {
        match self {
            Objection::Wrong { cause, .. }
            | Objection::SolverWrong(cause)
            | Objection::Unchecked(cause)
            | Objection::Unproved(cause) => cause,
        }
    }
}

pub fn require(holds: bool, cause: impl FnOnce() -> String) -> Result<(), Objection> {
    if holds {
        Ok(())
    } else {
        Err(Objection::wrong(cause()))
    }
}

pub fn unfinished(what: &str) -> impl Fn(Stop) -> Objection {
    move |stop| match stop {
        Stop::Undecided => Objection::Unchecked(format!("{what} was not decided in time")),
        Stop::Fault(fault) if fault.kind == FaultKind::Wrong => {
            Objection::SolverWrong(fault.to_string())
        }
        Stop::Fault(fault) => Objection::Unchecked(fault.to_string()),
    }
}
