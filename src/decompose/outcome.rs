//! What the search of one cone comes to.

use std::sync::Arc;

use super::bounds::Found;
use super::plan::Plan;
use crate::engine::ConflictStores;
use crate::problem::{BUILTIN, Cost, Fault, Halves, Operator, Partition, Status};
use crate::support::SupportSearch;

/// The result for one operator. The inputs of its partition are positions in the support.
#[derive(Clone)]
pub struct Outcome {
    pub operator: Operator,
    pub status: Status,
    pub found: Option<Found>,
    pub lower_bound: Option<Cost>,
    /// The solver on whose word the lower bound rests; `None` if it needs nobody's.
    pub bound_by: Option<String>,
    /// Who is named for a status that rests on no answer; empty if no search began.
    pub asked: String,
    pub formula: Option<GivenFormula>,
    /// The external SAT solver that repeated the check.
    pub confirmed_by: Option<String>,
    pub cross_checked: Option<bool>,
    /// The solver whose lower bound was dropped, as it was caught in the same run.
    pub retracted: Option<String>,
    pub queries: u32,
    pub recovery_calls: u32,
    pub reason: Option<String>,
    /// Its turn ended, and a later one may take it up.
    pub is_paused: bool,
    pub faults: Vec<Fault>,
    pub halves: Option<Arc<Halves>>,
    /// `None` until it is settled, and if none is wanted.
    pub proof: Option<ProofFile>,
    pub seconds: f64,
}

#[derive(Clone)]
pub enum ProofFile {
    /// With the name of the file.
    Saved(String),
    /// With the cause.
    Missing(String),
}

/// The vectors that a search has found.
#[derive(Default)]
pub struct SavedSearch {
    pub support_search: SupportSearch,
    pub stores: ConflictStores,
}

/// What an external QBF solver got.
#[derive(Clone)]
pub struct GivenFormula {
    pub encoding: String,
    /// The conflict pairs in it, which built-in code found.
    pub hints: usize,
}

pub struct Solved {
    /// The inputs of the cone that it depends on; empty unless they passed the check in time.
    pub support: Vec<usize>,
    pub outcomes: Vec<Outcome>,
    /// Kept only for proofs.
    pub saved: Option<Box<SavedSearch>>,
}

impl Outcome {
    pub fn unasked(operator: Operator, status: Status, reason: Option<String>) -> Outcome {
        Outcome {
            operator,
            status,
            found: None,
            lower_bound: (status == Status::Unknown).then_some(0),
            bound_by: None,
            asked: match status {
                Status::Unknown => String::new(),
                _ => BUILTIN.into(),
            },
            formula: None,
            confirmed_by: None,
            cross_checked: None,
            retracted: None,
            queries: 0,
            recovery_calls: 0,
            reason,
            is_paused: false,
            faults: Vec::new(),
            halves: None,
            proof: None,
            seconds: 0.0,
        }
    }

    pub fn partition(&self) -> Option<&Partition> {
        self.found.as_ref().map(|found| &found.partition)
    }

    /// Whose answer the status rests on: the lower bound's, or else the partition's.
    pub fn solver(&self) -> &str {
        let finder = self.found.as_ref().map(|found| &found.first_by);
        self.bound_by.as_ref().or(finder).unwrap_or(&self.asked)
    }

    pub fn tied_by(&self) -> Option<&str> {
        self.found.as_ref()?.tied_by.as_deref()
    }
}

impl Solved {
    pub(super) fn unasked(
        plan: &Plan,
        support: Vec<usize>,
        status: Status,
        reason: Option<String>,
    ) -> Solved {
        let operators = plan.options.operators.iter();
        let outcomes =
            operators.map(|&operator| Outcome::unasked(operator, status, reason.clone()));
        Solved {
            support,
            outcomes: outcomes.collect(),
            saved: None,
        }
    }

    /// For a cone whose support failed the check.
    pub(super) fn refuted(plan: &Plan, fault: &Fault) -> Solved {
        let mut solved = Solved::unknown(plan, Vec::new(), fault.to_string());
        for outcome in &mut solved.outcomes {
            outcome.faults.push(fault.clone());
        }
        solved
    }

    pub(super) fn unknown(plan: &Plan, support: Vec<usize>, reason: String) -> Solved {
        Solved::unasked(plan, support, Status::Unknown, Some(reason))
    }
}
