//! Logic as cells that each read a few nodes: its gates, or its look-up tables.

use crate::circuit::aig::Lit;
use crate::circuit::graph::Graph;

pub trait Cells {
    fn graph(&self) -> &Graph;

    /// The nodes that the cell at `node` reads; none if there is no cell.
    fn operands(&self, node: usize) -> impl Iterator<Item = usize>;

    /// The level of each cell, where the inputs have these `arrivals`.
    fn cell_levels(&self, arrivals: &[u32]) -> Vec<u32> {
        let mut levels = [&[0], arrivals].concat();
        for node in levels.len()..self.graph().node_count() {
            let above = self.operands(node).map(|operand| 1 + levels[operand]);
            levels.push(above.max().unwrap_or(0));
        }
        levels
    }
}

impl Cells for Graph {
    fn graph(&self) -> &Graph {
        self
    }

    fn operands(&self, node: usize) -> impl Iterator<Item = usize> {
        self.fanins(node).into_iter().flatten().map(Lit::node)
    }
}
