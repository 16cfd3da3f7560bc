//! Conflict pairs under XOR: x and y conflict where flipping y changes whether x flips the function.
//!
//! A simulated batch gives three corners of each square. So a pair takes one more lane, for the
//! corner with both flipped.

use std::array;
use std::sync::Arc;

use fastrand::Rng;

use crate::engine::conflicts::store::ConflictStore;
use crate::engine::tuning::SQUARES_PER_FIND;
use crate::pattern_search::target::{Finds, SimulatedBatch, Simulation};
use crate::problem::evidence::{Conflict, Flips, inputs_in_word};
use crate::simulate::simulator::Simulator;
use crate::simulate::vectors::{Block, LANES, Point, WORDS, point_in_lane};
use crate::system::budget::{Budget, Exhausted, spend};

/// A few lanes that between them have every input sensitive that any lane has.
fn covering_lanes(sensitive: &[Block], rng: &mut Rng) -> Block {
    let mut order = Vec::from_iter(sensitive);
    rng.shuffle(&mut order);
    let mut covering = Block::ZERO;
    for &lanes in order {
        if lanes.any() && !(lanes & covering).any() {
            let lane = lanes.lanes().nth(rng.usize(..lanes.count()));
            covering.set(lane.expect("there are so many"));
        }
    }
    covering
}

/// One vector of the batch.
struct Origin {
    lane: usize,
    point: Arc<Point>,
    value: bool,
}

/// Squares that wait for their fourth corner. Those in one word have the same origin.
struct Squares<'b> {
    batch: &'b SimulatedBatch,
    origins: Vec<Origin>,
    /// For each word that is begun, its place in `origins`.
    words: Vec<usize>,
    /// The lane of each, an input that is sensitive at its origin, and another input.
    pairs: Vec<(usize, [usize; 2])>,
    vectors: Vec<Block>,
    finds: Finds,
}

pub fn add_xor_pairs(
    store: &mut ConflictStore,
    simulation: &mut Simulation,
    batch: &SimulatedBatch,
    budget: Budget,
) -> Result<Finds, Exhausted> {
    let (simulator, sensitive) = (simulation.simulator.on_mut(), &batch.sensitive);
    let (inputs, values) = (sensitive.len(), simulator.run(&batch.vectors));
    let mut squares = Squares {
        batch,
        origins: Vec::new(),
        words: Vec::new(),
        pairs: Vec::with_capacity(LANES),
        vectors: vec![Block::ZERO; inputs],
        finds: Finds::default(),
    };
    loop {
        let (found, origins, mut tried) = (squares.finds.count, squares.origins.len(), 0);
        // A run has a word for each of several origins, so the last few pairs get as many tries.
        for _ in 0..WORDS {
            for lane in covering_lanes(sensitive, &mut simulation.patterns.rng).lanes() {
                tried += squares.add_all_at(lane, values.lane(lane), store, simulator, budget)?;
            }
            if tried == 0 || tried >= LANES || squares.origins.len() >= origins + WORDS {
                break;
            }
        }
        squares.evaluate(store, simulator);
        if SQUARES_PER_FIND * (squares.finds.count - found) <= tried {
            return Ok(squares.finds);
        }
    }
}

impl Squares<'_> {
    /// Adds one for each open pair with an input that is sensitive in `lane`, and counts them.
    fn add_all_at(
        &mut self,
        lane: usize,
        value: bool,
        store: &mut ConflictStore,
        simulator: &mut Simulator,
        budget: Budget,
    ) -> Result<usize, Exhausted> {
        let SimulatedBatch {
            vectors, sensitive, ..
        } = self.batch;
        let point = point_in_lane(vectors, lane).into();
        self.origins.push(Origin { lane, point, value });
        let (mut earlier, mut count) = (vec![0u64; vectors.len().div_ceil(64)], 0);
        for x in (0..vectors.len()).filter(|&x| sensitive[x].lane(lane)) {
            budget.check()?;
            for (first, earlier) in (0..).step_by(64).zip(&earlier) {
                for y in inputs_in_word(first, store.open(x, first) & !earlier) {
                    self.add([x, y], store, simulator);
                    count += 1;
                }
            }
            earlier[x / 64] |= 1 << (x % 64);
        }
        Ok(count)
    }

    /// Adds one at the latest origin.
    fn add(&mut self, pair: [usize; 2], store: &mut ConflictStore, simulator: &mut Simulator) {
        let origin = self.origins.len() - 1;
        let mut lane = self.pairs.last().map_or(0, |(last, _)| last + 1);
        if lane.is_multiple_of(64) || self.words.last() != Some(&origin) {
            if self.words.len() == WORDS {
                self.evaluate(store, simulator);
            }
            lane = 64 * self.words.len();
            self.words.push(origin);
        }
        self.pairs.push((lane, pair));
    }

    fn evaluate(&mut self, store: &mut ConflictStore, simulator: &mut Simulator) {
        if self.words.is_empty() {
            return;
        }
        spend(8 * self.vectors.len() + 8 * self.pairs.len());
        let lanes: [usize; WORDS] =
            array::from_fn(|word| self.origins[self.words[word % self.words.len()]].lane);
        for (block, simulated) in self.vectors.iter_mut().zip(&self.batch.vectors) {
            *block = Block(lanes.map(|lane| u64::from(simulated.lane(lane)).wrapping_neg()));
        }
        for &(lane, [x, y]) in &self.pairs {
            self.vectors[x].flip(lane);
            self.vectors[y].flip(lane);
        }
        let values = simulator.run(&self.vectors);
        let star = |&(lane, [x, y]): &(usize, [usize; 2])| (self.words[lane / 64], x, y / 64 * 64);
        for pairs in self.pairs.chunk_by(|one, next| star(one) == star(next)) {
            let (origin, centre, first) = star(&pairs[0]);
            let Origin { lane, point, value } = &self.origins[origin];
            // The centre flips the function at the origin. Does it still, once y is flipped?
            let leaves = pairs.iter().fold(0, |leaves, &(at, [_, y])| {
                let beside = *value != self.batch.sensitive[y].lane(*lane);
                leaves | u64::from(values.lane(at) == beside) << (y - first)
            });
            let leaves = leaves & store.open(centre, first);
            if leaves != 0 {
                self.finds.lanes.set(*lane);
                self.finds.count += leaves.count_ones() as usize;
                store.enter(Conflict {
                    point: point.clone(),
                    flips: Flips::Star {
                        centre,
                        first,
                        leaves,
                    },
                });
            }
        }
        self.words.clear();
        self.pairs.clear();
    }
}
