//! What all stages share: the limits, the proofs, and the best solutions so far.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use fastrand::Rng;
use rayon::prelude::*;

use super::options::{Goal, SynthOptions};
use super::solution::{Solution, SynthSize};
use super::tuning::{LEAST_PROOF_WORK, MOST_WORK, PROOF_WORK_PER_GATE, WORK_PER_GATE};
use crate::check::{Patch, Proved, ProvedPatch, Refusal};
use crate::circuit::graph::Graph;
use crate::system::budget::{Budget, Work, spent};

/// Hears of the best solution, and of the share of the effort that is spent.
pub type Listener<'l> = &'l (dyn Fn(&Arc<Solution>, f64) + Sync);

/// The work of an effort of 1.
pub fn usual_work(gates: usize) -> Work {
    MOST_WORK.min(WORK_PER_GATE * gates as Work)
}

pub struct State<'a> {
    pub options: SynthOptions,
    pub budget: Budget,
    pub rng: Rng,
    pub original: SynthSize,
    /// The depth that a lower cost does not make up for.
    pub depth: usize,
    /// The work so far, on all threads, and that at which the effort is spent.
    pub used: Work,
    pub allowed: Work,
    pub best: Arc<Solution>,
    /// Those that no other beats in both cost and depth, the shallowest first.
    pub front: Vec<Arc<Solution>>,
    listener: Listener<'a>,
    /// The changes that the checker found wrong. Each is a bug, and none is in a solution.
    pub refuted: AtomicUsize,
}

impl<'a> State<'a> {
    pub fn new(
        original: Solution,
        options: SynthOptions,
        budget: Budget,
        listener: Listener<'a>,
    ) -> State<'a> {
        let best = Arc::new(original);
        listener(&best, 0.0);
        State {
            options,
            budget,
            rng: Rng::with_seed(options.seed),
            original: best.size,
            depth: options.levels.unwrap_or(best.size.depth),
            used: 0,
            allowed: Work::MAX,
            front: vec![best.clone()],
            best,
            listener,
            refuted: 0.into(),
        }
    }

    pub fn is_over(&self) -> bool {
        self.used >= self.allowed || self.budget.is_exhausted()
    }

    /// Counts the work of a step that has ended.
    pub fn charge(&mut self, work: Work) {
        self.used += work;
        let done = self.used as f64 / self.allowed.max(1) as f64;
        (self.listener)(&self.best, done.min(1.0));
    }

    /// Less is better. What is worse than the original under the goal ranks behind it.
    fn rank(&self, SynthSize { cost, depth, .. }: SynthSize) -> [usize; 4] {
        let levels = self.options.levels.unwrap_or(0);
        match self.options.goal {
            Goal::Area => {
                let is_worse = cost > self.original.cost || depth > levels.max(self.original.depth);
                [is_worse.into(), depth.max(self.depth), cost, depth]
            }
            Goal::Depth => {
                let is_worse = depth > self.original.depth;
                [is_worse.into(), depth.max(levels), cost, depth]
            }
        }
    }

    pub fn offer(&mut self, solution: Solution) {
        let (size, solution) = (solution.size, Arc::new(solution));
        let beats = |x: SynthSize, y: SynthSize| x.cost <= y.cost && x.depth <= y.depth;
        if self.front.iter().any(|known| beats(known.size, size)) {
            return;
        }
        self.front.retain(|known| !beats(size, known.size));
        let place = self.front.partition_point(|it| it.size.depth < size.depth);
        self.front.insert(place, solution);
        self.choose_best();
    }

    pub fn set_depth(&mut self, depth: usize) {
        self.depth = depth;
        self.choose_best();
    }

    fn choose_best(&mut self) {
        let best = self.front.iter().min_by_key(|it| self.rank(it.size));
        self.best = best.expect("the front is never empty").clone();
        self.charge(0);
    }

    /// Offers `logic`, unless LUTs are counted: those need a mapping.
    pub fn offer_gates(&mut self, logic: &Proved) {
        if self.options.cost.lut_inputs().is_none() {
            self.offer(Solution::of_gates(logic, self.options.cost.basis()));
        }
    }

    fn for_a_proof(&self, logic: &Graph) -> Budget {
        let work = PROOF_WORK_PER_GATE * logic.gates().len() as Work;
        self.budget.at_most_work(work.max(LEAST_PROOF_WORK))
    }

    pub fn granted<T>(&self, answer: Result<T, Refusal>) -> Option<T> {
        let is_wrong = matches!(answer, Err(Refusal::Wrong));
        self.refuted.fetch_add(is_wrong.into(), Ordering::Relaxed);
        answer.ok()
    }

    pub fn replaced<'c>(&self, old: &Proved<'c>, new: Graph) -> Option<Proved<'c>> {
        let budget = self.for_a_proof(&new);
        self.granted(old.replaced_by(new, budget))
    }

    /// `old` with those of the `patches` that are proved.
    pub fn with_patches<'c>(&self, old: &Proved<'c>, patches: Vec<Patch>) -> Proved<'c> {
        let proved = patches.into_iter().filter_map(|it| self.prove(old, it));
        self.patched(old, &Vec::from_iter(proved))
    }

    fn prove<'p>(&self, old: &'p Proved, patch: Patch) -> Option<ProvedPatch<'p>> {
        let budget = self.for_a_proof(&patch.logic);
        self.granted(old.prove(patch, budget))
    }

    pub fn patched<'c>(&self, old: &Proved<'c>, patches: &[ProvedPatch]) -> Proved<'c> {
        self.granted(old.patched(patches))
            .unwrap_or_else(|| old.clone())
    }
}

/// What `task` gives for each of `items`, on all threads, and the work of all.
///
/// A task must not use threads itself, or its thread would count the work of others.
pub fn each_counted<I: Send, T: Send>(
    items: Vec<I>,
    task: impl Fn(I) -> T + Sync,
) -> (Vec<T>, Work) {
    let counted = items.into_par_iter().map(|item| {
        let started = spent();
        (task(item), spent() - started)
    });
    let (results, works): (Vec<T>, Vec<Work>) = counted.unzip();
    (results, works.into_iter().sum())
}
