//! Counterexamples to a candidate partition: finding one, and making it small.

use std::array;

use fastrand::Rng;

use super::tuning::SHRINK_FAILURES;
use crate::circuit::aig::{Aig, Lit};
use crate::circuit::function::Function;
use crate::problem::{Operator, Partition};
use crate::sat::PointSearch;
use crate::simulate::simulator::Simulator;
use crate::simulate::truth::Table;
use crate::simulate::vectors::{Block, Point, WORDS, point_from};

/// A point x and flips P and Q that no partition with P ⊆ A and Q ⊆ B survives.
///
/// For OR, f(x) = 1 and f(x ⊕ P) = f(x ⊕ Q) = 0. For XOR, those three and f(x ⊕ P ⊕ Q) have odd parity.
pub struct Counterexample {
    pub point: Point,
    pub flips: [Vec<usize>; 2],
}

/// The SAT problem whose models are the counterexamples to one candidate.
pub struct Refuter<'p> {
    partition: &'p Partition,
    pub search: PointSearch,
    /// Each variable stands for an input negated at random, so that counterexamples vary.
    negated: Point,
}

impl<'p> Refuter<'p> {
    /// A fresh formula for each candidate lets hashing merge all that the copies have in common.
    ///
    /// `None` if that alone shows the candidate to be valid.
    pub fn new(
        function: &Function,
        operator: Operator,
        partition: &'p Partition,
        rng: &mut Rng,
    ) -> Option<Refuter<'p>> {
        let inputs = function.input_count();
        let negated = point_from(2 * inputs, |_| rng.bool());
        let mut aig = Aig::with_capacity(2 * inputs, 3 * function.gates().len());
        let mut copy = |vary_a: bool, vary_b: bool| {
            let root = function.instantiate(&mut aig, |input| {
                let varied = vary_a && partition.in_a(input) || vary_b && partition.in_b(input);
                let variable = if varied { inputs + input } else { input };
                // If some A' and B' refute XOR, then so does any constant A' and B'.
                if varied && operator == Operator::Xor {
                    Lit::constant(negated[variable])
                } else {
                    Lit::positive(1 + variable).negate_if(negated[variable])
                }
            });
            root.negate_if(operator.negates())
        };
        let [whole, other_a, other_b] = [copy(false, false), copy(true, false), copy(false, true)];
        let refuted = if operator == Operator::Xor {
            let other_both = copy(true, true);
            aig.xor_all([whole, other_a, other_b, other_both])
        } else {
            aig.and_all([whole, !other_a, !other_b])
        };
        Some(Refuter {
            partition,
            search: PointSearch::new(&aig, refuted)?,
            negated,
        })
    }

    /// The counterexample in the solver's model.
    pub fn counterexample(&self) -> Counterexample {
        let inputs = self.partition.input_count();
        let model = &self.search.point() ^ &self.negated;
        let point = point_from(inputs, |input| model[input]);
        Counterexample::between(self.partition, point, |input| model[inputs + input])
    }
}

impl Counterexample {
    /// From x, and a point that differs from it on the flips of both sides.
    fn between(
        partition: &Partition,
        point: Point,
        other: impl Fn(usize) -> bool,
    ) -> Counterexample {
        let flips = [partition.a(), partition.b()].map(|side| {
            side.iter()
                .copied()
                .filter(|&input| point[input] != other(input))
                .collect()
        });
        Counterexample { point, flips }
    }

    pub fn in_table(
        table: &Table,
        operator: Operator,
        partition: &Partition,
    ) -> Option<Counterexample> {
        let (a, b) = (partition.a(), partition.b());
        let table = table.negated_if(operator.negates());
        let (row, other) = if operator == Operator::Xor {
            let change = table.zip(&table.tied_low(a), |x, y| x ^ y);
            (
                change.zip(&change.tied_low(b), |x, y| x ^ y).first_one()?,
                0,
            )
        } else {
            let covered = table.for_all(a).zip(&table.for_all(b), |x, y| x | y);
            let row = table
                .zip(&covered, |value, covered| value & !covered)
                .first_one()?;
            let flips_to_zero = |side: &[usize]| {
                let mask: usize = side.iter().map(|input| 1 << input).sum();
                let mut subsets = std::iter::successors(Some(0), |subset: &usize| {
                    Some(subset.wrapping_sub(mask) & mask)
                });
                subsets
                    .find(|flips| !table.row(row ^ flips))
                    .expect("the row is covered by neither half")
            };
            (row, row ^ flips_to_zero(a) ^ flips_to_zero(b))
        };
        let point = point_from(partition.input_count(), |input| row >> input & 1 == 1);
        Some(Counterexample::between(partition, point, |input| {
            other >> input & 1 == 1
        }))
    }

    /// Drops flips, down to one a side for XOR and usually for OR and AND.
    pub fn shrink(&mut self, simulator: &mut Simulator, operator: Operator, rng: &mut Rng) {
        let mut failures = 0;
        for side in [0, 1].into_iter().cycle() {
            if failures == SHRINK_FAILURES {
                break;
            }
            let shrunk =
                self.flips[side].len() > 1 && self.shrink_side(side, simulator, operator, rng);
            failures = if shrunk { 0 } else { failures + 1 };
        }
    }

    /// Walks from x to x ⊕ P in up to 63 steps, in a random order for each word, and keeps the
    /// shortest stretch of a walk that is a counterexample too.
    fn shrink_side(
        &mut self,
        side: usize,
        simulator: &mut Simulator,
        operator: Operator,
        rng: &mut Rng,
    ) -> bool {
        let count = self.flips[side].len();
        let steps = count.min(63);
        let done_by = |step: usize| (step * count).div_ceil(steps);
        let orders: [Vec<usize>; WORDS] = array::from_fn(|_| {
            let mut order = self.flips[side].clone();
            rng.shuffle(&mut order);
            order
        });
        let mut vectors: Vec<Block> = (0..self.point.len())
            .map(|input| Block::splat(self.point[input]))
            .collect();
        for (word, order) in orders.iter().enumerate() {
            for (rank, &input) in order.iter().enumerate() {
                vectors[input].0[word] ^= u64::MAX << (rank * steps / count + 1);
            }
        }
        let negation = Block::splat(operator.negates());
        let along = simulator.run(&vectors) ^ negation;
        for &input in &self.flips[1 - side] {
            vectors[input] = !vectors[input];
        }
        let across = simulator.run(&vectors) ^ negation;
        let (starts, ends) = if operator == Operator::Xor {
            let changed = along ^ across ^ Block::splat((along ^ across).lane(0));
            (!changed, changed)
        } else {
            (along & !across, !along)
        };

        let mut shortest = (0, 0..count);
        for word in 0..WORDS {
            let mut start = 0;
            for step in 1..=steps {
                if starts.lane(64 * word + step) {
                    start = step;
                } else if ends.lane(64 * word + step)
                    && done_by(step) - done_by(start) < shortest.1.len()
                {
                    shortest = (word, done_by(start)..done_by(step));
                }
            }
        }
        let (order, stretch) = (&orders[shortest.0], shortest.1);
        order[..stretch.start]
            .iter()
            .for_each(|&input| self.point.toggle(input));
        self.flips[side] = order[stretch].to_vec();
        self.flips[side].len() < count
    }
}
