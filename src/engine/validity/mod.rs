//! Whether one candidate is valid: by the gates alone, a truth table, or the independent check.
//!
//! A valid partition must pass that check anyway, so a proof before it would only be repeated.

pub mod by_sat;
mod by_table;
pub mod odd_cycles;

use std::rc::Rc;

use self::odd_cycles::{CycleCheck, check_cycles};
use super::conflicts::counterexample::Counterexample;
use super::conflicts::store::ConflictStore;
use crate::check::{Checker, Refutation, Verdict};
use crate::pattern_search::PatternSearch;
use crate::pattern_search::tuning::work_before_sat;
use crate::problem::Partition;
use crate::simulate::vectors::point_from;
use crate::support::Reduced;
use crate::system::budget::{Budget, Exhausted, Work, spent};

/// What became of a candidate.
pub enum Validity {
    Valid,
    /// The store has got a conflict that rules it out.
    RuledOut,
    Refuted(Counterexample),
    /// Under XOR with don't-cares, there was no way to tell.
    Open,
}

impl From<Option<Counterexample>> for Validity {
    fn from(counterexample: Option<Counterexample>) -> Validity {
        counterexample.map_or(Validity::Valid, Validity::Refuted)
    }
}

pub struct ValidityTest<'f> {
    reduced: &'f Reduced,
    pub checker: Rc<Checker<'f>>,
    /// The work of the last SAT call: up to its counterexample, or else for its first turn.
    pub sat_work: Work,
    /// The candidates that were [`Validity::Open`], as the search comes back to them.
    open: Vec<Partition>,
}

impl<'f> ValidityTest<'f> {
    pub fn new(reduced: &'f Reduced) -> ValidityTest<'f> {
        ValidityTest {
            reduced,
            checker: reduced.checker().into(),
            sat_work: 0,
            open: Vec::new(),
        }
    }

    /// Simulation gets its turns too, and adds to `store`.
    pub fn decide(
        &mut self,
        candidate: &Partition,
        store: &mut ConflictStore,
        pattern_search: &mut PatternSearch,
        budget: Budget,
    ) -> Result<Validity, Exhausted> {
        let (specification, operator) = (&self.reduced.specification, store.operator());
        if store
            .possible()
            .is_some_and(|pairs| pairs.pair_split_by(candidate).is_none())
        {
            return Ok(Validity::Valid);
        }
        if specification.has_long_cycles(operator) {
            return self.on_cycles(candidate, store, budget);
        }
        if let Some(tables) = &self.reduced.tables {
            return Ok(by_table::refute(tables, operator, candidate).into());
        }
        let mut is_split_within = |work| {
            let found = pattern_search.search_rare_points(store, work, budget)?;
            Ok(found && store.unconfirmed().pair_split_by(candidate).is_some())
        };
        if is_split_within(work_before_sat(specification.gate_count()).max(self.sat_work))? {
            return Ok(Validity::RuledOut);
        }
        let (began, mut first_turn) = (spent(), None);
        let between = &mut |work| {
            first_turn.get_or_insert(work);
            is_split_within(work)
        };
        let verdict = (self.checker).check_split(operator, candidate, budget, between)?;
        let first_turn = first_turn.filter(|_| !matches!(verdict, Verdict::Fails(_)));
        self.sat_work = first_turn.unwrap_or(spent() - began);
        Ok(match verdict {
            Verdict::Holds => Validity::Valid,
            Verdict::Abandoned => Validity::RuledOut,
            Verdict::Fails(Refutation { vectors, .. }) => {
                let value = |corner: usize, at: usize| vectors[corner][self.reduced.support[at]];
                let point = point_from(candidate.input_count(), |at| value(0, at));
                let other = |at| value(if candidate.in_a(at) { 1 } else { 2 }, at);
                Validity::Refuted(Counterexample::between(candidate, point, other))
            }
        })
    }

    fn on_cycles(
        &mut self,
        candidate: &Partition,
        store: &mut ConflictStore,
        budget: Budget,
    ) -> Result<Validity, Exhausted> {
        if self.open.contains(candidate) {
            return Ok(Validity::Open);
        }
        Ok(match check_cycles(self.reduced, candidate, budget)? {
            CycleCheck::Valid => Validity::Valid,
            CycleCheck::Square(square) => Validity::Refuted(square),
            CycleCheck::Cycle(cycle) => {
                store.enter(cycle);
                Validity::RuledOut
            }
            CycleCheck::Open => {
                self.open.push(candidate.clone());
                Validity::Open
            }
        })
    }
}
