//! Deciding one candidate: by the gates alone, a table, SAT or a decision diagram.

mod by_bdd;
pub mod by_sat;
mod by_table;
pub mod odd_cycles;

use self::by_sat::Refuter;
use self::odd_cycles::{Ruling, rule};
use super::conflicts::counterexample::Counterexample;
use super::conflicts::store::Ledger;
use super::tuning::LATE_TABLE_INPUTS;
use crate::pattern_search::Explorer;
use crate::pattern_search::tuning::work_before_sat;
use crate::problem::{Operator, Partition, Sets};
use crate::sat::bdd::{Attempts, Diagram};
use crate::sat::diagram_of;
use crate::simulate::truth_table::Table;
use crate::simulate::vectors::LANES;
use crate::support::Reduced;
use crate::system::deadline::{Deadline, Expired, Work, spent};

/// What became of a candidate.
pub enum Trial {
    Valid,
    /// The ledger has got a conflict that rules it out.
    RuledOut,
    Refuted(Counterexample),
    /// Under XOR with don't-cares, there was no way to tell.
    Open,
}

impl From<Option<Counterexample>> for Trial {
    fn from(counterexample: Option<Counterexample>) -> Trial {
        counterexample.map_or(Trial::Valid, Trial::Refuted)
    }
}

pub struct Referee<'f> {
    reduced: &'f Reduced,
    /// Those of a function that is too wide to get them at once, and proved too hard for SAT.
    late_tables: Option<Sets<Table>>,
    /// Tests lower it, to reach with small functions what only wide ones need.
    pub late_table_inputs: usize,
    diagrams: Option<Sets<Diagram>>,
    attempts: Attempts,
    /// The work of the last decision on diagrams, without that of building them.
    diagram_work: Option<Work>,
    /// The work of the last SAT call: up to its counterexample, or else for its first turn.
    pub sat_work: Work,
    /// The candidates that were [`Trial::Open`], as the search comes back to them.
    open: Vec<Partition>,
}

impl<'f> Referee<'f> {
    pub fn new(reduced: &'f Reduced) -> Referee<'f> {
        Referee {
            reduced,
            late_tables: None,
            late_table_inputs: LATE_TABLE_INPUTS,
            diagrams: None,
            attempts: Attempts::on(reduced.specification.gate_count()),
            diagram_work: None,
            sat_work: 0,
            open: Vec::new(),
        }
    }

    pub fn tables(&self) -> Option<&Sets<Table>> {
        self.reduced.tables.as_ref().or(self.late_tables.as_ref())
    }

    /// Simulation gets its turns too, and adds to `ledger`.
    pub fn decide(
        &mut self,
        candidate: &Partition,
        ledger: &mut Ledger,
        explorer: &mut Explorer,
        deadline: Deadline,
    ) -> Result<Trial, Expired> {
        let (specification, operator) = (&self.reduced.specification, ledger.operator());
        if ledger
            .possible()
            .is_some_and(|pairs| pairs.pair_split_by(candidate).is_none())
        {
            return Ok(Trial::Valid);
        }
        if specification.has_long_cycles(operator) {
            return self.on_cycles(candidate, ledger, deadline);
        }
        if let Some(tables) = self.tables() {
            return Ok(by_table::refute(tables, operator, candidate).into());
        }
        if self.diagram_work.is_some_and(|work| work < self.sat_work)
            && let Some(trial) = self.on_diagrams(operator, candidate, explorer, deadline)
        {
            return Ok(trial);
        }
        let mut is_split_within = |work, explorer: &mut Explorer| {
            let found = explorer.delve(ledger, work, deadline)?;
            Ok(found && ledger.unconfirmed().pair_split_by(candidate).is_some())
        };
        if is_split_within(
            work_before_sat(specification.gate_count()).max(self.sat_work),
            explorer,
        )? {
            return Ok(Trial::RuledOut);
        }
        let began = spent();
        let rng = &mut explorer.tools.patterns.rng;
        let mut refuter = Refuter::new(
            specification,
            &self.reduced.witnesses,
            operator,
            candidate,
            rng,
        );
        let mut started = began;
        loop {
            let answer = refuter.take_turn(deadline)?;
            let work = spent() - started;
            if started == began || matches!(answer, Some(Some(_))) {
                self.sat_work = spent() - began;
            }
            if let Some(counterexample) = answer {
                return Ok(counterexample.into());
            }
            self.attempts.note(work);
            if self.diagram_work.is_none_or(|work| work < spent() - began)
                && let Some(trial) = self.on_diagrams(operator, candidate, explorer, deadline)
            {
                return Ok(trial);
            }
            if is_split_within(work, explorer)? {
                return Ok(Trial::RuledOut);
            }
            let (inputs, gates) = (specification.input_count(), specification.gate_count());
            if inputs <= self.late_table_inputs
                && self.attempts.toil() >= ((gates as Work) << inputs) / LANES as Work
            {
                let tables = self.late_tables.insert(specification.tables(deadline)?);
                return Ok(by_table::refute(tables, operator, candidate).into());
            }
            started = spent();
        }
    }

    fn on_cycles(
        &mut self,
        candidate: &Partition,
        ledger: &mut Ledger,
        deadline: Deadline,
    ) -> Result<Trial, Expired> {
        if self.open.contains(candidate) {
            return Ok(Trial::Open);
        }
        Ok(match rule(self.reduced, candidate, deadline)? {
            Ruling::Valid => Trial::Valid,
            Ruling::Square(square) => Trial::Refuted(square),
            Ruling::Cycle(cycle) => {
                ledger.enter(cycle);
                Trial::RuledOut
            }
            Ruling::Open => {
                self.open.push(candidate.clone());
                Trial::Open
            }
        })
    }

    /// `None` if no attempt is due, or this one reaches a limit.
    fn on_diagrams(
        &mut self,
        operator: Operator,
        candidate: &Partition,
        explorer: &mut Explorer,
        deadline: Deadline,
    ) -> Option<Trial> {
        self.diagram_work = None;
        self.attempts.make(deadline, |calculator| {
            if self.diagrams.is_none() {
                self.diagrams = self
                    .reduced
                    .specification
                    .map(|set| diagram_of(set, calculator))
                    .transpose();
            }
            let (rng, started) = (&mut explorer.tools.patterns.rng, spent());
            let counterexample = by_bdd::refute(
                self.diagrams.as_ref()?,
                operator,
                candidate,
                rng,
                calculator,
            )?;
            self.diagram_work = Some(spent() - started);
            Some(counterexample.into())
        })
    }
}
