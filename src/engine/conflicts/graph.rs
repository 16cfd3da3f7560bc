//! The conflict graph: the pairs and groups of inputs that no valid partition has on opposite
//! sides.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;

use crate::problem::{Cost, Partition, Prices};
use crate::simulate::vectors::USIZE_BITS;
use crate::system::budget::{Budget, Exhausted};

/// Two sets of inputs: one for each side of a partition.
pub type Sides = [FixedBitSet; 2];

#[derive(Clone)]
pub struct ConflictGraph {
    /// For each input, the inputs that cannot be on the opposite side, itself among them.
    rows: Vec<FixedBitSet>,
    /// Pairs (P, Q), not both single inputs, such that P ⊆ A and Q ⊆ B is invalid.
    /// Each stands here with its mirror image.
    groups: Vec<Sides>,
}

impl ConflictGraph {
    pub fn new(inputs: usize) -> ConflictGraph {
        ConflictGraph::of_rows(vec![FixedBitSet::with_capacity(inputs); inputs])
    }

    /// The pairs in `rows`, which must be symmetric.
    pub fn of_rows(mut rows: Vec<FixedBitSet>) -> ConflictGraph {
        for (input, row) in rows.iter_mut().enumerate() {
            row.insert(input);
        }
        ConflictGraph {
            rows,
            groups: Vec::new(),
        }
    }

    pub fn input_count(&self) -> usize {
        self.rows.len()
    }

    pub fn row(&self, input: usize) -> &FixedBitSet {
        &self.rows[input]
    }

    /// A bit for each of the 64 inputs from `first`, a multiple of 64, not known to conflict with `input`.
    #[inline(always)]
    pub fn unknown(&self, input: usize, first: usize) -> u64 {
        let words = self.rows[input].as_slice()[first / USIZE_BITS..]
            .iter()
            .take(64 / USIZE_BITS);
        let known = words.enumerate().fold(0, |known, (index, &word)| {
            known | (word as u64) << (index * USIZE_BITS)
        });
        !known & (u64::MAX >> (first + 64).saturating_sub(self.input_count()))
    }

    pub fn groups(&self) -> &[Sides] {
        &self.groups
    }

    pub fn add_pair(&mut self, x: usize, y: usize) {
        self.rows[x].insert(y);
        self.rows[y].insert(x);
    }

    pub fn add_clique(&mut self, members: &[usize]) {
        let all = set_of(self.input_count(), members);
        for &member in members {
            self.rows[member].union_with(&all);
        }
    }

    /// The `members` of a clique that are in a pair which is not yet known.
    pub fn without_known_members(&self, mut members: Vec<usize>) -> Vec<usize> {
        let all = set_of(self.input_count(), &members);
        members.retain(|&member| !all.is_subset(&self.rows[member]));
        members
    }

    /// Whether [`ConflictGraph::add`] would add nothing.
    pub fn has(&self, p: &[usize], q: &[usize]) -> bool {
        if let (&[x], &[y]) = (p, q) {
            return self.rows[x][y];
        }
        let group = [p, q].map(|inputs| set_of(self.input_count(), inputs));
        self.groups.iter().any(|known| lies_within(known, &group))
    }

    pub fn add(&mut self, p: &[usize], q: &[usize]) {
        if let (&[x], &[y]) = (p, q) {
            self.add_pair(x, y);
        } else if !self.has(p, q) {
            let [p, q] = [p, q].map(|inputs| set_of(self.input_count(), inputs));
            let (group, mirror) = ([p.clone(), q.clone()], [q, p]);
            self.groups
                .retain(|known| !lies_within(&group, known) && !lies_within(&mirror, known));
            self.groups.extend([group, mirror]);
        }
    }

