//! A SAT call that says how it derived the empty clause.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use cadical_sys::ProofTracer;

use super::cadical::Cadical;
use super::cnf::Literal;
use crate::system::budget::{Budget, Exhausted};

/// The literals and hints of all derived clauses, at four bytes each.
const MOST_NUMBERS: usize = 1 << 27;

pub enum Decided {
    /// The value of each variable, from the first.
    Model(Vec<bool>),
    Refuted(Derivation),
    /// The derivation outgrew its memory.
    TooLong,
}

/// Clauses are numbered from 0: the given ones, and then the derived ones up to the empty clause.
#[derive(Default)]
pub struct Derivation {
    given: usize,
    literals: Vec<Literal>,
    hints: Vec<u32>,
    /// For each derived clause, where its literals and its hints end.
    ends: Vec<[u32; 2]>,
}

impl Derivation {
    fn step(&self, at: usize) -> (&[Literal], &[u32]) {
        let starts = at.checked_sub(1).map_or([0; 2], |before| self.ends[before]);
        let range = |part: usize| starts[part] as usize..self.ends[at][part] as usize;
        (&self.literals[range(0)], &self.hints[range(1)])
    }

    /// Gives `visit` each derived clause that the empty one needs, with its number and its hints.
    /// Those clauses are numbered without gaps.
    pub fn trimmed(&self, mut visit: impl FnMut(usize, &[Literal], &[usize])) {
        let mut is_needed = vec![false; self.given + self.ends.len()];
        is_needed
            .last_mut()
            .into_iter()
            .for_each(|last| *last = true);
        for at in (0..self.ends.len()).rev() {
            if is_needed[self.given + at] {
                let hints = self.step(at).1.iter();
                hints.for_each(|&hint| is_needed[hint as usize] = true);
            }
        }
        let (mut numbers, mut next) = (Vec::from_iter(0..is_needed.len()), self.given);
        for at in (0..self.ends.len()).filter(|at| is_needed[self.given + at]) {
            let (lemma, hints) = self.step(at);
            let hints = Vec::from_iter(hints.iter().map(|&hint| numbers[hint as usize]));
            visit(next, lemma, &hints);
            numbers[self.given + at] = next;
            next += 1;
        }
    }
}

/// CaDiCaL, with a record of all that it derives.
pub struct TracedSolver {
    solver: Cadical,
    derivation: Rc<RefCell<Derivation>>,
    is_too_long: Rc<Cell<bool>>,
}

impl TracedSolver {
    pub fn new(
        variables: usize,
        clauses: &[&[Literal]],
        budget: Budget,
    ) -> Result<TracedSolver, Exhausted> {
        let derivation = Rc::new(RefCell::new(Derivation {
            given: clauses.len(),
            ..Derivation::default()
        }));
        let is_too_long = Rc::new(Cell::new(false));
        let mut solver = Cadical::traced_by(Recorder {
            derivation: Rc::clone(&derivation),
            is_too_long: Rc::clone(&is_too_long),
            numbers: Vec::new(),
            given_so_far: 0,
            has_ended: false,
        });
        solver.reserve(variables);
        for clauses in clauses.chunks(10_000) {
            budget.check()?;
            clauses.iter().for_each(|clause| solver.add(clause));
        }
        Ok(TracedSolver {
            solver,
            derivation,
            is_too_long,
        })
    }

    /// Adds each of `lemmas`, or a part of it, that follows within so many `conflicts`.
    pub fn derive_all(
        &mut self,
        lemmas: &[Vec<Literal>],
        conflicts: u64,
        budget: Budget,
    ) -> Result<(), Exhausted> {
        // An eliminated variable would have to be restored for the next lemma that has it.
        self.solver.set_frozen(true);
        (lemmas.iter()).try_for_each(|lemma| self.derive(lemma, conflicts, budget))?;
        self.solver.set_frozen(false);
        Ok(())
    }

