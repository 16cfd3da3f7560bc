//! An external QBF solver as an oracle.

use super::call::Call;
use super::certificate::CertificateReader;
use super::installed::Installed;
use super::program::Program;
use crate::encode::{Controls, Instance};
use crate::engine::{CycleClauses, Hints};
use crate::problem::{
    Asked, Claim, Cost, Fault, Objective, Operator, Oracle, Partition, Query, Reply, Specification,
    Stop,
};
use crate::sat::Literal;
use crate::support::Reduced;
use crate::system::budget::Budget;

pub struct QbfOracle<'a> {
    program: &'a Program,
    specification: &'a Specification,
    hints: &'a Hints,
    cycle_clauses: CycleClauses<'a>,
    operator: Operator,
    objective: Objective,
    prepared: Option<(Cost, Vec<u8>)>,
    /// The last call that found a partition, and the last that denied one.
    calls: [Option<Call<'a>>; 2],
    /// The conflict pairs in the last formula, and in the last that denied a bound.
    latest_hints: Option<usize>,
    denial_hints: Option<usize>,
}

impl<'a> QbfOracle<'a> {
    pub fn new(
        program: &'a Program,
        reduced: &'a Reduced,
        operator: Operator,
        objective: Objective,
        hints: &'a Hints,
    ) -> Self {
        QbfOracle {
            program,
            specification: &reduced.specification,
            hints,
            cycle_clauses: CycleClauses::new(reduced, operator),
            operator,
            objective,
            prepared: None,
            calls: [None, None],
            latest_hints: None,
            denial_hints: None,
        }
    }

    /// The conflicts from built-in code in the formula behind its lower bound, or else in its last.
    ///
    /// `None` if it never got a formula.
    pub fn hint_count(&self) -> Option<usize> {
        self.denial_hints.or(self.latest_hints)
    }

    pub fn decided_by_preprocessor(&self) -> bool {
        self.calls
            .iter()
            .flatten()
            .any(|call| call.decided_by_preprocessor)
    }

    /// Encodes the query for `bound` ahead of time, so that asking it takes the solver's time alone.
    ///
    /// `has_partition` is as for [`CycleClauses::anticipate`].
    pub fn prepare(&mut self, bound: Cost, has_partition: Option<bool>) -> Result<(), Stop> {
        self.cycle_clauses
            .anticipate(self.query(bound), has_partition)?;
        self.prepared = Some((bound, self.encode(bound, &[], Budget::UNLIMITED)?));
        Ok(())
    }

    /// As [`QbfOracle::prepare`], for an `instance` that was written earlier.
    pub fn prepare_with(&mut self, bound: Cost, instance: Vec<u8>) {
        self.prepared = Some((bound, instance));
    }

    /// As [`CycleClauses::catches`]. The formulas that follow have the cycle.
    pub fn learns_from(&mut self, partition: &Partition, budget: Budget) -> Result<bool, Stop> {
        self.cycle_clauses.catches(partition, budget)
    }

    pub fn cycle_count(&self) -> usize {
        self.cycle_clauses.cycle_count()
    }

    fn query(&self, bound: Cost) -> Query<'a> {
        Query {
            specification: self.specification,
            operator: self.operator,
            prices: self.objective.prices(),
            bound,
        }
    }

    fn encode(&mut self, bound: Cost, fixed: &[Literal], budget: Budget) -> Result<Vec<u8>, Stop> {
        let (query, entry) = (self.query(bound), &self.program.entry);
        let pairs = self.hints.pairs(query, budget)?;
        let mut clauses = self.cycle_clauses.clauses();
        clauses.extend(fixed.iter().map(|&control| vec![control]));
        let instance = Instance::new(query, &entry.encoding, &pairs, &clauses, budget)?;
        self.latest_hints = Some(pairs.len() + self.cycle_count());
        Ok(instance.text(entry.qbf_format(), &[]).bytes)
    }

    /// As [`Oracle::within`], for partitions under which the control literals `fixed` are true.
    pub fn within_fixed(
        &mut self,
        bound: Cost,
        fixed: &[Literal],
        budget: Budget,
    ) -> Result<Reply, Stop> {
        let (prepared, preprocessor) = (self.prepared.take(), self.program.preprocessor.as_ref());
        if let Some((_, instance)) = prepared.filter(|&(at, _)| at == bound && fixed.is_empty()) {
            // It is measured as one call, so a certificate that has a cycle, or may have, just does not count.
            let reply = self.put(bound, &instance, preprocessor, true, budget)?;
            let (Reply::Partition(shown) | Reply::Verdict { guess: Some(shown) }) = &reply else {
                return Ok(reply);
            };
            return match self.learns_from(shown, Budget::UNLIMITED) {
                Ok(true) | Err(Stop::Undecided) => Ok(Reply::Verdict { guess: None }),
                other => other.map(|_| reply),
            };
        }
        self.ask(bound, fixed, preprocessor, fixed.is_empty(), budget)
    }

    /// Puts the question again for as long as the answer has a cycle that the formula lacked.
    fn ask(
        &mut self,
        bound: Cost,
        fixed: &[Literal],
        preprocessor: Option<&'a Installed>,
        sets_bound: bool,
        budget: Budget,
    ) -> Result<Reply, Stop> {
        loop {
            let instance = self.encode(bound, fixed, budget)?;
            match self.put(bound, &instance, preprocessor, sets_bound, budget)? {
                Reply::Partition(shown) if self.learns_from(&shown, budget)? => {}
                reply => return Ok(reply),
            }
        }
    }

    /// Asks the solver alone, whose certificate no preprocessor has spoiled; `None` if it is always alone.
    pub fn without_preprocessor(
        &mut self,
        bound: Cost,
        budget: Budget,
    ) -> Option<Result<Reply, Stop>> {
        self.program.preprocessor.as_ref()?;
        Some(self.ask(bound, &[], None, false, budget))
    }

    /// `sets_bound`: a denial will be taken as a lower bound.
    fn put(
        &mut self,
        bound: Cost,
        instance: &[u8],
        preprocessor: Option<&'a Installed>,
        sets_bound: bool,
        budget: Budget,
    ) -> Result<Reply, Stop> {
        let (answer, call) =
            self.program
                .call_behind(preprocessor, |out| out.write_all(instance), budget)?;
        let reader = CertificateReader {
            form: self.program.entry.encoding.form,
            controls: Controls::of(self.specification),
            prices: self.objective.prices(),
            bound,
            preprocessed: preprocessor.is_some(),
        };
        let asked = Asked {
            operator: self.operator,
            objective: self.objective,
            bound,
        };
        let reply = reader.reply(&answer).map_err(|error| Fault {
            claim: Some(Claim::Partition),
            ..call.wrong(format!("{asked}, it said yes, but {error}"))
        })?;
        if reply != Reply::Denial {
            self.calls[Claim::Partition as usize] = Some(call);
        } else if sets_bound {
            self.calls[Claim::NoPartition as usize] = Some(call);
            self.denial_hints = self.latest_hints;
        }
        Ok(reply)
    }
}

impl Oracle for QbfOracle<'_> {
    fn within(&mut self, bound: Cost, budget: Budget) -> Result<Reply, Stop> {
        self.within_fixed(bound, &[], budget)
    }

    fn name(&self) -> &str {
        self.program.name()
    }

    fn blame(&self, claim: Claim, cause: String) -> Fault {
        let fault = match &self.calls[claim as usize] {
            Some(call) => call.wrong(cause),
            None => Fault::wrong(self.program.name(), cause),
        };
        Fault {
            claim: Some(claim),
            ..fault
        }
    }
}
