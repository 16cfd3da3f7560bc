//! The check as a SAT problem: copies of the cone, merged where their inputs agree.

use rustc_hash::FxHashMap;

use super::Refutation;
use super::condition::{Change, Logic, Sides, argument, failure};
use crate::circuit::aig::Lit;
use crate::problem::{Operator, Partition, Set, Specification};
use crate::sat::{Cnf, Literal, Solver};
use crate::system::deadline::{Deadline, Expired};

const TRUE: Literal = 1;
const FALSE: Literal = -1;

/// A signal that is true exactly on the counterexamples to a claim.
pub struct Failure {
    signal: Literal,
    argument: &'static str,
    /// The signals that each copy of the cone reads.
    copies: Vec<Vec<Literal>>,
}

pub struct Miter<'a> {
    cone: &'a Specification,
    support: &'a [usize],
    /// The fanins of each signal that is a gate. Signal 0 is unused and signal 1 is true.
    signals: Vec<Option<[Literal; 2]>>,
    known: FxHashMap<[Literal; 2], Literal>,
}

impl<'a> Miter<'a> {
    pub fn new(cone: &'a Specification, support: &'a [usize]) -> Miter<'a> {
        let known = FxHashMap::with_capacity_and_hasher(3 * cone.gate_count(), Default::default());
        Miter {
            cone,
            support,
            signals: vec![None; 2],
            known,
        }
    }

    fn free(&mut self) -> Literal {
        self.signals.push(None);
        self.signals.len() as Literal - 1
    }

    fn and(&mut self, x: Literal, y: Literal) -> Literal {
        match (x, y) {
            (FALSE, _) | (_, FALSE) => FALSE,
            (TRUE, only) | (only, TRUE) => only,
            _ if x == y => x,
            _ if x == -y => FALSE,
            _ => *self.known.entry([x.min(y), x.max(y)]).or_insert_with(|| {
                self.signals.push(Some([x, y]));
                self.signals.len() as Literal - 1
            }),
        }
    }

    fn differ(&mut self, x: Literal, y: Literal) -> Literal {
        let (both, neither) = (self.and(x, y), self.and(-x, -y));
        self.and(-both, -neither)
    }

    fn copy(&mut self, set: Set, inputs: &[Literal]) -> Literal {
        let (function, negated) = self.cone.pick(set);
        let mut nodes = Vec::with_capacity(function.node_count());
        nodes.push(FALSE);
        nodes.extend(inputs);
        let read = |nodes: &[Literal], lit: Lit| {
            if lit.is_negated() {
                -nodes[lit.node()]
            } else {
                nodes[lit.node()]
            }
        };
        for &[x, y] in function.gates() {
            nodes.push(self.and(read(&nodes, x), read(&nodes, y)));
        }
        read(&nodes, function.root().negate_if(negated))
    }

    /// A free signal for each input in the support, and 0 for the others.
    fn vector(&mut self) -> Vec<Literal> {
        let mut vector = vec![FALSE; self.cone.input_count()];
        for &input in self.support {
            vector[input] = self.free();
        }
        vector
    }

    /// This reads the on-set alone, so it is exact only where there are no don't-cares.
    pub fn outsiders_matter(&mut self) -> Failure {
        let tied = self.vector();
        let whole: Vec<Literal> = tied
            .iter()
            .map(|&signal| if signal == FALSE { self.free() } else { signal })
            .collect();
        let (x, y) = (self.copy(Set::On, &whole), self.copy(Set::On, &tied));
        Failure {
            signal: self.differ(x, y),
            argument: "f differs on these two vectors, which agree on the support",
            copies: vec![whole, tied],
        }
    }

    pub fn split_fails(&mut self, operator: Operator, partition: &Partition) -> Failure {
        let mut split = Split {
            point: self.vector(),
            miter: self,
            partition,
            copies: Vec::new(),
        };
        Failure {
            signal: failure(&mut split, operator),
            argument: argument(operator),
            copies: split.copies,
        }
    }

    /// Satisfiable exactly when one of `failures` can occur.
    pub fn clauses(&self, failures: &[Failure]) -> Cnf {
        self.numbered_clauses(failures).0
    }

    /// Also gives each signal's variable, which is 0 if the failures do not read it.
    fn numbered_clauses(&self, failures: &[Failure]) -> (Cnf, Vec<Literal>) {
        let mut cnf = Cnf::default();
        let mut variables = vec![0; self.signals.len()];
        let literal = |signal: Literal, cnf: &mut Cnf, variables: &mut [Literal]| {
            let variable = &mut variables[signal.unsigned_abs() as usize];
            if *variable == 0 {
                *variable = cnf.fresh();
            }
            signal.signum() * *variable
        };
        let truth = literal(TRUE, &mut cnf, &mut variables);
        cnf.add([truth]);
        let any: Vec<Literal> = failures
            .iter()
            .map(|failure| literal(failure.signal, &mut cnf, &mut variables))
            .collect();
        cnf.add(any);
        for (signal, fanins) in self.signals.iter().enumerate().rev() {
            if let (Some(fanins), gate @ 1..) = (fanins, variables[signal]) {
                let [x, y] = fanins.map(|fanin| literal(fanin, &mut cnf, &mut variables));
                cnf.add([-gate, x]);
                cnf.add([-gate, y]);
                cnf.add([gate, -x, -y]);
            }
        }
        (cnf, variables)
    }

    /// Whether SAT rules out `failure` within so many `conflicts`.
    pub fn is_soon_excluded(
        &self,
        failure: &Failure,
        conflicts: u64,
        deadline: Deadline,
    ) -> Result<bool, Expired> {
        Ok(failure.signal == FALSE || {
            let mut solver = Solver::new(self.clauses(std::slice::from_ref(failure)));
            solver.try_quickly(conflicts, deadline)? == Some(false)
        })
    }

    pub fn refute(
        &self,
        failure: Failure,
        deadline: Deadline,
    ) -> Result<Option<Refutation>, Expired> {
        if failure.signal == FALSE {
            return Ok(None);
        }
        let (cnf, variables) = self.numbered_clauses(std::slice::from_ref(&failure));
        let mut solver = Solver::new(cnf);
        if !solver.solve(&[], deadline)? {
            return Ok(None);
        }
        let value = |&signal: &Literal| {
            signal > 0
                && variables[signal as usize] != 0
                && solver.value(variables[signal as usize])
        };
        let vectors = failure
            .copies
            .iter()
            .map(|inputs| inputs.iter().map(value).collect())
            .collect();
        Ok(Some(Refutation {
            argument: failure.argument,
            vectors,
        }))
    }
}

/// The copies of the cone for one partition.
struct Split<'m, 'a> {
    miter: &'m mut Miter<'a>,
    partition: &'m Partition,
    point: Vec<Literal>,
    copies: Vec<Vec<Literal>>,
}

impl Logic for Split<'_, '_> {
    type Value = Literal;

    fn is_in(&mut self, set: Set, sides: Sides, change: Change) -> Literal {
        let mut inputs = self.point.clone();
        for position in self.partition.on_sides(sides) {
            inputs[self.miter.support[position]] = match change {
                Change::Free => self.miter.free(),
                Change::Fixed => FALSE,
            };
        }
        let member = self.miter.copy(set, &inputs);
        self.copies.push(inputs);
        member
    }

    fn both(&mut self, x: Literal, y: Literal) -> Literal {
        self.miter.and(x, y)
    }

    fn differ(&mut self, x: Literal, y: Literal) -> Literal {
        self.miter.differ(x, y)
    }
}
