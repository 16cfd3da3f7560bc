//! The independent check: of a partition, of a support, of the vectors behind a lower bound, and of
//! each change that `synth` makes.
//!
//! It starts from the logic as the circuit has it. Its statement of validity, its evaluator, truth
//! tables, gates, clauses and SAT sweeping are its own, and resemble those of the search on
//! purpose.
//!
//! It shares the SAT solvers and the BDD package with the search, and trusts their answers. It also
//! shares the effort of a SAT call, and the equivalence classes that suggest what to sweep; those
//! can only make it slower. `tests/layout.rs` lists all that it may import.

mod bdd;
mod condition;
mod equivalence;
mod evaluate;
mod evidence;
mod exhaustive;
mod gates;
mod miter;
mod parity;
mod pass_replay;
mod patch;
#[cfg(test)]
mod tests;

use std::cell::{Cell, OnceCell, RefCell};

use self::bdd::{Bdds, ignores_outsiders};
pub use self::evidence::{shows_conflicts, shows_support};
use self::exhaustive::Rows;
use self::miter::{Failure, FailureSearch, Miter};
pub use self::pass_replay::{RecordedPass, Step};
pub use self::patch::{Patch, Proved, ProvedPatch, Refusal};
use crate::problem::evidence::Projection;
use crate::problem::{Operator, Partition, Set, Specification};
use crate::sat::bdd::{BddAttempts, BddManager};
use crate::sat::{Cnf, Effort};
use crate::simulate::vectors::Point;
use crate::system::budget::{Budget, Exhausted, Work, spent};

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
    projection: Option<&'a Projection>,
    advice: &'a [Point],
    support_confirmed: Cell<bool>,
    /// As [`ENUMERATED_INPUTS`]. With 0, no check visits every vector.
    enumerated_inputs: usize,
    effort: Effort,
    rows: OnceCell<Rows>,
    bdds: OnceCell<Bdds>,
    attempts: RefCell<BddAttempts>,
}

