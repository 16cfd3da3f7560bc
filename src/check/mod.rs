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
mod clauses;
mod condition;
mod edits;
mod equivalence;
mod evaluate;
mod evidence;
mod exhaustive;
mod gates;
mod miter;
mod parity;
mod patch;
mod search;
mod simplify;
#[cfg(test)]
mod tests;

use std::cell::{Cell, OnceCell, RefCell};

use fastrand::Rng;

use self::bdd::{Bdds, outsiders_matter};
pub use self::edits::{Edits, Objection};
pub use self::evidence::{shows_conflicts, shows_support};
use self::exhaustive::Rows;
use self::miter::Miter;
pub use self::patch::{Patch, Proved, ProvedPatch, Refusal};
use self::search::{Failure, FailureSearch, Interlude};
pub use self::search::{Refutation, Verdict};
use crate::problem::evidence::Projection;
use crate::problem::{Operator, Partition, Set, Specification};
use crate::sat::bdd::{Bdd, BddAttempts, BddManager};
use crate::sat::{Cnf, Effort, TURN_GROWTH};
use crate::simulate::vectors::{Point, point_from};
use crate::system::budget::{Budget, Exhausted, Work, spent};

/// Up to this support, the check visits every input vector. It does so on a larger one too, once
/// the next turn of SAT would take as much work.
const ENUMERATED_INPUTS: usize = 14;

pub struct Checker<'a> {
    cone: &'a Specification,
    /// The inputs of `cone` that the inputs of a partition stand for.
    support: &'a [usize],
    projection: Option<&'a Projection>,
    advice: &'a [Point],
    support_confirmed: Cell<bool>,
    effort: Effort,
    rows: OnceCell<Rows>,
    bdds: OnceCell<Bdds>,
    attempts: RefCell<BddAttempts>,
    /// The partitions that it has proved valid.
    accepted: RefCell<Vec<(Operator, Partition)>>,
    /// It varies the counterexamples that BDDs give.
    rng: RefCell<Rng>,
}

/// It gets the work of each turn of SAT that gave no answer, and says whether to give up.
pub type BetweenTurns<'b> = &'b mut dyn FnMut(Work) -> Result<bool, Exhausted>;

fn to_the_end(
    check: impl FnOnce(BetweenTurns) -> Result<Verdict, Exhausted>,
) -> Result<Option<Refutation>, Exhausted> {
    match check(&mut |_| Ok(false))? {
        Verdict::Holds => Ok(None),
        Verdict::Fails(refutation) => Ok(Some(refutation)),
        Verdict::Abandoned => Err(Exhausted),
    }
}

impl<'a> Checker<'a> {
    pub fn new(cone: &'a Specification, support: &'a [usize], effort: Effort) -> Checker<'a> {
        Checker {
            cone,
            support,
            projection: None,
            advice: &[],
            support_confirmed: Cell::new(support.len() == cone.input_count()),
            effort,
            rows: OnceCell::new(),
            bdds: OnceCell::new(),
            attempts: BddAttempts::new(effort).into(),
            accepted: RefCell::default(),
            rng: Rng::with_seed(0).into(),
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
        to_the_end(|between| {
            self.check_support(&mut BddAttempts::new(self.effort), budget, between)
        })
    }

    /// As [`Checker::refute_support`]. The `attempts` may have begun with a smaller support.
    pub fn check_support(
        &self,
        attempts: &mut BddAttempts,
        budget: Budget,
        between: BetweenTurns,
    ) -> Result<Verdict, Exhausted> {
        if self.support_confirmed.get() {
            return Ok(Verdict::Holds);
        }
        let search = self.search(|miter| miter.support_fails(self.projection));
        let verdict = self.decide(search, budget, between, |sat_work| {
            attempts.note(sat_work);
            let on_bdds = |manager: &_| outsiders_matter(self.cone, self.support, manager);
            let is_plain = self.projection.is_none();
            let failures = is_plain.then(|| attempts.make(budget, on_bdds));
            Ok(self.read_off(failures.flatten()))
        })?;
        (self.support_confirmed).set(matches!(verdict, Verdict::Holds));
        Ok(verdict)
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
        to_the_end(|between| self.check_split(operator, partition, budget, between))
    }

