//! XOR with don't-cares. Each cared-for row is a parity constraint on one value of f_A and one of
//! f_B, and a partition is valid exactly when no cycle of those has odd parity.

use super::interval::{Inputs, Interval};
use crate::problem::evidence::inputs_in_word;
use crate::simulate::truth_table::TruthTable;
use crate::system::budget::spend;

/// A union-find over the values of f_A, at 2 × row with B cleared, and those of f_B, at the odd places.
pub struct ParityConstraints {
    /// Twice the parent, plus one if the two values differ.
    links: Vec<u32>,
    sides: [Inputs; 2],
}

fn cared_rows(interval: &Interval) -> impl Iterator<Item = usize> {
    let words = interval
        .on
        .words()
        .iter()
        .zip(interval.off.words())
        .enumerate();
    let rows = words.flat_map(|(at, (on, off))| inputs_in_word(64 * at, on | off));
    rows.take_while(|row| row >> interval.inputs == 0)
}

impl ParityConstraints {
    /// `None` if the partition is invalid.
    pub fn of(interval: &Interval, sides: [Inputs; 2]) -> Option<ParityConstraints> {
        spend(50 + (1 << interval.inputs) / 2);
        let links = (0..2 << interval.inputs).map(|place| 2 * place).collect();
        let mut constraints = ParityConstraints { links, sides };
        for row in cared_rows(interval) {
            spend(10);
            let [x, y] = constraints.places(row).map(|place| constraints.root(place));
            let differ = (x ^ y) & 1 ^ u32::from(interval.on.row(row));
            // The first value of f_B is the root, so that f_A comes out as a cofactor where it can.
            let mut roots = [x / 2, y / 2];
            roots.sort_by_key(|place| (place % 2 == 0, *place));
            if roots[0] != roots[1] {
                constraints.links[roots[1] as usize] = 2 * roots[0] + differ;
            } else if differ == 1 {
                return None;
            }
        }
        Some(constraints)
    }

    fn places(&self, row: usize) -> [usize; 2] {
        [0, 1].map(|half| 2 * (row & !self.sides[1 - half] as usize) + half)
    }

    /// As in `links`, for the root of `place`.
    fn root(&mut self, place: usize) -> u32 {
        let mut link = self.links[place];
        while self.links[link as usize / 2] / 2 != link / 2 {
            link = self.links[link as usize / 2] ^ link & 1;
        }
        self.links[place] = link;
        link
    }

    /// What f_A must be, in the rows with B cleared. A value that no constraints link to another of
    /// f_A is free.
    pub fn first_half(mut self, interval: &Interval) -> Interval {
        let mut places = Vec::from_iter(cared_rows(interval).map(|row| self.places(row)[0]));
        places.sort_unstable();
        places.dedup();
        let mut members = vec![0; self.links.len()];
        for &place in &places {
            members[self.root(place) as usize / 2] += 1;
        }
        let mut sets = [(); 2].map(|()| vec![0; interval.on.words().len()]);
        for place in places {
            let (root, row) = (self.root(place) as usize, place / 2);
            // A table of under six inputs repeats to fill its word.
            for copy in (row % 64..64).step_by(1 << interval.inputs) {
                sets[root % 2][row / 64] |= u64::from(members[root / 2] > 1) << copy;
            }
        }
        let [off, on] = sets.map(|words| TruthTable::from_words(interval.inputs, |at| words[at]));
        Interval {
            on,
            off,
            ..*interval
        }
    }
}
