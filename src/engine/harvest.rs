//! Conflict pairs read off simulations and truth tables, with no SAT call.

use std::array;
use std::sync::Arc;

use fastrand::Rng;

use super::ledger::Ledger;
use crate::problem::evidence::{Conflict, Flips, inputs_in_word};
use crate::problem::{Condition, Operator, Set, Sets, Specification};
use crate::simulate::simulator::Simulator;
use crate::simulate::truth::Table;
use crate::simulate::vectors::{Block, LANES, Point, WORDS, point_in_lane, point_in_row};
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
        ledger: &mut Ledger,
        vectors: &[Block],
        deadline: Deadline,
    ) -> Result<Block, Expired> {
        let condition = Condition::of(ledger.operator());
        let values = self.simulator.run(vectors);
        let mut sensitive = vec![Block::ZERO; vectors.len()];
        for (input, lanes) in sensitive.iter_mut().enumerate() {
            if input % 32 == 0 {
                deadline.check()?;
            }
            *lanes = self.simulator.sensitivity(condition.around, input);
        }
        let fruitful = if condition.is_parity {
            self.add_xor_pairs(ledger, vectors, &sensitive, deadline)?
        } else {
            add_or_pairs(ledger, vectors, values.within(condition.centre), &sensitive)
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

    /// The inputs that, in one of `vectors`, conflict with flipping all of `set` under OR or AND; each
    /// with its lane.
    pub fn opponents(
        &mut self,
        operator: Operator,
        set: &[usize],
        vectors: &[Block],
    ) -> Vec<(usize, usize)> {
        let Condition { centre, around, .. } = Condition::of(operator);
        let mut flipped = vectors.to_vec();
        for &input in set {
            flipped[input] = !flipped[input];
        }
        let off = self.simulator.run(&flipped).within(around);
        let falls = off & self.simulator.run(vectors).within(centre);
        (0..vectors.len())
            .filter(|input| !set.contains(input))
            .filter_map(|input| {
                let lanes = self.simulator.sensitivity(around, input) & falls;
                Some((input, lanes.lanes().next()?))
            })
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
        ledger: &mut Ledger,
        vectors: &[Block],
        sensitive: &[Block],
        deadline: Deadline,
    ) -> Result<Block, Expired> {
        let inputs = vectors.len();
        // Each word of a batch holds one centre, with 64 consecutive inputs flipped in turn.
        let mut stars: Vec<(usize, usize, Arc<Point>)> = Vec::new();
        for lane in self.centres(sensitive).lanes() {
            let point = Arc::new(point_in_lane(vectors, lane));
            stars.extend(
                (0..inputs)
                    .step_by(64)
                    .map(|first| (lane, first, point.clone())),
            );
        }
        let mut fruitful = Block::ZERO;
        for batch in stars.chunks(WORDS) {
            let flipped: Vec<Block> = (0..inputs)
                .map(|input| {
                    Block(array::from_fn(|word| {
                        let (lane, first, _) = batch[word.min(batch.len() - 1)];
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
                if !batch.iter().any(|&(lane, first, _)| {
                    before.lane(lane) && ledger.unconfirmed().unknown(x, first) != 0
                }) {
                    continue;
                }
                let after = self.simulator.sensitivity(Set::On, x);
                for (&(lane, first, ref point), word) in batch.iter().zip(after.0) {
                    let changed = if before.lane(lane) { !word } else { word };
                    let leaves = changed & ledger.unconfirmed().unknown(x, first);
                    if leaves != 0 {
                        let flips = Flips::Star {
                            centre: x,
                            first,
                            leaves,
                        };
                        ledger.enter(Conflict {
                            point: point.clone(),
                            flips,
                        });
                        fruitful.set(lane);
                    }
                }
            }
        }
        Ok(fruitful)
    }
}

/// Under OR, the inputs that each take one point from the on-set to the off-set conflict pairwise.
///
/// `centres` are the lanes in the first of those sets.
fn add_or_pairs(
    ledger: &mut Ledger,
    vectors: &[Block],
    centres: Block,
    sensitive: &[Block],
) -> Block {
    let mut fruitful = Block::ZERO;
    // For each input, the lanes in which it is part of a new pair.
    let mut involved = vec![Block::ZERO; sensitive.len()];
    for (x, &lanes) in sensitive.iter().enumerate() {
        let falls = lanes & centres;
        for first in (0..x).step_by(64).filter(|_| falls.any()) {
            for y in inputs_in_word(first, ledger.unconfirmed().unknown(x, first)) {
                let both = falls & sensitive[y];
                if both.any() {
                    involved[x] = involved[x] | both;
                    involved[y] = involved[y] | both;
                    if !(both & fruitful).any() {
                        both.lanes().take(1).for_each(|lane| fruitful.set(lane));
                    }
                }
            }
        }
    }
    for lane in fruitful.lanes() {
        let members = (0..involved.len()).filter(|&input| involved[input].lane(lane));
        ledger.enter(Conflict {
            point: point_in_lane(vectors, lane).into(),
            flips: Flips::Clique(members.collect()),
        });
    }
    fruitful
}

/// A table shows every conflict pair.
pub fn add_all_pairs(tables: &Sets<Table>, ledger: &mut Ledger) {
    let (condition, inputs) = (
        Condition::of(ledger.operator()),
        ledger.unconfirmed().input_count(),
    );
    let (centres, around) = (
        tables.within(condition.centre),
        tables.pick(condition.around).0,
    );
    let mut earlier: Vec<Table> = Vec::new();
    for x in 0..inputs {
        let derivative = around.derivative(x);
        let falls = derivative.zip(&centres, |flips, centre| flips & centre);
        for (y, other_falls) in earlier.iter().enumerate() {
            let row = match condition.is_parity {
                _ if ledger.unconfirmed().row(x)[y] => None,
                true => derivative.derivative(y).first_one(),
                false => falls.first_common(other_falls),
            };
            if let Some(row) = row {
                ledger.enter(Conflict {
                    point: point_in_row(inputs, row).into(),
                    flips: Flips::Star {
                        centre: x,
                        first: y,
                        leaves: 1,
                    },
                });
            }
        }
        earlier.push(falls);
    }
}
