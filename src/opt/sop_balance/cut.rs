//! A node as a function of at most six nodes below it.

use crate::circuit::graph::Graph;
use crate::opt::cut::{Leaves, MOST_LEAVES};
use crate::simulate::truth_table::TruthTable6;
use crate::system::budget::spend;

#[derive(Clone, Copy)]
pub struct Cut {
    leaves: Leaves,
    pub table: TruthTable6,
}

impl Cut {
    pub fn of_node(node: usize) -> Cut {
        Cut {
            leaves: Leaves::of_node(node),
            table: TruthTable6::of_input(0),
        }
    }

    pub fn leaves(&self) -> impl Iterator<Item = usize> {
        self.leaves.iter()
    }

    pub fn has_the_leaves_of(&self, other: &Cut) -> bool {
        self.leaves == other.leaves
    }

    pub fn negated_if(self, negate: bool) -> Cut {
        let table = self.table.negated_if(negate);
        Cut { table, ..self }
    }

    /// The leaves on which the function depends, each with its position.
    pub fn essential_leaves(&self) -> impl Iterator<Item = (usize, usize)> {
        let matters = |&(at, _): &(usize, usize)| !self.table.derivative(at).is_zero();
        self.leaves().enumerate().filter(matters)
    }

    /// This cut with the table that the logic of `gate` has on free leaves, if that is another.
    pub fn corrected(&self, graph: &Graph, gate: usize) -> Option<Cut> {
        let table = self.leaves.table(graph, gate)?;
        (table != self.table).then_some(Cut { table, ..*self })
    }

    /// The conjunction of two cuts, if that has few enough leaves.
    pub fn and(&self, other: &Cut) -> Option<Cut> {
        let leaves = self.leaves.union(&other.leaves, MOST_LEAVES)?;
        spend(80);
        let spread = |cut: &Cut| {
            let mut places = [0; MOST_LEAVES];
            let mut all = leaves.iter().enumerate();
            for (place, own) in places.iter_mut().zip(cut.leaves()) {
                *place = all.find(|&(_, leaf)| leaf == own).map_or(0, |(at, _)| at);
            }
            let moves = (0..cut.leaves.len())
                .rev()
                .flat_map(|input| input..places[input]);
            moves.fold(cut.table, TruthTable6::swapped)
        };
        let table = spread(self) & spread(other);
        Some(Cut { leaves, table })
    }
}
