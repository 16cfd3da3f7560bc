//! The matching bound on |A| + |B|.
//!
//! Put the inputs allowed in A on the left and those allowed in B on the right, and join two
//! when they conflict or are the same input. A partition is an independent set of this bipartite
//! graph, so by König's theorem the largest has the graph's size minus a maximum matching.

use fixedbitset::FixedBitSet;

use crate::engine::conflicts::graph::{ConflictGraph, Sides};
use crate::simulate::vectors::USIZE_BITS;

const UNMATCHED: u32 = u32::MAX;

/// For each side, every input's partner on the other side.
#[derive(Clone)]
pub struct Matching([Vec<u32>; 2]);

fn first_common(x: &FixedBitSet, y: &FixedBitSet) -> Option<usize> {
    let words = x.as_slice().iter().zip(y.as_slice()).map(|(x, y)| x & y);
    let (index, word) = words.enumerate().find(|&(_, word)| word != 0)?;
    Some(USIZE_BITS * index + word.trailing_zeros() as usize)
}

/// Takes the members of `row` out of `unvisited` and hands each to `visit`.
fn visit_fresh(row: &FixedBitSet, unvisited: &mut FixedBitSet, mut visit: impl FnMut(usize)) {
    for (index, (&row, unvisited)) in row
        .as_slice()
        .iter()
        .zip(unvisited.as_mut_slice())
        .enumerate()
    {
        let mut fresh = row & *unvisited;
        *unvisited &= !row;
        while fresh != 0 {
            visit(USIZE_BITS * index + fresh.trailing_zeros() as usize);
            fresh &= fresh - 1;
        }
    }
}

impl Matching {
    /// Every input matched with itself.
    pub fn identity(inputs: usize) -> Matching {
        let partners: Vec<u32> = (0..inputs as u32).collect();
        Matching([partners.clone(), partners])
    }

    /// Makes this a maximum matching among `allowed`, keeping what it can, and returns its size.
    pub fn maximise(&mut self, conflicts: &ConflictGraph, allowed: &Sides) -> usize {
        let [lefts, rights] = &mut self.0;
        let mut free_rights = allowed[1].clone();
        for (left, right) in lefts
            .iter_mut()
            .enumerate()
            .filter(|(_, right)| **right != UNMATCHED)
        {
            if allowed[0][left] && allowed[1][*right as usize] {
                free_rights.remove(*right as usize);
            } else {
                rights[*right as usize] = UNMATCHED;
                *right = UNMATCHED;
            }
        }
        // What a failed search visited leads to no free input, so later searches skip it too.
        let mut hopeful = allowed[1].clone();
        let mut unvisited = hopeful.clone();
        let mut queue = Vec::new();
        let mut came_from = vec![0u32; lefts.len()];
        'starts: for start in allowed[0].ones() {
            if lefts[start] != UNMATCHED {
                continue;
            }
            unvisited.clone_from(&hopeful);
            queue.clear();
            queue.push(start as u32);
            let mut next = 0;
            while let Some(&(mut left)) = queue.get(next) {
                next += 1;
                let row = conflicts.row(left as usize);
                if let Some(end) = first_common(row, &free_rights) {
                    free_rights.remove(end);
                    let mut right = end as u32;
                    loop {
                        rights[right as usize] = left;
                        right = std::mem::replace(&mut lefts[left as usize], right);
                        if right == UNMATCHED {
                            continue 'starts;
                        }
                        left = came_from[right as usize];
                    }
                }
                visit_fresh(row, &mut unvisited, |right| {
                    came_from[right] = left;
                    queue.push(rights[right]);
                });
            }
            hopeful.clone_from(&unvisited);
        }
        allowed[1].count_ones(..) - free_rights.count_ones(..)
    }

    /// Of the largest independent sets, the one with the fewest inputs on `side`.
    ///
    /// The matching must be maximum among `allowed`.
    pub fn independent_set(
        &self,
        conflicts: &ConflictGraph,
        allowed: &Sides,
        side: usize,
    ) -> Sides {
        let mut set = allowed.clone();
        set[side].clear();
        let mut stack: Vec<usize> = allowed[side]
            .ones()
            .filter(|&input| self.0[side][input] == UNMATCHED)
            .collect();
        while let Some(input) = stack.pop() {
            set[side].insert(input);
            visit_fresh(conflicts.row(input), &mut set[1 - side], |other| {
                stack.push(self.0[1 - side][other] as usize);
            });
        }
        set
    }
}
