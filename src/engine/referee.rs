//! Deciding one candidate: by a table if there is one, and else by SAT.

use super::counterexample::{Counterexample, Refuter};
use super::explorer::Explorer;
use super::harvest::add_all_pairs;
use super::ledger::Ledger;
use super::support::{Reduced, TableSource};
use super::tuning::{CONFLICTS_BEFORE_CLIMB, CONFLICTS_BEFORE_TABLE, affords_late_table};
use crate::problem::{Partition, Sets};
use crate::simulate::truth::Table;
use crate::system::deadline::{Deadline, Expired};

/// The conflicts of a SAT call after which other means are tried.
#[derive(Clone, Copy)]
pub struct Effort {
    pub before_climb: u64,
    pub before_table: u64,
}

impl Default for Effort {
    fn default() -> Effort {
        Effort {
            before_climb: CONFLICTS_BEFORE_CLIMB,
            before_table: CONFLICTS_BEFORE_TABLE,
        }
    }
}

/// What became of a candidate.
pub enum Trial {
    Valid,
    /// Simulation found these two inputs, which it has on opposite sides, to conflict.
    SplitsPair([usize; 2]),
    Refuted(Counterexample),
}

impl Trial {
    pub fn is_valid(&self) -> bool {
        matches!(self, Trial::Valid)
    }
}

pub struct Referee<'f> {
    reduced: &'f Reduced,
    /// Those of a function that is too wide to get them at once, and proved too hard for SAT.
    late_tables: Option<Sets<Table>>,
    pub table_source: Option<TableSource<'f>>,
    pub effort: Effort,
}

impl<'f> Referee<'f> {
    pub fn new(reduced: &'f Reduced) -> Referee<'f> {
        Referee {
            reduced,
            late_tables: None,
            table_source: None,
            effort: Effort::default(),
        }
    }

    pub fn tables(&self) -> Option<&Sets<Table>> {
        self.reduced.tables.as_ref().or(self.late_tables.as_ref())
    }

    /// While the SAT call proves hard, simulation gets its turns too, and adds to `ledger`.
    pub fn decide(
        &mut self,
        candidate: &Partition,
        ledger: &mut Ledger,
        explorer: &mut Explorer,
        deadline: Deadline,
    ) -> Result<Trial, Expired> {
        let (specification, operator) = (&self.reduced.specification, ledger.operator());
        let look_up = |tables: &Sets<Table>| {
            let counterexample = Counterexample::in_tables(tables, operator, candidate);
            counterexample.map_or(Trial::Valid, Trial::Refuted)
        };
        if let Some(tables) = self.tables() {
            return Ok(look_up(tables));
        }
        let rng = &mut explorer.patterns.rng;
        let Some(mut refuter) = Refuter::new(specification, operator, candidate, rng) else {
            return Ok(Trial::Valid);
        };
        let solver = &mut refuter.search.solver;
        let mut refuted = solver.try_quickly(self.effort.before_climb, deadline)?;
        if refuted.is_none() {
            explorer.climb(ledger, deadline)?;
            if let Some(pair) = ledger.unconfirmed().pair_split_by(candidate) {
                return Ok(Trial::SplitsPair(pair));
            }
            refuted = solver.try_quickly(self.effort.before_table, deadline)?;
        }
        if refuted.is_none()
            && affords_late_table(specification.input_count(), specification.gate_count())
        {
            let tables = self.late_tables.insert(match self.table_source {
                Some(source) => Sets::complete(source(deadline)?),
                None => specification.tables(deadline)?,
            });
            add_all_pairs(tables, ledger);
            let split = ledger.unconfirmed().pair_split_by(candidate);
            return Ok(split.map_or_else(|| look_up(tables), Trial::SplitsPair));
        }
        let refuted = refuted.map_or_else(|| solver.solve(&[], deadline), Ok)?;
        Ok(if refuted {
            Trial::Refuted(refuter.counterexample())
        } else {
            Trial::Valid
        })
    }
}
