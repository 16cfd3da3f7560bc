//! The parity constraints of a table. For each value of C they are a graph, whose vertices are the
//! values of A and those of B, and whose edges are the rows that matter.

use std::collections::VecDeque;

use crate::problem::evidence::{Conflict, Flips, inputs_in_word};
use crate::problem::{Partition, Set, Sets};
use crate::simulate::truth_table::TruthTable;
use crate::simulate::vectors::point_in_row;
use crate::system::budget::{Budget, Exhausted, spend};

/// For each side, the value of its half at each of its vertices; `None` where no constraint reaches
/// it.
pub(super) type Labels = [Vec<Option<bool>>; 2];

/// A side, and the number of one of its values.
type Vertex = (usize, usize);

/// The rows in which only `inputs` may be 1. Bit i of an index is `inputs[i]`.
pub(super) fn rows_over(inputs: &[usize]) -> Vec<usize> {
    let mut rows = vec![0];
    for input in inputs {
        rows.extend_from_within(..);
        let half = rows.len() / 2;
        rows[half..].iter_mut().for_each(|row| *row |= 1 << input);
    }
    rows
}

pub(super) struct ParityGraph<'t> {
    tables: &'t Sets<TruthTable>,
    /// For each side, the bits that each of its vertices gives a row.
    vertices: [Vec<usize>; 2],
}

impl<'t> ParityGraph<'t> {
    pub fn new(tables: &'t Sets<TruthTable>, sides: [&[usize]; 2]) -> ParityGraph<'t> {
        let vertices = sides.map(rows_over);
        ParityGraph { tables, vertices }
    }

    fn value(&self, row: usize) -> Option<bool> {
        let (off, negated) = self.tables.pick(Set::Off);
        let is_on = self.tables.on().row(row);
        (is_on || off.row(row) != negated).then_some(is_on)
    }

    /// The halves where C is as in the row `shared`, or else the rows of an odd cycle.
    pub fn labels(&self, shared: usize) -> Result<Labels, Vec<usize>> {
        let sizes = self.vertices.each_ref().map(Vec::len);
        spend(4 * sizes[0] * sizes[1]);
        let row = |(side, own): Vertex, other: usize| {
            shared | self.vertices[side][own] | self.vertices[1 - side][other]
        };
        let mut labels = sizes.map(|size| vec![None; size]);
        // The vertex of the other side from which each was reached.
        let mut parents = sizes.map(|size| vec![None; size]);
        // Each component starts at 0 in B, which leaves f_B simple.
        for first in 0..sizes[1] {
            let is_constrained =
                || (0..sizes[0]).any(|other| self.value(row((1, first), other)).is_some());
            if labels[1][first].is_some() || !is_constrained() {
                continue;
            }
            labels[1][first] = Some(false);
            let mut pending = VecDeque::from([((1, first), false)]);
            while let Some((vertex @ (side, own), label)) = pending.pop_front() {
                for other in 0..sizes[1 - side] {
                    let Some(value) = self.value(row(vertex, other)) else {
                        continue;
                    };
                    match labels[1 - side][other] {
                        None => {
                            labels[1 - side][other] = Some(value != label);
                            parents[1 - side][other] = Some(own);
                            pending.push_back(((1 - side, other), value != label));
                        }
                        Some(known) if known == (value != label) => {}
                        Some(_) => {
                            let cycle = cycle_through([vertex, (1 - side, other)], &parents);
                            let next = cycle.iter().cycle().skip(1);
                            let edges = cycle.iter().zip(next);
                            return Err(edges.map(|(&from, to)| row(from, to.1)).collect());
                        }
                    }
                }
            }
        }
        Ok(labels)
    }
}

/// The vertices of the cycle that an edge between `ends` closes in the tree of `parents`.
fn cycle_through(ends: [Vertex; 2], parents: &[Vec<Option<usize>>; 2]) -> Vec<Vertex> {
    let parent = |&(side, own): &Vertex| Some((1 - side, parents[side][own]?));
    let [mut up, mut down] =
        ends.map(|end| Vec::from_iter(std::iter::successors(Some(end), parent)));
    let mut fork = None;
    while !up.is_empty() && up.last() == down.last() {
        (fork, _) = (up.pop(), down.pop());
    }
    up.extend(fork.into_iter().chain(down.into_iter().rev()));
    up
}

/// The rows of an odd cycle under `sides`, with the other inputs as in one of the `slices`.
fn cycle_in(
    tables: &Sets<TruthTable>,
    sides: [&[usize]; 2],
    slices: impl IntoIterator<Item = usize>,
) -> Option<Vec<usize>> {
    let graph = ParityGraph::new(tables, sides);
    let mut slices = slices.into_iter();
    slices.find_map(|shared| graph.labels(shared).err())
}

/// The inputs that each row of `cycle` changes on the way to the next.
fn steps(cycle: &[usize]) -> Vec<Vec<usize>> {
    let changes = cycle.iter().zip(cycle.iter().cycle().skip(1));
    let inputs = |(from, to): (&usize, &usize)| inputs_in_word(0, (from ^ to) as u64).collect();
    changes.map(inputs).collect()
}

/// A conflict that rules `partition` out, if it is invalid.
pub(super) fn odd_cycle(
    tables: &Sets<TruthTable>,
    partition: &Partition,
    budget: Budget,
) -> Result<Option<Conflict>, Exhausted> {
    budget.check()?;
    let sides = [partition.a(), partition.b()];
    let Some(mut cycle) = cycle_in(tables, sides, rows_over(partition.c())) else {
        return Ok(None);
    };
    // An input that some cycle leaves alone need not be in the conflict.
    for input in partition.on_sides([true, true]) {
        budget.check()?;
        let mut sides = Flips::sides_of_cycle(&steps(&cycle));
        let changed: usize = sides.iter().flatten().map(|at| 1 << at).sum();
        if changed >> input & 1 == 1 {
            sides
                .iter_mut()
                .for_each(|side| side.retain(|&at| at != input));
            let slices = [0, 1 << input].map(|bit| cycle[0] & !changed | bit);
            cycle = cycle_in(tables, [&sides[0], &sides[1]], slices).unwrap_or(cycle);
        }
    }
    let steps = steps(&cycle);
    Ok(Some(Conflict {
        point: point_in_row(partition.input_count(), cycle[0]).into(),
        flips: match steps.len() {
            4 => Flips::Sets(Flips::sides_of_cycle(&steps).into()),
            _ => Flips::Cycle(steps),
        },
    }))
}
