//! A counterexample to a candidate partition.

use crate::problem::Partition;
use crate::problem::evidence::Conflict;
use crate::simulate::vectors::Point;

/// A point x and flips P and Q that no partition with P ⊆ A and Q ⊆ B survives.
///
/// With x ⊕ P, x ⊕ Q and x ⊕ P ⊕ Q as its other corners, x meets the
/// [`Condition`](crate::problem::Condition).
pub struct Counterexample {
    pub point: Point,
    pub flips: [Vec<usize>; 2],
}

impl Counterexample {
    /// From x, and a point that differs from it on the flips of both sides.
    pub fn between(
        partition: &Partition,
        point: Point,
        other: impl Fn(usize) -> bool,
    ) -> Counterexample {
        let flips = [partition.a(), partition.b()].map(|side| {
            side.iter()
                .copied()
                .filter(|&input| point[input] != other(input))
                .collect()
        });
        Counterexample { point, flips }
    }

    pub fn conflict(&self) -> Conflict {
        Conflict::of_sets(self.point.clone(), self.flips.clone())
    }
}
