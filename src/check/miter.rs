//! The check as a SAT problem: copies of the cone, merged where their inputs agree.

use super::clauses::Encoding;
use super::condition::{Change, Logic, Sides, argument, failure, failure_with_dont_cares};
use super::gates::{FALSE, Signals, TRUE};
use super::search::{Failure, FailureSearch};
use crate::problem::evidence::Projection;
use crate::problem::{Operator, Partition, Set, Specification};
use crate::sat::{Cnf, Literal};
use crate::simulate::vectors::Point;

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
        self.copy_of(self.cone, set, inputs)
    }

    fn copy_of(&mut self, sets: &Specification, set: Set, inputs: &[Literal]) -> Literal {
        let (function, negated) = sets.pick(set);
        let signal = self.signals.copy(function.gates(), inputs);
        signal(function.root().negate_if(negated))
    }

    /// A free signal for each input in the support, and 0 for the others.
    fn vector(&mut self) -> Vec<Literal> {
        let mut vector = vec![FALSE; self.cone.input_count()];
        for &input in self.support {
            vector[input] = self.signals.free();
        }
        vector
    }

    pub fn support_fails(&mut self, projection: Option<&Projection>) -> Failure {
        let restricted = self.vector();
        let whole: Vec<Literal> = restricted
            .iter()
            .map(|&signal| {
                if signal == FALSE {
                    self.signals.free()
                } else {
                    signal
                }
            })
            .collect();
        if let Some(projection) = projection {
            return Failure {
                signal: self.projection_fails(projection, &whole, &restricted),
                argument: "the support does not tell the value that f needs on this vector",
                copies: vec![whole],
            };
        }
        let (x, y) = (self.copy(Set::On, &whole), self.copy(Set::On, &restricted));
        Failure {
            signal: self.signals.differ(x, y),
            argument: "f differs on these two vectors, which agree on the support",
            copies: vec![whole, restricted],
        }
    }

    /// The two sets meet, or one lacks a point that the circuit has, or has one that no filling gives.
    fn projection_fails(
        &mut self,
        projection: &Projection,
        whole: &[Literal],
        restricted: &[Literal],
    ) -> Literal {
        let [on, off] = [Set::On, Set::Off].map(|set| self.copy(set, restricted));
        let mut all_is_well = -self.signals.and(on, off);
        for (set, projected) in [(Set::On, on), (Set::Off, off)] {
            let real = self.copy_of(&projection.whole, set, whole);
            let (lost, mut invented) = (self.signals.and(real, -projected), projected);
            for filling in &projection.fillings[set as usize] {
                let filled = |(input, &signal): (usize, &Literal)| match signal {
                    FALSE if filling[input] => TRUE,
                    _ => signal,
                };
                let point = Vec::from_iter(restricted.iter().enumerate().map(filled));
                let real = self.copy_of(&projection.whole, set, &point);
                invented = self.signals.and(invented, -real);
            }
            let is_right = self.signals.and(-lost, -invented);
            all_is_well = self.signals.and(all_is_well, is_right);
        }
        -all_is_well
    }

    /// The XOR halves of a complete function are wrong somewhere. It is 1 on the on-set of `guess`,
    /// or 0 on its off-set, as `set` says. Whatever it is, the halves keep to their sides.
    pub fn halves_fail(
        &mut self,
        guess: &Specification,
        set: Set,
        partition: &Partition,
    ) -> Failure {
        let point = self.vector();
        let mut joined = if set == Set::On { FALSE } else { TRUE };
        for sides in [[true, false], [false, true], [true, true]] {
            let mut corner = point.clone();
            (partition.on_sides(sides)).for_each(|position| corner[self.support[position]] = FALSE);
            let term = self.copy_of(guess, set, &corner);
            joined = self.signals.differ(joined, term);
        }
        let [on, off] = [Set::On, Set::Off].map(|set| self.copy(set, &point));
        let (too_low, too_high) = (self.signals.and(on, -joined), self.signals.and(off, joined));
        Failure {
            signal: -self.signals.and(-too_low, -too_high),
            argument: "the halves do not give f on this vector",
            copies: vec![point],
        }
    }

    pub fn split_fails(&mut self, operator: Operator, partition: &Partition) -> Failure {
        let has_dont_cares = self.cone.has_long_cycles(operator);
        let mut split = Split {
            point: self.vector(),
            fixed: has_dont_cares.then(|| self.vector()),
            miter: self,
            partition,
            copies: Vec::new(),
        };
        let signal = match has_dont_cares {
            true => failure_with_dont_cares(&mut split),
            false => failure(&mut split, operator),
        };
        split.copies.truncate(4);
        Failure {
            signal,
            argument: argument(operator),
            copies: split.copies,
        }
    }

    /// Satisfiable exactly when one of two failures can occur.
    pub fn clauses(mut self, [first, second]: [Failure; 2]) -> Cnf {
        let neither = self.signals.and(-first.signal, -second.signal);
        Encoding::of(-neither, &self.signals).solver.cnf
    }

    pub fn into_search(self, failure: Failure, advice: &'a [Point]) -> FailureSearch<'a> {
        FailureSearch {
            signals: self.signals,
            failure,
            support: self.support,
            advice,
        }
    }
}

/// The copies of the cone for one partition.
struct Split<'m, 'a> {
    miter: &'m mut Miter<'a>,
    partition: &'m Partition,
    point: Vec<Literal>,
    /// What a fixed change leads to. Without don't-cares, 0 is as good as any.
    fixed: Option<Vec<Literal>>,
    copies: Vec<Vec<Literal>>,
}

impl Logic for Split<'_, '_> {
    type Value = Literal;

    fn is_in(&mut self, set: Set, sides: Sides, change: Change) -> Literal {
        let mut inputs = self.point.clone();
        for position in self.partition.on_sides(sides) {
            let input = self.miter.support[position];
            inputs[input] = match change {
                Change::Free => self.miter.signals.free(),
                Change::Fixed => self.fixed.as_ref().map_or(FALSE, |fixed| fixed[input]),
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
