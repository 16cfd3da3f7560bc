//! Branch and bound for the cheapest partition that no known conflict rules out.
//!
//! A node holds the inputs still allowed on each side. It branches on one input being on one side,
//! and is cut by the matching bound, by dominance, by the symmetry of A and B, and by a table of
//! the subproblems already searched. `docs/internals/engine.md` says why each is exact.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::matching::Matching;
use crate::engine::conflicts::graph::{ConflictGraph, Sides, lies_within, sizes};
use crate::engine::tuning::{PAIR_SCORE, SEARCHED_BYTES};
use crate::problem::{Cost, Prices};
use crate::system::budget::{Budget, Exhausted, spend};

/// What to look for.
#[derive(Clone, Copy)]
pub struct Goal<'s> {
    /// `imbalance` must not exceed `shared`, so that a larger side never costs more.
    pub prices: Prices,
    /// The greatest cost of interest.
    pub bound: Cost,
    /// No valid partition is cheaper, so a candidate that costs no more ends the search.
    pub floor: Cost,
    /// Candidates lie within these sides, if given.
    pub inside: Option<&'s Sides>,
    /// Nodes to visit in all.
    pub nodes: u64,
    /// Nodes to spend on improving a candidate before returning it.
    pub patience: u64,
}

pub struct Proposal {
    pub candidate: Option<(Sides, Cost)>,
    /// No cheaper candidate exists; without a candidate, none within the bound.
    pub exhaustive: bool,
    pub nodes_visited: u64,
}

pub fn propose(
    conflicts: &ConflictGraph,
    goal: Goal,
    budget: Budget,
) -> Result<Proposal, Exhausted> {
    let inputs = conflicts.input_count();
    let nothing = FixedBitSet::with_capacity(inputs);
    let mut everything = nothing.clone();
    everything.insert_range(..);
    let root = Node {
        allowed: goal
            .inside
            .cloned()
            .unwrap_or_else(|| [everything.clone(), everything]),
        chosen: [nothing.clone(), nothing],
        groups: conflicts.groups().iter().collect(),
        matching: Matching::identity(inputs),
    };
    let mut search = Search {
        conflicts,
        goal,
        budget,
        below: goal.bound.saturating_add(1),
        best: None,
        nodes_visited: 0,
        node_limit: goal.nodes,
        searched: FxHashMap::default(),
    };
    let exhaustive = match search.explore(root) {
        Ok(()) | Err(Halt::FloorReached) => true,
        Err(Halt::OutOfNodes) => false,
        Err(Halt::OutOfTime) => return Err(Exhausted),
    };
    Ok(Proposal {
        candidate: search.best.map(|sides| (sides, search.below)),
        exhaustive,
        nodes_visited: search.nodes_visited,
    })
}

enum Halt {
    FloorReached,
    OutOfNodes,
    OutOfTime,
}

#[derive(Clone)]
struct Node<'c> {
    allowed: Sides,
    /// The inputs that branching has put on each side.
    chosen: Sides,
    /// The groups that still lie within `allowed`.
    groups: Vec<&'c Sides>,
    matching: Matching,
}

struct Search<'c> {
    conflicts: &'c ConflictGraph,
    goal: Goal<'c>,
    budget: Budget,
    /// Only candidates cheaper than this matter; the cost of `best` once there is one.
    below: Cost,
    best: Option<Sides>,
    nodes_visited: u64,
    node_limit: u64,
    /// For the inputs still in a conflict and the chosen among them, the numbers of settled inputs
    /// that they were searched with.
    searched: FxHashMap<[Sides; 2], Vec<[usize; 2]>>,
}

impl<'c> Search<'c> {
    /// The least cost with at most `limits` inputs on the two sides and `total` on both.
    fn least_cost(&self, limits: [usize; 2], total: usize) -> Cost {
        let inputs = self.conflicts.input_count();
        let total = total.min(inputs);
        let small = limits[0].min(limits[1]).min(total / 2);
        let large = limits[0].max(limits[1]).min(total - small);
        if small == 0 {
            Cost::MAX
        } else {
            self.goal.prices.of_sizes(inputs, large, small)
        }
    }

