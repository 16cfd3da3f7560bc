//! Conflict pairs read off simulations and truth tables, with no SAT call.

use std::array;

use fastrand::Rng;

use super::conflicts::Conflicts;
use crate::problem::{Condition, Operator, Set, Sets, Specification};
use crate::simulate::simulator::Simulator;
use crate::simulate::truth::Table;
use crate::simulate::vectors::{Block, LANES, WORDS};
use crate::system::deadline::{Deadline, Expired};

pub struct Harvester<'f> {
    pub simulator: Sets<Simulator<'f>>,
    rng: Rng,
    /// For each input, the vectors of the last batch in which flipping it flips the function.
    sensitive: Vec<Block>,
}

impl<'f> Harvester<'f> {
    pub fn new(specification: &'f Specification) -> Harvester<'f> {
        Harvester {
            simulator: specification.map(Simulator::new),
            rng: Rng::with_seed(2),
            sensitive: Vec::new(),
        }
    }

    /// Adds the conflict pairs that `vectors` show, and returns the lanes that showed new ones.
    pub fn harvest(
        &mut self,
        operator: Operator,
        conflicts: &mut Conflicts,
        vectors: &[Block],
        deadline: Deadline,
    ) -> Result<Block, Expired> {
        let condition = Condition::of(operator);
        let values = self.simulator.run(vectors);
        let mut sensitive = vec![Block::ZERO; vectors.len()];
        for (input, lanes) in sensitive.iter_mut().enumerate() {
            if input % 32 == 0 {
                deadline.check()?;
            }
            *lanes = self.simulator.sensitivity(condition.around, input);
        }
        let fruitful = if condition.is_parity {
            self.add_xor_pairs(conflicts, vectors, &sensitive, deadline)?
        } else {
            add_or_pairs(conflicts, values.within(condition.centre), &sensitive)
        };
        self.sensitive = sensitive;
        Ok(fruitful)
    }

    /// For each vector of the last batch, how many inputs flip the function.
    pub fn sensitive_counts(&self) -> [u32; LANES] {
        let mut counts = [0; LANES];
        for lane in self.sensitive.iter().flat_map(|lanes| lanes.lanes()) {
            counts[lane] += 1;
        }
        counts
    }

    /// The inputs that, in one of `vectors`, conflict with flipping all of `set` under OR or AND.
    pub fn opponents(
        &mut self,
        operator: Operator,
        set: &[usize],
        vectors: &[Block],
    ) -> Vec<usize> {
        let Condition { centre, around, .. } = Condition::of(operator);
        let mut flipped = vectors.to_vec();
        for &input in set {
            flipped[input] = !flipped[input];
        }
        let off = self.simulator.run(&flipped).within(around);
        let falls = off & self.simulator.run(vectors).within(centre);
        (0..vectors.len())
            .filter(|input| !set.contains(input))
            .filter(|&input| (self.simulator.sensitivity(around, input) & falls).any())
            .collect()
    }

    /// A few lanes that between them have every input sensitive that any lane has.
    fn centres(&mut self, sensitive: &[Block]) -> Block {
        let mut order = sensitive.to_vec();
        self.rng.shuffle(&mut order);
        let mut centres = Block::ZERO;
        for lanes in order {
            if lanes.any() && !(lanes & centres).any() {
                let skipped = self.rng.usize(..lanes.count());
                lanes
                    .lanes()
                    .nth(skipped)
                    .into_iter()
                    .for_each(|lane| centres.set(lane));
            }
        }
        centres
    }

    /// Under XOR, x and y conflict when flipping y changes whether x flips the function.
    fn add_xor_pairs(
        &mut self,
        conflicts: &mut Conflicts,
        vectors: &[Block],
        sensitive: &[Block],
        deadline: Deadline,
    ) -> Result<Block, Expired> {
        let inputs = vectors.len();
        // Each word of a batch holds one centre, with 64 consecutive inputs flipped in turn.
        let stars: Vec<(usize, usize)> = self
            .centres(sensitive)
            .lanes()
            .flat_map(|lane| (0..inputs).step_by(64).map(move |first| (lane, first)))
            .collect();
        let mut fruitful = Block::ZERO;
        for batch in stars.chunks(WORDS) {
            let flipped: Vec<Block> = (0..inputs)
                .map(|input| {
                    Block(array::from_fn(|word| {
                        let (lane, first) = batch[word.min(batch.len() - 1)];
                        let flip = u64::from(first == input / 64 * 64) << (input % 64);
                        u64::from(vectors[input].lane(lane)).wrapping_neg() ^ flip
                    }))
                })
                .collect();
            self.simulator.run(&flipped);
            for (x, before) in sensitive.iter().enumerate() {
                if x % 32 == 0 {
                    deadline.check()?;
                }
                if !batch
                    .iter()
                    .any(|&(lane, first)| before.lane(lane) && conflicts.unknown(x, first) != 0)
                {
                    continue;
                }
                let after = self.simulator.sensitivity(Set::On, x);
                for (&(lane, first), word) in batch.iter().zip(after.0) {
                    let mut changed = if before.lane(lane) { !word } else { word };
                    changed &= conflicts.unknown(x, first);
                    while changed != 0 {
                        conflicts.add_pair(x, first + changed.trailing_zeros() as usize);
                        changed &= changed - 1;
                        fruitful.set(lane);
                    }
                }
            }
        }
        Ok(fruitful)
    }
}

/// Under OR, the inputs that each take one point from f = 1 to f = 0 conflict pairwise.
fn add_or_pairs(conflicts: &mut Conflicts, on: Block, sensitive: &[Block]) -> Block {
    let mut fruitful = Block::ZERO;
    for (x, &lanes) in sensitive.iter().enumerate() {
        let falls = lanes & on;
        for first in (0..x).step_by(64).filter(|_| falls.any()) {
            let mut unknown = conflicts.unknown(x, first);
            while unknown != 0 {
                let y = first + unknown.trailing_zeros() as usize;
                unknown &= unknown - 1;
                let both = falls & sensitive[y];
                if both.any() {
                    conflicts.add_pair(x, y);
                    if !(both & fruitful).any() {
                        both.lanes().take(1).for_each(|lane| fruitful.set(lane));
                    }
                }
            }
        }
    }
    fruitful
}

/// A table shows every conflict pair.
pub fn add_all_pairs(tables: &Sets<Table>, operator: Operator, conflicts: &mut Conflicts) {
    let condition = Condition::of(operator);
    let (on, around) = (
        tables.within(condition.centre),
        tables.pick(condition.around).0,
    );
    let mut earlier: Vec<Table> = Vec::new();
    for x in 0..conflicts.input_count() {
        let derivative = around.derivative(x);
        let falls = derivative.zip(&on, |flips, on| flips & on);
        for (y, other_falls) in earlier.iter().enumerate() {
            let conflict = match operator {
                _ if conflicts.row(x)[y] => continue,
                Operator::Xor => !derivative.derivative(y).is_zero(),
                _ => falls.intersects(other_falls),
            };
            if conflict {
                conflicts.add_pair(x, y);
            }
        }
        earlier.push(falls);
    }
}
