//! Whether one candidate is valid: by the gates alone, a truth table, SAT or BDDs.

mod by_bdd;
pub mod by_sat;
mod by_table;
pub mod odd_cycles;

use self::by_sat::Refuter;
use self::odd_cycles::{CycleCheck, check_cycles};
use super::conflicts::counterexample::Counterexample;
use super::conflicts::store::ConflictStore;
use crate::pattern_search::PatternSearch;
use crate::pattern_search::tuning::work_before_sat;
use crate::problem::{Operator, Partition, Sets};
use crate::sat::bdd::{Bdd, BddAttempts};
use crate::sat::bdd_of;
use crate::simulate::truth_table::TruthTable;
use crate::simulate::vectors::LANES;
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
    /// Those of a function that is too wide to get them at once, and proved too hard for SAT.
    late_tables: Option<Sets<TruthTable>>,

    bdds: Option<Sets<Bdd>>,
    attempts: BddAttempts,
    /// The work of the last decision on BDDs, without that of building them.
    bdd_work: Option<Work>,
    /// The work of the last SAT call: up to its counterexample, or else for its first turn.
    pub sat_work: Work,
    /// The candidates that were [`Validity::Open`], as the search comes back to them.
    open: Vec<Partition>,
}

impl<'f> ValidityTest<'f> {
    pub fn new(reduced: &'f Reduced) -> ValidityTest<'f> {
        ValidityTest {
            reduced,
            late_tables: None,

            bdds: None,
            attempts: BddAttempts::on(reduced.specification.gate_count(), reduced.thresholds.sat),
            bdd_work: None,
            sat_work: 0,
            open: Vec::new(),
        }
    }

    pub fn tables(&self) -> Option<&Sets<TruthTable>> {
        self.reduced.tables.as_ref().or(self.late_tables.as_ref())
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
        if let Some(tables) = self.tables() {
            return Ok(by_table::refute(tables, operator, candidate).into());
        }
        if self.bdd_work.is_some_and(|work| work < self.sat_work)
            && let Some(validity) = self.on_bdds(operator, candidate, pattern_search, budget)
        {
            return Ok(validity);
        }
        let mut is_split_within = |work, pattern_search: &mut PatternSearch| {
            let found = pattern_search.search_rare_points(store, work, budget)?;
            Ok(found && store.unconfirmed().pair_split_by(candidate).is_some())
        };
        if is_split_within(
            work_before_sat(specification.gate_count()).max(self.sat_work),
            pattern_search,
        )? {
            return Ok(Validity::RuledOut);
        }
        let began = spent();
        let rng = &mut pattern_search.simulation.patterns.rng;
        let mut refuter = Refuter::new(self.reduced, operator, candidate, rng);
        let mut started = began;
        loop {
            let answer = refuter.take_turn(budget)?;
            let work = spent() - started;
            if started == began || matches!(answer, Some(Some(_))) {
                self.sat_work = spent() - began;
            }
            if let Some(counterexample) = answer {
                return Ok(counterexample.into());
            }
            self.attempts.note(work);
            if self.bdd_work.is_none_or(|work| work < spent() - began)
                && let Some(validity) = self.on_bdds(operator, candidate, pattern_search, budget)
            {
                return Ok(validity);
            }
            if is_split_within(work, pattern_search)? {
                return Ok(Validity::RuledOut);
            }
            let (inputs, gates) = (specification.input_count(), specification.gate_count());
            if inputs <= self.reduced.thresholds.late_table_inputs
                && self.attempts.sat_work() >= ((gates as Work) << inputs) / LANES as Work
            {
                let tables = self.late_tables.insert(specification.tables(budget)?);
                return Ok(by_table::refute(tables, operator, candidate).into());
            }
            started = spent();
        }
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

    /// `None` if no attempt is due, or this one reaches a limit.
    fn on_bdds(
        &mut self,
        operator: Operator,
        candidate: &Partition,
        pattern_search: &mut PatternSearch,
        budget: Budget,
    ) -> Option<Validity> {
        self.bdd_work = None;
        self.attempts.make(budget, |manager| {
            if self.bdds.is_none() {
                self.bdds = self
                    .reduced
                    .specification
                    .map(|set| bdd_of(set, manager))
                    .transpose();
            }
            let (rng, started) = (&mut pattern_search.simulation.patterns.rng, spent());
            let counterexample =
                by_bdd::refute(self.bdds.as_ref()?, operator, candidate, rng, manager)?;
            self.bdd_work = Some(spent() - started);
            Some(counterexample.into())
        })
    }
}
