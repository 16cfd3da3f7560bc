//! The built-in engine: a CEGAR loop whose candidates come from the conflict graph.
//!
//! Each round takes the cheapest partition that no known conflict rules out. If it is valid it is
//! optimum; if not, its counterexample gives new conflicts. `docs/engine.md` has the details.

mod branch;
mod conflicts;
mod counterexample;
mod expansion;
mod explorer;
mod harvest;
mod hints;
mod journal;
mod knowledge;
mod ledger;
mod matching;
pub mod plain;
mod referee;
mod seeds;
pub mod siblings;
pub mod support;
#[cfg(test)]
mod tests;
pub mod tuning;

pub use hints::Hints;
pub use knowledge::Knowledge;
pub use seeds::next_seed;

use self::branch::{Goal, propose};
use self::conflicts::{Sides, set_of};
use self::expansion::Expansion;
use self::seeds::likeliest_seed;
use self::tuning::{
    FIRST_NODE_LIMIT, GROUP_LIMIT, NODE_GROWTH, PATIENCE, ROUNDS_BEFORE_REPAIR, SEEDS_AT_A_TIME,
    TIE_BREAK_NODES, TIE_BREAK_ROUNDS, rounds_before_seeds,
};
use crate::problem::{Cost, Operator, Oracle, Partition, Prices, Query, Reply, Stop};
use crate::system::deadline::Deadline;

pub const NAME: &str = "builtin";

pub struct Engine<'k, 'f> {
    knowledge: &'k mut Knowledge<'f>,
    operator: Operator,
    prices: Prices,
    /// No valid partition costs less under [`Engine::search_prices`].
    floor: Cost,
    rounds: u32,
    limits: Limits,
}

/// Tests lower these, to reach with small functions what only large ones need.
#[derive(Clone, Copy)]
struct Limits {
    groups: usize,
    first_nodes: u64,
}

impl Limits {
    const TUNED: Limits = Limits {
        groups: GROUP_LIMIT,
        first_nodes: FIRST_NODE_LIMIT,
    };
}

fn partition_of(sides: &Sides) -> Partition {
    Partition::new(
        sides[0].len(),
        |input| sides[0][input],
        |input| sides[1][input],
    )
    .expect("a candidate has two disjoint, non-empty sides")
}

impl<'k, 'f> Engine<'k, 'f> {
    pub fn new(knowledge: &'k mut Knowledge<'f>, operator: Operator, prices: Prices) -> Self {
        Engine {
            knowledge,
            operator,
            prices,
            floor: 0,
            rounds: 0,
            limits: Limits::TUNED,
        }
    }

    fn inputs(&self) -> usize {
        self.knowledge.specification().input_count()
    }

    /// Prices under which a larger side never costs more, and whose optimum trims to ours.
    fn search_prices(&self) -> Prices {
        match self.prices.shared {
            0 => Prices::SUM,
            shared => Prices {
                shared,
                imbalance: self.prices.imbalance.min(shared),
            },
        }
    }

