//! When a partition is invalid, as the checker states it. It shares no code with the search's statement.

use crate::problem::{Operator, Set};

/// Whether A is changed, and whether B is.
pub type Sides = [bool; 2];

const CORNERS: [Sides; 4] = [[false, false], [true, false], [false, true], [true, true]];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Change {
    /// To any values.
    Free,
    /// To values that are the same for each corner.
    Fixed,
}

/// Truth values about a point x: as clauses, or for many points at once.
pub trait Logic {
    type Value;

    /// Whether x, with the inputs of `sides` changed, is in `set`.
    fn is_in(&mut self, set: Set, sides: Sides, change: Change) -> Self::Value;
    fn both(&mut self, x: Self::Value, y: Self::Value) -> Self::Value;
    fn differ(&mut self, x: Self::Value, y: Self::Value) -> Self::Value;
}

/// True at some x exactly when the partition is invalid.
pub fn failure<L: Logic>(logic: &mut L, operator: Operator) -> L::Value {
    let (deciding, other) = match operator {
        Operator::Or => (Set::On, Set::Off),
        Operator::And => (Set::Off, Set::On),
        // Each half would stand in this sum twice. With no such x, the fixed corners give the
        // halves. With don't-cares, `failure_with_dont_cares` takes its place.
        Operator::Xor => {
            let [x, a, b, ab] = CORNERS.map(|sides| logic.is_in(Set::On, sides, Change::Fixed));
            let (with_b, without_b) = (logic.differ(x, a), logic.differ(b, ab));
            return logic.differ(with_b, without_b);
        }
    };
    // One half must decide the gate at x, and it would go on doing so when the other side changes.
    let x = logic.is_in(deciding, CORNERS[0], Change::Free);
    let [a, b] = [CORNERS[1], CORNERS[2]].map(|sides| logic.is_in(other, sides, Change::Free));
    let neither_may = logic.both(a, b);
    logic.both(x, neither_may)
}

/// Under XOR with don't-cares: if this is true at some x and changes, the partition is invalid.
pub fn failure_with_dont_cares<L: Logic>(logic: &mut L) -> L::Value {
    let mut odd = failure(logic, Operator::Xor);
    for sides in CORNERS {
        let [on, off] = [Set::On, Set::Off].map(|set| logic.is_in(set, sides, Change::Fixed));
        let matters = logic.differ(on, off);
        odd = logic.both(odd, matters);
    }
    odd
}

/// What is true of the corners of a failure, in words.
pub fn argument(operator: Operator) -> &'static str {
    match operator {
        Operator::Or => "f is 1 on the first vector, and changing only A or only B makes it 0",
        Operator::And => "f is 0 on the first vector, and changing only A or only B makes it 1",
        Operator::Xor => "the same change of A flips f under one value of B and not under another",
    }
}