    /// As [`Checker::refute`], but it takes the support for granted, and cannot see long cycles.
    pub fn check_split(
        &self,
        operator: Operator,
        partition: &Partition,
        budget: Budget,
        between: BetweenTurns,
    ) -> Result<Verdict, Exhausted> {
        assert!(!self.cone.has_long_cycles(operator));
        if self.has_accepted(operator, partition) {
            return Ok(Verdict::Holds);
        }
        let rows_work = self
            .may_enumerate()
            .then(|| Rows::work(self.cone, self.support));
        let started = spent();
        let without_sat = |sat_work| {
            if let Some(work) = rows_work
                && (self.support.len() <= ENUMERATED_INPUTS
                    || self.rows.get().is_some()
                    || TURN_GROWTH * (spent() - started) > work)
            {
                let row = self.rows(budget)?.failure(operator, partition);
                let point = row.map(|row| self.point_in_row(row));
                return Ok(point.map_or(Interlude::Holds, Interlude::FailsAt));
            }
            if sat_work == 0 && self.bdds.get().is_none() {
                return Ok(Interlude::Nothing);
            }
            let mut attempts = self.attempts.borrow_mut();
            attempts.note(sat_work);
            Ok(self.read_off(attempts.make(budget, |manager| {
                (self.bdds(manager)?).failures(self.support, operator, partition, manager)
            })))
        };
        let search = || self.search(|miter| miter.split_fails(operator, partition));
        let verdict = match without_sat(0)? {
            Interlude::Holds => Verdict::Holds,
            Interlude::FailsAt(point) => search().complete(&point, budget)?,
            _ => self.decide(search(), budget, between, without_sat)?,
        };
        if let Verdict::Holds = verdict {
            (self.accepted.borrow_mut()).push((operator, partition.clone()));
        }
        Ok(verdict)
    }

    fn may_enumerate(&self) -> bool {
        self.support.len() <= self.effort.enumerated_inputs
    }

    /// A partition stays valid when its sides swap, or lose inputs to C.
    fn has_accepted(&self, operator: Operator, partition: &Partition) -> bool {
        let lies_in = |valid: &Partition, a: &[usize], b: &[usize]| {
            a.iter().all(|&at| valid.in_a(at)) && b.iter().all(|&at| valid.in_b(at))
        };
        let (a, b) = (partition.a(), partition.b());
        self.accepted.borrow().iter().any(|(known, valid)| {
            *known == operator && (lies_in(valid, a, b) || lies_in(valid, b, a))
        })
    }

    fn search(&self, failure: impl FnOnce(&mut Miter) -> Failure) -> FailureSearch<'a> {
        let mut miter = Miter::new(self.cone, self.support);
        let failure = failure(&mut miter);
        miter.into_search(failure, self.advice)
    }

    /// Runs `search`. Between its turns come the checker's other ways, and then the caller.
    fn decide(
        &self,
        search: FailureSearch,
        budget: Budget,
        between: BetweenTurns,
        mut without_sat: impl FnMut(Work) -> Result<Interlude, Exhausted>,
    ) -> Result<Verdict, Exhausted> {
        search.run(self.effort, budget, |work| match without_sat(work)? {
            Interlude::Nothing if between(work)? => Ok(Interlude::Abandon),
            interlude => Ok(interlude),
        })
    }

    /// What the BDD of all failures says, if there is one.
    fn read_off(&self, failures: Option<Bdd>) -> Interlude {
        let (inputs, mut rng) = (self.cone.input_count(), self.rng.borrow_mut());
        failures.map_or(Interlude::Nothing, |failures| {
            let point = failures.point_near(point_from(inputs, |_| rng.bool()));
            point.map_or(Interlude::Holds, Interlude::FailsAt)
        })
    }

    fn point_in_row(&self, row: usize) -> Point {
        let mut point = Point::with_capacity(self.cone.input_count());
        for (position, &input) in self.support.iter().enumerate() {
            point.set(input, row >> position & 1 == 1);
        }
        point
    }

    /// XOR with don't-cares.
    fn refute_parity(
        &self,
        partition: &Partition,
        budget: Budget,
    ) -> Result<Option<Refutation>, Exhausted> {
        if self.support.len() <= parity::MOST_INPUTS && self.may_enumerate() {
            let vector = |row: usize| {
                let point = self.point_in_row(row);
                Vec::from_iter((0..point.len()).map(|input| point[input]))
            };
            let rows = parity::contradiction(self.rows(budget)?, partition);
            return Ok(rows.map(|rows| Refutation {
                argument: "each value of either half counts twice among these vectors, and yet f is 1 on an odd number",
                vectors: rows.into_iter().map(vector).collect(),
            }));
        }
        let refute = |failure: &dyn Fn(&mut Miter) -> Failure| {
            let only_sat = |_| Ok(Interlude::Nothing);
            to_the_end(|between| self.decide(self.search(failure), budget, between, only_sat))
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
        miter.clauses(failures)
    }
}
