//! The prover: whether some input vector makes a root true.
//!
//! SAT runs in ever longer turns. Between those, a truth table, BDDs and SAT sweeping each get
//! about as much work as SAT has had.

use std::mem::take;

use super::bdds::Bdds;
use super::circuit_sat::CircuitSat;
use super::sweep::Sweeper;
use crate::circuit::aig::{Aig, Lit};
use crate::circuit::function::Function;
use crate::sat::bdd::BddAttempts;
use crate::sat::{Effort, Turns, is_worth_a_restart};
use crate::simulate::truth_table::{TABLE_INPUTS, TruthTable};
use crate::simulate::vectors::{LANES, Point, point_from, point_in_row};
use crate::system::budget::{Budget, Exhausted, Work, spend, spent};

/// It keeps the equivalences, the clauses of its sweeps and the BDDs from one question to the next.
pub struct Prover {
    /// Gates may be added between questions.
    pub aig: Aig,
    /// Values of the first inputs at which gates differ that seldom do. They speed up sweeping.
    pub samples: Vec<Point>,
    effort: Effort,
    sweeper: Sweeper,
    bdds: Bdds,
    attempts: BddAttempts,
    /// Whether BDDs gave the last answer, and so go first.
    favours_bdds: bool,
}

/// A vector that makes the root true, or that there is none.
type Answer = Option<Point>;

impl Prover {
    pub fn new(aig: Aig, effort: Effort) -> Prover {
        Prover {
            aig,
            samples: Vec::new(),
            effort,
            sweeper: Sweeper::default(),
            bdds: Bdds::default(),
            attempts: BddAttempts::new(effort),
            favours_bdds: false,
        }
    }

    /// A vector that makes `root` true, if there is one. An input that it does not read is false.
    pub fn satisfy(&mut self, root: Lit, budget: Budget) -> Result<Answer, Exhausted> {
        self.satisfy_within(u32::MAX, root, budget)?
            .ok_or(Exhausted)
    }

    /// As [`Prover::satisfy`], but `None` if that takes more turns of SAT.
    pub fn satisfy_within(
        &mut self,
        most_turns: u32,
        root: Lit,
        budget: Budget,
    ) -> Result<Option<Answer>, Exhausted> {
        let mut root = self.sweeper.merged(&mut self.aig, root);
        if root == Lit::FALSE {
            return Ok(Some(None));
        }
        if let Some(answer) = self.by_table(root, 0, budget)? {
            return Ok(Some(answer));
        }
        if take(&mut self.favours_bdds)
            && let Some(answer) = self.by_bdds(root, budget)
        {
            return Ok(Some(answer));
        }
        spend(30 * self.aig.gates().len());
        let (mut turns, mut sat_work) = (Turns::new(self.effort), 0);
        let mut sat = CircuitSat::asserting(&self.aig, root);
        loop {
            let started = spent();
            if let Some(satisfiable) = turns.take(&mut sat.solver, budget)? {
                let value = |input| sat.value(1 + input) == Some(true);
                return Ok(Some(
                    satisfiable.then(|| point_from(self.aig.input_count(), value)),
                ));
            }
            if turns.taken() >= most_turns {
                return Ok(None);
            }
            self.attempts.note(spent() - started);
            sat_work += spent() - started;
            let by_table = self.by_table(root, sat_work, budget)?;
            if let Some(answer) = by_table.or_else(|| self.by_bdds(root, budget)) {
                return Ok(Some(answer));
            }
            if let Some(sweep_budget) = turns.sweep_budget() {
                let (aig, samples) = (&mut self.aig, &self.samples);
                root =
                    root.mapped(
                        &self
                            .sweeper
                            .sweep(aig, root, samples, sweep_budget, budget)?,
                    );
                let swept = CircuitSat::asserting(aig, root);
                let [size, swept_size] = [&sat, &swept].map(|sat| sat.solver.cnf.variable_count());
                if is_worth_a_restart(size, swept_size) {
                    sat = swept;
                }
            }
        }
    }

    /// `None` while a table would take more than the `sat_work` so far, and than setting SAT up.
    fn by_table(
        &self,
        root: Lit,
        sat_work: Work,
        budget: Budget,
    ) -> Result<Option<Answer>, Exhausted> {
        let (inputs, gates) = (self.aig.input_count(), self.aig.gates().len() as Work);
        if inputs > self.effort.enumerated_inputs
            || inputs > TABLE_INPUTS && (gates << inputs) / LANES as Work > sat_work
        {
            return Ok(None);
        }
        let row = TruthTable::of(&Function::of(&self.aig, root), budget)?.first_one();
        Ok(Some(row.map(|row| point_in_row(inputs, row))))
    }

    /// `None` if no attempt is due, or this one reaches a limit.
    fn by_bdds(&mut self, root: Lit, budget: Budget) -> Option<Answer> {
        let build = |manager: &_| self.bdds.of(&self.aig, root, manager);
        let bdd = self.attempts.make(budget, build)?;
        self.favours_bdds = true;
        Some(bdd.point_near(Point::with_capacity(self.aig.input_count())))
    }
}

/// As [`Prover::satisfy`], for the only question about `aig`.
pub fn satisfying_point(aig: Aig, root: Lit, budget: Budget) -> Result<Answer, Exhausted> {
    Prover::new(aig, Effort::TUNED).satisfy(root, budget)
}
