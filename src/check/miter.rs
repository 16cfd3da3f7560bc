//! The check as a SAT problem: copies of the cone, merged where their inputs agree.

use rustc_hash::FxHashMap;

use super::Refutation;
use crate::circuit::aig::Lit;
use crate::circuit::function::Function;
use crate::problem::{Operator, Partition};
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
    cone: &'a Function,
    support: &'a [usize],
    /// The fanins of each signal that is a gate. Signal 0 is unused and signal 1 is true.
    signals: Vec<Option<[Literal; 2]>>,
    known: FxHashMap<[Literal; 2], Literal>,
}

impl<'a> Miter<'a> {
    pub fn new(cone: &'a Function, support: &'a [usize]) -> Miter<'a> {
        let known = FxHashMap::with_capacity_and_hasher(3 * cone.gates().len(), Default::default());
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

    fn copy(&mut self, inputs: &[Literal]) -> Literal {
        let mut nodes = Vec::with_capacity(self.cone.node_count());
        nodes.push(FALSE);
        nodes.extend(inputs);
        let read = |nodes: &[Literal], lit: Lit| {
            if lit.is_negated() {
                -nodes[lit.node()]
            } else {
                nodes[lit.node()]
            }
        };
        for &[x, y] in self.cone.gates() {
            nodes.push(self.and(read(&nodes, x), read(&nodes, y)));
        }
        read(&nodes, self.cone.root())
    }

    /// A free signal for each input in the support, and 0 for the others.
    fn vector(&mut self) -> Vec<Literal> {
        let mut vector = vec![FALSE; self.cone.input_count()];
        for &input in self.support {
            vector[input] = self.free();
        }
        vector
    }

    pub fn outsiders_matter(&mut self) -> Failure {
        let tied = self.vector();
        let whole: Vec<Literal> = tied
            .iter()
            .map(|&signal| if signal == FALSE { self.free() } else { signal })
            .collect();
        let (x, y) = (self.copy(&whole), self.copy(&tied));
        Failure {
            signal: self.differ(x, y),
            argument: "f differs on these two vectors, which agree on the support",
            copies: vec![whole, tied],
        }
    }

    pub fn split_fails(&mut self, operator: Operator, partition: &Partition) -> Failure {
        let base = self.vector();
        let mut varied = |vector: &[Literal], side: &[usize]| {
            let mut vector = vector.to_vec();
            for &position in side {
                // XOR has explicit halves: f(A,0,C) and f(0,B,C) ⊕ f(0,0,C).
                vector[self.support[position]] = if operator == Operator::Xor {
                    FALSE
                } else {
                    self.free()
                };
            }
            vector
        };
        let mut copies = vec![
            base.clone(),
            varied(&base, partition.a()),
            varied(&base, partition.b()),
        ];
        if operator == Operator::Xor {
            copies.push(varied(&copies[1], partition.b()));
        }
        let values: Vec<Literal> = copies.iter().map(|inputs| self.copy(inputs)).collect();
        let mut stands_out = |sign: Literal| {
            let others = self.and(-sign * values[1], -sign * values[2]);
            self.and(sign * values[0], others)
        };
        let (signal, argument) = match operator {
            Operator::Or => (
                stands_out(1),
                "f is 1 on the first vector, and changing only A or only B makes it 0",
            ),
            Operator::And => (
                stands_out(-1),
                "f is 0 on the first vector, and changing only A or only B makes it 1",
            ),
            Operator::Xor => {
                let (with_b, without_b) = (
                    self.differ(values[0], values[1]),
                    self.differ(values[2], values[3]),
                );
                (
                    self.differ(with_b, without_b),
                    "the same change of A flips f under one value of B and not under another",
                )
            }
        };
        Failure {
            signal,
            argument,
            copies,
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
