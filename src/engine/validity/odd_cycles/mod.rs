//! XOR with don't-cares.
//!
//! Each point that matters is a parity constraint on one value of f_A and one of f_B. A partition
//! is valid exactly when no cycle of those has odd parity. Four copies of f see only the shortest
//! cycles, the squares.
//!
//! A table shows all cycles. Without one, a partition is refuted by a square, and is valid if B is
//! a single input, so that every cycle is a square, or if halves can be guessed. Others stay open.

mod graph;
mod halves;

use fastrand::Rng;

pub use self::halves::halves;
use super::by_sat;
use crate::engine::conflicts::counterexample::Counterexample;
use crate::problem::evidence::Conflict;
use crate::problem::{Operator, Partition};
use crate::support::Reduced;
use crate::system::budget::{Budget, Exhausted};

pub enum CycleCheck {
    Valid,
    Square(Counterexample),
    /// It is as short in inputs as it can be made.
    Cycle(Conflict),
    Open,
}

pub fn check_cycles(
    reduced: &Reduced,
    partition: &Partition,
    budget: Budget,
) -> Result<CycleCheck, Exhausted> {
    if let Some(tables) = &reduced.tables {
        let cycle = graph::odd_cycle(tables, partition, budget)?;
        return Ok(cycle.map_or(CycleCheck::Valid, CycleCheck::Cycle));
    }
    if let Some(square) = odd_square(reduced, partition, budget)? {
        return Ok(CycleCheck::Square(square));
    }
    let is_valid =
        partition.b().len() == 1 || halves::guessed(reduced, partition, budget)?.is_some();
    Ok(if is_valid {
        CycleCheck::Valid
    } else {
        CycleCheck::Open
    })
}

/// What four copies of f have against `partition`.
pub fn odd_square(
    reduced: &Reduced,
    partition: &Partition,
    budget: Budget,
) -> Result<Option<Counterexample>, Exhausted> {
    let rng = &mut Rng::with_seed(0);
    by_sat::counterexample(reduced, Operator::Xor, partition, u32::MAX, rng, budget)
}
