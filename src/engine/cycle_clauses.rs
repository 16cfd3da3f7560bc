//! What a solver that works on four copies of f cannot see: the longer cycles of XOR with don't-cares.
//!
//! Its denials are sound. A partition of its may be invalid through no fault of its own, and then
//! the cycle becomes one more clause for it.

use super::Engine;
use super::conflict_finder::ConflictFinder;
use super::tuning::CYCLE_WORK;
use super::validity::odd_cycles::{CycleCheck, check_cycles, odd_square};
use crate::encode::Controls;
use crate::problem::evidence::Conflict;
use crate::problem::{BUILTIN, Operator, Oracle, Partition, Query, Stop, only_faults};
use crate::sat::Literal;
use crate::support::Reduced;
use crate::system::budget::Budget;

pub struct CycleClauses<'f> {
    reduced: &'f Reduced,
    operator: Operator,
    /// The checker has evaluated them.
    cycles: Vec<Conflict>,
}

impl<'f> CycleClauses<'f> {
    pub fn new(reduced: &'f Reduced, operator: Operator) -> CycleClauses<'f> {
        CycleClauses {
            reduced,
            operator,
            cycles: Vec::new(),
        }
    }

    pub fn cycle_count(&self) -> usize {
        self.cycles.len()
    }

    /// Two for each cycle so far, over the control variables.
    pub fn clauses(&self) -> Vec<Vec<Literal>> {
        let controls = Controls::of(&self.reduced.specification);
        let sets = self.cycles.iter().filter_map(Conflict::sets);
        sets.flat_map(|sets| controls.keeping_together(&sets))
            .collect()
    }

    /// Whether a cycle so far rules `partition` out. A solver that had its clauses is then at fault.
    fn forbids(&self, partition: &Partition) -> bool {
        let lies_in = |set: &[usize], side: &[usize]| set.iter().all(|at| side.contains(at));
        let (a, b) = (partition.a(), partition.b());
        let mut sets = self.cycles.iter().filter_map(Conflict::sets);
        sets.any(|[p, q]| lies_in(&p, a) && lies_in(&q, b) || lies_in(&p, b) && lies_in(&q, a))
    }

    /// Whether `partition` passes four copies and is invalid all the same. Its cycle is then kept.
    ///
    /// [`Stop::Undecided`] also stands for one that is too wide to tell.
    pub fn catches(&mut self, partition: &Partition, budget: Budget) -> Result<bool, Stop> {
        if !self.reduced.specification.has_long_cycles(self.operator) || self.forbids(partition) {
            return Ok(false);
        }
        match check_cycles(self.reduced, partition, budget)? {
            CycleCheck::Open => Err(Stop::Undecided),
            CycleCheck::Cycle(cycle) if odd_square(self.reduced, partition, budget)?.is_none() => {
                self.keep(vec![cycle], budget)?;
                Ok(true)
            }
            _ => Ok(false),
        }
    }

    /// Takes the cycles with which the engine answers `query`, so that one call gives the same answer.
    ///
    /// A solver will be held to `has_partition`. If that is false, the formula needs every cycle
    /// behind it, whatever they cost. In other cases some may be missing.
    pub fn anticipate(&mut self, query: Query, has_partition: Option<bool>) -> Result<(), Stop> {
        if !query.specification.has_long_cycles(self.operator) || self.reduced.tables.is_none() {
            return Ok(());
        }
        let mut conflict_finder = ConflictFinder::new(self.reduced);
        let mut engine = Engine::new(&mut conflict_finder, self.operator, query.prices);
        let mut answer = |budget| engine.within(query.bound, budget).map(drop);
        match has_partition {
            Some(false) => answer(Budget::UNLIMITED)?,
            _ => only_faults(answer(Budget::UNLIMITED.at_most_work(CYCLE_WORK)))?,
        }
        let evidence = conflict_finder
            .store(self.operator)
            .map(|store| store.evidence());
        let cycles = evidence
            .into_iter()
            .flatten()
            .filter(|conflict| conflict.is_cycle());
        self.keep(cycles.cloned().collect(), Budget::UNLIMITED)
    }

    fn keep(&mut self, cycles: Vec<Conflict>, budget: Budget) -> Result<(), Stop> {
        self.reduced
            .confirm_conflicts(self.operator, &cycles, BUILTIN, budget)?;
        self.cycles.extend(cycles);
        Ok(())
    }
}

/// As much of `partition` as can be shown valid, by moving inputs to C. It has the valid pair `seed`
/// on opposite sides, and passes four copies.
pub fn without_cycles(
    reduced: &Reduced,
    operator: Operator,
    partition: Partition,
    seed: [usize; 2],
    budget: Budget,
) -> Partition {
    let is_valid =
        |it: &Partition| matches!(check_cycles(reduced, it, budget), Ok(CycleCheck::Valid));
    if !reduced.specification.has_long_cycles(operator) || is_valid(&partition) {
        return partition;
    }
    let inputs = partition.input_count();
    let mut valid = Partition::of_pair(inputs, seed);
    for input in partition
        .on_sides([true, true])
        .filter(|at| !seed.contains(at))
    {
        let is_placed = |at: usize| at == input || valid.in_a(at) || valid.in_b(at);
        let grown = Partition::new(
            inputs,
            |at| is_placed(at) && partition.in_a(at),
            |at| is_placed(at) && partition.in_b(at),
        );
        valid = grown.filter(is_valid).unwrap_or(valid);
    }
    valid
}
