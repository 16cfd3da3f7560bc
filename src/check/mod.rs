//! The independent check of a partition, a support, and the vectors behind a lower bound.
//!
//! It starts from the output's cone as the circuit has it, and shares no encoder, simulator or
//! truth table with the search: only the SAT solver.

mod condition;
mod evaluate;
mod evidence;
mod fan;
mod miter;
mod rows;
#[cfg(test)]
mod tests;

use std::cell::{Cell, OnceCell};

pub use self::evidence::{shows_conflicts, shows_support};
use self::miter::Miter;
use self::rows::Rows;
use crate::problem::{Operator, Partition, Specification};
use crate::sat::Cnf;
use crate::system::deadline::{Deadline, Expired};

/// Up to this support, the check visits every input vector.
const ENUMERATED_INPUTS: usize = 14;
/// Conflicts after which the check visits every vector of a larger support too, if it can afford to.
const CONFLICTS_BEFORE_ROWS: u64 = 1_000;

/// Input vectors of the cone that show a claim to be wrong.
#[derive(Debug)]
pub struct Refutation {
    /// What is true of `vectors` and could not be if the claim held.
    pub argument: &'static str,
    pub vectors: Vec<Vec<bool>>,
}

pub struct Checker<'a> {
    cone: &'a Specification,
    /// The inputs of `cone` that the inputs of a partition stand for.
    support: &'a [usize],
    support_confirmed: Cell<bool>,
    /// Tests lower it to reach the SAT check; 0 leaves that alone.
    enumerated_inputs: usize,
    rows: OnceCell<Rows>,
}

impl<'a> Checker<'a> {
    pub fn new(cone: &'a Specification, support: &'a [usize]) -> Checker<'a> {
        Checker {
            cone,
            support,
            support_confirmed: Cell::new(support.len() == cone.input_count()),
            enumerated_inputs: ENUMERATED_INPUTS,
            rows: OnceCell::new(),
        }
    }

    /// `None` if the cone ignores every input outside the support.
    pub fn refute_support(&self, deadline: Deadline) -> Result<Option<Refutation>, Expired> {
        if self.support_confirmed.get() {
            return Ok(None);
        }
        let mut miter = Miter::new(self.cone, self.support);
        let failure = miter.outsiders_matter();
        let refutation = miter.refute(failure, deadline)?;
        self.support_confirmed.set(refutation.is_none());
        Ok(refutation)
    }

    /// `None` if the cone is f_A(A,C) `operator` f_B(B,C) for some f_A and f_B.
    pub fn refute(
        &self,
        operator: Operator,
        partition: &Partition,
        deadline: Deadline,
    ) -> Result<Option<Refutation>, Expired> {
        if let Some(refutation) = self.refute_support(deadline)? {
            return Ok(Some(refutation));
        }
        let rows_first = self.support.len() <= self.enumerated_inputs || self.rows.get().is_some();
        if rows_first && self.rows(deadline)?.split(operator, partition) {
            return Ok(None);
        }
        let mut miter = Miter::new(self.cone, self.support);
        let failure = miter.split_fails(operator, partition);
        if !rows_first
            && Rows::are_affordable(self.cone, self.support)
            && self.enumerated_inputs > 0
            && (miter.is_soon_excluded(&failure, CONFLICTS_BEFORE_ROWS, deadline)?
                || self.rows(deadline)?.split(operator, partition))
        {
            return Ok(None);
        }
        miter.refute(failure, deadline)
    }

    fn rows(&self, deadline: Deadline) -> Result<&Rows, Expired> {
        if let Some(rows) = self.rows.get() {
            return Ok(rows);
        }
        let rows = Rows::of(self.cone, self.support, deadline)?;
        Ok(self.rows.get_or_init(|| rows))
    }

    /// Clauses that are unsatisfiable exactly when the support and the partition are right.
    pub fn obligation(&self, operator: Operator, partition: &Partition) -> Cnf {
        let mut miter = Miter::new(self.cone, self.support);
        let failures = [
            miter.outsiders_matter(),
            miter.split_fails(operator, partition),
        ];
        miter.clauses(&failures)
    }
}
