//! Where to simulate next, so that few batches show most conflicts.

use super::counterexample::Counterexample;
use super::harvest::Harvester;
use super::ledger::Ledger;
use super::tuning::{CLIMB_BATCHES, IDLE_BATCHES};
use crate::problem::evidence::Conflict;
use crate::problem::{Operator, Set, Specification};
use crate::simulate::patterns::{MUTANTS, PARENTS, Patterns};
use crate::simulate::vectors::{Block, Point, point_in_lane};
use crate::system::deadline::{Deadline, Expired};

pub struct Explorer<'f> {
    harvester: Harvester<'f>,
    pub patterns: Patterns,
    /// Points at which a conflict was found. Their neighbours are likely to show more.
    fruitful: Vec<Point>,
}

fn points(vectors: &[Block], lanes: Block) -> impl Iterator<Item = Point> {
    lanes.lanes().map(|lane| point_in_lane(vectors, lane))
}

impl<'f> Explorer<'f> {
    pub fn new(specification: &'f Specification) -> Explorer<'f> {
        Explorer {
            harvester: Harvester::new(specification),
            patterns: Patterns::new(specification.input_count()),
            fruitful: Vec::new(),
        }
    }

    pub fn shrink(&mut self, counterexample: &mut Counterexample, operator: Operator) {
        let simulator = &mut self.harvester.simulator;
        counterexample.shrink(simulator, operator, &mut self.patterns.rng);
    }

    /// The first look at a function: random vectors, then a walk from those and `witnesses`.
    pub fn survey(
        &mut self,
        ledger: &mut Ledger,
        witnesses: &[Point],
        deadline: Deadline,
    ) -> Result<(), Expired> {
        let vectors = self.patterns.random();
        let found = self.harvester.harvest(ledger, &vectors, deadline)?;
        let starts = points(&vectors, found).chain(witnesses.iter().cloned());
        self.walk(ledger, starts.collect(), deadline)
    }

    /// Simulates around `pending`, and around every point that shows a new conflict.
    pub fn walk(
        &mut self,
        ledger: &mut Ledger,
        mut pending: Vec<Point>,
        deadline: Deadline,
    ) -> Result<(), Expired> {
        let mut idle = 0;
        while !ledger.unconfirmed().is_complete() && (!pending.is_empty() || idle < IDLE_BATCHES) {
            let mut parents = pending.split_off(pending.len().saturating_sub(PARENTS));
            let revisiting = parents.is_empty();
            if revisiting {
                parents = self.some_fruitful();
            }
            let vectors = self.patterns.near(&parents);
            let found = self.harvester.harvest(ledger, &vectors, deadline)?;
            idle = if found.any() { 0 } else { idle + 1 };
            // A parent with one fruitful mutant is likely to have more.
            let mut again = vec![false; parents.len()];
            for lane in found.lanes().filter(|_| !parents.is_empty()) {
                again[lane / MUTANTS % parents.len()] = true;
            }
            for (parent, again) in parents.into_iter().zip(again) {
                if again {
                    pending.push(parent);
                } else if !revisiting {
                    self.fruitful.push(parent);
                }
            }
            pending.extend(points(&vectors, found));
        }
        Ok(())
    }

    /// For each input, in how many of a batch of random vectors it flips the function.
    pub fn influence(&mut self, deadline: Deadline) -> Result<Vec<usize>, Expired> {
        let vectors = self.patterns.random();
        let simulator = &mut self.harvester.simulator;
        simulator.run(&vectors);
        (0..vectors.len())
            .map(|input| {
                deadline
                    .check()
                    .map(|()| simulator.sensitivity(Set::On, input).count())
            })
            .collect()
    }

    fn some_fruitful(&mut self) -> Vec<Point> {
        (0..PARENTS)
            .filter_map(|_| self.patterns.rng.choice(&self.fruitful).cloned())
            .collect()
    }

    /// Climbs from random points to those at which the most inputs are sensitive.
    ///
    /// In arithmetic such points are too rare to meet by chance, and hard for SAT to find.
    pub fn climb(&mut self, ledger: &mut Ledger, deadline: Deadline) -> Result<(), Expired> {
        let mut vectors = self.patterns.random();
        let mut starts = Vec::new();
        for _ in 0..CLIMB_BATCHES {
            let found = self.harvester.harvest(ledger, &vectors, deadline)?;
            starts.extend(points(&vectors, found));
            let counts = self.harvester.sensitive_counts();
            let best = |slot: usize| {
                let lanes = MUTANTS * slot..MUTANTS * (slot + 1);
                lanes.max_by_key(|&lane| counts[lane])
            };
            let parents: Vec<Point> = (0..PARENTS)
                .filter_map(best)
                .map(|lane| point_in_lane(&vectors, lane))
                .collect();
            vectors = self.patterns.near(&parents);
        }
        self.walk(ledger, starts, deadline)
    }

    /// Several inputs that must flip together act as one, so this adds all the opponents of such a set.
    pub fn generalise(&mut self, ledger: &mut Ledger, counterexample: &Counterexample) {
        for set in counterexample.flips.iter().filter(|set| set.len() > 1) {
            let mut parents = vec![counterexample.point.clone(); PARENTS / 2];
            parents.extend(self.some_fruitful());
            let mut vectors = self.patterns.near(&parents);
            for &input in set {
                vectors[input] = Block::splat(counterexample.point[input]);
            }
            for (opponent, lane) in self.harvester.opponents(ledger.operator(), set, &vectors) {
                if !ledger.unconfirmed().has(set, &[opponent]) {
                    let point = point_in_lane(&vectors, lane);
                    ledger.enter(Conflict::of_sets(point, [set.clone(), vec![opponent]]));
                }
            }
        }
    }
}
