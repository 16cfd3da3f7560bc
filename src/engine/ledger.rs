//! The conflicts of one operator, each with the vector that shows it.
//!
//! The graph grows only by a [`Conflict`], and is handed out as true only when the checker has
//! evaluated every one. So a fault in a simulator, a table or a SAT model gives no lower bound.

use super::NAME;
use super::conflicts::Conflicts;
use super::journal::Journal;
use super::support::Reduced;
use crate::problem::evidence::{Conflict, Flips, inputs_in_word};
use crate::problem::{Operator, Stop};
use crate::system::deadline::Deadline;

pub struct Ledger {
    operator: Operator,
    graph: Conflicts,
    journal: Journal,
}

impl Ledger {
    pub fn new(inputs: usize, operator: Operator) -> Ledger {
        Ledger {
            operator,
            graph: Conflicts::new(inputs),
            journal: Journal::default(),
        }
    }

    pub fn operator(&self) -> Operator {
        self.operator
    }

    pub fn enter(&mut self, conflict: Conflict) {
        match &conflict.flips {
            Flips::Sets(sets) => self.graph.add(&sets[0], &sets[1]),
            &Flips::Star {
                centre,
                first,
                leaves,
            } => {
                inputs_in_word(first, leaves).for_each(|leaf| self.graph.add_pair(centre, leaf));
            }
            Flips::Clique(members) => self.graph.add_clique(members),
        }
        self.journal.push(conflict);
    }

    pub fn forget_subsumed(&mut self) {
        self.graph.forget_subsumed();
    }

    /// Good for choosing where to look next, and for nothing that a result rests on.
    pub fn unconfirmed(&self) -> &Conflicts {
        &self.graph
    }

    pub fn confirmed(&mut self, reduced: &Reduced, deadline: Deadline) -> Result<&Conflicts, Stop> {
        self.journal
            .confirm(reduced, self.operator, NAME, deadline)?;
        Ok(&self.graph)
    }
}
