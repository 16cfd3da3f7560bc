//! Annealing with all the logic in one window. Moves are made on samples, and validated in batches.
//!
//! Nothing here is trusted; the checker proves the result.

use fastrand::Rng;

use super::error_search::{ErrorSearch, Validation};
use super::samples::Samples;
use crate::circuit::graph::Graph;
use crate::opt::basis::Basis;
use crate::opt::moves::{Allowance, Mover};
use crate::opt::timing::Timing;
use crate::opt::tuning::{
    HIGHEST_TEMPERATURE, MOST_UNVALIDATED_MOVES, VISIT_WORK, VISIT_WORK_PER_GATE,
    VISITS_BETWEEN_CHECKS, VISITS_FOR_HIGHEST_TEMPERATURE,
};
use crate::opt::window::Window;
use crate::system::budget::{Budget, Work, spent};

struct Annealer<'r, 'c> {
    timing: &'r Timing,
    samples: &'r mut Samples<'c>,
    error_search: Option<ErrorSearch<'c>>,
    mover: Mover,
    window: Window,
    /// Where it stood when it was last found right.
    current: Graph,
    best: Graph,
    best_score: u64,
}

/// The best logic that it passes in `work`, in which the temperature falls to nothing.
///
/// The `samples` give the care set, and keep the counterexamples for later runs.
pub fn anneal_whole(
    start: &Graph,
    samples: &mut Samples,
    timing: &Timing,
    basis: Basis,
    work: Work,
    rng: &mut Rng,
    budget: Budget,
) -> Graph {
    let mut annealer = Annealer {
        timing,
        error_search: (!samples.are_complete).then(|| ErrorSearch::new(start, samples.care, rng)),
        samples,
        mover: Mover::new(rng.fork()),
        window: Window::new(basis),
        current: start.clone(),
        best: start.clone(),
        best_score: timing.score_of(start, basis),
    };
    annealer.run(work, budget.at_most_work(2 * work));
    annealer.best
}

impl Annealer<'_, '_> {
    fn run(&mut self, work: Work, budget: Budget) {
        // A short run has no time to win back much.
        let gates = self.current.gates().len() as f32;
        let visits = work as f32 / (gates * (VISIT_WORK + VISIT_WORK_PER_GATE * gates));
        let hottest =
            HIGHEST_TEMPERATURE * (visits / VISITS_FOR_HIGHEST_TEMPERATURE).sqrt().min(1.0);
        let end = spent() + work;
        let is_over =
            |window: &Window| window.order.is_empty() || spent() >= end || budget.is_exhausted();
        // The moves that it makes before it validates them.
        let mut stride = self
            .error_search
            .as_ref()
            .map_or(MOST_UNVALIDATED_MOVES, |_| 4);
        self.load();
        while !is_over(&self.window) {
            let (mut moves, mut record, mut lowest) = (0, None, self.best_score);
            let window = &mut self.window;
            while moves < stride && !is_over(window) {
                let left = end.saturating_sub(spent()) as f32 / work as f32;
                let allowance = Allowance::Temperature(hottest * left);
                for _ in 0..VISITS_BETWEEN_CHECKS {
                    if moves < stride && self.mover.visit_any(window, allowance) {
                        moves += 1;
                        let score = self.timing.score(window.order.len(), window.root_levels());
                        if score < lowest {
                            (lowest, record) = (score, Some(window.graph()));
                        }
                    }
                }
            }
            let mut reached = record.into_iter().chain([window.graph()]);
            if reached.all(|graph| self.accept(graph, budget)) {
                stride = (stride + stride / 4 + 1).min(MOST_UNVALIDATED_MOVES);
            } else {
                stride = stride * 2 / 3 + 1;
                self.load();
            }
        }
    }

    fn load(&mut self) {
        (self.window).load(&self.current, self.timing, self.samples.batches());
        self.window.cared = self.samples.cared_by_root();
    }

    fn accept(&mut self, graph: Graph, budget: Budget) -> bool {
        let rng = self.mover.rng();
        let search = self.error_search.as_ref();
        match search.map(|it| it.validate(&self.current, &graph, self.samples, rng, budget)) {
            None | Some(Validation::Equal) => {}
            Some(Validation::TooHard) => return false,
            Some(Validation::WrongAt(points)) => {
                points
                    .iter()
                    .for_each(|point| _ = self.samples.add(point, rng));
                return false;
            }
        }
        let score = self.timing.score_of(&graph, self.window.basis);
        if score <= self.best_score {
            (self.best, self.best_score) = (graph.clone(), score);
        }
        self.current = graph;
        true
    }
}
