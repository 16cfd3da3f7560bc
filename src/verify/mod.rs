//! Checking a report against its circuit, trusting nothing in it.

mod against_theorem;
mod bound;
mod consistency;
mod from_proofs;
mod identity;
mod in_memory;
mod objection;
mod output;
mod premises;
mod whole_report;

use std::time::Duration;

pub use self::from_proofs::{Audit, Auditor};
pub use self::identity::{are_of_other_gates, check_name, no_such_output};
pub use self::in_memory::ProofError;
use self::objection::unfinished;
pub use self::objection::{Objection, require};
use self::output::ReportedOutput;
pub use self::premises::Premises;
pub use self::whole_report::overall_objections;
use crate::circuit::cone::{Cone, OutputCutter};
use crate::circuit::netlist::Circuit;
use crate::decompose::{Chosen, Plan, confirm_with};
use crate::problem::Partition;
use crate::report::Decomposition;
use crate::support::SupportSearch;
use crate::system::budget::{Budget, Exhausted};

pub struct Verifier<'a> {
    pub circuit: &'a Circuit,
    pub cutter: OutputCutter<'a>,
    pub premises: Premises,
    /// Its SAT solver repeats each check, and its QBF solver confirms lower bounds.
    pub plan: &'a Plan,
    pub optimality: bool,
    pub checks_same_as: bool,
    /// For each check and each solver call.
    pub timeout: Duration,
}

impl Verifier<'_> {
    /// The objections to `results`, which are all of one output, each with its position.
    pub fn objections(&self, results: &[Decomposition]) -> Vec<(usize, Objection)> {
        let (mut objections, mut claims) = (Vec::new(), Vec::new());
        for (position, result) in results.iter().enumerate() {
            match self.check_identity(result) {
                Err(objection) => objections.push((position, objection)),
                Ok(()) if result.claims_nothing() => {}
                Ok(()) => claims.push((position, result)),
            }
        }
        let Some(cone) = self.cutter.cut(results[0].output) else {
            return objections;
        };
        // With don't-cares there are several supports, so each result is held to its own.
        let is_complete = cone.function.care().is_none();
        let alike = claims.chunk_by(|(_, x), (_, y)| is_complete || x.support == y.support);
        objections.extend(alike.flat_map(|claims| self.objections_on_one_support(&cone, claims)));
        objections
    }

    fn objections_on_one_support(
        &self,
        cone: &Cone,
        claims: &[(usize, &Decomposition)],
    ) -> Vec<(usize, Objection)> {
        let (support, mut support_search) = (&claims[0].1.support, SupportSearch::default());
        if cone.function.care().is_some() {
            let claimed = (0..cone.inputs.len()).filter(|&at| support.contains(&cone.inputs[at]));
            support_search.irredundant.preferred = claimed.collect();
        }
        let reduced = match support_search.finish(&cone.function, self.budget()) {
            Ok(reduced) => reduced,
            Err(stop) => {
                let objection = unfinished("the support")(stop);
                return claims
                    .iter()
                    .map(|&(at, _)| (at, objection.clone()))
                    .collect();
            }
        };
        let checker = reduced.checker();
        let support = reduced
            .support
            .iter()
            .map(|&input| cone.inputs[input])
            .collect();
        let reported = ReportedOutput {
            circuit: self.circuit,
            cone,
            reduced: &reduced,
            checker: &checker,
            support,
        };
        claims
            .iter()
            .filter_map(|&(position, result)| {
                Some((position, self.verify(&reported, result).err()?))
            })
            .collect()
    }

    fn check_identity(&self, result: &Decomposition) -> Result<(), Objection> {
        check_name(self.circuit, result.output, &result.name)?;
        match self.checks_same_as {
            true => identity::check_same_as(&self.cutter, result),
            false => Ok(()),
        }
    }

    fn budget(&self) -> Budget {
        Budget::of_time(self.timeout)
    }

    fn verify(&self, reported: &ReportedOutput, result: &Decomposition) -> Result<(), Objection> {
        let refuted = reported
            .checker
            .refute_support(self.budget())
            .map_err(|exhausted| unfinished("the support")(exhausted.into()))?;
        refuted.map_or(Ok(()), |refutation| {
            Err(reported.refuted("the support is wrong", &refutation))
        })?;
        if reported.reduced.projection.is_some() {
            // A partition means something only on the support that it is of.
            consistency::check_support(self.circuit, &reported.support, result)?;
        }
        if result.status.has_partition() {
            // Inputs that the report leaves out count as shared, so that vectors can refute it before bookkeeping does.
            let sides = Partition::new(
                reported.support.len(),
                |at| result.a.contains(&reported.support[at]),
                |at| result.b.contains(&reported.support[at]),
            );
            sides.as_ref().map_or(Ok(()), |partition| {
                self.verify_split(reported, result, partition)
            })?;
        }
        consistency::check(
            self.circuit,
            &reported.support,
            result,
            self.premises.objective,
        )?;
        match self
            .premises
            .excluded_cost(result)
            .filter(|_| self.optimality)
        {
            Some(bound) => self.verify_bound(reported, result, bound),
            None => Ok(()),
        }
    }

    fn verify_split(
        &self,
        reported: &ReportedOutput,
        result: &Decomposition,
        partition: &Partition,
    ) -> Result<(), Objection> {
        let (stopped, budget) = (unfinished("the partition"), self.budget());
        let undecided = |exhausted: Exhausted| match budget.is_exhausted() {
            true => stopped(exhausted.into()),
            false => Objection::Unchecked(
                "the partition has no odd square, and is too wide to check for longer cycles"
                    .into(),
            ),
        };
        let refuted = reported.checker.refute(result.op, partition, budget);
        if let Some(refutation) = refuted.map_err(undecided)? {
            return Err(reported.refuted("the partition is not valid", &refutation));
        }
        let confirm = |sat: &Chosen| {
            confirm_with(
                &sat.program,
                reported.checker,
                result.op,
                partition,
                self.budget(),
            )
        };
        self.plan
            .sat
            .as_ref()
            .map_or(Ok(()), confirm)
            .map_err(stopped)
    }
}
