//! The logic that annealing starts from: the function built anew, in many ways.

mod best_per_output;
mod construction;
mod curtis;
mod decision_diagram;
mod first;
#[cfg(test)]
mod tests;

use fastrand::Rng;

use self::best_per_output::best_per_output;
use self::construction::{Construction, Schedule};
use self::decision_diagram::{multiplexers, separate_multiplexers};
pub use self::first::first_starts;
use super::recursive::{Interval, SatSteps, Style, Targets, decomposed_tables};
use super::sop_balancing::sop_balanced;
use super::state::{State, each_counted, usual_work};
use super::tuning::{
    MOST_TABLE_ROWS, SIZE_OF_A_WIDE_CHALLENGER, START_DIVISOR, TABLE_START_FACTOR,
};
use crate::check::Proved;
use crate::circuit::function::Size;
use crate::circuit::graph::Graph;
use crate::opt::tuning::EXHAUSTIVE_INPUTS;
use crate::problem::Method;
use crate::system::budget::{Budget, spent};

pub struct Starts<'a> {
    original: Proved<'a>,
    targets: Targets,
    /// Those of the roots, if the inputs are few enough.
    tables: Option<Vec<Interval>>,
    schedule: Schedule,
    /// The smallest bi-decomposition.
    pub decomposed: Option<Size>,
}

impl<'a> Starts<'a> {
    pub fn new(state: &mut State, original: Proved<'a>, sat_steps: &SatSteps) -> Starts<'a> {
        let graph = original.graph();
        let work = usual_work(graph.gates().len()) / START_DIVISOR;
        let (targets, used) = Targets::of(graph, original.care(), sat_steps, work, state.budget);
        state.charge(used);
        let (inputs, roots) = (graph.input_count(), graph.roots().len());
        let is_narrow =
            (1..=EXHAUSTIVE_INPUTS).contains(&inputs) && roots << inputs <= MOST_TABLE_ROWS;
        Starts {
            tables: is_narrow.then(|| Interval::of_roots(graph, original.care())),
            original,
            targets,
            schedule: Schedule::new(
                is_narrow,
                if is_narrow {
                    TABLE_START_FACTOR * work
                } else {
                    work
                },
            ),
            decomposed: None,
        }
    }

    /// Those of the smallest start so far, or else of the original.
    pub fn fewest_gates(&self) -> usize {
        (self.schedule.fewest_gates()).unwrap_or(self.original.graph().gates().len())
    }

    /// Whether new starts have a chance against logic of so many `gates`.
    pub fn may_compete_with(&self, gates: usize) -> bool {
        self.tables.is_some()
            || self.fewest_gates() as f64 <= SIZE_OF_A_WIDE_CHALLENGER * gates as f64
    }

    /// Up to `count` further ones, which are proved.
    pub fn more(&mut self, state: &mut State, count: usize) -> Vec<Proved<'a>> {
        let made = self.construct(state, count);
        self.proved(state, made)
    }

    fn proved(&self, state: &mut State, made: Vec<(Construction, Graph)>) -> Vec<Proved<'a>> {
        let (proved, used) = each_counted(made, |(_, graph)| state.replaced(&self.original, graph));
        state.charge(used);
        proved.into_iter().flatten().collect()
    }

    /// The distinct ones among the next `count`.
    fn construct(&mut self, state: &mut State, count: usize) -> Vec<(Construction, Graph)> {
        let tasks = Vec::from_iter((0..count).map(|_| (self.schedule.begin(), state.rng.fork())));
        let (method, budget, old) = (state.options.method, state.budget, self.original.graph());
        let (made, used) = each_counted(tasks, |((construction, number), rng)| {
            let (started, budget) = (spent(), budget.at_most_work(self.schedule.work));
            let built = self.built(construction, number, method, rng, budget);
            let mixed = built.map(|new| (new.size(), best_per_output(old, &new)));
            (construction, mixed, spent() - started)
        });
        state.charge(used);
        let mut distinct = Vec::new();
        for (construction, made, work) in made {
            (self.schedule).end(construction, made.as_ref().map(|(size, _)| size.ands), work);
            let Some((size, graph)) = made else { continue };
            if construction == Construction::BiDecomposition {
                let sizes = self.decomposed.into_iter().chain([size]);
                self.decomposed = sizes.min_by_key(|size| (size.ands, size.depth));
            }
            if graph != *old && distinct.iter().all(|(_, other)| *other != graph) {
                distinct.push((construction, graph));
            }
        }
        distinct
    }

    fn built(
        &self,
        construction: Construction,
        number: u64,
        method: Method,
        mut rng: Rng,
        budget: Budget,
    ) -> Option<Graph> {
        budget.check().ok()?;
        let (graph, tables) = (self.original.graph(), self.tables.as_deref());
        let style = Style::numbered(number, graph.input_count(), method, &mut rng);
        let order = style.order(&Vec::from_iter(0..graph.input_count()));
        match construction {
            Construction::BiDecomposition => {
                Some(
                    self.targets
                        .decomposed(graph, &style, self.schedule.work, budget),
                )
            }
            Construction::SharedBdd => Some(multiplexers(tables?, order, &mut rng, budget)),
            Construction::SeparateBdds => {
                Some(separate_multiplexers(tables?, &order, &mut rng, budget))
            }
            Construction::Curtis => curtis::decomposed(
                tables?,
                &order,
                &mut rng.fork(),
                budget.share(0.5),
                |rest| {
                    let order = (0..rest.first()?.inputs).collect();
                    let by_bdd = multiplexers(rest, order, &mut rng, budget.share(0.5));
                    Some(
                        decomposed_tables(rest, &style, by_bdd.gates().len(), budget)
                            .unwrap_or(by_bdd),
                    )
                },
            ),
        }
    }
}

/// Each of `all` as near to `depth` as SOP balancing brings it.
pub fn fitted<'a>(state: &mut State, all: Vec<Proved<'a>>, depth: usize) -> Vec<Proved<'a>> {
    let (fitted, used) = each_counted(all, |start| sop_balanced(state, start, depth));
    state.charge(used);
    fitted
}
