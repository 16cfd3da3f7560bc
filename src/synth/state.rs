//! What all stages share: the limits, the proofs, and the best logic so far.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use super::recursive::SatSteps;
use super::tuning::{LEAST_PROOF_WORK, LONGEST_RESERVE, PROOF_WORK_PER_GATE, RESERVED_TIME};
use super::{Goal, Settings};
use crate::check::{Patch, Proved, ProvedPatch, RecordedPass, Refusal};
use crate::circuit::function::Size;
use crate::circuit::graph::Graph;
use crate::system::budget::{Budget, Work};

#[derive(Clone, Copy)]
pub enum Stage {
    Decomposing,
    SavingGates,
    SavingLevels,
}

#[derive(Clone, Copy)]
pub struct SynthProgress {
    pub stage: Stage,
    pub best: Size,
}

pub struct Synthesised {
    pub logic: Graph,
    /// The smallest of the decompositions, before any annealing.
    pub decomposed: Option<Size>,
    pub is_cut_short: bool,
    /// The changes that the checker found wrong. Each is a bug, and none is in `logic`.
    pub refuted: usize,
}

pub struct State<'a> {
    pub settings: Settings,
    pub sat_steps: &'a SatSteps,
    pub original: Size,
    pub decomposed: Option<Size>,
    /// For the searches of this stage, and for those of all. Proofs may go on until `end`.
    pub budget: Budget,
    searches_end: Budget,
    end: Budget,
    was_cut_short: bool,
    best: Proved<'a>,
    /// The depth that a saving of gates does not make up for.
    pub depth: usize,
    stage: Stage,
    progress: &'a (dyn Fn(SynthProgress) + Sync),
    refuted: AtomicUsize,
}

impl<'a> State<'a> {
    pub fn new(
        original: Proved<'a>,
        settings: Settings,
        sat_steps: &'a SatSteps,
        end: Budget,
        progress: &'a (dyn Fn(SynthProgress) + Sync),
    ) -> State<'a> {
        let searching = |left: Duration| left - left.mul_f64(RESERVED_TIME).min(LONGEST_RESERVE);
        let size = original.graph().size();
        let searches_end = end
            .time_left()
            .map_or(end, |left| end.at_most_time(searching(left)));
        State {
            settings,
            sat_steps,
            original: size,
            decomposed: None,
            budget: searches_end,
            searches_end,
            end,
            was_cut_short: false,
            best: original,
            depth: settings.levels.unwrap_or(size.depth),
            stage: Stage::Decomposing,
            progress,
            refuted: 0.into(),
        }
    }

    /// The stage gets at most this `share` of the time that is left, so that the next get some.
    pub fn enter(&mut self, stage: Stage, share: f64) {
        self.was_cut_short |= self.is_over();
        (self.stage, self.budget) = (stage, self.searches_end.share(share));
        self.show();
    }

    fn show(&self) {
        let (stage, best) = (self.stage, self.best.graph().size());
        (self.progress)(SynthProgress { stage, best });
    }

    pub fn is_over(&self) -> bool {
        self.budget.is_exhausted()
    }

    /// Less is better. What is worse than the original under the goal ranks behind it.
    fn rank(&self, Size { ands, depth }: Size) -> [usize; 4] {
        let Settings { goal, levels, .. } = self.settings;
        let deepest = levels.unwrap_or(0).max(self.original.depth);
        match goal {
            Goal::Area => {
                let is_worse = ands > self.original.ands || depth > deepest;
                [is_worse.into(), depth.max(self.depth), ands, depth]
            }
            Goal::Depth => {
                let is_worse = depth > self.original.depth;
                [is_worse.into(), depth.max(levels.unwrap_or(0)), ands, depth]
            }
        }
    }

    pub fn offer(&mut self, logic: &Proved<'a>) {
        if self.rank(logic.graph().size()) < self.rank(self.best.graph().size()) {
            self.best = logic.clone();
            self.show();
        }
    }

    pub fn best(&self) -> &Proved<'a> {
        &self.best
    }

    fn for_a_proof(&self, logic: &Graph) -> Budget {
        let work = PROOF_WORK_PER_GATE * logic.gates().len() as Work;
        self.end.at_most_work(work.max(LEAST_PROOF_WORK))
    }

    fn granted<T>(&self, answer: Result<T, Refusal>) -> Option<T> {
        let is_wrong = matches!(answer, Err(Refusal::Wrong));
        self.refuted.fetch_add(is_wrong.into(), Ordering::Relaxed);
        answer.ok()
    }

    pub fn replaced(&self, old: &Proved<'a>, new: Graph) -> Option<Proved<'a>> {
        let budget = self.for_a_proof(&new);
        self.granted(old.replaced_by(new, budget))
    }

    pub fn after_pass(&self, old: &Proved<'a>, pass: RecordedPass) -> Option<Proved<'a>> {
        self.granted(old.after_pass(pass, self.for_a_proof(old.graph())))
    }

    pub fn prove<'p>(&self, old: &'p Proved, patch: Patch) -> Option<ProvedPatch<'p>> {
        let budget = self.for_a_proof(&patch.logic);
        self.granted(old.prove(patch, budget))
    }

    pub fn patched(&self, old: &Proved<'a>, patches: &[ProvedPatch]) -> Proved<'a> {
        self.granted(old.patched(patches))
            .unwrap_or_else(|| old.clone())
    }

    pub fn into_outcome(self) -> Synthesised {
        Synthesised {
            is_cut_short: self.was_cut_short || self.is_over(),
            logic: self.best.graph().clone(),
            decomposed: self.decomposed,
            refuted: self.refuted.into_inner(),
        }
    }
}
