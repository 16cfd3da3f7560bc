//! A good partition and a lower bound for when there is no time to find the best.
//!
//! The main loop tries the cheapest candidates, so it has no valid one until it ends. This starts
//! from one that is easy to prove, and lets it grow.

use std::cmp::Reverse;

use super::candidates::branch::{Goal, propose};
use super::conflicts::graph::{Sides, set_of};
use super::tuning::{
    BEST_EFFORT_NODES, FLOOR_ROUNDS, NODE_GROWTH, PARTITION_SHARE, TIE_BREAK_NODES,
    TIE_BREAK_ROUNDS,
};
use super::{Engine, partition_of};
use crate::problem::{Cost, Partition, Stop, only_faults};
use crate::system::budget::Budget;

impl Engine<'_, '_> {
    /// The best valid partition that is found within `budget`, starting from `in_hand`. It also
    /// raises the lower bound.
    pub fn best_effort(
        &mut self,
        mut in_hand: Option<Partition>,
        budget: Budget,
    ) -> Result<Option<Partition>, Stop> {
        only_faults(self.improve(&mut in_hand, budget.share(PARTITION_SHARE)))?;
        let mut goal = self.cheaper_than(in_hand.as_ref());
        for _ in (0..FLOOR_ROUNDS).take_while(|_| !budget.is_exhausted()) {
            only_faults(self.raise_floor(goal, budget))?;
            goal.nodes *= NODE_GROWTH;
        }
        Ok(in_hand.map(|best| self.prices.trim(best)))
    }

    /// The least cost that the known conflicts allow, with no candidate tried; [`Cost::MAX`] if
    /// they rule all out.
    pub fn least_allowed(&mut self, budget: Budget) -> Result<Cost, Stop> {
        let is_sharing_free = self.prices.shared == 0;
        let goal = Goal {
            nodes: u64::MAX,
            patience: if is_sharing_free { 0 } else { u64::MAX },
            ..self.cheaper_than(None)
        };
        let conflicts = self.conflict_finder.conflicts(self.operator, budget)?;
        Ok(match propose(conflicts, goal, budget)?.candidate {
            None => Cost::MAX,
            Some(_) if is_sharing_free => 0,
            Some((_, cost)) => cost,
        })
    }

    /// Bisects for the greatest bound that a short search can rule out.
    pub(super) fn raise_floor(&mut self, goal: Goal, budget: Budget) -> Result<(), Stop> {
        let inputs = self.inputs();
        let mut too_hard = goal.prices.at_most(inputs, goal.bound).unwrap_or(0);
        while let Some(bound) = goal
            .prices
            .at_most(inputs, self.floor.midpoint(too_hard))
            .filter(|bound| (self.floor..too_hard).contains(bound))
        {
            let probe = Goal {
                bound,
                patience: 0,
                ..goal
            };
            let proposal = propose(
                self.conflict_finder.conflicts(self.operator, budget)?,
                probe,
                budget,
            )?;
            if proposal.exhaustive && proposal.candidate.is_none() {
                self.floor = goal.prices.at_least(inputs, bound + 1).unwrap_or(bound + 1);
            } else {
                too_hard = bound;
            }
        }
        Ok(())
    }

    fn cheaper_than(&self, best: Option<&Partition>) -> Goal<'static> {
        let cost = best.map_or(Cost::MAX, |best| self.search_prices().of(best));
        Goal {
            nodes: BEST_EFFORT_NODES,
            ..self.goal(cost.saturating_sub(1))
        }
    }

    fn improve(&mut self, best: &mut Option<Partition>, budget: Budget) -> Result<(), Stop> {
        let (inputs, goal) = (self.inputs(), self.cheaper_than(best.as_ref()));
        if let Some(possible) = self.conflict_finder.possible(self.operator)
            && let Some((sides, _)) = propose(possible, goal, budget)?.candidate
        {
            *best = Some(partition_of(&sides));
        }
        if self
            .conflict_finder
            .specification()
            .has_long_cycles(self.operator)
        {
            self.improve_with_lone_inputs(best, budget)?;
        }
        let influence = self
            .conflict_finder
            .pattern_search
            .influence(budget)?
            .to_vec();
        let best = loop {
            if let Some(best) = best {
                break best;
            }
            let conflicts = self.conflict_finder.conflicts(self.operator, budget)?;
            let Some(pair) = conflicts.likeliest_seed(&influence) else {
                return Ok(());
            };
            let seed = Partition::of_pair(inputs, pair);
            *best = self.is_valid(&seed, budget)?.then_some(seed);
        };
        let mut stride = 2;
        while self.search_prices().of(best) > self.floor {
            let room = self.room_around(best, stride, &influence, budget)?;
            let goal = Goal {
                inside: Some(&room),
                ..self.cheaper_than(Some(best))
            };
            let conflicts = self.conflict_finder.conflicts(self.operator, budget)?;
            let candidate = propose(conflicts, goal, budget)?.candidate;
            match candidate.map(|(sides, _)| partition_of(&sides)) {
                None if stride >= inputs => break,
                None => stride *= 4,
                Some(grown) if self.is_valid(&grown, budget)? => {
                    *best = grown;
                    stride = inputs.min(4 * stride);
                }
                Some(_) => stride = stride.div_ceil(2),
            }
        }
        Ok(())
    }

    /// With a single input in B every cycle is a square, so such candidates never stay open.
    fn improve_with_lone_inputs(
        &mut self,
        best: &mut Option<Partition>,
        budget: Budget,
    ) -> Result<(), Stop> {
        let inputs = self.inputs();
        for input in 0..inputs {
            let mut room = [(); 2].map(|()| set_of(inputs, &[input]));
            room[0].toggle_range(..);
            while let goal = self.cheaper_than(best.as_ref())
                && best
                    .as_ref()
                    .is_none_or(|best| self.search_prices().of(best) > self.floor)
                && let inside = Some(&room)
                && let goal = (Goal {
                    inside,
                    nodes: TIE_BREAK_NODES,
                    ..goal
                })
                && let Some(found) = self.try_rounds(goal, TIE_BREAK_ROUNDS, budget)?
            {
                *best = Some(found);
            }
        }
        Ok(())
    }

    /// The sides of `partition`, each with up to `count` more inputs that fit. Simulation knows most
    /// about those with the most `influence`, so they come first.
    fn room_around(
        &mut self,
        partition: &Partition,
        count: usize,
        influence: &[usize],
        budget: Budget,
    ) -> Result<Sides, Stop> {
        let sides = self.sides_of(partition);
        let conflicts = self.conflict_finder.conflicts(self.operator, budget)?;
        let mut shared = partition.c().to_vec();
        shared.sort_by_key(|&input| Reverse(influence[input]));
        Ok([0, 1].map(|side| {
            let fits = |&&input: &&usize| conflicts.row(input).is_disjoint(&sides[1 - side]);
            let mut room = sides[side].clone();
            room.extend(shared.iter().filter(fits).take(count).copied());
            room
        }))
    }
}
