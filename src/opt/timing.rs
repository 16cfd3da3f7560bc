//! The arrival levels of some logic's inputs and the required levels of its roots, and the score
//! that follows.

use fastrand::Rng;

use super::basis::Basis;
use super::cells::Cells;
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

    /// No circuit that fits in memory is deeper, and sums of such levels do not overflow.
    const HIGHEST_LEVEL: usize = 1 << 30;

    /// For a whole circuit, which no saving may make deeper than `depth`.
    pub fn within(graph: &Graph, depth: usize) -> Timing {
        Timing {
            arrivals: vec![0; graph.input_count()],
            required_levels: vec![depth.min(Timing::HIGHEST_LEVEL) as u32; graph.roots().len()],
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

    /// Whether `new` makes no root late, or later than in `old`.
    pub fn allows(&self, old: &impl Cells, new: &impl Cells) -> bool {
        let limits = self.root_levels(old).zip(&self.required_levels);
        let limits = limits.map(|(level, &required_level)| level.max(required_level));
        (self.root_levels(new).zip(limits)).all(|(level, limit)| level <= limit)
    }

    pub fn root_levels(&self, cells: &impl Cells) -> impl Iterator<Item = u32> {
        let levels = cells.cell_levels(&self.arrivals);
        (cells.graph().roots().iter()).map(move |root| levels[root.node()])
    }

    pub fn score_of(&self, graph: &Graph, basis: Basis) -> u64 {
        self.score(basis.gates_of(graph), self.root_levels(graph))
    }

    /// A level for each node, above those of its fanins, under which no root is late, or later.
    ///
    /// The slack of each path is spread over its gates, so that logic can get deeper anywhere.
    pub fn schedule(&self, cells: &impl Cells, rng: &mut Rng) -> Vec<u32> {
        let mut levels = cells.cell_levels(&self.arrivals);
        let limits = self.limits(cells, |root, required| required.max(levels[root]));
        for (node, &(highest, above)) in limits.iter().enumerate() {
            if let Some(earliest) = cells.operands(node).map(|it| 1 + levels[it]).max() {
                levels[node] = earliest + (highest - earliest + rng.u32(..=above)) / (above + 1);
            }
        }
        levels
    }

    /// For each node, the highest level at which each root can be at `latest(root, required)`, and
    /// the most cells above it.
    pub fn limits(
        &self,
        cells: &impl Cells,
        latest: impl Fn(usize, u32) -> u32,
    ) -> Vec<(u32, u32)> {
        let mut limits = vec![(u32::MAX, 0); cells.graph().node_count()];
        for (root, &required) in cells.graph().roots().iter().zip(&self.required_levels) {
            let (highest, _) = &mut limits[root.node()];
            *highest = latest(root.node(), required).min(*highest);
        }
        for node in (0..limits.len()).rev() {
            let (highest, above) = limits[node];
            for operand in cells.operands(node) {
                let limit = &mut limits[operand];
                *limit = (
                    limit.0.min(highest.saturating_sub(1)),
                    limit.1.max(above + 1),
                );
            }
        }
        limits
    }
}
