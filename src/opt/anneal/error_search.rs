//! Validating moves that were made on samples, by finding vectors at which they are wrong.

use fastrand::Rng;

use super::samples::{Samples, evaluate, every_batch};
use crate::circuit::aig::{Aig, Lit};
use crate::circuit::graph::Graph;
use crate::miter::Prover;
use crate::opt::tuning::{
    EXHAUSTIVE_INPUTS, MOST_COUNTEREXAMPLES, NEAR_BATCHES, VALIDATION_CONFLICTS,
};
use crate::sat::Effort;
use crate::simulate::vectors::{Block, Point, point_from, point_in_lane};
use crate::system::budget::{Budget, spend};

pub enum Validation {
    Equal,
    WrongAt(Vec<Point>),
    TooHard,
}

/// A batch of vectors, with each root's value and where that is cared for.
struct Expected {
    batch: Vec<Block>,
    values: Vec<Block>,
    cared: Option<Vec<Block>>,
}

impl Expected {
    fn of(right: &Graph, care: Option<&Graph>, batch: Vec<Block>) -> Expected {
        Expected {
            values: evaluate(right, &batch),
            cared: care.map(|care| evaluate(care, &batch)),
            batch,
        }
    }

    fn missed_by(&self, graph: &Graph, rng: &mut Rng) -> Option<Point> {
        let mut wrong = Block::ZERO;
        for (root, value) in evaluate(graph, &self.batch).into_iter().enumerate() {
            let cared = self
                .cared
                .as_ref()
                .map_or(Block::splat(true), |cared| cared[root]);
            wrong = wrong | (value ^ self.values[root]) & cared;
        }
        let lane = wrong.lanes().nth(rng.usize(..wrong.count().max(1)))?;
        Some(point_in_lane(&self.batch, lane))
    }
}

pub struct ErrorSearch<'c> {
    care: Option<&'c Graph>,
    /// Every vector, if there are few inputs.
    tables: Option<Vec<Expected>>,
}

impl<'c> ErrorSearch<'c> {
    pub fn new(right: &Graph, care: Option<&'c Graph>, rng: &mut Rng) -> ErrorSearch<'c> {
        let tables = (right.input_count() <= EXHAUSTIVE_INPUTS).then(|| {
            let batches = every_batch(right.input_count());
            let mut tables = Vec::from_iter(batches.map(|batch| Expected::of(right, care, batch)));
            rng.shuffle(&mut tables);
            tables
        });
        ErrorSearch { care, tables }
    }

    /// `right` is known to be so, and shares much of its logic with `graph`.
    pub fn validate(
        &self,
        right: &Graph,
        graph: &Graph,
        samples: &Samples,
        rng: &mut Rng,
        budget: Budget,
    ) -> Validation {
        let points: Vec<Point> = match &self.tables {
            Some(tables) => {
                let missed = tables
                    .iter()
                    .filter_map(|batch| batch.missed_by(graph, rng));
                missed.take(MOST_COUNTEREXAMPLES).collect()
            }
            None => {
                let near = |_| {
                    Expected::of(right, self.care, samples.neighbours(rng)).missed_by(graph, rng)
                };
                (0..NEAR_BATCHES)
                    .filter_map(near)
                    .take(MOST_COUNTEREXAMPLES)
                    .collect()
            }
        };
        match self.tables {
            _ if !points.is_empty() => Validation::WrongAt(points),
            Some(_) => Validation::Equal,
            None => self.by_sat(right, graph, rng, budget),
        }
    }

    fn by_sat(&self, right: &Graph, graph: &Graph, rng: &mut Rng, budget: Budget) -> Validation {
        let mut aig = Aig::with_capacity(graph.input_count(), 3 * graph.gates().len());
        let [old, new] = [right, graph].map(|graph| graph.copy_into(&mut aig));
        let cared = self.care.map(|care| care.copy_into(&mut aig));
        let failures = Vec::from_iter((0..old.len()).map(|root| {
            let differ = aig.xor(old[root], new[root]);
            aig.and(
                differ,
                cared.as_ref().map_or(Lit::TRUE, |cared| cared[root]),
            )
        }));
        let failure = aig.or_all(failures);
        spend(170 * aig.node_count());
        let is_read = aig.reachable([failure]);
        let effort = Effort {
            first_conflicts: VALIDATION_CONFLICTS,
            ..Effort::TUNED
        };
        match Prover::new(aig, effort).satisfy_within(1, failure, budget) {
            Ok(Some(None)) => Validation::Equal,
            Ok(Some(Some(point))) => {
                let value = |at: usize| {
                    if is_read[1 + at] {
                        point[at]
                    } else {
                        rng.bool()
                    }
                };
                Validation::WrongAt(vec![point_from(point.len(), value)])
            }
            _ => Validation::TooHard,
        }
    }
}
