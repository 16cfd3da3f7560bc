//! Where earlier searches found something. These points only say where to look, so none is checked.

use crate::simulate::vectors::{Block, LANES, Point, point_in_lane};

/// The batches with which every search begins.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Opening {
    Inherited,
    Random,
}

/// Vectors that were productive for a similar function, such as the last bit of the same bus.
#[derive(Clone)]
pub struct InheritedBatch {
    pub vectors: Vec<Block>,
    /// For each input, whether its values are a guess.
    pub is_guessed: Vec<bool>,
}

impl InheritedBatch {
    pub fn has_guesses(&self) -> bool {
        self.is_guessed.contains(&true)
    }
}

#[derive(Clone, Default)]
pub struct StartPoints {
    /// The vectors of the sensitiser that found most, and how much that was.
    pub best_sensitised: Option<(Vec<Block>, usize)>,
    /// For each [`Opening`] its vectors, and for each input the lanes in which it flips the function.
    pub openings: [Option<[Vec<Block>; 2]>; 2],
    pub inherited: Vec<InheritedBatch>,
    /// So that a search that is taken up again does not draw the same vectors.
    pub seed: u64,
}

impl StartPoints {
    /// The sensitiser's best vectors, or else those that were inherited whole and so spared it.
    ///
    /// Few of them are needed for one bit of a word, but the next bit needs others.
    pub fn spare_points(&self) -> impl Iterator<Item = Point> {
        let whole = (self.inherited.first()).filter(|batch| !batch.has_guesses());
        let sensitised = self.best_sensitised.as_ref().map(|(vectors, _)| vectors);
        let vectors = sensitised.or(whole.map(|batch| &batch.vectors));
        (vectors.into_iter())
            .flat_map(|vectors| (0..LANES).rev().map(|lane| point_in_lane(vectors, lane)))
    }

    pub fn restricted_to(&self, support: &[usize]) -> StartPoints {
        let kept = |all: &Vec<Block>| support.iter().map(|&input| all[input]).collect();
        StartPoints {
            best_sensitised: self
                .best_sensitised
                .as_ref()
                .map(|(vectors, _)| (kept(vectors), 0)),
            openings: self
                .openings
                .each_ref()
                .map(|opening| Some(opening.as_ref()?.each_ref().map(kept))),
            inherited: Vec::from_iter(self.inherited.iter().map(|batch| InheritedBatch {
                vectors: kept(&batch.vectors),
                is_guessed: Vec::from_iter(support.iter().map(|&input| batch.is_guessed[input])),
            })),
            seed: self.seed,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sensitised_vectors_stay_spare_until_an_input_has_to_be_guessed() {
        let first_spare = |start_points: &StartPoints| Some(start_points.spare_points().next()?[0]);
        let mut start_points = StartPoints::default();
        start_points.inherited.push(InheritedBatch {
            vectors: vec![Block::ZERO],
            is_guessed: vec![false],
        });
        assert_eq!(first_spare(&start_points), Some(false));
        start_points.inherited[0].is_guessed[0] = true;
        assert_eq!(first_spare(&start_points), None);
        start_points.best_sensitised = Some((vec![Block::splat(true)], 1));
        assert_eq!(first_spare(&start_points), Some(true));
    }
}