    fn explore(&mut self, mut node: Node<'c>) -> Result<(), Halt> {
        while let Some((side, input)) = self.examine(&mut node)? {
            let mut included = node.clone();
            included.chosen[side].insert(input);
            included.allowed[1 - side].difference_with(self.conflicts.row(input));
            self.explore(included)?;
            self.exclude(&mut node, side, input);
        }
        Ok(())
    }

    /// Tightens `node` and returns the side and input to branch on, or `None` if it is finished.
    fn examine(&mut self, node: &mut Node) -> Result<Option<(usize, usize)>, Halt> {
        if self.nodes_visited >= self.node_limit {
            return Err(Halt::OutOfNodes);
        }
        self.nodes_visited += 1;
        let inputs = self.conflicts.input_count();
        spend(1000 + (inputs + node.groups.len()) * (40 + inputs / 16));
        if self.nodes_visited.is_multiple_of(16) && self.budget.is_exhausted() {
            return Err(Halt::OutOfTime);
        }
        let (least, open) = loop {
            if !propagate_groups(node) {
                return Ok(None);
            }
            let allowed = sizes(&node.allowed);
            let limits = [0, 1].map(|side| allowed[side] - forced_out(node, side));
            if self.least_cost(limits, limits[0] + limits[1]) >= self.below {
                return Ok(None);
            }
            let total =
                allowed[0] + allowed[1] - node.matching.maximise(self.conflicts, &node.allowed);
            let least = self.least_cost(limits, total);
            if least >= self.below {
                return Ok(None);
            }
            if let Some(open) = self.drop_hopeless(node, total) {
                break (least, open);
            }
        };

        let sets = [0, 1].map(|side| {
            node.matching
                .independent_set(self.conflicts, &node.allowed, side)
        });
        for set in &sets {
            let counts = sizes(set);
            let cost = self.least_cost(counts, counts[0] + counts[1]);
            if cost < self.below && !node.groups.iter().any(|group| lies_within(group, set)) {
                self.record(set, cost)?;
            }
        }
        if least >= self.below || self.already_searched(node, &open) {
            return Ok(None);
        }
        Ok(self.most_constrained(node, &open))
    }

    /// The side and input in the most conflicts, a group counting by how few members it lacks.
    fn most_constrained(&self, node: &Node, open: &Sides) -> Option<(usize, usize)> {
        let mut scores = vec![[0; 2]; self.conflicts.input_count()];
        for (side, open) in open.iter().enumerate() {
            for input in open.ones() {
                let row = self.conflicts.row(input);
                scores[input][side] = PAIR_SCORE * row.intersection_count(&node.allowed[1 - side]);
            }
        }
        for group in &node.groups {
            let lacking = unchosen(group, &node.chosen).count();
            let score = (PAIR_SCORE >> (lacking - 1).min(8)).max(1);
            unchosen(group, &node.chosen).for_each(|(side, input)| scores[input][side] += score);
        }
        let limits = sizes(&node.allowed);
        let smaller = usize::from(limits[1] < limits[0]);
        // Of equals, the last is taken.
        let choices = [1 - smaller, smaller]
            .into_iter()
            .flat_map(|side| node.allowed[side].ones().map(move |input| (side, input)));
        choices
            .filter(|&(side, input)| scores[input][side] > 0)
            .max_by_key(|&(side, input)| scores[input][side])
    }

    /// Disallows each input that would leave too little for the other side.
    ///
    /// If there is none, returns the inputs that still conflict with an allowed one.
    fn drop_hopeless(&self, node: &mut Node, total: usize) -> Option<Sides> {
        let limits = sizes(&node.allowed);
        let mut open = node.allowed.clone();
        let mut hopeless = Vec::new();
        let usable = node.allowed[0].union_count(&node.allowed[1]);
        for side in 0..2 {
            let mut only_opposite = node.allowed[1 - side].clone();
            only_opposite.difference_with(&node.allowed[side]);
            for input in node.allowed[side].ones() {
                let row = self.conflicts.row(input);
                let degree = row.intersection_count(&node.allowed[1 - side]);
                if degree == 0 {
                    open[side].remove(input);
                    continue;
                }
                let total = total.min(usable - row.intersection_count(&only_opposite));
                if self.least_cost([limits[side], limits[1 - side] - degree], total) >= self.below {
                    hopeless.push((side, input));
                }
            }
        }
        for &(side, input) in &hopeless {
            node.allowed[side].remove(input);
        }
        hopeless.is_empty().then_some(open)
    }

