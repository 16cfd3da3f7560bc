//! Input vectors that show a fact about a function. Their inputs are positions in its support.
//!
//! Nothing here is to be believed before the checker has evaluated it.

use std::sync::Arc;

use crate::simulate::vectors::Point;

/// For each input of a support, a vector in which flipping that input flips the function.
#[derive(Clone, Debug, Default)]
pub struct Witnesses {
    /// One vector often serves many inputs.
    pub points: Vec<Point>,
    /// For each input, its place in `points`.
    pub places: Vec<usize>,
}

/// A vector x, and sets P and Q such that no valid partition has P ⊆ A and Q ⊆ B, or the reverse.
///
/// With x ⊕ P and x ⊕ Q as the corners beside it, x meets the [`Condition`](super::Condition).
#[derive(Clone, Debug)]
pub struct Conflict {
    pub point: Arc<Point>,
    pub flips: Flips,
}

/// The Ps and Qs of one vector. A function can have millions of pairs, so those are packed.
#[derive(Clone, Debug)]
pub enum Flips {
    Sets(Box<[Vec<usize>; 2]>),
    /// `centre` against the input `first + i`, for each bit i of `leaves`.
    Star {
        centre: usize,
        first: usize,
        leaves: u64,
    },
    /// Each of these inputs against each other, under OR or AND.
    Clique(Vec<usize>),
}

impl Conflict {
    pub fn of_sets(point: Point, sets: [Vec<usize>; 2]) -> Conflict {
        Conflict {
            point: point.into(),
            flips: Flips::Sets(sets.into()),
        }
    }
}

/// `first + i` for each bit i of `word`.
pub fn inputs_in_word(first: usize, mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros() as usize)?;
        word &= word - 1;
        Some(first + bit)
    })
}
