//! A search for input patterns that show something new: a witness of the support, or a conflict.
//!
//! Random vectors miss the rare points that matter. So the search mutates the points that were
//! productive, and uses [`Sensitiser`] to reach those that no mutation finds.

pub mod start_points;
pub mod target;
pub mod tuning;

use std::sync::Arc;

use self::start_points::{Opening, StartPoints};
use self::target::{Finds, SearchTarget, SimulatedBatch, Simulation};
use self::tuning::{
    CHEAP_SAT_WORK, COARSE_LANES, IDLE_BATCHES, INPUTS_PER_OPEN_INPUT, MOST_SAT_PER_RARE_SEARCH,
    SENSITISING_PAUSE, rare_search_work,
};
use crate::problem::evidence::Witnesses;
use crate::problem::{Set, Specification};
use crate::simulate::patterns::{MUTANTS, PARENTS, Patterns};
use crate::simulate::sensitisation::Sensitiser;
use crate::simulate::simulator::Simulator;
use crate::simulate::vectors::{Block, Point, point_in_lane};
use crate::system::budget::{Budget, Exhausted, Work, spent};

pub struct PatternSearch<'f> {
    pub simulation: Simulation<'f>,
    pub start_points: StartPoints,
    /// Points that showed something new. Their neighbours are likely to show more.
    pub productive: Vec<Point>,
    /// Empty until it is asked for.
    influence: Vec<usize>,
    /// For each input, a point at which it flips the function, if those are known.
    witnesses: Vec<Arc<Point>>,
    /// The work between two runs of the sensitiser, which grows while they find little.
    sensitising_pause: Work,
    next_sensitising: Work,
    /// How many times shorter than a SAT turn a search for rare points is. It grows while those
    /// find nothing.
    sat_per_rare_search: Work,
    gates: usize,
}

/// Finds for each unit of work.
type Rate = f64;

fn rate(count: usize, since: Work) -> Rate {
    count as f64 / (spent() - since + 1) as f64
}

