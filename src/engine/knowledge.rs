//! The conflicts known of one function, kept across queries, objectives and operators.
//!
//! Whatever leaves this module rests on vectors that the checker has evaluated.

use super::conflicts::Conflicts;
use super::counterexample::Counterexample;
use super::explorer::Explorer;
use super::harvest::add_all_pairs;
use super::ledger::Ledger;
use super::referee::{Referee, Trial};
use super::support::{Reduced, TableSource};
use crate::problem::{Operator, Partition, Specification, Stop};
use crate::system::deadline::{Deadline, Expired};

pub struct Knowledge<'f> {
    reduced: &'f Reduced,
    /// For each operator; `None` until it is first asked about.
    ledgers: [Option<Ledger>; 3],
    pub(super) explorer: Explorer<'f>,
    pub(super) referee: Referee<'f>,
}

impl<'f> Knowledge<'f> {
    pub fn new(reduced: &'f Reduced) -> Knowledge<'f> {
        Knowledge {
            reduced,
            ledgers: Default::default(),
            explorer: Explorer::new(&reduced.specification),
            referee: Referee::new(reduced),
        }
    }

    pub fn take_tables_from(&mut self, source: Option<TableSource<'f>>) {
        self.referee.table_source = source;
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

    /// Decides whether `candidate` is valid. If not, learns a conflict that rules it out.
    pub(super) fn try_out(
        &mut self,
        operator: Operator,
        candidate: &Partition,
        deadline: Deadline,
    ) -> Result<Trial, Stop> {
        let reduced = self.reduced;
        let (ledger, explorer, referee) = self.open(operator, deadline)?;
        let mut trial = referee.decide(candidate, ledger, explorer, deadline)?;
        if let Trial::Refuted(counterexample) = &mut trial {
            explorer.shrink(counterexample, operator);
            if referee.tables().is_none() {
                explorer.walk(ledger, vec![counterexample.point.clone()], deadline)?;
            }
            ledger.enter(counterexample.conflict());
            if operator != Operator::Xor {
                explorer.generalise(ledger, counterexample);
            }
        }
        ledger.forget_subsumed();
        ledger.confirmed(reduced, deadline)?;
        Ok(trial)
    }

    /// Learns a counterexample that was found elsewhere, and the pairs around it.
    pub(super) fn learn(
        &mut self,
        operator: Operator,
        mut counterexample: Counterexample,
        deadline: Deadline,
    ) -> Result<(), Expired> {
        let (ledger, explorer, _) = self.open(operator, deadline)?;
        explorer.shrink(&mut counterexample, operator);
        ledger.enter(counterexample.conflict());
        explorer.walk(ledger, vec![counterexample.point], deadline)
    }

    /// The ledger of `operator`, begun if need be, and those that add to it.
    fn open(
        &mut self,
        operator: Operator,
        deadline: Deadline,
    ) -> Result<(&mut Ledger, &mut Explorer<'f>, &mut Referee<'f>), Expired> {
        let ledger = match &mut self.ledgers[operator as usize] {
            Some(ledger) => ledger,
            vacant => {
                let mut ledger = Ledger::new(self.reduced.support.len(), operator);
                let witnesses = &self.reduced.witnesses.points;
                match self.referee.tables() {
                    Some(tables) => add_all_pairs(tables, &mut ledger),
                    None => self.explorer.survey(&mut ledger, witnesses, deadline)?,
                }
                vacant.insert(ledger)
            }
        };
        Ok((ledger, &mut self.explorer, &mut self.referee))
    }
}
