//! The built-in engine: a CEGAR loop whose candidates come from the conflict graph.
//!
//! Each round takes the cheapest partition that no known conflict rules out. If it is valid it is
//! optimum; if not, its counterexample gives new conflicts. `docs/internals/engine.md` has the details.

mod best_effort;
mod candidates;
mod conflict_finder;
mod conflicts;
mod cycle_clauses;
mod hints;
pub mod plain;
mod seed_pairs;
mod simulation;
#[cfg(test)]
mod tests;
mod tie_break;
pub mod tuning;
mod validity;

pub use self::conflict_finder::ConflictFinder;
pub use self::conflicts::store::{ConflictStore, ConflictStores};
pub use self::cycle_clauses::{CycleClauses, without_cycles};
pub use self::hints::Hints;
pub use self::seed_pairs::next_seed;
pub use self::validity::odd_cycles;

use self::candidates::branch::{Goal, propose};
use self::candidates::expansion::Expansion;
use self::conflicts::graph::{Sides, set_of, sizes};
use self::tuning::{
    BALANCED_TRIES, FIRST_NODE_LIMIT, LARGE_SET, LARGE_SETS_BEFORE_SAT, NODE_GROWTH, PATIENCE,
    SAT_WORK_PER_NODE, SET_LIMIT, balance_nodes,
};
use crate::problem::{BUILTIN, Cost, Operator, Oracle, Partition, Prices, Query, Reply, Stop};
use crate::system::budget::{Budget, spent};

pub struct Engine<'k, 'f> {
    conflict_finder: &'k mut ConflictFinder<'f>,
    operator: Operator,
    prices: Prices,
    /// No valid partition costs less under [`Engine::search_prices`].
    floor: Cost,
    /// The rounds that refuted an evened-out candidate, and not the one that it came from.
    balanced_tries: usize,
    /// Whether a SAT solver proposes candidates too.
    is_shared: bool,
    limits: Limits,
}

/// When a SAT solver proposes candidates, as [`SET_LIMIT`] and [`FIRST_NODE_LIMIT`].
#[derive(Clone, Copy)]
struct Limits {
    sets: usize,
    first_nodes: u64,
}

