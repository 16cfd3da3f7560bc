//! SOP balancing, after Mishchenko, Brayton, Jang and Kravets (ICCAD 2011): fewer levels, by
//! building the ISOP of a cut so that late signals come in last.
//!
//! It works like a technology mapper. Each gate is priced under several cuts, and area recovery
//! leaves the costly choices to the paths that would be too long.

mod cut;
mod factored_form;

use self::cut::Cut;
pub use self::factored_form::FormCache;
use self::factored_form::{Arrivals, FactoredForm};
use super::tuning::{AREA_RECOVERIES, SPARE_LEVELS};
use crate::check::Patch;
use crate::circuit::aig::Aig;
use crate::circuit::graph::Graph;
use crate::system::budget::{Budget, Exhausted, spend};

#[derive(Clone)]
struct Choice {
    cut: Cut,
    form: FactoredForm,
    level: u32,
    /// Its gates, with a share of those of its leaves.
    area_flow: f32,
}

struct Mapper<'g> {
    graph: &'g Graph,
    forms: &'g mut FormCache,
    /// The cuts of a gate that its fanouts build on.
    kept_cuts: usize,
    choices: Vec<Option<Choice>>,
    /// For each node, how many are expected to share it.
    expected_fanouts: Vec<f32>,
    required: Vec<u32>,
}

/// Patches that bring `graph` as near to `depth` levels as one pass can.
pub fn sop_balance(
    graph: &Graph,
    depth: usize,
    kept_cuts: usize,
    forms: &mut FormCache,
    budget: Budget,
) -> Result<Vec<Patch>, Exhausted> {
    let mut mapper = Mapper {
        graph,
        forms,
        kept_cuts,
        choices: vec![None; graph.node_count()],
        expected_fanouts: graph
            .fanout_counts()
            .into_iter()
            .map(|count| count as f32)
            .collect(),
        required: vec![0; graph.node_count()],
    };
    mapper.choose(false, budget)?;
    let required_levels = graph
        .roots()
        .iter()
        .map(|root| mapper.level(root.node()).max(depth as u32));
    let required_levels = Vec::from_iter(required_levels);
    for _ in 0..AREA_RECOVERIES {
        mapper.require(&required_levels);
        mapper.choose(true, budget)?;
    }
    mapper.require(&required_levels);
    let needed = (0..graph.node_count()).filter(|&node| mapper.required[node] != u32::MAX);
    Ok(needed.filter_map(|node| mapper.patch(node)).collect())
}