    /// Adds pairs that no partition within `bound` has on opposite sides.
    ///
    /// With x in A and y in B, every input that conflicts with both must be in C.
    pub fn add_implied_pairs(
        &mut self,
        prices: Prices,
        bound: Cost,
        budget: Budget,
    ) -> Result<(), Exhausted> {
        let Some(most_shared) = bound.checked_div(prices.shared) else {
            return Ok(());
        };
        let mut grown = true;
        while std::mem::take(&mut grown) {
            for x in 0..self.input_count() {
                budget.check()?;
                for y in 0..x {
                    if !self.rows[x][y]
                        && self.rows[x].intersection_count(&self.rows[y]) as Cost > most_shared
                    {
                        self.add_pair(x, y);
                        grown = true;
                    }
                }
            }
        }
        Ok(())
    }

    /// Drops the groups that a pair found since has made redundant.
    pub fn forget_subsumed(&mut self) {
        self.groups
            .retain(|[p, q]| p.ones().all(|input| self.rows[input].is_disjoint(q)));
    }

    /// How many different sets of at least `size` inputs the groups have.
    pub fn flip_set_count(&self, size: usize) -> usize {
        let sets = self.groups.iter().map(|[p, _]| p);
        let large = sets.filter(|set| set.count_ones(..) >= size);
        large.collect::<FxHashSet<_>>().len()
    }

    /// Whether `sides` break no known conflict.
    pub fn admit(&self, sides: &Sides) -> bool {
        sides[0]
            .ones()
            .all(|input| self.rows[input].is_disjoint(&sides[1]))
            && !self.groups.iter().any(|group| lies_within(group, sides))
    }

    /// Two inputs in conflict that `partition` has on opposite sides.
    pub fn pair_split_by(&self, partition: &Partition) -> Option<[usize; 2]> {
        let a = set_of(self.input_count(), partition.a());
        let split = |&b: &usize| Some([self.rows[b].intersection(&a).next()?, b]);
        partition.b().iter().find_map(split)
    }

    /// Of the pairs not known to conflict, the one whose inputs have the most `influence`.
    ///
    /// Simulation has seen most of those inputs, so it is the likeliest to be a valid partition.
    pub fn likeliest_seed(&self, influence: &[usize]) -> Option<[usize; 2]> {
        let free = |(x, row): (usize, &FixedBitSet)| {
            Some([x, row.zeroes().max_by_key(|&y| influence[y])?])
        };
        let pairs = self.rows.iter().enumerate().filter_map(free);
        pairs.max_by_key(|&[x, y]| (influence[x].min(influence[y]), influence[x] + influence[y]))
    }

    /// Every conflict pair (x, y) with x < y.
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        self.rows
            .iter()
            .enumerate()
            .flat_map(|(x, row)| row.ones().filter(move |&y| x < y).map(move |y| (x, y)))
    }

    /// Adds an input to each of `sides` without breaking a known conflict, if some pair allows it.
    pub fn add_fitting_pair(&self, sides: &mut Sides) -> bool {
        let fits = |side: usize| -> Vec<usize> {
            sides[side]
                .zeroes()
                .filter(|&input| self.rows[input].is_disjoint(&sides[1 - side]))
                .collect()
        };
        let (for_a, for_b) = (fits(0), fits(1));
        for &a in &for_a {
            for &b in for_b.iter().filter(|&&b| !self.rows[a][b]) {
                sides[0].insert(a);
                sides[1].insert(b);
                if !self.groups.iter().any(|group| lies_within(group, sides)) {
                    return true;
                }
                sides[0].remove(a);
                sides[1].remove(b);
            }
        }
        false
    }
}

pub fn set_of(inputs: usize, members: &[usize]) -> FixedBitSet {
    let mut set = FixedBitSet::with_capacity(inputs);
    set.extend(members.iter().copied());
    set
}

pub fn sizes(sides: &Sides) -> [usize; 2] {
    [sides[0].count_ones(..), sides[1].count_ones(..)]
}

/// Whether each side of `inner` lies within that side of `outer`.
pub fn lies_within(inner: &Sides, outer: &Sides) -> bool {
    inner[0].is_subset(&outer[0]) && inner[1].is_subset(&outer[1])
}
