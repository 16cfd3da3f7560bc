//! Logic that is improved in rounds. A round applies one technique to it, region by region.

use fastrand::Rng;
use rayon::prelude::*;

use super::regions::tile;
use super::round_kinds::{ROUND_KINDS, RoundKind};
use super::shares::Shares;
use super::state::{State, each_counted};
use super::technique::{KeptSamples, Task};
use super::tuning::{ROUND_WORK_PER_NODE, ROUNDS_A_TURN};
use crate::check::Proved;
use crate::opt::shape::Shape;
use crate::opt::timing::Timing;
use crate::system::budget::{Work, spent};

#[derive(Clone)]
pub struct Candidate<'a> {
    pub logic: Proved<'a>,
    samples: KeptSamples<'a>,
    shares: Shares,
}

/// Gives each of `candidates` a turn of about `work`, side by side, and offers what each round gives.
pub fn improve(state: &mut State, candidates: &mut [Candidate], timing: &Timing, work: Work) {
    let mut left = vec![work; candidates.len()];
    while !state.is_over() && left.iter().any(|&left| left > work / (2 * ROUNDS_A_TURN)) {
        let rngs = Vec::from_iter(candidates.iter().map(|_| state.rng.fork()));
        let turns = candidates.par_iter_mut().zip(&mut left).zip(rngs);
        let used = turns.map(|((candidate, left), mut rng)| {
            if *left <= work / (2 * ROUNDS_A_TURN) {
                return 0;
            }
            let basis = state.options.cost.basis();
            let kind = candidate.shares.next(&candidate.logic, basis);
            let work = if ROUND_KINDS[kind].has_one_region() {
                *left
            } else {
                work / ROUNDS_A_TURN
            };
            let shape = ROUND_KINDS[kind].random_shape(candidate.gates(), &mut rng);
            let used = candidate.round(state, kind, shape, timing, work, rng);
            *left = left.saturating_sub(used);
            used
        });
        let used = used.sum();
        candidates
            .iter()
            .for_each(|it| state.offer_gates(&it.logic));
        state.charge(used);
    }
}

impl<'a> Candidate<'a> {
    pub fn new(logic: Proved<'a>) -> Candidate<'a> {
        Candidate {
            logic,
            samples: KeptSamples::default(),
            shares: Shares::default(),
        }
    }

    pub fn gates(&self) -> usize {
        self.logic.graph().gates().len()
    }

    /// One round of about `work`, of the `kind` at that place in [`ROUND_KINDS`]. Returns what it took.
    pub fn round(
        &mut self,
        state: &State,
        kind: usize,
        shape: Shape,
        timing: &Timing,
        work: Work,
        rng: Rng,
    ) -> Work {
        let basis = state.options.cost.basis();
        let score = |logic: &Proved| timing.score_of(logic.graph(), basis);
        let (before, round) = (score(&self.logic), &ROUND_KINDS[kind]);
        let work_per_gate = round
            .least_work_per_gate
            .max(work / self.gates().max(1) as Work);
        let graph = self.logic.graph();
        let overhead = ROUND_WORK_PER_NODE * graph.node_count() as Work;
        let used = if self.gates() <= shape.gates && graph.input_count() <= shape.leaves {
            let task = Task {
                state,
                timing,
                work: work_per_gate * self.gates() as Work,
                rng,
            };
            self.whole_round(round, task)
        } else {
            self.regional_round(state, round, shape, timing, [work, work_per_gate], rng)
        };
        let saved = before.saturating_sub(score(&self.logic));
        (self.shares).note(kind, saved, used + overhead, &self.logic, basis);
        used + overhead
    }

    fn whole_round(&mut self, round: &RoundKind, task: Task) -> Work {
        let started = spent();
        if let Some(better) = task.improved(round.technique, &self.logic, &mut self.samples) {
            self.logic = better;
        }
        spent() - started
    }

    /// With too little work for all regions, it takes some.
    fn regional_round(
        &mut self,
        state: &State,
        round: &RoundKind,
        shape: Shape,
        timing: &Timing,
        [work, work_per_gate]: [Work; 2],
        mut rng: Rng,
    ) -> Work {
        let logic = &self.logic;
        let mut regions = tile(logic.graph(), shape, timing, &mut rng);
        rng.shuffle(&mut regions);
        let tasks = regions.into_iter().scan(0, |planned, region| {
            let own = work_per_gate * region.cells.len() as Work;
            (*planned <= work).then(|| *planned += own)?;
            Some((region, own, rng.fork()))
        });
        let tasks = Vec::from_iter(tasks);
        let (patches, used) = each_counted(tasks, |(region, work, rng)| {
            let old = region.logic(logic.graph());
            let task = Task {
                state,
                timing: &region.timing,
                work,
                rng,
            };
            let new = task.improved(
                round.technique,
                &Proved::original(&old, None),
                &mut KeptSamples::default(),
            )?;
            state.granted(logic.adopt(region.leaves, region.tops, new))
        });
        self.logic = state.patched(logic, &Vec::from_iter(patches.into_iter().flatten()));
        used
    }
}
