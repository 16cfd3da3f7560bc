//! An external QBF solver as an oracle.

use super::call::Call;
use super::certificate::Reading;
use super::installed::Installed;
use super::program::Program;
use crate::encode::{Controls, Instance};
use crate::engine::Hints;
use crate::engine::support::Reduced;
use crate::problem::{
    Claim, Cost, Fault, Operator, Oracle, Prices, Query, Reply, Specification, Stop,
};
use crate::sat::Literal;
use crate::system::deadline::Deadline;

pub struct QbfOracle<'a> {
    program: &'a Program,
    specification: &'a Specification,
    hints: Hints<'a>,
    operator: Operator,
    prices: Prices,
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
        prices: Prices,
    ) -> Self {
        QbfOracle {
            program,
            specification: &reduced.specification,
            hints: Hints::new(reduced),
            operator,
            prices,
            prepared: None,
            calls: [None, None],
            latest_hints: None,
            denial_hints: None,
        }
    }

    /// The conflicts from built-in code in the formula behind its lower bound, or else in its last.
    ///
    /// `None` if it never got a formula.
    pub fn hints(&self) -> Option<usize> {
        self.denial_hints.or(self.latest_hints)
    }

    pub fn decided_by_preprocessor(&self) -> bool {
        self.calls
            .iter()
            .flatten()
            .any(|call| call.decided_by_preprocessor)
    }

    /// Encodes the query for `bound` ahead of time, so that asking it takes the solver's time alone.
    pub fn prepare(&mut self, bound: Cost, deadline: Deadline) -> Result<(), Stop> {
        self.prepared = Some((bound, self.encode(bound, &[], deadline)?));
        Ok(())
    }

    fn encode(
        &mut self,
        bound: Cost,
        fixed: &[Literal],
        deadline: Deadline,
    ) -> Result<Vec<u8>, Stop> {
        let query = Query {
            specification: self.specification,
            operator: self.operator,
            prices: self.prices,
            bound,
        };
        let entry = &self.program.entry;
        let pairs = self.hints.pairs(query, &entry.encoding, deadline)?;
        let instance = Instance::new(query, &entry.encoding, &pairs, fixed, deadline)?;
        self.latest_hints = Some(pairs.len());
        Ok(instance.text(entry.qbf_format(), &[]).bytes)
    }

    /// As [`Oracle::within`], for partitions under which the control literals `fixed` are true.
    pub fn within_fixed(
        &mut self,
        bound: Cost,
        fixed: &[Literal],
        deadline: Deadline,
    ) -> Result<Reply, Stop> {
        let prepared = self.prepared.take();
        let instance = match prepared.filter(|&(prepared, _)| prepared == bound && fixed.is_empty())
        {
            Some((_, instance)) => instance,
            None => self.encode(bound, fixed, deadline)?,
        };
        self.put(
            bound,
            &instance,
            self.program.preprocessor.as_ref(),
            fixed.is_empty(),
            deadline,
        )
    }

    /// Asks the solver alone, whose certificate no preprocessor has spoiled; `None` if it is always alone.
    pub fn without_preprocessor(
        &mut self,
        bound: Cost,
        deadline: Deadline,
    ) -> Option<Result<Reply, Stop>> {
        self.program.preprocessor.as_ref()?;
        let instance = self.encode(bound, &[], deadline);
        Some(instance.and_then(|instance| self.put(bound, &instance, None, false, deadline)))
    }

    /// `sets_bound`: a denial will be taken as a lower bound.
    fn put(
        &mut self,
        bound: Cost,
        instance: &[u8],
        preprocessor: Option<&'a Installed>,
        sets_bound: bool,
        deadline: Deadline,
    ) -> Result<Reply, Stop> {
        let (answer, call) =
            self.program
                .call_behind(preprocessor, |out| out.write_all(instance), deadline)?;
        let reading = Reading {
            form: self.program.entry.encoding.form,
            controls: Controls::of(self.specification),
            prices: self.prices,
            bound,
            preprocessed: preprocessor.is_some(),
        };
        let reply = reading.reply(&answer).map_err(|error| Fault {
            claim: Some(Claim::Partition),
            ..call.wrong(error.to_string())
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
    fn within(&mut self, bound: Cost, deadline: Deadline) -> Result<Reply, Stop> {
        self.within_fixed(bound, &[], deadline)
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