    fn goal(&self, bound: Cost) -> Goal<'static> {
        Goal {
            prices: self.search_prices(),
            bound,
            floor: self.floor,
            inside: None,
            nodes: self.limits.first_nodes,
            patience: PATIENCE,
        }
    }

    fn find(&mut self, bound: Cost, deadline: Deadline) -> Result<Option<Partition>, Stop> {
        let mut nodes = self.limits.first_nodes;
        while self.floor <= bound {
            let goal = Goal {
                nodes,
                ..self.goal(bound)
            };
            let conflicts = self.knowledge.conflicts(self.operator, deadline)?;
            if conflicts.flip_set_count() > self.limits.groups {
                let query = Query {
                    specification: self.knowledge.specification(),
                    operator: self.operator,
                    prices: goal.prices,
                    bound,
                };
                return Expansion::new(query, self.knowledge, deadline)?
                    .solve(self.knowledge, deadline);
            }
            let proposal = propose(conflicts, goal, deadline)?;
            let Some((sides, cost)) = proposal.candidate else {
                if proposal.exhaustive {
                    self.floor = bound.saturating_add(1);
                    break;
                }
                self.raise_floor(goal, deadline)?;
                nodes *= NODE_GROWTH;
                continue;
            };
            debug_assert!(
                cost >= self.floor,
                "conflicts only ever rule candidates out"
            );
            if proposal.exhaustive {
                self.floor = cost;
            }
            let candidate = partition_of(&sides);
            if self.is_valid(&candidate, deadline)? {
                return Ok(Some(candidate));
            }
            self.rounds += 1;
            if let Some(spare) = self.spare(goal, &sides, deadline)? {
                return Ok(Some(spare));
            }
        }
        Ok(None)
    }

    fn is_valid(&mut self, candidate: &Partition, deadline: Deadline) -> Result<bool, Stop> {
        let trial = self.knowledge.try_out(self.operator, candidate, deadline)?;
        Ok(trial.is_valid())
    }

    /// Now and then, any valid partition that meets `goal`, to have one in hand if time runs out:
    /// a single pair, or a part of `refuted`.
    fn spare(
        &mut self,
        goal: Goal,
        refuted: &Sides,
        deadline: Deadline,
    ) -> Result<Option<Partition>, Stop> {
        let inputs = self.inputs();
        if self.rounds.is_multiple_of(rounds_before_seeds(inputs))
            && goal.prices.of_sizes(inputs, 1, 1) <= goal.bound
        {
            for _ in 0..SEEDS_AT_A_TIME {
                let Some(pair) = likeliest_seed(self.knowledge, self.operator, deadline)? else {
                    break;
                };
                let seed = Partition::of_pair(inputs, pair);
                if self.is_valid(&seed, deadline)? {
                    return Ok(Some(seed));
                }
            }
        }
        if !self.rounds.is_multiple_of(ROUNDS_BEFORE_REPAIR) {
            return Ok(None);
        }
        let inside = Some(refuted);
        self.try_rounds(Goal { inside, ..goal }, ROUNDS_BEFORE_REPAIR, deadline)
    }

    /// Bisects for the greatest bound that a short search can rule out, in case time runs out.
    fn raise_floor(&mut self, goal: Goal, deadline: Deadline) -> Result<(), Stop> {
        let inputs = self.inputs();
        let mut too_hard = goal.prices.at_most(inputs, goal.bound).unwrap_or(0);
        while let Some(bound) = goal
            .prices
            .at_most(inputs, self.floor.midpoint(too_hard))
            .filter(|bound| (self.floor..too_hard).contains(bound))
        {
            let probe = Goal {
                bound,
                nodes: goal.nodes / NODE_GROWTH,
                patience: 0,
                ..goal
            };
            let proposal = propose(
                self.knowledge.conflicts(self.operator, deadline)?,
                probe,
                deadline,
            )?;
            if proposal.exhaustive && proposal.candidate.is_none() {
                self.floor = goal.prices.at_least(inputs, bound + 1).unwrap_or(bound + 1);
            } else {
                too_hard = bound;
            }
        }
        Ok(())
    }

    /// A valid partition that meets `goal`, if a few rounds find one. `None` proves nothing.
    ///
    /// The rounds share the goal's nodes.
    fn try_rounds(
        &mut self,
        mut goal: Goal,
        rounds: u32,
        deadline: Deadline,
    ) -> Result<Option<Partition>, Stop> {
        for _ in 0..rounds {
            let conflicts = self.knowledge.conflicts(self.operator, deadline)?;
            let proposal = propose(conflicts, goal, deadline)?;
            goal.nodes -= proposal.nodes_visited;
            let Some((sides, _)) = proposal.candidate else {
                break;
            };
            let candidate = partition_of(&sides);
            if self.is_valid(&candidate, deadline)? {
                return Ok(Some(candidate));
            }
        }
        Ok(None)
    }

    /// A partition with the same optimum sum as `optimum` and a smaller C, if a few rounds find one.
    pub fn with_fewer_shared(
        &mut self,
        optimum: &Partition,
        deadline: Deadline,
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
        self.try_rounds(goal, TIE_BREAK_ROUNDS, deadline)
    }

    /// `balanced` with as many more inputs on each side as fit, pair by pair; `None` if no pair does.
    pub fn grown(
        &mut self,
        balanced: &Partition,
        deadline: Deadline,
    ) -> Result<Option<Partition>, Stop> {
        let inputs = self.inputs();
        let start = [balanced.a(), balanced.b()].map(|side| set_of(inputs, side));
        loop {
            let conflicts = self.knowledge.conflicts(self.operator, deadline)?;
            let mut sides = start.clone();
            while conflicts.add_fitting_pair(&mut sides) {}
            if sides == start {
                return Ok(None);
            }
            let candidate = partition_of(&sides);
            if self.is_valid(&candidate, deadline)? {
                return Ok(Some(candidate));
            }
        }
    }
}

impl Oracle for Engine<'_, '_> {
    fn within(&mut self, bound: Cost, deadline: Deadline) -> Result<Reply, Stop> {
        // When sharing is free, every valid partition trims to one of cost 0.
        let bound = if self.prices.shared == 0 {
            self.inputs() as Cost
        } else {
            bound
        };
        Ok(self
            .find(bound, deadline)?
            .map_or(Reply::Denial, |partition| {
                Reply::Partition(self.prices.trim(partition))
            }))
    }

    fn lower_bound(&self) -> Cost {
        if self.prices.shared == 0 {
            0
        } else {
            self.floor
        }
    }

    fn name(&self) -> &str {
        NAME
    }
}
