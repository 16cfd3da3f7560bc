//! Solvers for the question "is there a partition within k?".

use super::cost::Cost;
use super::fault::{Claim, Fault};
use super::partition::Partition;
use crate::system::budget::{Budget, Exhausted};

/// The name of the built-in engine, which also stands for all other built-in code.
pub const BUILTIN: &str = "builtin";
/// The name of the textbook CEGAR loop.
pub const BUILTIN_PLAIN: &str = "builtin-plain";

/// Why a solver gave no answer.
#[derive(Clone, Debug)]
pub enum Stop {
    /// Out of time, or the solver said "unknown".
    Undecided,
    Fault(Fault),
}

/// For work that may be left undone.
pub fn only_faults(outcome: Result<(), Stop>) -> Result<(), Stop> {
    match outcome {
        Err(Stop::Undecided) => Ok(()),
        outcome => outcome,
    }
}

impl From<Exhausted> for Stop {
    fn from(_: Exhausted) -> Stop {
        Stop::Undecided
    }
}

impl From<Fault> for Stop {
    fn from(fault: Fault) -> Stop {
        Stop::Fault(fault)
    }
}

/// The answer to "is there a partition within k?".
#[derive(Debug, PartialEq, Eq)]
pub enum Reply {
    Denial,
    /// One that the solver vouches for. It is not yet checked.
    Partition(Partition),
    /// There is one, but the solver does not say which. It is not to blame for a bad `guess`.
    Verdict {
        guess: Option<Partition>,
    },
}

/// A solver bound to one function, operator and objective.
pub trait Oracle {
    fn name(&self) -> &str;

    /// Whether a partition costs at most `bound`.
    fn within(&mut self, bound: Cost, budget: Budget) -> Result<Reply, Stop>;

    /// A cost that the calls so far have shown no partition to be under.
    fn lower_bound(&self) -> Cost {
        0
    }

    /// The fault to report when its last answer of this kind proves wrong.
    fn blame(&self, claim: Claim, cause: String) -> Fault {
        Fault {
            claim: Some(claim),
            ..Fault::wrong(self.name(), cause)
        }
    }
}
