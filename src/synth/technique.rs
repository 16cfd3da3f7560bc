//! The ways to improve some logic, each as a task for one thread.

use fastrand::Rng;

use super::recursive::decomposed_at_random;
use super::round_kinds::Technique;
use super::state::State;
use super::tuning::{GLOBAL_WORK_PER_GATE, LOCAL_TEMPERATURE, WORK_FOR_LOCAL_TEMPERATURE};
use crate::check::Proved;
use crate::circuit::graph::Graph;
use crate::opt::anneal::{LocalAnnealer, Samples, anneal_whole, resubstitute_globally};
use crate::opt::basis::Basis;
use crate::opt::extraction::extract;
use crate::opt::timing::Timing;
use crate::system::budget::Work;

/// Counterexamples hold for all logic of the same function, so later tasks start with them.
#[derive(Clone, Default)]
pub struct KeptSamples<'c> {
    whole: Option<Samples<'c>>,
    global: Option<Samples<'c>>,
}

pub struct Task<'t> {
    pub state: &'t State<'t>,
    pub timing: &'t Timing,
    pub work: Work,
    pub rng: Rng,
}

impl Task<'_> {
    /// What `technique` makes of `old`, if that is no worse. It may keep counterexamples in `samples`.
    pub fn improved<'c>(
        mut self,
        technique: Technique,
        old: &Proved<'c>,
        samples: &mut KeptSamples<'c>,
    ) -> Option<Proved<'c>> {
        let (state, basis) = (self.state, self.state.options.cost.basis());
        state.budget.check().ok()?;
        let new = match technique {
            Technique::Local => self.locally(old.clone(), basis, 1.0)?,
            Technique::Global => self.globally(old, samples)?,
            Technique::Extraction => {
                let extracted = self.extracted(old)?;
                let smaller = self.locally(extracted, basis, 0.3)?;
                let smaller = self.globally(&smaller, samples)?;
                self.locally(smaller, basis, 0.5)?
            }
            Technique::Parity => {
                let regrouped = self.locally(old.clone(), Basis::Xag, 0.3)?;
                self.locally(regrouped, basis, 0.7)?
            }
            Technique::Whole | Technique::Anew => {
                let (graph, work, rng) = (old.graph(), self.work, &mut self.rng);
                let start = match technique {
                    Technique::Anew => &decomposed_at_random(
                        graph,
                        state.options.method,
                        rng,
                        state.budget.at_most_work(work),
                    )?,
                    _ => graph,
                };
                let samples = samples
                    .whole
                    .get_or_insert_with(|| Samples::new(graph, old.care(), rng));
                let best =
                    anneal_whole(start, samples, self.timing, basis, work, rng, state.budget);
                state.replaced(old, self.is_no_worse(graph, &best).then_some(best)?)?
            }
        };
        // A task that was cut short might beat the finished one, and less time would beat more.
        let counts = technique == Technique::Global || !state.budget.is_exhausted();
        (counts && self.is_no_worse(old.graph(), new.graph())).then_some(new)
    }

    fn is_no_worse(&self, old: &Graph, new: &Graph) -> bool {
        let score = |graph| self.timing.score_of(graph, self.state.options.cost.basis());
        score(new) <= score(old) && self.timing.allows(old, new)
    }

    /// With this `share` of the work.
    fn locally<'c>(&mut self, logic: Proved<'c>, basis: Basis, share: f32) -> Option<Proved<'c>> {
        let work = share * self.work as f32;
        // A short run has no time to win back much.
        let length = work / logic.graph().gates().len().max(1) as f32 / WORK_FOR_LOCAL_TEMPERATURE;
        let temperature = LOCAL_TEMPERATURE * length.sqrt().min(1.0);
        let mut annealer = LocalAnnealer::new(self.rng.fork());
        let budget = self.state.budget;
        (self.state).granted(annealer.run(
            logic,
            self.timing,
            basis,
            temperature,
            work as Work,
            budget,
        ))
    }

    fn globally<'c>(
        &mut self,
        logic: &Proved<'c>,
        samples: &mut KeptSamples,
    ) -> Option<Proved<'c>> {
        let samples = samples
            .global
            .get_or_insert_with(|| Samples::new(logic.graph(), None, &mut self.rng));
        let basis = self.state.options.cost.basis();
        let work = GLOBAL_WORK_PER_GATE * logic.graph().gates().len() as Work;
        let budget = self.state.budget.at_most_work(work.max(self.work));
        (self.state).granted(resubstitute_globally(
            logic,
            self.timing,
            basis,
            samples,
            &mut self.rng,
            budget,
        ))
    }

    fn extracted<'c>(&mut self, logic: &Proved<'c>) -> Option<Proved<'c>> {
        let patches = extract(logic.graph(), &mut self.rng, self.state.budget).ok()?;
        Some(self.state.with_patches(logic, patches))
    }
}
