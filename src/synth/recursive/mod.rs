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

pub use self::interval::Interval;
pub use self::sat_steps::SatSteps;
pub use self::style::Style;
use self::table_steps::TableSteps;
use self::wide_outputs::Target;
use super::state::each_counted;
use super::tuning::{FEWEST_SHARES, FREE_OUTPUT_GATES, MOST_OUTPUT_GROWTH};
use crate::circuit::aig::{Aig, Lit};
use crate::circuit::cone::ConeCutter;
use crate::circuit::graph::Graph;
use crate::problem::Method;
use crate::system::budget::{Budget, Work, spent};

/// What each root has to be, with the gates of its old logic; `None` where that stays.
///
/// This part of the work is the same for all styles.
pub struct Targets(Vec<Option<(Target, usize)>>);

impl Targets {
    /// Also returns the work that it took.
    pub fn of(
        graph: &Graph,
        care: Option<&Graph>,
        sat_steps: &SatSteps,
        work: Work,
        budget: Budget,
    ) -> (Targets, Work) {
        let mut aig = Aig::new(graph.input_count());
        let roots = graph.copy_into(&mut aig);
        let cared = care.map_or(vec![Lit::TRUE; roots.len()], |care| {
            care.copy_into(&mut aig)
        });
        let (cutter, share) = (ConeCutter::new(&aig), work / roots.len().max(1) as Work);
        let (targets, used) =
            each_counted(roots.into_iter().zip(cared).collect(), |(root, cared)| {
                budget.check().ok()?;
                let (value, care) = (cutter.cut(root), cutter.cut(cared));
                let gates = value.function.gates().len();
                Some((Target::of(value, care, sat_steps, budget, share)?, gates))
            });
        (Targets(targets), used)
    }

    /// A root that is not built within `work` keeps the logic that it has in `graph`.
    pub fn decomposed(&self, graph: &Graph, style: &Style, work: Work, budget: Budget) -> Graph {
        let mut table_steps = TableSteps::new(graph.input_count(), style);
        let mut order = Vec::from_iter(0..self.0.len());
        Rng::with_seed(style.seed).shuffle(&mut order);
        if style.is_narrow_first {
            order.sort_by_key(|&root| {
                self.0[root]
                    .as_ref()
                    .map(|(target, _)| target.input_count())
            });
        }
        let (mut roots, end) = (vec![None; order.len()], spent() + work);
        for (position, &root) in order.iter().enumerate() {
            let shares = FEWEST_SHARES.min(order.len() - position) as Work;
            table_steps.budget = budget.at_most_work(end.saturating_sub(spent()) / shares);
            roots[root] = self.0[root].as_ref().and_then(|(target, gates)| {
                table_steps.most_nodes =
                    table_steps.aig.node_count() + MOST_OUTPUT_GROWTH * gates + FREE_OUTPUT_GATES;
                target.build(&mut table_steps).ok()
            });
        }
        let old = graph.copy_into(&mut table_steps.aig);
        let roots = Vec::from_iter(roots.iter().zip(old).map(|(new, old)| new.unwrap_or(old)));
        Graph::under(&table_steps.aig, &roots)
    }
}

/// A function in each of `intervals`, which all have the same inputs, in about `most_gates`.
pub fn decomposed_tables(
    intervals: &[Interval],
    style: &Style,
    most_gates: usize,
    budget: Budget,
) -> Option<Graph> {
    let inputs = intervals.first()?.inputs;
    let mut table_steps = TableSteps::new(inputs, style);
    (table_steps.budget, table_steps.most_nodes) = (budget, 1 + inputs + most_gates);
    let roots = intervals
        .iter()
        .map(|it| table_steps.build(it, (0..inputs).collect()).ok());
    let roots: Vec<Lit> = roots.collect::<Option<_>>()?;
    Some(Graph::under(&table_steps.aig, &roots))
}

/// Logic of few inputs, built anew in some style.
pub fn decomposed_at_random(
    graph: &Graph,
    method: Method,
    rng: &mut Rng,
    budget: Budget,
) -> Option<Graph> {
    let style = Style::numbered(rng.u64(..), graph.input_count(), method, rng);
    decomposed_tables(
        &Interval::of_roots(graph, None),
        &style,
        MOST_OUTPUT_GROWTH * graph.gates().len() + FREE_OUTPUT_GATES,
        budget,
    )
}
