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
    Model(Box<Cadical>),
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

pub fn derive<'c>(
    variables: usize,
    clauses: impl ExactSizeIterator<Item = &'c [Literal]>,
    budget: Budget,
) -> Result<Decided, Exhausted> {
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
    for (count, clause) in clauses.enumerate() {
        if count % 10_000 == 0 {
            budget.check()?;
        }
        solver.add(clause);
    }
    match solver.solve(&[], u64::MAX, budget, Rc::clone(&is_too_long)) {
        Some(true) => Ok(Decided::Model(solver.into())),
        _ if is_too_long.get() => Ok(Decided::TooLong),
        Some(false) => Ok(Decided::Refuted(derivation.take())),
        None => Err(Exhausted),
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
        if !is_restored {
            self.name(id, self.given_so_far);
            self.given_so_far += 1;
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

    fn delete_clause(&mut self, _: i64, _: bool, _: &[i32]) {}
    fn weaken_minus(&mut self, _: i64, _: &[i32]) {}
    fn strengthen(&mut self, _: i64) {}
    fn finalize_clause(&mut self, _: i64, _: &[i32]) {}
    fn add_assumption(&mut self, _: i32) {}
    fn add_constraint(&mut self, _: &[i32]) {}
    fn reset_assumptions(&mut self) {}
    fn add_assumption_clause(&mut self, _: i64, _: &[i32], _: &[i64]) {}
    fn conclude_sat(&mut self, _: i32, _: &[i32]) {}
    fn conclude_unsat(&mut self, _: i32, _: &[i64]) {}
    fn conclude_unknown(&mut self, _: &[i32]) {}
}
