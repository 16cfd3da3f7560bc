//! Finds the conflicts of one function, by simulation and by testing candidates, and keeps them
//! across queries, objectives and operators.
//!
//! Whatever leaves this module rests on vectors that the checker has evaluated.

use std::mem;
use std::rc::Rc;

use super::conflicts::counterexample::Counterexample;
use super::conflicts::graph::ConflictGraph;
use super::conflicts::store::{ConflictStore, ConflictStores};
use super::simulation::pairs::{add_all_pairs, generalise};
use super::validity::{Validity, ValidityTest};
use crate::check::Checker;
use crate::pattern_search::PatternSearch;
use crate::problem::{Operator, Partition, Specification, Stop};
use crate::simulate::patterns::PARENTS;
use crate::support::Reduced;
use crate::system::budget::{Budget, Exhausted};

pub struct ConflictFinder<'f> {
    reduced: &'f Reduced,
    stores: ConflictStores,
    /// For each operator, whether a table or simulation has given its store the first conflicts.
    is_started: [bool; 3],
    pub(super) pattern_search: PatternSearch<'f>,
    pub(super) validity: ValidityTest<'f>,
}

impl<'f> ConflictFinder<'f> {
    pub fn new(reduced: &'f Reduced) -> ConflictFinder<'f> {
        ConflictFinder::resume(reduced, ConflictStores::default())
    }

    /// `stores` must be of the same function.
    pub fn resume(reduced: &'f Reduced, stores: ConflictStores) -> ConflictFinder<'f> {
        ConflictFinder {
            reduced,
            stores,
            is_started: [false; 3],
            pattern_search: PatternSearch::new(
                &reduced.specification,
                reduced.start_points.clone(),
                &reduced.witnesses,
            ),
            validity: ValidityTest::new(reduced),
        }
    }

    /// Makes it search `operator` as a new one would. The conflicts of other operators stay.
    pub fn forget(&mut self, operator: Operator) {
        let mut stores = mem::take(&mut self.stores);
        stores.remove(operator);
        *self = ConflictFinder::resume(self.reduced, stores);
    }

    pub fn into_stores(self) -> ConflictStores {
        self.stores
    }

    /// What is known of `operator` so far, without a look for more.
    pub fn store(&self, operator: Operator) -> Option<&ConflictStore> {
        self.stores.get(operator)
    }

    /// As [`ConflictStore::possible`].
    pub(super) fn possible(&mut self, operator: Operator) -> Option<&ConflictGraph> {
        let specification = self.specification();
        self.stores.get_or_begin(specification, operator).possible()
    }

    pub fn reduced(&self) -> &'f Reduced {
        self.reduced
    }

    /// The one that tests its candidates, and so need not prove the valid ones again.
    pub fn checker(&self) -> Rc<Checker<'f>> {
        self.validity.checker.clone()
    }

    pub fn specification(&self) -> &'f Specification {
        &self.reduced.specification
    }

    /// The conflicts of `operator`: at first those that a table or simulation shows.
    pub(super) fn conflicts(
        &mut self,
        operator: Operator,
        budget: Budget,
    ) -> Result<&ConflictGraph, Stop> {
        let reduced = self.reduced;
        let (store, ..) = self.open(operator, budget)?;
        store.confirmed(reduced, budget)
    }

    /// As [`ConflictStore::counterexamples`].
    pub(super) fn counterexamples(
        &mut self,
        operator: Operator,
        budget: Budget,
    ) -> Result<&[Counterexample], Stop> {
        self.conflicts(operator, budget)?;
        Ok(&self.open(operator, budget)?.0.counterexamples)
    }

    /// Whether `candidate` is valid. If not, learns a conflict that rules it out.
    ///
    /// Under XOR with don't-cares, a wide one may stay undecided within the budget.
    pub fn is_valid(
        &mut self,
        operator: Operator,
        candidate: &Partition,
        budget: Budget,
    ) -> Result<bool, Stop> {
        let reduced = self.reduced;
        let (store, pattern_search, validity) = self.open(operator, budget)?;
        match validity.decide(candidate, store, pattern_search, budget)? {
            Validity::Valid => return Ok(true),
            Validity::RuledOut => {}
            Validity::Open => return Err(Stop::Undecided),
            Validity::Refuted(mut counterexample) => {
                counterexample.shrink(&mut pattern_search.simulation, operator);
                if reduced.tables.is_none() {
                    pattern_search.explore_around(
                        store,
                        vec![counterexample.point.clone()],
                        budget,
                    )?;
                }
                store.enter(counterexample.conflict());
                if operator != Operator::Xor {
                    generalise(pattern_search, store, &counterexample, budget)?;
                    if counterexample.flips.iter().any(|flips| flips.len() > 1) {
                        store.counterexamples.push(counterexample);
                    }
                }
            }
        }
        store.forget_subsumed();
        store.confirmed(reduced, budget)?;
        Ok(false)
    }

    /// Learns a counterexample that was found elsewhere, and the pairs around it.
    pub(super) fn learn(
        &mut self,
        operator: Operator,
        mut counterexample: Counterexample,
        budget: Budget,
    ) -> Result<(), Exhausted> {
        let (store, pattern_search, _) = self.open(operator, budget)?;
        counterexample.shrink(&mut pattern_search.simulation, operator);
        store.enter(counterexample.conflict());
        pattern_search.explore_around(store, vec![counterexample.point], budget)
    }

    /// The store of `operator`, begun if need be, and those that add to it.
    fn open(
        &mut self,
        operator: Operator,
        budget: Budget,
    ) -> Result<
        (
            &mut ConflictStore,
            &mut PatternSearch<'f>,
            &mut ValidityTest<'f>,
        ),
        Exhausted,
    > {
        let store = self
            .stores
            .get_or_begin(&self.reduced.specification, operator);
        if !self.is_started[operator as usize] {
            if let Some(tables) = &self.reduced.tables {
                add_all_pairs(tables, store);
            } else {
                // The search goes on where it was cut short, and may come back to all earlier
                // points.
                let mut earlier = store.points().cloned();
                let mut starts = self.reduced.witnesses.points.clone();
                starts.extend(earlier.by_ref().take(PARENTS));
                self.pattern_search.productive.extend(earlier);
                self.pattern_search.start(store, starts, budget)?;
            }
            self.is_started[operator as usize] = true;
        }
        Ok((store, &mut self.pattern_search, &mut self.validity))
    }
}
