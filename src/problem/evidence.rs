//! Input vectors that show a fact about a function. Their inputs are positions in its support.
//!
//! Nothing here is to be believed before the checker has evaluated it.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::specification::Specification;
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
    /// Under XOR with don't-cares: steps that flip inputs of P and of Q in turn, and lead back to x.
    /// All the points on the way matter, and an odd number of them are on.
    Cycle(Vec<Vec<usize>>),
}

impl Flips {
    /// The P and Q of a cycle.
    pub fn sides_of_cycle(steps: &[Vec<usize>]) -> [Vec<usize>; 2] {
        [0, 1].map(|side| {
            let inputs = steps.iter().skip(side).step_by(2).flatten().copied();
            BTreeSet::from_iter(inputs).into_iter().collect()
        })
    }
}

/// How the sets of a cone with don't-cares come down to its support. Its inputs are those of the cone.
///
/// A vector of the support is in a set if some values of the other inputs put it there.
#[derive(Clone, Debug)]
pub struct Projection {
    /// The sets as the circuit has them.
    pub whole: Specification,
    /// For the on-set and the off-set, values of the other inputs of which one always serves.
    pub fillings: [Vec<Point>; 2],
    /// The output's own logic, which gives the don't-cares values too. Halves may be guessed from it.
    pub output: Specification,
}

impl Conflict {
    pub fn of_sets(point: Point, sets: [Vec<usize>; 2]) -> Conflict {
        Conflict {
            point: point.into(),
            flips: Flips::Sets(sets.into()),
        }
    }

    /// Its P and Q, unless it packs several.
    pub fn sets(&self) -> Option<[Vec<usize>; 2]> {
        match &self.flips {
            Flips::Sets(sets) => Some((**sets).clone()),
            Flips::Cycle(steps) => Some(Flips::sides_of_cycle(steps)),
            Flips::Star { .. } | Flips::Clique(_) => None,
        }
    }

    pub fn is_cycle(&self) -> bool {
        matches!(self.flips, Flips::Cycle(_))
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
