//! The vectors on which moves are tried: all that are cared for, or some and counterexamples.

use std::array;

use fastrand::Rng;

use crate::circuit::aig::Lit;
use crate::circuit::graph::Graph;
use crate::opt::tuning::{
    EXHAUSTIVE_INPUTS, MOST_LISTED_VECTORS, MOST_SAMPLE_BLOCKS, RANDOM_LANES,
};
use crate::simulate::truth_table::input_block;
use crate::simulate::vectors::{Block, LANES, Point, WORDS, point_in_lane};
use crate::system::budget::spend;
use crate::system::simd::widest;

#[derive(Clone)]
pub struct Samples<'c> {
    pub care: Option<&'c Graph>,
    /// Each has a block for each input.
    batches: Vec<Vec<Block>>,
    /// The lane, counted through all batches, for the next counterexample.
    next: usize,
    /// Whether they include every vector that some root cares for.
    pub are_complete: bool,
}

/// All vectors of so many `inputs`, a batch at a time.
pub fn every_batch(inputs: usize) -> impl Iterator<Item = Vec<Block>> {
    let firsts = (0..1 << inputs.saturating_sub(6)).step_by(WORDS);
    firsts.map(move |first| (0..inputs).map(|input| input_block(input, first)).collect())
}

/// The roots of `graph` on one batch.
pub fn evaluate(graph: &Graph, batch: &[Block]) -> Vec<Block> {
    spend(100 + 3 * graph.node_count());
    let mut values = Vec::with_capacity(graph.node_count());
    extend_values(&mut values, batch, graph.gates());
    Vec::from_iter(graph.roots().iter().map(|&root| value_of(&values, root)))
}

#[inline(always)]
pub fn value_of(values: &[Block], lit: Lit) -> Block {
    values[lit.node()] ^ Block::splat(lit.is_negated())
}

/// Gives `values` the block of each node that it lacks, where the inputs have those of `batch`.
pub fn extend_values(values: &mut Vec<Block>, batch: &[Block], gates: &[[Lit; 2]]) {
    if values.is_empty() {
        values.push(Block::ZERO);
        values.extend(batch);
    }
    widest(
        #[inline(always)]
        || {
            for &[x, y] in &gates[values.len() - 1 - batch.len()..] {
                values.push(value_of(values, x) & value_of(values, y));
            }
        },
    );
}

/// Wide gates need vectors that are mostly 0 or mostly 1.
pub fn random_batch(inputs: usize, rng: &mut Rng) -> Vec<Block> {
    spend(30 * inputs);
    let mut word = |at: usize| {
        let [x, y, z] = [(); 3].map(|()| rng.u64(..));
        [x, x & y & z, x | y | z, x][at % 4]
    };
    (0..inputs)
        .map(|_| Block(array::from_fn(&mut word)))
        .collect()
}

impl<'c> Samples<'c> {
    pub fn new(graph: &Graph, care: Option<&'c Graph>, rng: &mut Rng) -> Samples<'c> {
        let inputs = graph.input_count();
        let mut samples = Samples {
            care,
            batches: vec![random_batch(inputs, rng)],
            next: RANDOM_LANES,
            are_complete: false,
        };
        if care.is_none() && inputs <= MOST_LISTED_VECTORS.ilog2() as usize {
            samples.batches = every_batch(inputs).collect();
            samples.are_complete = true;
        } else if let Some(points) = care.and_then(few_cared_points) {
            samples.next = 0;
            points.iter().for_each(|point| _ = samples.add(point, rng));
            samples.are_complete = true;
        }
        samples
    }

    pub fn width(&self) -> usize {
        self.batches.len()
    }

    pub fn batches(&self) -> &[Vec<Block>] {
        &self.batches
    }

    /// Returns the batch that it went into.
    pub fn add(&mut self, point: &Point, rng: &mut Rng) -> usize {
        let mut place = self.next;
        if place == MOST_SAMPLE_BLOCKS * LANES {
            place = rng.usize(RANDOM_LANES..place);
        } else {
            self.next += 1;
        }
        if place / LANES == self.width() {
            self.batches.push(random_batch(point.len(), rng));
        }
        for (input, block) in self.batches[place / LANES].iter_mut().enumerate() {
            if block.lane(place % LANES) != point[input] {
                block.flip(place % LANES);
            }
        }
        place / LANES
    }

    /// A batch of vectors that each differ a little from a sample.
    pub fn neighbours(&self, rng: &mut Rng) -> Vec<Block> {
        let mut batch = self.batches[rng.usize(..self.width())].clone();
        spend(200 + 30 * batch.len());
        for _ in 0..rng.usize(1..=3) {
            // Each lane gets one flip, as the inputs share out the lanes between them.
            let mut lanes = vec![Block::splat(true)];
            while lanes.len() < batch.len() {
                let half = Block(array::from_fn(|_| rng.u64(..)));
                lanes = lanes
                    .iter()
                    .flat_map(|&lanes| [lanes & half, lanes & !half])
                    .collect();
            }
            rng.shuffle(&mut lanes);
            for (block, lanes) in batch.iter_mut().zip(lanes) {
                *block = *block ^ lanes;
            }
        }
        batch
    }

    /// The blocks of each root in turn; none if every vector is cared for.
    pub fn cared_by_root(&self) -> Vec<Block> {
        let Some(care) = self.care else {
            return Vec::new();
        };
        let cared = self.batches.iter().map(|batch| evaluate(care, batch));
        transposed(&Vec::from_iter(cared))
    }
}

fn transposed(batches: &[Vec<Block>]) -> Vec<Block> {
    let row = |signal: usize| batches.iter().map(move |batch| batch[signal]);
    (0..batches[0].len()).flat_map(row).collect()
}

fn few_cared_points(care: &Graph) -> Option<Vec<Point>> {
    let inputs = Some(care.input_count()).filter(|&inputs| inputs <= EXHAUSTIVE_INPUTS)?;
    let mut points = Vec::new();
    for batch in every_batch(inputs) {
        let cared = evaluate(care, &batch).into_iter();
        let lanes = cared.fold(Block::ZERO, |any, cared| any | cared).lanes();
        let lanes = lanes.take_while(|&lane| lane >> inputs == 0);
        points.extend(lanes.map(|lane| point_in_lane(&batch, lane)));
        if points.len() > MOST_LISTED_VECTORS {
            return None;
        }
    }
    Some(points)
}
