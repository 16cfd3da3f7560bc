//! The check as a SAT problem: copies of the cone, merged where their inputs agree.

use super::Refutation;
use super::condition::{Change, Logic, Sides, argument, failure};
use super::signals::{Encoding, FALSE, Signals, image_of};
use crate::circuit::aig::Lit;
use crate::problem::{Operator, Partition, Set, Specification};
use crate::sat::{Cnf, Literal, Turns, is_worth_a_restart};
use crate::simulate::vectors::Point;
use crate::system::deadline::{Deadline, Expired};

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
    signals: Signals,
}

impl<'a> Miter<'a> {
    pub fn new(cone: &'a Specification, support: &'a [usize]) -> Miter<'a> {
        Miter {
            cone,
            support,
            signals: Signals::with_capacity(3 * cone.gate_count()),
        }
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
            nodes.push(self.signals.and(read(&nodes, x), read(&nodes, y)));
        }
        read(&nodes, function.root().negate_if(negated))
    }

    /// A free signal for each input in the support, and 0 for the others.
    fn vector(&mut self) -> Vec<Literal> {
        let mut vector = vec![FALSE; self.cone.input_count()];
        for &input in self.support {
            vector[input] = self.signals.free();
        }
        vector
    }

    /// This reads the on-set alone, so it is exact only where there are no don't-cares.
    pub fn outsiders_matter(&mut self) -> Failure {
        let tied = self.vector();
        let whole: Vec<Literal> = tied
            .iter()
            .map(|&signal| {
                if signal == FALSE {
                    self.signals.free()
                } else {
                    signal
                }
            })
            .collect();
        let (x, y) = (self.copy(Set::On, &whole), self.copy(Set::On, &tied));
        Failure {
            signal: self.signals.differ(x, y),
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
        let signals = Vec::from_iter(failures.iter().map(|failure| failure.signal));
        Encoding::of_any(&signals, &self.signals).solver.cnf
    }

    pub fn into_trial(self, failure: Failure, advice: &'a [Point]) -> Trial<'a> {
        Trial {
            support: self.support,
            advice,
            encoding: Encoding::of_any(&[failure.signal], &self.signals),
            signals: self.signals,
            failure,
            turns: Turns::default(),
        }
    }
}

/// The search for a failure, in ever longer turns.
pub struct Trial<'a> {
    support: &'a [usize],
    advice: &'a [Point],
    signals: Signals,
    failure: Failure,
    encoding: Encoding,
    turns: Turns,
}

impl Trial<'_> {
    /// The refutation, or that there is none, if this turn finds out.
    pub fn take_turn(&mut self, deadline: Deadline) -> Result<Option<Option<Refutation>>, Expired> {
        if self.failure.signal == FALSE {
            return Ok(Some(None));
        }
        if let Some(allowance) = self.turns.sweep() {
            let point = Vec::from_iter(
                self.support
                    .iter()
                    .map(|&input| self.failure.copies[0][input]),
            );
            let (signals, image) =
                self.signals
                    .swept(&self.encoding, (&point, self.advice), allowance, deadline)?;
            let encoding = Encoding::of_any(&[image_of(self.failure.signal, &image)], &signals);
            let [size, swept_size] =
                [&self.encoding, &encoding].map(|both| both.solver.cnf.variable_count());
            if is_worth_a_restart(size, swept_size) {
                let Failure { signal, copies, .. } = &mut self.failure;
                for signal in copies.iter_mut().flatten().chain([signal]) {
                    *signal = image_of(*signal, &image);
                }
                (self.signals, self.encoding) = (signals, encoding);
            }
        }
        let answer = self.turns.take(&mut self.encoding.solver, deadline)?;
        let value = |&signal: &Literal| self.encoding.value(signal) == Some(true);
        let refutation = || Refutation {
            argument: self.failure.argument,
            vectors: self
                .failure
                .copies
                .iter()
                .map(|inputs| inputs.iter().map(value).collect())
                .collect(),
        };
        Ok(answer.map(|fails| fails.then(refutation)))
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
                Change::Free => self.miter.signals.free(),
                Change::Fixed => FALSE,
            };
        }
        let member = self.miter.copy(set, &inputs);
        self.copies.push(inputs);
        member
    }

    fn both(&mut self, x: Literal, y: Literal) -> Literal {
        self.miter.signals.and(x, y)
    }

    fn differ(&mut self, x: Literal, y: Literal) -> Literal {
        self.miter.signals.differ(x, y)
    }
}
