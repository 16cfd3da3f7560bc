//! XOR with don't-cares, on every input vector.
//!
//! Each row that matters is a parity constraint f_A(a,c) ⊕ f_B(b,c) = f. They are solved by union
//! and find.

use super::exhaustive::Rows;
use crate::problem::Partition;

/// Up to this support, the equations are solved.
pub const MOST_INPUTS: usize = 20;

/// Unknowns, each equal to its parent or to the negation of that.
struct Forest(Vec<(u32, bool)>);

impl Forest {
    fn root(&mut self, mut unknown: usize) -> (usize, bool) {
        let mut negated = false;
        loop {
            let (parent, first) = self.0[unknown];
            if parent as usize == unknown {
                return (unknown, negated);
            }
            let (grandparent, second) = self.0[parent as usize];
            self.0[unknown] = (grandparent, first != second);
            (unknown, negated) = (grandparent as usize, negated != (first != second));
        }
    }
}

/// Rows that matter and whose equations contradict each other; `None` if the partition is valid.
pub fn contradiction(rows: &Rows, partition: &Partition) -> Option<Vec<usize>> {
    let count = 1 << partition.input_count();
    let [a, b] =
        [partition.a(), partition.b()].map(|side| side.iter().map(|at| 1 << at).sum::<usize>());
    // f_A has an unknown for each row without B, and f_B one for each row without A.
    let unknowns = |row: usize| [row & !b, count + (row & !a)];
    let mut forest = Forest((0..2 * count as u32).map(|own| (own, false)).collect());
    let mut joining = Vec::new();
    for (row, value) in (0..count).filter_map(|row| Some((row, rows.value(row)?))) {
        let [(x, x_negated), (y, y_negated)] = unknowns(row).map(|unknown| forest.root(unknown));
        let differ = value ^ x_negated ^ y_negated;
        if x != y {
            forest.0[x] = (y as u32, differ);
            joining.push(row);
        } else if differ {
            joining.retain(|other| (other ^ row) & !(a | b) == 0);
            joining.push(row);
            return Some(only_cycle(&joining, unknowns, 2 * count));
        }
    }
    None
}

/// What is left of `rows` once those with an unknown of their own are gone, again and again.
fn only_cycle(rows: &[usize], unknowns: impl Fn(usize) -> [usize; 2], count: usize) -> Vec<usize> {
    // For each unknown, how many rows have it, and the XOR of their places.
    let mut uses = vec![(0u32, 0); count];
    for (place, &row) in rows.iter().enumerate() {
        for unknown in unknowns(row) {
            uses[unknown] = (uses[unknown].0 + 1, uses[unknown].1 ^ place);
        }
    }
    let mut is_left = vec![true; rows.len()];
    let mut pending = Vec::from_iter(rows.iter().flat_map(|&row| unknowns(row)));
    while let Some(unknown) = pending.pop() {
        if let (1, place) = uses[unknown] {
            is_left[place] = false;
            for end in unknowns(rows[place]) {
                uses[end] = (uses[end].0 - 1, uses[end].1 ^ place);
                pending.push(end);
            }
        }
    }
    let left = rows.iter().zip(is_left).filter(|&(_, is_left)| is_left);
    left.map(|(&row, _)| row).collect()
}
