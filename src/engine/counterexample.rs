//! Counterexamples to a candidate partition: finding one, and making it small.

use std::array;

use fastrand::Rng;

use super::quarry::Tools;
use super::tuning::SHRINK_FAILURES;
use crate::circuit::aig::{Aig, Lit};
use crate::problem::evidence::{Conflict, Witnesses};
use crate::problem::{Condition, Corner, Operator, Partition, Set, Sets, Specification};
use crate::sat::HardSearch;
use crate::simulate::simulator::Simulator;
use crate::simulate::truth_table::Table;
use crate::simulate::vectors::{Block, Point, WORDS, everywhere, point_from, point_in_row};
use crate::system::deadline::{Deadline, Expired};

/// A point x and flips P and Q that no partition with P ⊆ A and Q ⊆ B survives.
///
/// With x ⊕ P, x ⊕ Q and x ⊕ P ⊕ Q as its other corners, x meets the [`Condition`].
pub struct Counterexample {
    pub point: Point,
    pub flips: [Vec<usize>; 2],
}

/// The SAT problem whose models are the counterexamples to one candidate.
pub struct Refuter<'p> {
    partition: &'p Partition,
    witnesses: &'p [Point],
    search: HardSearch,
    /// Each variable stands for an input negated at random, so that counterexamples vary.
    negated: Point,
}

impl<'p> Refuter<'p> {
    /// A fresh formula for each candidate lets hashing merge all that the copies have in common.
    pub fn new(
        specification: &Specification,
        witnesses: &'p Witnesses,
        operator: Operator,
        partition: &'p Partition,
        rng: &mut Rng,
    ) -> Refuter<'p> {
        let (inputs, condition) = (specification.input_count(), Condition::of(operator));
        let negated = point_from(2 * inputs, |_| rng.bool());
        let mut aig = Aig::with_capacity(2 * inputs, 3 * specification.gate_count());
        let has_gaps = specification.has_long_cycles(operator);
        let mut copy = |Corner {
                            changed: [a, b],
                            set,
                        }| {
            specification.instantiate(set, &mut aig, |input| {
                let varied = a && partition.in_a(input) || b && partition.in_b(input);
                let variable = if varied { inputs + input } else { input };
                if varied && condition.is_parity && !has_gaps {
                    Lit::constant(negated[variable])
                } else {
                    Lit::positive(1 + variable).negate_if(negated[variable])
                }
            })
        };
        let members: Vec<Lit> = condition.corners().map(&mut copy).collect();
        let set = Set::Off;
        let gapped = condition.corners().filter(|_| has_gaps);
        let offs = Vec::from_iter(gapped.map(|corner| copy(Corner { set, ..corner })));
        let mut conjuncts = Vec::from_iter(offs.iter().zip(&members).map(|(&x, &y)| aig.or(x, y)));
        conjuncts.extend(condition.conjuncts(members, |x, y| aig.xor(x, y)));
        let refuted = aig.and_all(conjuncts);
        Refuter {
            partition,
            witnesses: &witnesses.points,
            search: HardSearch::new(aig, refuted),
            negated,
        }
    }

    /// A counterexample, or that there is none, if this turn finds out.
    pub fn take_turn(
        &mut self,
        deadline: Deadline,
    ) -> Result<Option<Option<Counterexample>>, Expired> {
        let as_variables =
            |point: &Point| point_from(point.len(), |input| point[input] != self.negated[input]);
        let samples = || self.witnesses.iter().map(as_variables).collect();
        let answer = self.search.take_turn(samples, deadline)?;
        Ok(answer.map(|model| Some(self.counterexample(&model?))))
    }

    fn counterexample(&self, model: &Point) -> Counterexample {
        let inputs = self.partition.input_count();
        let model = model ^ &self.negated;
        let point = point_from(inputs, |input| model[input]);
        Counterexample::between(self.partition, point, |input| model[inputs + input])
    }
}

impl Counterexample {
    /// From x, and a point that differs from it on the flips of both sides.
    pub fn between(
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

    pub fn in_tables(
        tables: &Sets<Table>,
        operator: Operator,
        partition: &Partition,
    ) -> Option<Counterexample> {
        let (condition, sides) = (Condition::of(operator), [partition.a(), partition.b()]);
        let reaches = |Corner { changed, set }| {
            let change = |table: Table, side: usize| match changed[side] {
                false => table,
                true if condition.is_parity => table.tied_low(sides[side]),
                true => table.exists(sides[side]),
            };
            change(change(tables.within(set), 0), 1)
        };
        let members = condition.corners().map(reaches).collect();
        let conjuncts = condition.conjuncts(members, |x, y| x.zip(&y, |x, y| x ^ y));
        let refuted = conjuncts.into_iter().reduce(|x, y| x.zip(&y, |x, y| x & y));
        let row = refuted.expect("there is a conjunct").first_one()?;
        let (around, negated) = tables.pick(condition.around);
        let flips = |side: &[usize]| {
            let mask: usize = side.iter().map(|input| 1 << input).sum();
            if condition.is_parity {
                return row & mask;
            }
            let mut subsets = std::iter::successors(Some(0), |subset: &usize| {
                Some(subset.wrapping_sub(mask) & mask)
            });
            subsets
                .find(|flips| around.row(row ^ flips) != negated)
                .expect("a change of this side reaches the set")
        };
        let other = row ^ flips(sides[0]) ^ flips(sides[1]);
        let point = point_in_row(partition.input_count(), row);
        Some(Counterexample::between(partition, point, |input| {
            other >> input & 1 == 1
        }))
    }

    pub fn conflict(&self) -> Conflict {
        Conflict::of_sets(self.point.clone(), self.flips.clone())
    }

    /// Drops flips, down to one a side for XOR and usually for OR and AND.
    pub fn shrink(&mut self, tools: &mut Tools, operator: Operator) {
        let (simulator, rng) = (&mut tools.simulator, &mut tools.patterns.rng);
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
        simulator: &mut Sets<Simulator>,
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
        let mut vectors = everywhere(&self.point);
        for (word, order) in orders.iter().enumerate() {
            for (rank, &input) in order.iter().enumerate() {
                vectors[input].0[word] ^= u64::MAX << (rank * steps / count + 1);
            }
        }
        let along = simulator.run(&vectors);
        for &input in &self.flips[1 - side] {
            vectors[input] = !vectors[input];
        }
        let across = simulator.run(&vectors);
        // A stretch has two corners at its start, and the rest at its end.
        let condition = Condition::of(operator);
        let (here, beside) = (
            along.within(condition.centre),
            across.within(condition.around),
        );
        let (starts, ends) = if condition.is_parity {
            let changed = here ^ beside ^ Block::splat((here ^ beside).lane(0));
            let matters = |values: &Sets<Block>| values.within(Set::On) | values.within(Set::Off);
            let both_matter = matters(&along) & matters(&across);
            (!changed & both_matter, changed & both_matter)
        } else {
            (here & beside, along.within(condition.around))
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
