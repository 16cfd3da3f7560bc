//! The conflicts that one solver has found, and how far the checker has evaluated them.

use std::sync::Arc;

use crate::check::shows_conflicts;
use crate::problem::evidence::Conflict;
use crate::problem::{Fault, Operator, Stop};
use crate::simulate::vectors::Point;
use crate::support::Reduced;
use crate::system::budget::Budget;

#[derive(Default)]
pub struct Journal {
    entries: Vec<Conflict>,
    confirmed: usize,
}

impl Journal {
    pub fn push(&mut self, conflict: Conflict) {
        self.entries.push(conflict);
    }

    pub fn entries(&self) -> &[Conflict] {
        &self.entries
    }

    /// The vectors of the entries, the latest first.
    pub fn points(&self) -> impl Iterator<Item = &Point> {
        let runs = self
            .entries
            .chunk_by(|x, y| Arc::ptr_eq(&x.point, &y.point));
        runs.rev().map(|run| &*run[0].point)
    }

    /// Has the checker evaluate the new entries, and blames `finder` if one is false.
    pub fn confirm(
        &mut self,
        reduced: &Reduced,
        operator: Operator,
        finder: &str,
        budget: Budget,
    ) -> Result<(), Stop> {
        let fresh = &self.entries[self.confirmed..];
        if !fresh.is_empty()
            && !shows_conflicts(&reduced.cone, &reduced.support, operator, fresh, budget)?
        {
            let cause = "it found a conflict that its input vector does not show";
            return Err(Fault::wrong(finder, cause.into()).into());
        }
        self.confirmed = self.entries.len();
        Ok(())
    }
}
