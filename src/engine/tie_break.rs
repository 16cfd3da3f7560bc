//! Choosing among partitions of equal cost. It proves nothing, so the effort is bounded.

use std::cmp::Reverse;

use fixedbitset::FixedBitSet;

use super::candidates::branch::{Goal, propose};
use super::conflicts::graph::{ConflictGraph, Sides, set_of, sizes};
use super::tuning::{TIE_BREAK_NODES, TIE_BREAK_ROUNDS, balance_nodes};
use super::{Engine, partition_of};
use crate::problem::{Cost, Partition, Prices, Stop};
use crate::system::budget::Budget;

/// The parts of `sides` that no known conflict joins. Each can change sides as a whole.
fn components(conflicts: &ConflictGraph, sides: &Sides) -> Vec<Vec<usize>> {
    let mut left = &sides[0] | &sides[1];
    let groups = conflicts.groups().iter().map(|[p, q]| p | q);
    let groups: Vec<FixedBitSet> = groups.filter(|group| group.is_subset(&left)).collect();
    let mut components = Vec::new();
    while let Some(first) = left.minimum() {
        let (mut members, mut next) = (vec![first], 0);
        left.remove(first);
        while let Some(&input) = members.get(next) {
            next += 1;
            let in_group = groups.iter().filter(|group| group[input]);
            for joined in in_group.chain([conflicts.row(input)]) {
                members.extend(joined.intersection(&left));
                left.difference_with(joined);
            }
        }
        components.push(members);
    }
    components
}

/// `sides` with the same C and less imbalance, if moving whole components gives that.
fn evened_out(conflicts: &ConflictGraph, sides: &Sides) -> Option<Sides> {
    let imbalance = |[a, b]: [usize; 2]| a.abs_diff(b);
    if imbalance(sizes(sides)) < 2 {
        return None;
    }
    let mut parts = Vec::new();
    for members in components(conflicts, sides) {
        let (a, b): (Vec<usize>, _) = members.into_iter().partition(|&input| sides[0][input]);
        parts.push(if a.len() < b.len() { [b, a] } else { [a, b] });
    }
    parts.sort_by_key(|[more, fewer]| Reverse(more.len() - fewer.len()));
    let mut even: [Vec<usize>; 2] = Default::default();
    for [more, fewer] in parts {
        let smaller = usize::from(even[1].len() < even[0].len());
        even[smaller].extend(more);
        even[1 - smaller].extend(fewer);
    }
    let even = even.map(|side| set_of(conflicts.input_count(), &side));
    (imbalance(sizes(&even)) < imbalance(sizes(sides))).then_some(even)
}

impl Engine<'_, '_> {
    pub(super) fn sides_of(&self, partition: &Partition) -> Sides {
        [partition.a(), partition.b()].map(|side| set_of(self.inputs(), side))
    }

    /// A candidate with as small a C as `sides` and less imbalance, if a few of `nodes` find one.
    pub(super) fn more_even(
        &mut self,
        sides: &Sides,
        nodes: &mut u64,
        budget: Budget,
    ) -> Result<Option<Sides>, Stop> {
        let (inputs, [a, b]) = (self.inputs(), sizes(sides));
        // Under these prices |C| decides first, and the imbalance breaks ties.
        let prices = Prices {
            shared: inputs as Cost,
            imbalance: 1,
        };
        let floor = prices.of_sizes(inputs, (a + b) / 2, (a + b).div_ceil(2));
        let goal = Goal {
            prices,
            floor,
            nodes: *nodes,
            ..self.goal(0)
        };
        let conflicts = self.conflict_finder.conflicts(self.operator, budget)?;
        let even = evened_out(conflicts, sides);
        let [a, b] = sizes(even.as_ref().unwrap_or(sides));
        let cost = prices.of_sizes(inputs, a, b);
        if cost == floor || *nodes == 0 {
            return Ok(even);
        }
        let proposal = propose(
            conflicts,
            Goal {
                bound: cost - 1,
                ..goal
            },
            budget,
        )?;
        *nodes -= proposal.nodes_visited;
        Ok(proposal.candidate.map(|(sides, _)| sides).or(even))
    }

    /// A partition with as small a C as `optimum` and less imbalance, if a few rounds find one.
    pub fn more_balanced(
        &mut self,
        optimum: &Partition,
        budget: Budget,
    ) -> Result<Option<Partition>, Stop> {
        let (sides, mut nodes) = (self.sides_of(optimum), balance_nodes(self.inputs()));
        for _ in 0..TIE_BREAK_ROUNDS {
            let Some(even) = self.more_even(&sides, &mut nodes, budget)? else {
                break;
            };
            let candidate = partition_of(&even);
            if self.is_valid(&candidate, budget)? {
                return Ok(Some(candidate));
            }
        }
        Ok(None)
    }

    /// A partition with the same optimum sum as `optimum` and a smaller C, if a few rounds find one.
    pub fn with_fewer_shared(
        &mut self,
        optimum: &Partition,
        budget: Budget,
    ) -> Result<Option<Partition>, Stop> {
        // Under these prices the sum decides first, and |C| breaks ties.
        let scale = self.inputs() as Cost;
        let prices = Prices {
            shared: scale + 1,
            imbalance: scale,
        };
        let floor = scale * Prices::SUM.of(optimum);
        if optimum.c().is_empty() {
            return Ok(None);
        }
        let goal = Goal {
            prices,
            floor,
            nodes: TIE_BREAK_NODES,
            ..self.goal(prices.of(optimum) - 1)
        };
        self.try_rounds(goal, TIE_BREAK_ROUNDS, budget)
    }

    /// `balanced` with as many more inputs on each side as fit, pair by pair; `None` if no pair does.
    pub fn grown(
        &mut self,
        balanced: &Partition,
        budget: Budget,
    ) -> Result<Option<Partition>, Stop> {
        let start = self.sides_of(balanced);
        loop {
            let conflicts = self.conflict_finder.conflicts(self.operator, budget)?;
            let mut sides = start.clone();
            while conflicts.add_fitting_pair(&mut sides) {}
            if sides == start {
                return Ok(None);
            }
            let candidate = partition_of(&sides);
            if self.is_valid(&candidate, budget)? {
                return Ok(Some(candidate));
            }
        }
    }
}
