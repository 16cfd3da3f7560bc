//! Groups of outputs on nearly the same inputs, such as the bits of a bus.
//!
//! Those have their conflicts at nearly the same points. So the members of a group are searched one
//! after another, and each starts from the points of the last.

use std::collections::VecDeque;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use crate::pattern_search::start_points::InheritedBatch;
use crate::simulate::patterns::Patterns;
use crate::simulate::truth_table::TABLE_INPUTS;
use crate::simulate::vectors::{Block, LANES, Point, side_by_side};

/// The members of a group wait for each other, so larger groups would leave threads idle.
const LARGEST_GROUP: usize = 32;
/// A circuit with few outputs gets smaller groups, so as to have this many.
const FEWEST_GROUPS: usize = 4;
/// A cone is compared with so many of the next smaller ones, and of the next larger.
const REACH: usize = 256;
/// Inputs are compared by their numbers modulo this, so that a comparison takes a fixed time.
const SIGNATURE_BITS: usize = 2048;
/// Two buses may alternate in a group, so a cone inherits from more than its last member.
const REMEMBERED_MEMBERS: usize = 2;
/// The share of their inputs that two cones must have in common.
const LIKENESS: f64 = 0.5;

/// Sorts cones, given by their gate counts and circuit inputs, into groups of similar ones.
///
/// A group starts with the smallest cone that is left, and goes on to the one most like its last.
pub fn output_groups(cones: &[(usize, &[usize])]) -> Vec<Vec<usize>> {
    let (mut wide, narrow): (Vec<usize>, _) =
        (0..cones.len()).partition(|&cone| cones[cone].1.len() > TABLE_INPUTS);
    wide.sort_by_key(|&cone| cones[cone].0);
    let longest = LARGEST_GROUP.min(wide.len() / FEWEST_GROUPS);
    let mut output_groups = Vec::from_iter(narrow.into_iter().map(|cone| vec![cone]));
    let mut left = VecDeque::from_iter(wide.into_iter().map(|cone| {
        let mut signature = FixedBitSet::with_capacity(SIGNATURE_BITS);
        signature.extend(cones[cone].1.iter().map(|input| input % SIGNATURE_BITS));
        (cone, signature)
    }));
    while let Some((first, mut last)) = left.pop_front() {
        let (mut group, mut place) = (vec![first], 0usize);
        while group.len() < longest {
            let likeness = |at: usize| {
                let other = &left[at].1;
                last.intersection_count(other) as f64 / last.union_count(other) as f64
            };
            let near = place.saturating_sub(REACH)..left.len().min(place + REACH);
            let similar = near
                .map(|at| (at, likeness(at)))
                .filter(|(_, likeness)| *likeness >= LIKENESS);
            let closest = similar.min_by(|x, y| y.1.total_cmp(&x.1));
            let Some((at, (cone, signature))) =
                closest.and_then(|(at, _)| Some((at, left.remove(at)?)))
            else {
                break;
            };
            group.push(cone);
            (place, last) = (at, signature);
        }
        output_groups.push(group);
    }
    output_groups.sort_unstable();
    output_groups
}

/// Points that showed conflicts in one cone.
struct Points {
    batches: Vec<Vec<Block>>,
    /// For each circuit input of its support, the place in a batch, and whether the support before
    /// lacked it.
    inputs: FxHashMap<usize, (usize, bool)>,
}

/// Those of the last members of a group, the latest first.
#[derive(Default)]
pub struct InheritedPoints(Vec<Points>);

impl InheritedPoints {
    /// Takes the `points` of a cone whose support is these circuit `inputs`.
    pub fn add(&mut self, inputs: &[usize], points: &[Point]) {
        if points.is_empty() {
            return;
        }
        let batches = points.chunks(LANES).map(side_by_side).collect();
        let is_new = |input| {
            self.0
                .first()
                .is_some_and(|last| !last.inputs.contains_key(input))
        };
        let places = inputs
            .iter()
            .zip(0..)
            .map(|(input, at)| (*input, (at, is_new(input))));
        let inputs = places.collect();
        self.0.insert(0, Points { batches, inputs });
        self.0.truncate(REMEMBERED_MEMBERS);
    }

    /// The points for a cone on these circuit `inputs`.
    ///
    /// Its new inputs have to be guessed. So do those that were new in the earlier cone, as they may
    /// play another part now: the operands of a sum bit only pass on the carry to the next.
    pub fn adapted_to(&self, inputs: &[usize]) -> Vec<InheritedBatch> {
        let (mut patterns, mut adapted) =
            (Patterns::new(inputs.len()), Vec::<InheritedBatch>::new());
        for earlier in &self.0 {
            // Without a guess, the latest points have served the very same inputs.
            if adapted.first().is_some_and(|latest| !latest.has_guesses()) {
                break;
            }
            let sources = Vec::from_iter(inputs.iter().map(|input| earlier.inputs.get(input)));
            for batch in &earlier.batches {
                let values = |source: &Option<&(usize, bool)>| {
                    source.map_or_else(|| patterns.uniform(), |&(at, _)| batch[at])
                };
                adapted.push(InheritedBatch {
                    vectors: sources.iter().map(values).collect(),
                    is_guessed: Vec::from_iter(
                        sources
                            .iter()
                            .map(|source| source.is_none_or(|&(_, was_new)| was_new)),
                    ),
                });
            }
        }
        adapted
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simulate::vectors::point_from;

    #[test]
    fn the_bits_of_two_buses_form_groups_of_their_own() {
        // Each bit reads one input more than the last, and the buses alternate.
        let inputs = Vec::from_iter((0..24).map(|cone| {
            let first = 100 * (cone % 2);
            Vec::from_iter(first..first + 20 + cone / 2)
        }));
        let mut cones = Vec::from_iter(inputs.iter().map(|inputs| (inputs.len(), &inputs[..])));
        cones.push((1, &[0, 1]));
        let group = |first: usize| Vec::from_iter((first..first + 12).step_by(2));
        assert_eq!(
            output_groups(&cones),
            [group(0), group(1), group(12), group(13), vec![24]]
        );
    }

    #[test]
    fn the_next_cone_gets_each_value_at_its_own_position() {
        let mut inherited = InheritedPoints::default();
        let [first, second] = [10, 11].map(|least| Vec::from_iter(least..least + 20));
        for inputs in [&first, &second] {
            let points = [0, 1].map(|parity| point_from(20, |at| inputs[at] % 2 == parity));
            inherited.add(inputs, &points);
        }
        // Input 5 is in neither support, 30 was new in the second, and 10 is in the first alone.
        let batches = inherited.adapted_to(&[13, 5, 12, 30, 10]);
        let guesses = Vec::from_iter(batches.iter().map(|batch| &batch.is_guessed[..]));
        assert_eq!(
            guesses,
            [
                [false, true, false, true, true],
                [false, true, false, true, false]
            ]
        );
        for batch in &batches {
            let known = [0, 1].map(|lane| [0, 2].map(|at| batch.vectors[at].lane(lane)));
            assert_eq!(known, [[false, true], [true, false]]);
        }
    }
}
