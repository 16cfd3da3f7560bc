//! The checker's own clauses.

use std::collections::BinaryHeap;

use super::gates::{Signals, image_of, index};
use crate::sat::{Cnf, Literal, Solver};

/// A solver with the clauses of some signals.
pub struct Encoding {
    pub solver: Solver,
    /// The variable of each signal, or 0 while it has none.
    variables: Vec<Literal>,
    /// A gate with one fanout may become part of that. It is empty if any signal may be asked for.
    fanouts: Vec<u32>,
    /// The latest comes first, so that variables are numbered from the root down.
    undefined: BinaryHeap<usize>,
}

impl Encoding {
    /// It has no gate yet.
    pub fn new(solver: fn(Cnf) -> Solver) -> Encoding {
        let mut cnf = Cnf::default();
        let truth = cnf.fresh();
        cnf.add([truth]);
        Encoding {
            solver: solver(cnf),
            variables: vec![0, truth],
            fanouts: Vec::new(),
            undefined: BinaryHeap::new(),
        }
    }

    /// Satisfiable exactly when `root` can be true.
    pub fn of(root: Literal, signals: &Signals) -> Encoding {
        let mut encoding = Encoding {
            fanouts: signals.fanout_counts(root),
            ..Encoding::new(Solver::new)
        };
        let root = encoding.literal(root, signals);
        encoding.solver.cnf.add([root]);
        encoding
    }

    /// The literal of `signal`, with the clauses of all the gates that it reads.
    pub fn literal(&mut self, signal: Literal, signals: &Signals) -> Literal {
        self.variables.resize(signals.count(), 0);
        let wanted = self.name(signal);
        let (mut pending, mut clause) = (Vec::new(), Vec::new());
        while let Some(at) = self.undefined.pop() {
            let (gate, signal) = (self.variables[at], at as Literal);
            if let Some(terms) = self.exclusive_terms(signal, signals) {
                for term in terms {
                    let [select, data] = term.map(|part| self.name(part));
                    self.solver.cnf.add([-select, -data, -gate]);
                    self.solver.cnf.add([-select, data, gate]);
                }
            } else if let Some(fanins) = signals.fanins(signal) {
                pending.extend(fanins);
                while let Some(operand) = pending.pop() {
                    let inner = self.private_fanins(operand, signals);
                    if inner.is_some() && self.exclusive_terms(operand, signals).is_none() {
                        pending.extend(inner.into_iter().flatten());
                    } else {
                        let operand = self.name(operand);
                        self.solver.cnf.add([-gate, operand]);
                        clause.push(-operand);
                    }
                }
                self.solver.cnf.add(clause.drain(..).chain([gate]));
            }
        }
        wanted
    }

    /// What `signal` is the AND of, if only one gate reads it.
    fn private_fanins(&self, signal: Literal, signals: &Signals) -> Option<[Literal; 2]> {
        let is_private = signal > 0 && self.fanouts.get(index(signal)) == Some(&1);
        signals.fanins(signal).filter(|_| is_private)
    }

    /// `[[s, t], [-s, e]]` if `gate` is the multiplexer ¬(s ∧ t) ∧ ¬(¬s ∧ e).
    fn exclusive_terms(&self, gate: Literal, signals: &Signals) -> Option<[[Literal; 2]; 2]> {
        let [x, y] = signals.fanins(gate)?;
        let [a, b] = self.private_fanins(-x, signals)?;
        let [c, d] = self.private_fanins(-y, signals)?;
        let orders = [[a, b], [b, a]].map(|first| [[first, [c, d]], [first, [d, c]]]);
        let mut orders = orders.into_iter().flatten();
        orders.find(|[first, second]| first[0] == -second[0])
    }

    fn name(&mut self, signal: Literal) -> Literal {
        if self.variables[index(signal)] == 0 {
            self.variables[index(signal)] = self.solver.cnf.fresh();
            self.undefined.push(index(signal));
        }
        image_of(signal, &self.variables)
    }

    /// The value of `signal` in the solver's model, if it has a variable.
    pub fn value(&self, signal: Literal) -> Option<bool> {
        let literal = signal.signum() * self.variables.get(index(signal))?;
        (literal != 0).then(|| self.solver.value(literal))
    }
}