impl<'a> Checker<'a> {
    pub fn new(cone: &'a Specification, support: &'a [usize]) -> Checker<'a> {
        Checker::with_limits(cone, support, ENUMERATED_INPUTS, Effort::TUNED)
    }

    fn with_limits(
        cone: &'a Specification,
        support: &'a [usize],
        enumerated_inputs: usize,
        effort: Effort,
    ) -> Checker<'a> {
        Checker {
            cone,
            support,
            projection: None,
            advice: &[],
            support_confirmed: Cell::new(support.len() == cone.input_count()),
            enumerated_inputs,
            effort,
            rows: OnceCell::new(),
            bdds: OnceCell::new(),
            attempts: BddAttempts::on(cone.gate_count(), effort).into(),
        }
    }

    /// Has it look at `points` of the support when it guesses which gates are equal.
    pub fn advised_by(self, points: &'a [Point]) -> Checker<'a> {
        Checker {
            advice: points,
            ..self
        }
    }

    /// For a cone that is meant to be the sets of `projection`, with the other inputs quantified.
    pub fn projected_by(self, projection: Option<&'a Projection>) -> Checker<'a> {
        self.support_confirmed
            .set(self.support_confirmed.get() && projection.is_none());
        Checker { projection, ..self }
    }

    /// Spares the check of a support that an earlier checker of the same cone has accepted.
    pub fn recall(&self, accepted: &[usize]) {
        self.support_confirmed
            .set(self.support_confirmed.get() || accepted == self.support);
    }

    /// `None` if the cone ignores every input outside the support, or is its projection.
    pub fn refute_support(&self, budget: Budget) -> Result<Option<Refutation>, Exhausted> {
        if self.support_confirmed.get() {
            return Ok(None);
        }
        let mut miter = Miter::new(self.cone, self.support);
        let failure = miter.support_fails(self.projection);
        let mut attempts = BddAttempts::on(self.cone.gate_count(), self.effort);
        let refutation = decide(
            miter.into_search(failure, self.advice, self.effort),
            budget,
            |sat_work| {
                if self.projection.is_some() {
                    return Ok(None);
                }
                attempts.note(sat_work);
                Ok(attempts.make(budget, |manager| {
                    ignores_outsiders(self.cone, self.support, manager)
                }))
            },
        )?;
        self.support_confirmed.set(refutation.is_none());
        Ok(refutation)
    }

    /// `None` if the cone is f_A(A,C) `operator` f_B(B,C) for some f_A and f_B.
    ///
    /// Under XOR with don't-cares, a wide cone may stay undecided within the budget.
    pub fn refute(
        &self,
        operator: Operator,
        partition: &Partition,
        budget: Budget,
    ) -> Result<Option<Refutation>, Exhausted> {
        if let Some(refutation) = self.refute_support(budget)? {
            return Ok(Some(refutation));
        }
        if self.cone.has_long_cycles(operator) {
            return self.refute_parity(partition, budget);
        }
        let is_small = self.support.len() <= self.enumerated_inputs || self.rows.get().is_some();
        if is_small && self.rows(budget)?.split(operator, partition) {
            return Ok(None);
        }
        let on_bdds = |sat_work| {
            let mut attempts = self.attempts.borrow_mut();
            attempts.note(sat_work);
            attempts.make(budget, |manager| {
                self.bdds(manager)?
                    .split(self.support, operator, partition, manager)
            })
        };
        if self.bdds.get().is_some() && on_bdds(0) == Some(true) {
            return Ok(None);
        }
        let mut miter = Miter::new(self.cone, self.support);
        let failure = miter.split_fails(operator, partition);
        let rows_work = Rows::work(self.cone, self.support).filter(|_| self.enumerated_inputs > 0);
        let started = spent();
        decide(
            miter.into_search(failure, self.advice, self.effort),
            budget,
            |sat_work| {
                if rows_work.is_some_and(|work| spent() - started >= work) {
                    return Ok(Some(self.rows(budget)?.split(operator, partition)));
                }
                Ok(on_bdds(sat_work))
            },
        )
    }

    /// XOR with don't-cares.
    fn refute_parity(
        &self,
        partition: &Partition,
        budget: Budget,
    ) -> Result<Option<Refutation>, Exhausted> {
        if self.support.len() <= parity::MOST_INPUTS && self.enumerated_inputs > 0 {
            let vector = |row: usize| {
                let mut vector = vec![false; self.cone.input_count()];
                for (position, &input) in self.support.iter().enumerate() {
                    vector[input] = row >> position & 1 == 1;
                }
                vector
            };
            let rows = parity::contradiction(self.rows(budget)?, partition);
            return Ok(rows.map(|rows| Refutation {
                argument: "each value of either half counts twice among these vectors, and yet f is 1 on an odd number",
                vectors: rows.into_iter().map(vector).collect(),
            }));
        }
        let refute = |failure: &dyn Fn(&mut Miter) -> Failure| {
            let mut miter = Miter::new(self.cone, self.support);
            let failure = failure(&mut miter);
            decide(
                miter.into_search(failure, self.advice, self.effort),
                budget,
                |_| Ok(None),
            )
        };
        // With one input in B, f_B has two values for each C, and so every cycle is a square.
        let square = refute(&|miter| miter.split_fails(Operator::Xor, partition))?;
        if square.is_some() || partition.b().len() == 1 {
            return Ok(square);
        }
        let own = self.projection.map(|known| (&known.output, Set::On));
        for (guess, set) in own
            .into_iter()
            .chain([(self.cone, Set::On), (self.cone, Set::Off)])
        {
            if refute(&|miter| miter.halves_fail(guess, set, partition))?.is_none() {
                return Ok(None);
            }
        }
        Err(Exhausted)
    }

    /// Whether [`Checker::obligation`] is all there is to check. If not, it lacks the longer cycles.
    pub fn is_settled_by_clauses(&self, operator: Operator, partition: &Partition) -> bool {
        !self.cone.has_long_cycles(operator) || partition.b().len() == 1
    }

    fn bdds(&self, manager: &BddManager) -> Option<&Bdds> {
        if let Some(bdds) = self.bdds.get() {
            return Some(bdds);
        }
        let bdds = Bdds::of(self.cone, self.support, manager)?;
        Some(self.bdds.get_or_init(|| bdds))
    }

    fn rows(&self, budget: Budget) -> Result<&Rows, Exhausted> {
        if let Some(rows) = self.rows.get() {
            return Ok(rows);
        }
        let rows = Rows::of(self.cone, self.support, budget)?;
        Ok(self.rows.get_or_init(|| rows))
    }

    /// Clauses that are unsatisfiable exactly when the support and the partition are right.
    pub fn obligation(&self, operator: Operator, partition: &Partition) -> Cnf {
        let mut miter = Miter::new(self.cone, self.support);
        let failures = [
            miter.support_fails(self.projection),
            miter.split_fails(operator, partition),
        ];
        miter.clauses(&failures)
    }
}

/// Ends `search`. After each turn without an answer, `holds` gets its work, and may settle the claim
/// in another way. The vectors against a false claim always come from the trial.
fn decide(
    mut search: FailureSearch,
    budget: Budget,
    mut holds: impl FnMut(Work) -> Result<Option<bool>, Exhausted>,
) -> Result<Option<Refutation>, Exhausted> {
    let mut verdict = None;
    while verdict != Some(true) {
        let started = spent();
        if let Some(refutation) = search.take_turn(budget)? {
            return Ok(refutation);
        }
        if verdict.is_none() {
            verdict = holds(spent() - started)?;
        }
    }
    Ok(None)
}
