//! Building all outputs anew, by recursive bi-decomposition.

mod divisors;
mod interval;
mod parity;
mod partition;
mod sat_steps;
mod style;
mod table_steps;
#[cfg(test)]
mod tests;
mod wide_outputs;

use fastrand::Rng;
use rayon::prelude::*;

pub use self::sat_steps::SatSteps;
pub use self::style::Style;
use self::table_steps::TableSteps;
use self::wide_outputs::Target;
use super::tuning::{FEWEST_SHARES, FREE_OUTPUT_GATES, MOST_OUTPUT_GROWTH};
use crate::circuit::aig::{Aig, Lit};
use crate::circuit::cone::ConeCutter;
use crate::circuit::graph::Graph;
use crate::system::budget::{Budget, Work, spent};

/// What each root has to be. This part of the work is the same for all styles.
pub struct Targets<'g> {
    graph: &'g Graph,
    /// Each with the gates of its old logic; `None` where that stays.
    targets: Vec<Option<(Target, usize)>>,
}

/// Calls `collect` with a way to find the target of each root in so much work.
fn with_finder<T>(
    graph: &Graph,
    care: Option<&Graph>,
    sat_steps: &SatSteps,
    work: Work,
    budget: Budget,
    collect: impl FnOnce(&(dyn Fn(usize) -> Option<(Target, usize)> + Sync)) -> T,
) -> T {
    let mut aig = Aig::new(graph.input_count());
    let roots = graph.copy_into(&mut aig);
    let cared = care.map_or(vec![Lit::TRUE; roots.len()], |care| {
        care.copy_into(&mut aig)
    });
    let (cutter, share) = (ConeCutter::new(&aig), work / roots.len().max(1) as Work);
    collect(&|root| {
        budget.check().ok()?;
        let (value, care) = (cutter.cut(roots[root]), cutter.cut(cared[root]));
        let gates = value.function.gates().len();
        Some((Target::of(value, care, sat_steps, budget, share)?, gates))
    })
}

impl<'g> Targets<'g> {
    pub fn of(
        graph: &'g Graph,
        care: Option<&Graph>,
        sat_steps: &SatSteps,
        work: Work,
        budget: Budget,
    ) -> Targets<'g> {
        let roots = (0..graph.roots().len()).into_par_iter();
        let targets = with_finder(graph, care, sat_steps, work, budget, |find| {
            roots.map(find).collect()
        });
        Targets { graph, targets }
    }

    /// A root that is not built within `work` keeps its logic.
    pub fn decomposed(
        &self,
        style: &Style,
        sat_steps: &SatSteps,
        work: Work,
        budget: Budget,
    ) -> Graph {
        let mut table_steps = TableSteps::new(self.graph.input_count(), style, sat_steps);
        let mut order = Vec::from_iter(0..self.targets.len());
        Rng::with_seed(style.seed).shuffle(&mut order);
        if style.is_narrow_first {
            order.sort_by_key(|&root| {
                self.targets[root]
                    .as_ref()
                    .map(|(target, _)| target.input_count())
            });
        }
        let (mut roots, end) = (vec![None; order.len()], spent() + work);
        for (position, &root) in order.iter().enumerate() {
            let shares = FEWEST_SHARES.min(order.len() - position) as Work;
            table_steps.budget = budget.at_most_work(end.saturating_sub(spent()) / shares);
            roots[root] = self.targets[root].as_ref().and_then(|(target, gates)| {
                table_steps.most_nodes =
                    table_steps.aig.node_count() + MOST_OUTPUT_GROWTH * gates + FREE_OUTPUT_GATES;
                target.build(&mut table_steps).ok()
            });
        }
        let old = self.graph.copy_into(&mut table_steps.aig);
        let roots = Vec::from_iter(roots.iter().zip(old).map(|(new, old)| new.unwrap_or(old)));
        Graph::under(&table_steps.aig, &roots)
    }
}

/// One decomposition, on the calling thread alone.
pub fn decomposed_window(
    graph: &Graph,
    sat_steps: &SatSteps,
    seed: u64,
    work: Work,
    budget: Budget,
) -> Graph {
    let roots = 0..graph.roots().len();
    let targets = with_finder(graph, None, sat_steps, work, budget, |find| {
        roots.map(find).collect()
    });
    let style = Style::numbered(seed, graph.input_count());
    Targets { graph, targets }.decomposed(&style, sat_steps, work, budget)
}
