//! Where earlier searches found something. These points only say where to look, so none is checked.

use crate::simulate::vectors::{Block, LANES, Point, point_from, point_in_lane};

/// The batches with which every search begins.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Opening {
    Inherited,
    Random,
}

#[derive(Clone, Default)]
pub struct StartPoints {
    /// The vectors of the sensitiser that found most, and how much that was.
    pub best_sensitised: Option<(Vec<Block>, usize)>,
    /// For each [`Opening`] its vectors, and for each input the lanes in which it flips the function.
    pub openings: [Option<[Vec<Block>; 2]>; 2],
    /// Points that were productive for a similar function.
    pub inherited: Vec<Point>,
    /// So that a search that is taken up again does not draw the same vectors.
    pub seed: u64,
}

pub fn restrict(point: &Point, support: &[usize]) -> Point {
    point_from(support.len(), |input| point[support[input]])
}

impl StartPoints {
    /// The points that are worth handing on.
    pub fn points(&self) -> impl Iterator<Item = Point> {
        let sensitised = self
            .best_sensitised
            .iter()
            .flat_map(|(vectors, _)| (0..LANES).map(|lane| point_in_lane(vectors, lane)));
        sensitised.chain(self.inherited.iter().rev().cloned())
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
            inherited: self
                .inherited
                .iter()
                .map(|point| restrict(point, support))
                .collect(),
            seed: self.seed,
        }
    }
}
