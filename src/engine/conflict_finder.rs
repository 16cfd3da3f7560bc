//! The conflicts known of one function, kept across queries, objectives and operators.
//!
//! Whatever leaves this module rests on vectors that the checker has evaluated.

use super::conflicts::counterexample::Counterexample;
use super::conflicts::graph::Conflicts;
use super::conflicts::store::Ledger;
use super::simulation::pairs::{add_all_pairs, generalise};
use super::validity::{Referee, Trial};
use crate::pattern_search::Explorer;
use crate::problem::{Operator, Partition, Specification, Stop};
use crate::simulate::patterns::PARENTS;
use crate::simulate::vectors::Point;
use crate::support::Reduced;
use crate::system::deadline::{Deadline, Expired};

/// All that outlasts a pause in the search of a function: a ledger for each operator asked about.
#[derive(Default)]
pub struct Learnt([Option<Ledger>; 3]);

impl Learnt {
    /// The vectors of the conflicts, the latest first.
    pub fn points(&self) -> impl Iterator<Item = &Point> {
        self.0.iter().flatten().flat_map(Ledger::points)
    }
}

pub struct Knowledge<'f> {
    reduced: &'f Reduced,
    learnt: Learnt,
    /// For each operator, whether its ledger has had the first look.
    surveyed: [bool; 3],
    pub(super) explorer: Explorer<'f>,
    pub(super) referee: Referee<'f>,
}

impl<'f> Knowledge<'f> {
    pub fn new(reduced: &'f Reduced) -> Knowledge<'f> {
        Knowledge::resume(reduced, Learnt::default())
    }

    /// `learnt` must be of the same function.
    pub fn resume(reduced: &'f Reduced, learnt: Learnt) -> Knowledge<'f> {
        Knowledge {
            reduced,
            learnt,
            surveyed: [false; 3],
            explorer: Explorer::new(
                &reduced.specification,
                reduced.leads.clone(),
                &reduced.witnesses,
            ),
            referee: Referee::new(reduced),
        }
    }

    pub fn into_learnt(self) -> Learnt {
        self.learnt
    }

    /// What is known of `operator` so far, without a look for more.
    pub fn ledger(&self, operator: Operator) -> Option<&Ledger> {
        self.learnt.0[operator as usize].as_ref()
    }

    /// As [`Ledger::possible`].
    pub(super) fn possible(&mut self, operator: Operator) -> Option<&Conflicts> {
        let specification = self.specification();
        let ledger = &mut self.learnt.0[operator as usize];
        ledger
            .get_or_insert_with(|| Ledger::new(specification, operator))
            .possible()
    }

    pub fn reduced(&self) -> &'f Reduced {
        self.reduced
    }

    pub fn specification(&self) -> &'f Specification {
        &self.reduced.specification
    }

    /// The conflicts of `operator`: at first those that a table or simulation shows.
    pub(super) fn conflicts(
        &mut self,
        operator: Operator,
        deadline: Deadline,
    ) -> Result<&Conflicts, Stop> {
        let reduced = self.reduced;
        let (ledger, ..) = self.open(operator, deadline)?;
        ledger.confirmed(reduced, deadline)
    }

    /// As [`Ledger::counterexamples`].
    pub(super) fn counterexamples(
        &mut self,
        operator: Operator,
        deadline: Deadline,
    ) -> Result<&[Counterexample], Stop> {
        self.conflicts(operator, deadline)?;
        Ok(&self.open(operator, deadline)?.0.counterexamples)
    }

    /// Whether `candidate` is valid. If not, learns a conflict that rules it out.
    ///
    /// Under XOR with don't-cares, a wide one may stay undecided before the deadline.
    pub fn try_out(
        &mut self,
        operator: Operator,
        candidate: &Partition,
        deadline: Deadline,
    ) -> Result<bool, Stop> {
        let reduced = self.reduced;
        let (ledger, explorer, referee) = self.open(operator, deadline)?;
        match referee.decide(candidate, ledger, explorer, deadline)? {
            Trial::Valid => return Ok(true),
            Trial::RuledOut => {}
            Trial::Open => return Err(Stop::Undecided),
            Trial::Refuted(mut counterexample) => {
                counterexample.shrink(&mut explorer.tools, operator);
                if reduced.tables.is_none() {
                    explorer.roam(ledger, vec![counterexample.point.clone()], deadline)?;
                }
                ledger.enter(counterexample.conflict());
                if operator != Operator::Xor {
                    generalise(explorer, ledger, &counterexample, deadline)?;
                    if counterexample.flips.iter().any(|flips| flips.len() > 1) {
                        ledger.counterexamples.push(counterexample);
                    }
                }
            }
        }
        ledger.forget_subsumed();
        ledger.confirmed(reduced, deadline)?;
        Ok(false)
    }

    /// Learns a counterexample that was found elsewhere, and the pairs around it.
    pub(super) fn learn(
        &mut self,
        operator: Operator,
        mut counterexample: Counterexample,
        deadline: Deadline,
    ) -> Result<(), Expired> {
        let (ledger, explorer, _) = self.open(operator, deadline)?;
        counterexample.shrink(&mut explorer.tools, operator);
        ledger.enter(counterexample.conflict());
        explorer.roam(ledger, vec![counterexample.point], deadline)
    }

    /// The ledger of `operator`, begun if need be, and those that add to it.
    fn open(
        &mut self,
        operator: Operator,
        deadline: Deadline,
    ) -> Result<(&mut Ledger, &mut Explorer<'f>, &mut Referee<'f>), Expired> {
        let ledger = self.learnt.0[operator as usize]
            .get_or_insert_with(|| Ledger::new(&self.reduced.specification, operator));
        if !self.surveyed[operator as usize] {
            if let Some(tables) = &self.reduced.tables {
                add_all_pairs(tables, ledger);
            } else {
                // The walk goes on where it was cut short, and may come back to all earlier points.
                let mut earlier = ledger.points().cloned();
                let mut starts = self.reduced.witnesses.points.clone();
                starts.extend(earlier.by_ref().take(PARENTS));
                self.explorer.fruitful.extend(earlier);
                self.explorer.survey(ledger, starts, deadline)?;
            }
            self.surveyed[operator as usize] = true;
        }
        Ok((ledger, &mut self.explorer, &mut self.referee))
    }
}