impl<'f> PatternSearch<'f> {
    pub fn new(
        specification: &'f Specification,
        start_points: StartPoints,
        witnesses: &Witnesses,
    ) -> PatternSearch<'f> {
        let mut patterns = Patterns::new(specification.input_count());
        patterns.rng.seed(start_points.seed);
        let points: Vec<Arc<Point>> = witnesses.points.iter().cloned().map(Arc::new).collect();
        PatternSearch {
            simulation: Simulation {
                simulator: specification.map(Simulator::new),
                patterns,
            },
            start_points,
            productive: Vec::new(),
            influence: Vec::new(),
            witnesses: witnesses
                .places
                .iter()
                .map(|&place| points[place].clone())
                .collect(),
            sensitising_pause: 0,
            next_sensitising: 0,
            sat_per_rare_search: 2,
            gates: specification.gate_count(),
        }
    }

    pub fn has_nothing_open(&self, target: &impl SearchTarget) -> bool {
        !(0..self.simulation.patterns.inputs).any(|input| target.is_open(input))
    }

    /// Simulates the start points, random vectors, and all that follows from those and `pending`.
    pub fn start(
        &mut self,
        target: &mut impl SearchTarget,
        mut pending: Vec<Point>,
        budget: Budget,
    ) -> Result<(), Exhausted> {
        let pause = match self.start_points.best_sensitised {
            Some(_) => 0,
            None => self.simulation.simulator.on().sensitising_work(),
        };
        if let Some((vectors, _)) = self.start_points.best_sensitised.clone() {
            self.search(target, vectors, &mut pending, budget)?;
        }
        if !self.start_points.inherited.is_empty() {
            self.open_with(Opening::Inherited, target, &mut pending, budget)?;
        }
        if self.is_nearly_done(target) {
            let vectors = self.simulation.patterns.random();
            self.search(target, vectors, &mut pending, budget)?;
        } else {
            self.open_with(Opening::Random, target, &mut pending, budget)?;
        }
        self.vary_inherited(target, &mut pending, budget)?;
        (self.sensitising_pause, self.next_sensitising) = (0, spent() + pause);
        self.explore_around(target, pending, budget)
    }

    /// Whether the random opening would flip many inputs for the sake of a few. A target with a set
    /// needs it anyway, for the influence of each input.
    fn is_nearly_done(&self, target: &impl SearchTarget) -> bool {
        let few = self.simulation.patterns.inputs / INPUTS_PER_OPEN_INPUT;
        self.start_points.openings[Opening::Random as usize].is_none()
            && target.sets().0.is_none()
            && (1..=few).contains(&self.open_inputs(target).len())
    }

    /// Shows the target an opening, unless it has nothing open.
    fn open_with(
        &mut self,
        opening: Opening,
        target: &mut impl SearchTarget,
        pending: &mut Vec<Point>,
        budget: Budget,
    ) -> Result<(), Exhausted> {
        if self.has_nothing_open(target) {
            return Ok(());
        }
        let [vectors, sensitive] = self.opening(opening, budget)?.clone();
        // With don't-cares, the flips of the on-set are not those of the off-set.
        let is_complete = self.simulation.simulator.is_complete();
        if is_complete {
            let batch = SimulatedBatch {
                in_set: self.run(target, &vectors),
                vectors: vectors.clone(),
                sensitive,
            };
            self.show(target, &batch, pending, budget)?;
        }
        // Inherited points are too good to lose the half that miss the target's set.
        let has_missed = opening == Opening::Inherited && target.sets().0.is_some();
        if !is_complete || has_missed && !self.has_nothing_open(target) {
            self.search(target, vectors, pending, budget)?;
        }
        Ok(())
    }

    /// Simulates each inherited batch with new guesses, for as long as that shows more.
    fn vary_inherited(
        &mut self,
        target: &mut impl SearchTarget,
        pending: &mut Vec<Point>,
        budget: Budget,
    ) -> Result<(), Exhausted> {
        for at in 0..self.start_points.inherited.len() {
            let has_guesses = self.start_points.inherited[at].has_guesses();
            // The first has had a run as an opening.
            let mut is_due = at > 0 || has_guesses;
            while is_due && !self.has_nothing_open(target) {
                let batch = &self.start_points.inherited[at];
                let mut vectors = batch.vectors.clone();
                for (values, _) in vectors
                    .iter_mut()
                    .zip(&batch.is_guessed)
                    .filter(|(_, is)| **is)
                {
                    *values = self.simulation.patterns.uniform();
                }
                is_due = self.search(target, vectors, pending, budget)?.1.count > 0 && has_guesses;
            }
        }
        Ok(())
    }

    /// Mutates `pending` and each point that shows more, or sensitises inputs from them: whichever
    /// last found more for its work.
    pub fn explore_around(
        &mut self,
        target: &mut impl SearchTarget,
        mut pending: Vec<Point>,
        budget: Budget,
    ) -> Result<(), Exhausted> {
        let (mut idle, mut mutating) = (0, Rate::MAX);
        let mut sensitising = 0.0;
        while !self.has_nothing_open(target) {
            let can_mutate = !pending.is_empty() || idle < IDLE_BATCHES;
            let started = spent();
            if started >= self.next_sensitising
                || sensitising > if can_mutate { mutating } else { 0.0 }
            {
                let count = self.sensitise(target, &mut pending, budget)?;
                sensitising = rate(count, started);
                let cost = spent() - started;
                let pays = sensitising > mutating || count > 0 && mutating == Rate::MAX;
                self.sensitising_pause = match pays {
                    true => cost / 2,
                    false => SENSITISING_PAUSE * self.sensitising_pause.max(cost),
                };
                self.next_sensitising = spent() + self.sensitising_pause;
            } else if can_mutate {
                let count = self.mutate(target, &mut pending, budget)?;
                idle = if count > 0 { 0 } else { idle + 1 };
                mutating = rate(count, started);
            } else {
                break;
            }
        }
        self.productive.append(&mut pending);
        Ok(())
    }

    /// Sensitises inputs and mutates witnesses in turn, for as long as that finds something within
    /// a share of `sat_work`. Returns whether it did.
    pub fn search_rare_points(
        &mut self,
        target: &mut impl SearchTarget,
        sat_work: Work,
        budget: Budget,
    ) -> Result<bool, Exhausted> {
        let work = rare_search_work(sat_work, self.gates) / self.sat_per_rare_search;
        if sat_work < CHEAP_SAT_WORK {
            return Ok(false);
        }
        let (mut pending, mut found, mut end) = (Vec::new(), false, spent() + work);
        let (mut sensitised, mut mutated) = (0, 0);
        while spent() < end && !self.has_nothing_open(target) {
            let started = spent();
            let (count, account) = if mutated <= sensitised {
                (
                    self.mutate_witnesses(target, &mut pending, budget)?,
                    &mut mutated,
                )
            } else {
                (
                    self.sensitise(target, &mut pending, budget)?,
                    &mut sensitised,
                )
            };
            *account += spent() - started;
            if count > 0 {
                // What has just paid goes on.
                *account = 0;
                self.explore_around(target, std::mem::take(&mut pending), budget)?;
                (found, end) = (true, spent() + work);
            }
        }
        if found {
            self.sat_per_rare_search = 1;
        } else {
            self.sat_per_rare_search = MOST_SAT_PER_RARE_SEARCH.min(2 * self.sat_per_rare_search);
        }
        Ok(found)
    }

    /// The lanes of `vectors` that lie in the target's set.
    fn run(&mut self, target: &impl SearchTarget, vectors: &[Block]) -> Block {
        let values = self.simulation.simulator.run(vectors);
        target
            .sets()
            .0
            .map_or(Block::splat(true), |home| values.within(home))
    }

    /// As [`PatternSearch::run`], after the input with the most influence is flipped in the lanes
    /// that miss the set. Those would show nothing, and in a sum bit that flip changes nothing else.
    fn run_into_set(
        &mut self,
        target: &impl SearchTarget,
        vectors: &mut [Block],
        budget: Budget,
    ) -> Result<Block, Exhausted> {
        let in_set = self.run(target, vectors);
        if !(!in_set).any() {
            return Ok(in_set);
        }
        let influence = self.influence(budget)?;
        if let Some(input) = (0..influence.len()).max_by_key(|&input| influence[input]) {
            vectors[input] = vectors[input] ^ !in_set;
        }
        Ok(self.run(target, vectors))
    }

    fn open_inputs(&self, target: &impl SearchTarget) -> Vec<usize> {
        let inputs = 0..self.simulation.patterns.inputs;
        inputs.filter(|&input| target.is_open(input)).collect()
    }

    /// Simulates `vectors` and shows them to the target.
    fn search(
        &mut self,
        target: &mut impl SearchTarget,
        mut vectors: Vec<Block>,
        pending: &mut Vec<Point>,
        budget: Budget,
    ) -> Result<(SimulatedBatch, Finds), Exhausted> {
        let in_set = self.run_into_set(target, &mut vectors, budget)?;
        let is_open = |input| target.is_open(input);
        let sensitive =
            self.simulation
                .simulator
                .sensitivities(target.sets().1, is_open, budget)?;
        let batch = SimulatedBatch {
            vectors,
            in_set,
            sensitive,
        };
        let finds = self.show(target, &batch, pending, budget)?;
        Ok((batch, finds))
    }

    /// Adds the vectors in which the target finds something to `pending`.
    fn show(
        &mut self,
        target: &mut impl SearchTarget,
        batch: &SimulatedBatch,
        pending: &mut Vec<Point>,
        budget: Budget,
    ) -> Result<Finds, Exhausted> {
        let finds = target.take(batch, &mut self.simulation, budget)?;
        pending.extend(
            finds
                .lanes
                .lanes()
                .map(|lane| point_in_lane(&batch.vectors, lane)),
        );
        Ok(finds)
    }

    /// The vectors of an opening and their sensitive lanes, simulated once for all targets.
    fn opening(&mut self, opening: Opening, budget: Budget) -> Result<&[Vec<Block>; 2], Exhausted> {
        let Simulation {
            simulator,
            patterns,
        } = &mut self.simulation;
        Ok(match &mut self.start_points.openings[opening as usize] {
            Some(known) => known,
            vacant => {
                let vectors = match opening {
                    Opening::Inherited => self.start_points.inherited[0].vectors.clone(),
                    Opening::Random => patterns.random(),
                };
                simulator.run(&vectors);
                let sensitive = simulator.sensitivities(Set::On, |_| true, budget)?;
                vacant.insert([vectors, sensitive])
            }
        })
    }

    /// One batch around the latest of `pending`, or else around earlier points.
    fn mutate(
        &mut self,
        target: &mut impl SearchTarget,
        pending: &mut Vec<Point>,
        budget: Budget,
    ) -> Result<usize, Exhausted> {
        let mut parents = pending.split_off(pending.len().saturating_sub(PARENTS));
        let revisiting = parents.is_empty();
        if revisiting {
            parents = self.some_productive();
        }
        let open = self.open_inputs(target);
        let vectors = self.simulation.patterns.near_favouring(&parents, &open);
        let mut found = Vec::new();
        let (_, finds) = self.search(target, vectors, &mut found, budget)?;
        // A parent with one productive mutant is likely to have more.
        let mut again = vec![false; parents.len()];
        for lane in finds.lanes.lanes().filter(|_| !parents.is_empty()) {
            again[lane / MUTANTS % parents.len()] = true;
        }
        for (parent, again) in parents.into_iter().zip(again) {
            if again {
                pending.push(parent);
            } else if !revisiting {
                self.productive.push(parent);
            }
        }
        pending.append(&mut found);
        Ok(finds.count)
    }

    /// One batch around the witnesses of open inputs. Each witness moves to a mutant in which its
    /// input still matters, and so visits the rare points of that kind.
    fn mutate_witnesses(
        &mut self,
        target: &mut impl SearchTarget,
        pending: &mut Vec<Point>,
        budget: Budget,
    ) -> Result<usize, Exhausted> {
        self.influence(budget)?;
        let open = self.open_inputs(target);
        let Simulation {
            simulator,
            patterns,
        } = &mut self.simulation;
        if open.is_empty() || self.witnesses.is_empty() {
            return self.mutate(target, pending, budget);
        }
        let rarer_of_two = |_| {
            let two = [(); 2].map(|()| open[patterns.rng.usize(..open.len())]);
            std::cmp::min_by_key(two[0], two[1], |&input| self.influence[input])
        };
        let targets: Vec<usize> = (0..PARENTS).map(rarer_of_two).collect();
        let parents = Vec::from_iter(
            targets
                .iter()
                .map(|&input| Point::clone(&self.witnesses[input])),
        );
        let mut vectors = patterns.near_favouring(&parents, &open);
        if let (Some(home), _) = target.sets() {
            for lane in (!simulator.run(&vectors).within(home)).lanes() {
                vectors[targets[lane / MUTANTS]].flip(lane);
            }
        }
        let (batch, finds) = self.search(target, vectors, pending, budget)?;
        for (first, &input) in (0..).step_by(MUTANTS).zip(&targets) {
            // The earlier a mutant, the further it is from its parent.
            if let Some(lane) =
                (first + 1..first + MUTANTS).find(|&lane| batch.sensitive[input].lane(lane))
            {
                self.witnesses[input] = point_in_lane(&batch.vectors, lane).into();
            }
        }
        Ok(finds.count)
    }

    fn sensitise(
        &mut self,
        target: &mut impl SearchTarget,
        pending: &mut Vec<Point>,
        budget: Budget,
    ) -> Result<usize, Exhausted> {
        let influence = self.influence(budget)?.iter().enumerate();
        let fine = influence.filter(|&(_, &lanes)| lanes < COARSE_LANES);
        let fine: Vec<usize> = fine.map(|(input, _)| input).collect();
        let mut starts: Vec<Point> = pending.iter().rev().take(PARENTS / 2).cloned().collect();
        starts.extend(self.some_productive());
        starts.truncate(PARENTS);
        let Simulation {
            simulator,
            patterns,
        } = &mut self.simulation;
        let wanted = target
            .sets()
            .0
            .map_or_else(|| patterns.uniform(), |set| Block::splat(set == Set::On));
        let sensitiser = Sensitiser::new(simulator.on_mut(), patterns, budget);
        let Some(vectors) = sensitiser.vectors(&starts, &fine, wanted)? else {
            return Ok(0);
        };
        let (batch, finds) = self.search(target, vectors, pending, budget)?;
        if finds.count
            > self
                .start_points
                .best_sensitised
                .as_ref()
                .map_or(0, |(_, count)| *count)
        {
            self.start_points.best_sensitised = Some((batch.vectors, finds.count));
        }
        Ok(finds.count)
    }

    /// For each input, in how many of a batch of random vectors it flips the function.
    pub fn influence(&mut self, budget: Budget) -> Result<&[usize], Exhausted> {
        if self.influence.is_empty() {
            let [_, sensitive] = self.opening(Opening::Random, budget)?;
            self.influence = sensitive.iter().map(|lanes| lanes.count()).collect();
        }
        Ok(&self.influence)
    }

    pub fn some_productive(&mut self) -> Vec<Point> {
        (0..PARENTS)
            .filter_map(|_| {
                self.simulation
                    .patterns
                    .rng
                    .choice(&self.productive)
                    .cloned()
            })
            .collect()
    }
}
