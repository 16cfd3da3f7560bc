//! The halves f_A and f_B of a partition.
//!
//! Cheap constructions come first, smallest first, and some of them may be wrong: SAT decides.
//! `docs/halves.md` says why the last resort of each operator always works.

mod conjunction;
mod cover;
mod interpolant;
mod or;
mod proof;
mod replay;
mod samples;
#[cfg(test)]
mod tests;
mod view;
mod workbench;
mod xor;

use self::workbench::Workbench;
use crate::engine::support::Reduced;
use crate::problem::{Halves, Operator, Partition};
use crate::system::deadline::Deadline;

/// `None` if time or memory runs out. `partition` must be valid for `reduced`.
pub fn build_halves(
    reduced: &Reduced,
    operator: Operator,
    partition: &Partition,
    deadline: Deadline,
) -> Option<Halves> {
    let mut bench = Workbench::new(reduced, operator, partition, deadline);
    // What was proved before time ran out is still good.
    let _ = if operator == Operator::Xor {
        xor::construct(&mut bench)
    } else {
        or::construct(&mut bench)
    };
    bench.into_best()
}