    fn derive(
        &mut self,
        lemma: &[Literal],
        conflicts: u64,
        budget: Budget,
    ) -> Result<(), Exhausted> {
        let steps = self.derivation.borrow().ends.len();
        let denial = Vec::from_iter(lemma.iter().map(|literal| -literal));
        let answer = (self.solver).solve(&denial, conflicts, budget, self.is_too_long.clone());
        // CaDiCaL derives the clause of the failed assumptions last, and does not keep it.
        let derivation = self.derivation.borrow();
        let last = derivation
            .ends
            .len()
            .checked_sub(1)
            .filter(|&at| at >= steps);
        let derived = last.map(|at| derivation.step(at).0.to_vec());
        drop(derivation);
        if let (Some(false), Some(derived)) = (answer, derived) {
            self.solver.add(&derived);
        }
        budget.check()
    }

    pub fn solve(mut self, budget: Budget) -> Result<Decided, Exhausted> {
        self.try_within(u64::MAX, budget)?.ok_or(Exhausted)
    }

    /// `None` if it takes more `conflicts`. After any other answer, the solver is used up.
    pub fn try_within(
        &mut self,
        conflicts: u64,
        budget: Budget,
    ) -> Result<Option<Decided>, Exhausted> {
        Ok(
            match (self.solver).solve(&[], conflicts, budget, self.is_too_long.clone()) {
                Some(true) => Some(Decided::Model(self.solver.model().to_vec())),
                _ if self.is_too_long.get() => Some(Decided::TooLong),
                Some(false) => Some(Decided::Refuted(self.derivation.take())),
                None => budget.check().map(|()| None)?,
            },
        )
    }
}

struct Recorder {
    derivation: Rc<RefCell<Derivation>>,
    is_too_long: Rc<Cell<bool>>,
    /// Our number for each of CaDiCaL's, which mix given and derived clauses.
    numbers: Vec<u32>,
    given_so_far: usize,
    has_ended: bool,
}

impl Recorder {
    fn name(&mut self, id: i64, number: usize) {
        let id = id as usize;
        self.numbers.resize(self.numbers.len().max(id + 1), 0);
        self.numbers[id] = number as u32;
    }
}

impl ProofTracer for Recorder {
    fn add_original_clause(&mut self, id: i64, _: bool, _: &[i32], is_restored: bool) {
        let derivation = self.derivation.borrow();
        let (given, derived) = (derivation.given, derivation.ends.len());
        drop(derivation);
        if !is_restored && self.given_so_far < given {
            self.name(id, self.given_so_far);
            self.given_so_far += 1;
        } else if !is_restored {
            // It is the clause that was derived last, which `TracedSolver` has handed back.
            self.name(id, given + derived - 1);
        }
    }

    fn add_derived_clause(&mut self, id: i64, _: bool, _: i32, clause: &[i32], hints: &[i64]) {
        if self.has_ended {
            return;
        }
        let mut derivation = self.derivation.borrow_mut();
        // A hint that was never given makes a wrong step, which the check will find.
        let number = |&id: &i64| self.numbers.get(id as usize).copied().unwrap_or(0);
        derivation.literals.extend(clause);
        derivation.hints.extend(hints.iter().map(number));
        let ends = [derivation.literals.len(), derivation.hints.len()];
        derivation.ends.push(ends.map(|end| end as u32));
        let number = derivation.given + derivation.ends.len() - 1;
        drop(derivation);
        self.name(id, number);
        self.is_too_long.set(ends[0] + ends[1] > MOST_NUMBERS);
        self.has_ended = clause.is_empty() || self.is_too_long.get();
    }

    fn add_assumption_clause(&mut self, id: i64, clause: &[i32], hints: &[i64]) {
        self.add_derived_clause(id, true, 0, clause, hints);
    }

    fn delete_clause(&mut self, _: i64, _: bool, _: &[i32]) {}
    fn weaken_minus(&mut self, _: i64, _: &[i32]) {}
    fn strengthen(&mut self, _: i64) {}
    fn finalize_clause(&mut self, _: i64, _: &[i32]) {}
    fn add_assumption(&mut self, _: i32) {}
    fn add_constraint(&mut self, _: &[i32]) {}
    fn reset_assumptions(&mut self) {}
    fn conclude_sat(&mut self, _: i32, _: &[i32]) {}
    fn conclude_unsat(&mut self, _: i32, _: &[i64]) {}
    fn conclude_unknown(&mut self, _: &[i32]) {}
}
