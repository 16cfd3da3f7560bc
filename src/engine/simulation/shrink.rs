//! Making a counterexample small, so that its conflict rules out many partitions.

use std::array;

use fastrand::Rng;

use crate::engine::conflicts::counterexample::Counterexample;
use crate::engine::tuning::SHRINK_FAILURES;
use crate::pattern_search::target::Simulation;
use crate::problem::{Condition, Operator, Set, Sets};
use crate::simulate::simulator::Simulator;
use crate::simulate::vectors::{Block, WORDS, everywhere};

impl Counterexample {
    /// Drops flips, down to one a side for XOR and usually for OR and AND.
    pub fn shrink(&mut self, simulation: &mut Simulation, operator: Operator) {
        let (simulator, rng) = (&mut simulation.simulator, &mut simulation.patterns.rng);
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

    /// Goes from x to x ⊕ P in up to 63 steps, in a random order for each word, and keeps the
    /// shortest stretch of such a path that is a counterexample too.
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
