//! McMillan's interpolant, from a refutation given as lemmas.
//!
//! Unit propagation rederives each lemma, which spells out its resolution steps. A clause of the
//! premises is labelled with its shared literals and any other clause with true. Resolving on a
//! shared variable joins two labels by AND, on any other by OR. The empty clause's label is the result.

use crate::circuit::aig::{Aig, Lit};
use crate::sat::{Cnf, Literal};
use crate::system::budget::{Budget, Exhausted};

/// Keeps the labels to some hundred megabytes.
const MOST_LABEL_NODES: usize = 4 << 20;

/// The first clauses and variables of a formula, which are not those of the premises alone.
pub struct Parts {
    pub excluded_clauses: usize,
    /// The node behind each of their variables, from 1 up.
    pub meanings: Vec<Lit>,
}

/// `None` if the lemmas refute nothing or the labels grow too large.
pub fn interpolate(
    aig: &mut Aig,
    cnf: &Cnf,
    parts: &Parts,
    lemmas: &Cnf,
    budget: Budget,
) -> Result<Option<Lit>, Exhausted> {
    let (variables, meanings) = (cnf.variable_count(), &parts.meanings[..]);
    let mut interpolation = Interpolation {
        aig,
        meanings,
        clauses: Vec::new(),
        watchers: vec![Vec::new(); 2 * variables],
        is_true: vec![false; 2 * variables],
        reasons: vec![None; variables],
        trail: Vec::new(),
        propagated: 0,
    };
    for (index, clause) in cnf.clauses().enumerate() {
        let shared = clause
            .iter()
            .filter_map(|&literal| Some(meanings.get(variable(literal))?.negate_if(literal < 0)));
        let label = if index >= parts.excluded_clauses {
            interpolation.aig.or_all(shared)
        } else {
            Lit::TRUE
        };
        if let Some(conflict) = interpolation.add(clause, label) {
            return Ok(Some(interpolation.label_of_resolvent(conflict)));
        }
    }
    for lemma in lemmas.clauses() {
        budget.check()?;
        if interpolation.aig.node_count() > MOST_LABEL_NODES {
            break;
        }
        if let Some(conflict) = interpolation
            .derive(lemma)
            .and_then(|label| interpolation.add(lemma, label))
        {
            return Ok(Some(interpolation.label_of_resolvent(conflict)));
        }
    }
    Ok(None)
}

fn variable(literal: Literal) -> usize {
    literal.unsigned_abs() as usize - 1
}

fn slot(literal: Literal) -> usize {
    2 * variable(literal) + usize::from(literal < 0)
}

struct Clause {
    /// The first two are watched.
    literals: Vec<Literal>,
    label: Lit,
}

struct Interpolation<'a> {
    aig: &'a mut Aig,
    meanings: &'a [Lit],
    clauses: Vec<Clause>,
    watchers: Vec<Vec<usize>>,
    is_true: Vec<bool>,
    /// The clause that forced each assigned variable; `None` if it is assumed.
    reasons: Vec<Option<usize>>,
    trail: Vec<Literal>,
    propagated: usize,
}

impl Interpolation<'_> {
    fn assign(&mut self, literal: Literal, reason: Option<usize>) {
        self.is_true[slot(literal)] = true;
        self.reasons[variable(literal)] = reason;
        self.trail.push(literal);
    }

    /// Adds a clause with nothing assumed, and returns the clause that is then false, if one is.
    fn add(&mut self, literals: &[Literal], label: Lit) -> Option<usize> {
        if literals.iter().any(|&literal| self.is_true[slot(literal)]) {
            return None;
        }
        let mut literals = literals.to_vec();
        // A wide gate can read one node twice, and the two watches must differ.
        literals.sort_by_key(|&literal| (self.is_true[slot(-literal)], literal));
        literals.dedup();
        let open = literals
            .iter()
            .take_while(|&&literal| !self.is_true[slot(-literal)])
            .count();
        let clause = self.clauses.len();
        match open {
            0 => {}
            1 => self.assign(literals[0], Some(clause)),
            _ => literals[..2]
                .iter()
                .for_each(|&literal| self.watchers[slot(literal)].push(clause)),
        }
        self.clauses.push(Clause { literals, label });
        if open == 0 {
            Some(clause)
        } else {
            self.propagate()
        }
    }

    fn propagate(&mut self) -> Option<usize> {
        while let Some(&assigned) = self.trail.get(self.propagated) {
            self.propagated += 1;
            let mut position = 0;
            while let Some(&clause) = self.watchers[slot(-assigned)].get(position) {
                let literals = &mut self.clauses[clause].literals;
                if literals[0] == -assigned {
                    literals.swap(0, 1);
                }
                let other = literals[0];
                if self.is_true[slot(other)] {
                    position += 1;
                } else if let Some(spare) =
                    (2..literals.len()).find(|&spare| !self.is_true[slot(-literals[spare])])
                {
                    literals.swap(1, spare);
                    self.watchers[slot(literals[1])].push(clause);
                    self.watchers[slot(-assigned)].swap_remove(position);
                } else if self.is_true[slot(-other)] {
                    return Some(clause);
                } else {
                    self.assign(other, Some(clause));
                    position += 1;
                }
            }
        }
        None
    }

    /// The label of `lemma`; `None` if it holds already or does not follow.
    fn derive(&mut self, lemma: &[Literal]) -> Option<Lit> {
        if lemma.iter().any(|&literal| self.is_true[slot(literal)]) {
            return None;
        }
        let settled = self.trail.len();
        for &literal in lemma {
            if !self.is_true[slot(-literal)] {
                self.assign(-literal, None);
            }
        }
        let label = self
            .propagate()
            .map(|conflict| self.label_of_resolvent(conflict));
        self.trail
            .drain(settled..)
            .for_each(|literal| self.is_true[slot(literal)] = false);
        self.propagated = settled;
        label
    }

    /// Resolves every forced variable out of the false clause `conflict`.
    fn label_of_resolvent(&mut self, conflict: usize) -> Lit {
        let mut label = self.clauses[conflict].label;
        let mut present = vec![false; self.reasons.len()];
        self.clauses[conflict]
            .literals
            .iter()
            .for_each(|&literal| present[variable(literal)] = true);
        for pivot in self.trail.iter().rev().map(|&literal| variable(literal)) {
            if let (true, Some(reason)) = (present[pivot], self.reasons[pivot]) {
                let reason = &self.clauses[reason];
                reason
                    .literals
                    .iter()
                    .for_each(|&literal| present[variable(literal)] = true);
                label = if pivot < self.meanings.len() {
                    self.aig.and(label, reason.label)
                } else {
                    self.aig.or(label, reason.label)
                };
            }
        }
        label
    }
}