    fn record(&mut self, sides: &Sides, cost: Cost) -> Result<(), Halt> {
        self.best = Some(sides.clone());
        self.below = cost;
        let patient_until = self.nodes_visited.saturating_add(self.goal.patience);
        self.node_limit = self.node_limit.min(patient_until);
        if cost <= self.goal.floor {
            Err(Halt::FloorReached)
        } else {
            Ok(())
        }
    }

    /// Whether the same open inputs were searched with at least as many settled on each side.
    fn already_searched(&mut self, node: &Node, open: &Sides) -> bool {
        let mut open = open.clone();
        for (side, open) in open.iter_mut().enumerate() {
            node.groups
                .iter()
                .for_each(|group| open.union_with(&group[side]));
        }
        let (allowed, opened) = (sizes(&node.allowed), sizes(&open));
        let chosen = [0, 1].map(|side| {
            let mut chosen = node.chosen[side].clone();
            chosen.intersect_with(&open[side]);
            chosen
        });
        let open = [open, chosen];
        let settled = [allowed[0] - opened[0], allowed[1] - opened[1]];
        if let Some(earlier) = self.searched.get_mut(&open) {
            if earlier
                .iter()
                .any(|counts| counts[0] >= settled[0] && counts[1] >= settled[1])
            {
                return true;
            }
            earlier.push(settled);
        } else if self.searched.len() * (300 + self.conflicts.input_count() / 2) < SEARCHED_BYTES {
            self.searched.insert(open, vec![settled]);
        }
        false
    }

    /// Turns `node` into what is left once every candidate with `input` on `side` is searched.
    fn exclude(&self, node: &mut Node, side: usize, input: usize) {
        let symmetric = node.allowed[0] == node.allowed[1] && node.chosen[0] == node.chosen[1];
        let mut excluded = vec![input];
        if !node.groups.iter().any(|group| group[side][input]) {
            // An input that blocks all that `input` blocks would let `input` join it for free.
            let blocked = self.conflicts.row(input) & &node.allowed[1 - side];
            excluded.extend(
                node.allowed[side]
                    .ones()
                    .filter(|&other| blocked.is_subset(self.conflicts.row(other))),
            );
        }
        for input in excluded {
            node.allowed[side].remove(input);
            if symmetric {
                node.allowed[1 - side].remove(input);
            }
        }
    }
}

/// The members of `group` that are not yet chosen, each with its side.
fn unchosen<'s>(group: &'s Sides, chosen: &'s Sides) -> impl Iterator<Item = (usize, usize)> + 's {
    (0..2).flat_map(move |side| {
        group[side]
            .difference(&chosen[side])
            .map(move |input| (side, input))
    })
}

/// How many inputs allowed on `side` must stay out of it: one for each of some disjoint groups.
fn forced_out(node: &Node, side: usize) -> usize {
    if node.groups.is_empty() {
        return 0;
    }
    let mut unused = node.allowed[side].clone();
    let mut count = 0;
    for group in &node.groups {
        if group[1 - side].is_subset(&node.chosen[1 - side]) && group[side].is_subset(&unused) {
            count += 1;
            unused.difference_with(&group[side]);
            unused.union_with(&node.chosen[side]);
        }
    }
    count
}

/// Disallows the last unchosen member of each group; false if the node has no candidate left.
fn propagate_groups(node: &mut Node) -> bool {
    for group in &node.groups {
        if lies_within(group, &node.allowed) {
            let mut members = unchosen(group, &node.chosen);
            match (members.next(), members.next()) {
                (None, _) => return false,
                (Some((side, input)), None) => node.allowed[side].remove(input),
                _ => {}
            }
        }
    }
    node.groups
        .retain(|group| lies_within(group, &node.allowed));
    lies_within(&node.chosen, &node.allowed)
}
