//! When a partition is invalid, as the search states it. The checker has its own statement.
//!
//! Take a point x, and change it on A alone, on B alone, or on both. These are the corners.
//!
//! | operator | the partition is invalid exactly when, for some x and changes |
//! | --- | --- |
//! | OR | x is on, and the two corners beside it are off |
//! | AND | x is off, and the two corners beside it are on |
//! | XOR | an odd number of the four corners are on |
//!
//! With don't-cares, XOR also needs all four corners to matter. Such a square still refutes a
//! partition, but so may a longer cycle: see `engine/validity/odd_cycles`.

use super::operator::Operator;
use super::specification::Set;

#[derive(Clone, Copy)]
pub struct Corner {
    /// Whether it may differ from x on A, and on B.
    pub changed: [bool; 2],
    /// The set that it is looked up in.
    pub set: Set,
}

#[derive(Clone, Copy)]
pub struct Condition {
    /// The set in which x is looked up.
    pub centre: Set,
    /// That of the other corners.
    pub around: Set,
    /// Whether the corners are added modulo 2. If some changes then refute a partition, so does
    /// setting A and B to any constants.
    pub is_parity: bool,
}

impl Condition {
    pub fn of(operator: Operator) -> Condition {
        let (centre, around) = match operator {
            Operator::Or => (Set::On, Set::Off),
            Operator::And => (Set::Off, Set::On),
            Operator::Xor => (Set::On, Set::On),
        };
        Condition {
            centre,
            around,
            is_parity: operator == Operator::Xor,
        }
    }

    /// x comes first.
    pub fn corners(self) -> impl ExactSizeIterator<Item = Corner> {
        (0..3 + usize::from(self.is_parity)).map(move |at| Corner {
            changed: [at & 1 != 0, at & 2 != 0],
            set: if at == 0 { self.centre } else { self.around },
        })
    }

    /// The signals that all hold on a refutation, given whether each corner is in its set.
    pub fn conjuncts<V>(self, members: Vec<V>, mut xor: impl FnMut(V, V) -> V) -> Vec<V> {
        if !self.is_parity {
            return members;
        }
        let [x, a, b, both] = members.try_into().ok().expect("there are four corners");
        let halves = (xor(x, a), xor(b, both));
        vec![xor(halves.0, halves.1)]
    }
}