impl Limits {
    const TUNED: Limits = Limits {
        sets: SET_LIMIT,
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
    pub fn new(
        conflict_finder: &'k mut ConflictFinder<'f>,
        operator: Operator,
        prices: Prices,
    ) -> Self {
        Engine {
            conflict_finder,
            operator,
            prices,
            floor: 0,
            balanced_tries: 0,
            is_shared: false,
            limits: Limits::TUNED,
        }
    }

    fn inputs(&self) -> usize {
        self.conflict_finder.specification().input_count()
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

    /// A valid partition within `bound`. Once groups give trouble, two searches for candidates
    /// get equal work: each is hopeless on some functions that the other finds easy.
    fn find(&mut self, bound: Cost, budget: Budget) -> Result<Option<Partition>, Stop> {
        let (mut expansion, mut lead) = (None, 0);
        let mut nodes = self.limits.first_nodes;
        while self.floor <= bound {
            let conflicts = self.conflict_finder.conflicts(self.operator, budget)?;
            let has_groups = !conflicts.groups().is_empty();
            let has_hard_groups = has_groups && nodes > self.limits.first_nodes
                || conflicts.flip_set_count(LARGE_SET) >= LARGE_SETS_BEFORE_SAT;
            if has_hard_groups && !self.is_shared {
                self.is_shared = true;
                match self.lone_input(budget)? {
                    None => continue,
                    found => return Ok(found),
                }
            }
            let expands =
                self.is_shared && lead >= 0 || conflicts.flip_set_count(2) > self.limits.sets;
            let started = spent();
            let found = if expands {
                self.expand(&mut expansion, bound, budget)?
            } else {
                let goal = Goal {
                    nodes: if has_groups { nodes } else { u64::MAX },
                    ..self.goal(bound)
                };
                self.branch(goal, &mut nodes, budget)?
            };
            if found.is_some() {
                return Ok(found);
            }
            let work = (spent() - started) as i64;
            lead += if expands {
                -work
            } else {
                work * i64::from(self.is_shared)
            };
        }
        Ok(None)
    }

    /// A valid partition that costs only the floor and has a single input in B. Such a one escapes
    /// most groups, and neither search would come to it soon.
    fn lone_input(&mut self, budget: Budget) -> Result<Option<Partition>, Stop> {
        let (inputs, prices) = (self.inputs(), self.search_prices());
        for input in 0..inputs {
            let conflicts = self.conflict_finder.conflicts(self.operator, budget)?;
            let mut sides = [conflicts.row(input).clone(), set_of(inputs, &[input])];
            sides[0].toggle_range(..);
            let [a, b] = sizes(&sides);
            if a > 0 && prices.of_sizes(inputs, a, b) <= self.floor && conflicts.admit(&sides) {
                let candidate = partition_of(&sides);
                if self.is_valid(&candidate, budget)? {
                    return Ok(Some(candidate));
                }
            }
        }
        Ok(None)
    }

    /// One round with a candidate from a SAT solver, and that candidate if it is valid.
    fn expand(
        &mut self,
        expansion: &mut Option<Expansion<'f>>,
        bound: Cost,
        budget: Budget,
    ) -> Result<Option<Partition>, Stop> {
        let query = Query {
            specification: self.conflict_finder.specification(),
            operator: self.operator,
            prices: self.search_prices(),
            bound,
        };
        let effort = self.conflict_finder.reduced().thresholds.sat;
        let expansion = match expansion {
            Some(expansion) => expansion,
            None => expansion.insert(Expansion::new(query, effort, budget)?),
        };
        match expansion.take_turn(self.conflict_finder, budget)? {
            Some(Some(candidate)) => {
                return Ok(self.is_valid(&candidate, budget)?.then_some(candidate));
            }
            Some(None) => self.floor = bound.saturating_add(1),
            None => {}
        }
        Ok(None)
    }

    /// One round with a candidate from branch and bound, and that candidate if it is valid.
    /// `nodes` grow if the search runs out of them.
    fn branch(
        &mut self,
        goal: Goal,
        nodes: &mut u64,
        budget: Budget,
    ) -> Result<Option<Partition>, Stop> {
        let proposal = propose(
            self.conflict_finder.conflicts(self.operator, budget)?,
            goal,
            budget,
        )?;
        let Some((sides, cost)) = proposal.candidate else {
            if proposal.exhaustive {
                self.floor = goal.bound.saturating_add(1);
            } else {
                *nodes *= NODE_GROWTH;
            }
            return Ok(None);
        };
        if proposal.exhaustive {
            self.floor = self.floor.max(cost);
        }
        // A tie that is broken now needs no second proof.
        let mut even = None;
        if goal.prices.imbalance == 0 && self.balanced_tries < BALANCED_TRIES {
            let mut spare = balance_nodes(self.inputs())
                .min(self.conflict_finder.validity.sat_work / SAT_WORK_PER_NODE);
            even = self.more_even(&sides, &mut spare, budget)?;
        }
        let candidate = partition_of(even.as_ref().unwrap_or(&sides));
        if self.is_valid(&candidate, budget)? {
            return Ok(Some(candidate));
        }
        if even.is_some()
            && self
                .conflict_finder
                .conflicts(self.operator, budget)?
                .admit(&sides)
        {
            self.balanced_tries += 1;
        }
        Ok(None)
    }

    fn is_valid(&mut self, candidate: &Partition, budget: Budget) -> Result<bool, Stop> {
        self.conflict_finder
            .is_valid(self.operator, candidate, budget)
    }

    /// A valid partition that meets `goal`, if a few rounds find one. `None` proves nothing.
    ///
    /// The rounds share the goal's nodes.
    fn try_rounds(
        &mut self,
        mut goal: Goal,
        rounds: u32,
        budget: Budget,
    ) -> Result<Option<Partition>, Stop> {
        for _ in 0..rounds {
            let conflicts = self.conflict_finder.conflicts(self.operator, budget)?;
            let proposal = propose(conflicts, goal, budget)?;
            goal.nodes -= proposal.nodes_visited;
            let Some((sides, _)) = proposal.candidate else {
                break;
            };
            let candidate = partition_of(&sides);
            if self.is_valid(&candidate, budget)? {
                return Ok(Some(candidate));
            }
        }
        Ok(None)
    }
}

impl Oracle for Engine<'_, '_> {
    fn within(&mut self, bound: Cost, budget: Budget) -> Result<Reply, Stop> {
        // When sharing is free, every valid partition trims to one of cost 0.
        let bound = if self.prices.shared == 0 {
            self.inputs() as Cost
        } else {
            bound
        };
        Ok(self
            .find(bound, budget)?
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
        BUILTIN
    }
}
