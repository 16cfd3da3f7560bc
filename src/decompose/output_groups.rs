//! Groups of outputs on nearly the same inputs, such as the bits of a bus.
//!
//! Those have their conflicts at nearly the same points. So the members of a group are searched one
//! after another, and each starts from the points of the last.

use fastrand::Rng;
use rustc_hash::FxHashMap;

use crate::simulate::truth_table::TABLE_INPUTS;
use crate::simulate::vectors::{Point, point_from};

/// The members of a group wait for each other, so larger groups would leave threads idle.
const LARGEST_GROUP: usize = 12;
/// A circuit with few outputs gets smaller groups, so as to have this many.
const FEWEST_GROUPS: usize = 4;
/// How many of the latest groups a cone is compared with.
const GROUPS_COMPARED: usize = 32;
/// The share of their inputs that two cones must have in common.
const LIKENESS: f64 = 0.7;

/// Sorts cones, given by their gate counts and circuit inputs, into groups of similar ones.
pub fn output_groups(cones: &[(usize, &[usize])]) -> Vec<Vec<usize>> {
    let (mut wide, narrow): (Vec<usize>, _) =
        (0..cones.len()).partition(|&cone| cones[cone].1.len() > TABLE_INPUTS);
    wide.sort_by_key(|&cone| cones[cone].0);
    let longest = LARGEST_GROUP.min(wide.len() / FEWEST_GROUPS);
    let mut output_groups: Vec<Vec<usize>> =
        Vec::from_iter(narrow.into_iter().map(|cone| vec![cone]));
    let mut growing: Vec<Vec<usize>> = Vec::new();
    for cone in wide {
        let inputs = Point::from_iter(cones[cone].1.iter().copied());
        let likeness = |group: &Vec<usize>| {
            let theirs = cones[group[group.len() - 1]].1;
            let common = theirs
                .iter()
                .filter(|&&input| inputs.contains(input))
                .count();
            common as f64 / (theirs.len() + cones[cone].1.len() - common) as f64
        };
        let similar = growing
            .iter()
            .map(likeness)
            .enumerate()
            .filter(|&(_, likeness)| likeness >= LIKENESS);
        let closest = similar.max_by(|x, y| x.1.total_cmp(&y.1));
        let mut group = closest.map_or_else(Vec::new, |(place, _)| growing.remove(place));
        group.push(cone);
        if group.len() >= longest {
            output_groups.push(group);
        } else {
            growing.push(group);
        }
        if growing.len() > GROUPS_COMPARED {
            output_groups.push(growing.remove(0));
        }
    }
    output_groups.append(&mut growing);
    output_groups.sort_unstable();
    output_groups
}

/// Points that showed conflicts, on their way from one cone to the next.
#[derive(Default)]
pub struct InheritedPoints {
    /// The circuit input at each position of the points.
    pub inputs: Vec<usize>,
    pub points: Vec<Point>,
}

impl InheritedPoints {
    /// The points for a cone on these circuit `inputs`, with random values for the new ones.
    pub fn adapted_to(&self, inputs: &[usize]) -> Vec<Point> {
        let positions: FxHashMap<usize, usize> = self.inputs.iter().copied().zip(0..).collect();
        let sources = Vec::from_iter(inputs.iter().map(|input| positions.get(input).copied()));
        let mut rng = Rng::with_seed(0);
        let adapted = |point: &Point| {
            point_from(inputs.len(), |input| {
                sources[input].map_or_else(|| rng.bool(), |at| point[at])
            })
        };
        self.points.iter().map(adapted).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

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
        let inherited = InheritedPoints {
            inputs: vec![7, 3, 9],
            points: vec![point_from(3, |at| at == 0), point_from(3, |at| at > 0)],
        };
        let points = inherited.adapted_to(&[3, 5, 7]);
        let known = Vec::from_iter(points.iter().map(|point| [point[0], point[2]]));
        assert_eq!(known, [[false, true], [true, false]]);
    }
}
