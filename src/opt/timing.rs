//! The arrival levels of some logic's inputs and the required levels of its roots, and the score
//! that follows.

use crate::circuit::graph::Graph;

#[derive(Clone)]
pub struct Timing {
    /// The level of each input.
    pub arrivals: Vec<u32>,
    /// The level that each root should keep to. One that is later never gets later still.
    pub required_levels: Vec<u32>,
    /// How many gates it is worth to make one late root a level earlier.
    pub price: u64,
}

impl Timing {
    /// The price of a level that no saving of gates makes up for.
    pub const PRICELESS: u64 = u32::MAX as u64;

    /// For a whole circuit, which no saving may make deeper than `depth`.
    pub fn within(graph: &Graph, depth: usize) -> Timing {
        Timing {
            arrivals: vec![0; graph.input_count()],
            required_levels: vec![depth as u32; graph.roots().len()],
            price: Timing::PRICELESS,
        }
    }

    /// Less is better.
    pub fn score(&self, gates: usize, root_levels: impl Iterator<Item = u32>) -> u64 {
        let delays = root_levels.zip(&self.required_levels);
        let delay =
            delays.map(|(level, &required_level)| u64::from(level.saturating_sub(required_level)));
        gates as u64 + self.price.saturating_mul(delay.sum())
    }

    /// Whether `new` is as good as `old`, and makes no root late or later.
    pub fn allows(&self, old: &Graph, new: &Graph) -> bool {
        let limits = self
            .root_levels(old)
            .zip(&self.required_levels)
            .map(|(level, &required_level)| level.max(required_level));
        let is_in_time = self
            .root_levels(new)
            .zip(limits)
            .all(|(level, limit)| level <= limit);
        is_in_time && self.score_of(new) <= self.score_of(old)
    }

    fn root_levels(&self, graph: &Graph) -> impl Iterator<Item = u32> {
        let levels = graph.levels_with(|input| self.arrivals[input]);
        graph.roots().iter().map(move |root| levels[root.node()])
    }

    pub fn score_of(&self, graph: &Graph) -> u64 {
        self.score(graph.gates().len(), self.root_levels(graph))
    }
}