impl Mapper<'_> {
    fn level(&self, node: usize) -> u32 {
        self.choices[node].as_ref().map_or(0, |choice| choice.level)
    }

    fn arrivals(&self, cut: &Cut) -> Arrivals {
        let mut arrivals = Arrivals::default();
        for (arrival, leaf) in arrivals.iter_mut().zip(cut.leaves()) {
            *arrival = self.level(leaf);
        }
        arrivals
    }

    /// Gives each gate its earliest cover or, when `recovers_area`, its cheapest that is in time.
    fn choose(&mut self, recovers_area: bool, budget: Budget) -> Result<(), Exhausted> {
        let mut cuts =
            Vec::from_iter((0..self.graph.node_count()).map(|node| vec![Cut::of_node(node)]));
        let mut unread = self.graph.fanout_counts();
        for (gate, [x, y]) in self.graph.numbered() {
            budget.check()?;
            let mut candidates =
                Vec::from_iter(self.choices[gate].as_ref().map(|choice| choice.cut));
            for x_cut in &cuts[x.node()] {
                spend(10 * cuts[y.node()].len());
                for y_cut in &cuts[y.node()] {
                    let cut =
                        (x_cut.negated_if(x.is_negated())).and(&y_cut.negated_if(y.is_negated()));
                    let is_new =
                        |cut: &Cut| !candidates.iter().any(|old| old.has_the_leaves_of(cut));
                    candidates.extend(cut.filter(is_new));
                }
            }
            let required = self.required[gate];
            let rank = |choice: &Choice| {
                let late = if recovers_area {
                    choice.level.saturating_sub(required)
                } else {
                    choice.level
                };
                (
                    late,
                    (choice.area_flow * 64.0) as u64,
                    choice.level,
                    choice.cut.leaves().count(),
                )
            };
            let priced = candidates.into_iter().map(|cut| self.priced(cut, rank));
            let mut priced = Vec::from_iter(priced);
            priced.sort_by_cached_key(rank);
            // Where one leaf lies in the logic under another, the table holds only for values that
            // can occur. A patch is proved for all.
            while let Some(cut) = priced[0].cut.corrected(self.graph, gate) {
                priced[0] = self.priced(cut, rank);
                priced.sort_by_cached_key(rank);
            }
            cuts[gate].extend(priced.iter().take(self.kept_cuts).map(|choice| choice.cut));
            self.choices[gate] = priced.into_iter().next();
            for fanin in [x.node(), y.node()] {
                unread[fanin] -= 1;
                if unread[fanin] == 0 {
                    cuts[fanin] = Vec::new();
                }
            }
        }
        Ok(())
    }

    /// The form of `cut` with the least `rank`.
    fn priced<R: Ord>(&mut self, cut: Cut, rank: impl Fn(&Choice) -> R) -> Choice {
        spend(150);
        let share = |(_, leaf): (usize, usize)| {
            Some(self.choices[leaf].as_ref()?.area_flow / self.expected_fanouts[leaf])
        };
        let (below, arrivals) = (
            cut.essential_leaves().filter_map(share).sum::<f32>(),
            self.arrivals(&cut),
        );
        let (forms, floor) = self.forms.of(cut.table, &arrivals);
        let choices = forms.iter().map(|(form, level, gates)| Choice {
            cut,
            form: form.clone(),
            level: floor + level,
            area_flow: below + *gates as f32,
        });
        choices.min_by_key(rank).expect("each cover has a form")
    }

    /// Finds the level by which each gate is needed, under the present choices.
    fn require(&mut self, required_levels: &[u32]) {
        let mut fanouts = vec![0.0; self.graph.node_count()];
        self.required.fill(u32::MAX);
        for (root, &required_level) in self.graph.roots().iter().zip(required_levels) {
            self.required[root.node()] = required_level;
            fanouts[root.node()] += 1.0;
        }
        for (gate, _) in self.graph.numbered().rev() {
            self.expected_fanouts[gate] = f32::max(
                1.0,
                (self.expected_fanouts[gate] + 2.0 * fanouts[gate]) / 3.0,
            );
            let required = self.required[gate];
            let Some(choice) = self.choices[gate].as_ref().filter(|_| required != u32::MAX) else {
                continue;
            };
            let slack = required.saturating_sub(choice.level);
            let mut required_levels = self.arrivals(&choice.cut).map(|arrival| arrival + slack);
            // An early leaf may come later still, as far as the cover stays in time.
            let leaves = Vec::from_iter(choice.cut.essential_leaves());
            for &(at, _) in (0..SPARE_LEVELS).flat_map(|_| &leaves) {
                required_levels[at] += 1;
                required_levels[at] -= u32::from(choice.form.price(&required_levels).0 > required);
            }
            for (at, leaf) in leaves {
                self.required[leaf] = self.required[leaf].min(required_levels[at]);
                fanouts[leaf] += 1.0;
            }
        }
    }

    /// `None` if the gate stays as it is.
    fn patch(&self, gate: usize) -> Option<Patch> {
        let (choice, [x, y]) = (self.choices[gate].as_ref()?, self.graph.fanins(gate)?);
        let leaves = Vec::from_iter(choice.cut.leaves());
        (leaves != [x.node(), y.node()]).then(|| {
            let mut aig = Aig::new(leaves.len());
            let root = choice.form.build(&mut aig, &self.arrivals(&choice.cut));
            Patch {
                leaves,
                tops: vec![gate],
                logic: Graph::under(&aig, &[root]),
            }
        })
    }
}
