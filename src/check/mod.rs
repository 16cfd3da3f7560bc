//! The independent check of a partition, a support, and the vectors behind a lower bound.
//!
//! It starts from the output's cone as the circuit has it, and shares no encoder, simulator or
//! truth table with the search: only the SAT solver.

mod condition;
mod diagrams;
mod evaluate;
mod evidence;
mod fan;
mod miter;
mod rows;
mod signals;
#[cfg(test)]
mod tests;

use std::cell::{Cell, OnceCell, RefCell};

use self::diagrams::{Diagrams, ignores_outsiders};
pub use self::evidence::{shows_conflicts, shows_support};
use self::miter::{Miter, Trial};
use self::rows::Rows;
use crate::problem::{Operator, Partition, Specification};
use crate::sat::Cnf;
use crate::sat::diagram::{Attempts, Calculator};
use crate::simulate::vectors::Point;
use crate::system::deadline::{Deadline, Expired, Work, spent};

/// Up to this support, the check visits every input vector. It does so on a larger one too, once
/// SAT has taken as much work as that would.
const ENUMERATED_INPUTS: usize = 14;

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
    advice: &'a [Point],
    support_confirmed: Cell<bool>,
    /// Tests lower it to reach the SAT check; 0 leaves that alone.
    enumerated_inputs: usize,
    rows: OnceCell<Rows>,
    diagrams: OnceCell<Diagrams>,
    attempts: RefCell<Attempts>,
}

impl<'a> Checker<'a> {
    pub fn new(cone: &'a Specification, support: &'a [usize]) -> Checker<'a> {
        Checker {
            cone,
            support,
            advice: &[],
            support_confirmed: Cell::new(support.len() == cone.input_count()),
            enumerated_inputs: ENUMERATED_INPUTS,
            rows: OnceCell::new(),
            diagrams: OnceCell::new(),
            attempts: Attempts::on(cone.gate_count()).into(),
        }
    }

    /// Has it look at `points` of the support when it guesses which gates are equal.
    pub fn advised_by(self, points: &'a [Point]) -> Checker<'a> {
        Checker {
            advice: points,
            ..self
        }
    }

    /// Spares the check of a support that an earlier checker of the same cone has accepted.
    pub fn recall(&self, accepted: &[usize]) {
        self.support_confirmed
            .set(self.support_confirmed.get() || accepted == self.support);
    }

    /// `None` if the cone ignores every input outside the support.
    pub fn refute_support(&self, deadline: Deadline) -> Result<Option<Refutation>, Expired> {
        if self.support_confirmed.get() {
            return Ok(None);
        }
        let mut miter = Miter::new(self.cone, self.support);
        let failure = miter.outsiders_matter();
        let mut attempts = Attempts::on(self.cone.gate_count());
        let refutation = conduct(miter.into_trial(failure, self.advice), deadline, |toil| {
            attempts.note(toil);
            Ok(attempts.make(deadline, |calculator| {
                ignores_outsiders(self.cone, self.support, calculator)
            }))
        })?;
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
        let is_small = self.support.len() <= self.enumerated_inputs || self.rows.get().is_some();
        if is_small && self.rows(deadline)?.split(operator, partition) {
            return Ok(None);
        }
        let on_diagrams = |toil| {
            let mut attempts = self.attempts.borrow_mut();
            attempts.note(toil);
            attempts.make(deadline, |calculator| {
                self.diagrams(calculator)?
                    .split(self.support, operator, partition, calculator)
            })
        };
        if self.diagrams.get().is_some() && on_diagrams(0) == Some(true) {
            return Ok(None);
        }
        let mut miter = Miter::new(self.cone, self.support);
        let failure = miter.split_fails(operator, partition);
        let rows_work = Rows::work(self.cone, self.support).filter(|_| self.enumerated_inputs > 0);
        let started = spent();
        conduct(miter.into_trial(failure, self.advice), deadline, |toil| {
            if rows_work.is_some_and(|work| spent() - started >= work) {
                return Ok(Some(self.rows(deadline)?.split(operator, partition)));
            }
            Ok(on_diagrams(toil))
        })
    }

    fn diagrams(&self, calculator: &Calculator) -> Option<&Diagrams> {
        if let Some(diagrams) = self.diagrams.get() {
            return Some(diagrams);
        }
        let diagrams = Diagrams::of(self.cone, self.support, calculator)?;
        Some(self.diagrams.get_or_init(|| diagrams))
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

/// Ends `trial`. After each turn without an answer, `holds` gets its work, and may settle the claim
/// in another way. The vectors against a false claim always come from the trial.
fn conduct(
    mut trial: Trial,
    deadline: Deadline,
    mut holds: impl FnMut(Work) -> Result<Option<bool>, Expired>,
) -> Result<Option<Refutation>, Expired> {
    let mut verdict = None;
    while verdict != Some(true) {
        let started = spent();
        if let Some(refutation) = trial.take_turn(deadline)? {
            return Ok(refutation);
        }
        if verdict.is_none() {
            verdict = holds(spent() - started)?;
        }
    }
    Ok(None)
}
