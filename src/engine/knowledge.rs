//! The conflicts known of one function, kept across queries, objectives and operators.

use super::conflicts::Conflicts;
use super::counterexample::{Counterexample, Refuter};
use super::explorer::Explorer;
use super::harvest::add_all_pairs;
use super::support::{Evidence, Reduced, TableSource};
use super::tuning::{
    CONFLICTS_BEFORE_CLIMB, CONFLICTS_BEFORE_TABLE, PROBE_CONFLICTS, affords_late_table,
};
use crate::encode::{Instance, Preset};
use crate::problem::{Operator, Partition, Query, Sets, Specification};
use crate::simulate::truth::Table;
use crate::system::deadline::{Deadline, Expired};

/// The conflicts of a SAT call after which other means are tried.
#[derive(Clone, Copy)]
pub(super) struct Effort {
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

pub struct Knowledge<'f> {
    reduced: &'f Reduced,
    /// For each operator; `None` until it is first asked about.
    conflicts: [Option<Conflicts>; 3],
    /// For each operator, how many inputs [`Knowledge::probe`] is done with.
    probed: [usize; 3],
    explorer: Explorer<'f>,
    /// The table of a function that is too wide to get one at once, and proved too hard for SAT.
    late_table: Option<Sets<Table>>,
    pub table_source: Option<TableSource<'f>>,
    pub(super) effort: Effort,
}

impl<'f> Knowledge<'f> {
    pub fn new(reduced: &'f Reduced) -> Knowledge<'f> {
        Knowledge {
            reduced,
            conflicts: Default::default(),
            explorer: Explorer::new(&reduced.specification),
            probed: [0; 3],
            late_table: None,
            table_source: None,
            effort: Effort::default(),
        }
    }

    pub fn reduced(&self) -> &'f Reduced {
        self.reduced
    }

    pub fn specification(&self) -> &'f Specification {
        &self.reduced.specification
    }

    fn table(&self) -> Option<&Sets<Table>> {
        match &self.reduced.evidence {
            Evidence::Table(table) => Some(table),
            Evidence::Witnesses(_) => self.late_table.as_ref(),
        }
    }

    /// The conflicts of `operator`: at first those that a table or simulation shows.
    pub fn conflicts(
        &mut self,
        operator: Operator,
        deadline: Deadline,
    ) -> Result<&Conflicts, Expired> {
        let conflicts = self.take(operator, deadline)?;
        Ok(self.conflicts[operator as usize].insert(conflicts))
    }

    /// Equation 9 for a query on this function, with the known conflict pairs if `preset` wants them.
    pub fn instance(
        &mut self,
        query: Query,
        preset: &Preset,
        deadline: Deadline,
    ) -> Result<Instance, Expired> {
        let pairs = self.hints(query, preset, deadline)?;
        Instance::new(query, preset, &pairs, &[], deadline)
    }

    /// The conflict pairs that `preset` puts into the formula of `query`.
    pub fn hints(
        &mut self,
        query: Query,
        preset: &Preset,
        deadline: Deadline,
    ) -> Result<Vec<(usize, usize)>, Expired> {
        Ok(if !preset.conflict_pairs {
            Vec::new()
        } else if preset.deep_pairs {
            self.probe(query.operator, deadline)?;
            // Implied pairs hold for this bound alone, so they go into a copy.
            let mut conflicts = self.conflicts(query.operator, deadline)?.clone();
            if let Some(most_shared) = query.bound.checked_div(query.prices.shared) {
                conflicts.add_implied_pairs(most_shared, deadline)?;
            }
            conflicts.pairs().collect()
        } else {
            self.conflicts(query.operator, deadline)?.pairs().collect()
        })
    }

    /// Sets each input against all that it is not known to conflict with, while that shows new pairs.
    fn probe(&mut self, operator: Operator, deadline: Deadline) -> Result<(), Expired> {
        let inputs = self.reduced.support.len();
        while self.table().is_none() && self.probed[operator as usize] < inputs {
            let input = self.probed[operator as usize];
            let known = self.conflicts(operator, deadline)?.row(input).clone();
            let rng = &mut self.explorer.patterns.rng;
            if let Some(candidate) = Partition::new(inputs, |at| at == input, |at| !known[at])
                && let Some(mut refuter) =
                    Refuter::new(&self.reduced.specification, operator, &candidate, rng)
                && refuter
                    .search
                    .solver
                    .try_quickly(PROBE_CONFLICTS, deadline)?
                    == Some(true)
            {
                let conflicts = self.conflicts[operator as usize]
                    .as_mut()
                    .expect("they were just made");
                let mut counterexample = refuter.counterexample();
                self.explorer.shrink(&mut counterexample, operator);
                conflicts.add(&counterexample.flips[0], &counterexample.flips[1]);
                self.explorer
                    .walk(operator, conflicts, vec![counterexample.point], deadline)?;
                if *conflicts.row(input) != known {
                    continue;
                }
            }
            self.probed[operator as usize] += 1;
        }
        Ok(())
    }

    /// A pair of inputs that is likely to be a valid partition by itself; `None` if all conflict.
    pub(super) fn likeliest_seed(
        &mut self,
        operator: Operator,
        deadline: Deadline,
    ) -> Result<Option<[usize; 2]>, Expired> {
        let influence = self.explorer.influence(deadline)?;
        Ok(self
            .conflicts(operator, deadline)?
            .likeliest_seed(&influence))
    }

    /// The first pair of inputs, after `previous`, that is a valid partition by itself.
    ///
    /// A function is decomposable exactly when it has such a seed pair.
    pub fn next_seed(
        &mut self,
        operator: Operator,
        previous: Option<[usize; 2]>,
        deadline: Deadline,
    ) -> Result<Option<[usize; 2]>, Expired> {
        let inputs = self.reduced.support.len();
        let [first, mut after] = previous.unwrap_or([0, 0]);
        for a in first..inputs {
            while let Some(b) = self
                .conflicts(operator, deadline)?
                .row(a)
                .zeroes()
                .find(|&b| b > after)
            {
                let pair = Partition::of_pair(inputs, [a, b]);
                if self.try_out(operator, &pair, deadline)?.is_valid() {
                    return Ok(Some([a, b]));
                }
                after = b;
            }
            after = a + 1;
        }
        Ok(None)
    }

    /// Decides whether `candidate` is valid. If not, learns a conflict that rules it out.
    pub fn try_out(
        &mut self,
        operator: Operator,
        candidate: &Partition,
        deadline: Deadline,
    ) -> Result<Trial, Expired> {
        let mut conflicts = self.take(operator, deadline)?;
        let trial = self.try_and_learn(operator, candidate, &mut conflicts, deadline);
        conflicts.forget_subsumed();
        self.conflicts[operator as usize] = Some(conflicts);
        trial
    }

    fn try_and_learn(
        &mut self,
        operator: Operator,
        candidate: &Partition,
        conflicts: &mut Conflicts,
        deadline: Deadline,
    ) -> Result<Trial, Expired> {
        let mut trial = match self.table() {
            Some(table) => try_in_table(table, operator, candidate),
            None => self.try_by_sat(operator, candidate, conflicts, deadline)?,
        };
        if let Trial::Refuted(counterexample) = &mut trial {
            self.explorer.shrink(counterexample, operator);
            if self.table().is_none() {
                let start = vec![counterexample.point.clone()];
                self.explorer.walk(operator, conflicts, start, deadline)?;
            }
            conflicts.add(&counterexample.flips[0], &counterexample.flips[1]);
            if operator != Operator::Xor {
                self.explorer
                    .generalise(operator, conflicts, counterexample);
            }
        }
        Ok(trial)
    }

    /// While the SAT call proves hard, simulation gets its turns too.
    fn try_by_sat(
        &mut self,
        operator: Operator,
        candidate: &Partition,
        conflicts: &mut Conflicts,
        deadline: Deadline,
    ) -> Result<Trial, Expired> {
        let rng = &mut self.explorer.patterns.rng;
        let Some(mut refuter) = Refuter::new(&self.reduced.specification, operator, candidate, rng)
        else {
            return Ok(Trial::Valid);
        };
        let solver = &mut refuter.search.solver;
        let mut refuted = solver.try_quickly(self.effort.before_climb, deadline)?;
        if refuted.is_none() {
            self.explorer.climb(operator, conflicts, deadline)?;
            if let Some(pair) = conflicts.pair_split_by(candidate) {
                return Ok(Trial::SplitsPair(pair));
            }
            refuted = solver.try_quickly(self.effort.before_table, deadline)?;
        }
        let specification = self.specification();
        if refuted.is_none()
            && affords_late_table(specification.input_count(), specification.gate_count())
        {
            let table = self.late_table.insert(match self.table_source {
                Some(source) => Sets::complete(source(deadline)?),
                None => specification.tables(deadline)?,
            });
            add_all_pairs(table, operator, conflicts);
            let split = conflicts.pair_split_by(candidate);
            return Ok(split.map_or_else(
                || try_in_table(table, operator, candidate),
                Trial::SplitsPair,
            ));
        }
        let refuted = refuted.map_or_else(|| solver.solve(&[], deadline), Ok)?;
        Ok(if refuted {
            Trial::Refuted(refuter.counterexample())
        } else {
            Trial::Valid
        })
    }

    fn take(&mut self, operator: Operator, deadline: Deadline) -> Result<Conflicts, Expired> {
        if let Some(conflicts) = self.conflicts[operator as usize].take() {
            return Ok(conflicts);
        }
        let mut conflicts = Conflicts::new(self.reduced.support.len());
        if let Some(table) = self.table() {
            add_all_pairs(table, operator, &mut conflicts);
        } else if let Evidence::Witnesses(witnesses) = &self.reduced.evidence {
            self.explorer
                .survey(operator, &mut conflicts, witnesses, deadline)?;
        }
        Ok(conflicts)
    }
}

fn try_in_table(table: &Sets<Table>, operator: Operator, candidate: &Partition) -> Trial {
    Counterexample::in_tables(table, operator, candidate).map_or(Trial::Valid, Trial::Refuted)
}
