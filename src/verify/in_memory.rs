//! Making the proof of one result and checking it, for the library.

use std::time::Duration;

use super::against_theorem;
use super::objection::Objection;
use super::premises::Premises;
use super::{consistency, identity};
use crate::circuit::cone::{Cone, OutputCutter};
use crate::circuit::netlist::Circuit;
use crate::engine::ConflictFinder;
use crate::problem::Partition;
use crate::proof::checker::{self, Flaw};
use crate::proof::producer::{Assertion, Producer, Unproved};
use crate::report::{Decomposition, Report};
use crate::support::SupportSearch;
use crate::system::budget::Budget;

/// Why a proof was not made, or not accepted.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ProofError {
    /// The time-out struck. That says nothing about the result.
    #[error("the proof was not finished in time")]
    OutOfTime,
    /// The proof exceeds the limit on what is named. That says nothing about the result.
    #[error("the proof exceeds the limit on {0}")]
    TooLarge(&'static str),
    /// The result is wrong or not of this circuit, or the proof does not show it.
    #[error("{0}")]
    Refused(String),
}

impl From<Objection> for ProofError {
    fn from(objection: Objection) -> ProofError {
        ProofError::Refused(objection.into_cause())
    }
}

fn unproved(failure: impl Into<Unproved>) -> ProofError {
    match failure.into() {
        Unproved::OutOfTime => ProofError::OutOfTime,
        Unproved::TooLarge(what) => ProofError::TooLarge(what),
        failure => ProofError::Refused(failure.to_string()),
    }
}

fn cone_of(circuit: &Circuit, result: &Decomposition) -> Result<Cone, Objection> {
    identity::check_name(circuit, result.output, &result.name)?;
    let cone = OutputCutter::new(circuit).cut(result.output);
    cone.ok_or_else(identity::no_such_output)
}

impl Report {
    /// A proof of the support, the partition and the lower bound of one of the results.
    ///
    /// It has the format of the files of `--proofs`. The search is repeated as far as the proof needs.
    ///
    /// # Errors
    ///
    /// If a limit is reached, or the result does not hold of `circuit`.
    pub fn prove(
        &self,
        circuit: &Circuit,
        result: &Decomposition,
        timeout: Duration,
    ) -> Result<Vec<u8>, ProofError> {
        let (budget, premises) = (Budget::of_time(timeout), Premises::of(self)?);
        let cone = cone_of(circuit, result)?;
        let mut search = SupportSearch::default();
        let is_claimed = |at: &usize| result.support.contains(&cone.inputs[*at]);
        search.irredundant.preferred = (0..cone.inputs.len()).filter(is_claimed).collect();
        let reduced = search.finish(&cone.function, budget).map_err(unproved)?;
        let support = Vec::from_iter(reduced.support.iter().map(|&input| cone.inputs[input]));
        consistency::check(circuit, &support, result, premises.objective)?;

        let partition = Partition::new(
            support.len(),
            |at| result.a.contains(&support[at]),
            |at| result.b.contains(&support[at]),
        );
        let conflict_finder = ConflictFinder::new(&reduced);
        if let Some(partition) = &partition {
            let refutation = conflict_finder
                .checker()
                .refute(result.op, partition, budget);
            if refutation.map_err(unproved)?.is_some() {
                return Err(ProofError::Refused("the partition is not valid".into()));
            }
        }
        let assertion = Assertion {
            operator: result.op,
            partition: partition.as_ref(),
            prices: premises.objective.prices(),
            floor: (premises.excluded_cost(result)).map_or(0, |cost| cost + 1),
        };
        let mut producer = Producer::new(conflict_finder);
        producer.prove(assertion, budget).map_err(unproved)
    }

    /// Checks that `proof` shows all that one of the results says of `circuit`, as `verify --proofs`
    /// does. It runs no solver.
    ///
    /// # Errors
    ///
    /// If it does not, or the time-out strikes.
    pub fn check_proof(
        &self,
        circuit: &Circuit,
        result: &Decomposition,
        proof: &[u8],
        timeout: Duration,
    ) -> Result<(), ProofError> {
        let (budget, premises) = (Budget::of_time(timeout), Premises::of(self)?);
        let Cone { function, inputs } = cone_of(circuit, result)?;
        let theorem = checker::check(&function, proof, budget).map_err(|flaw| match flaw {
            Flaw::OutOfTime => ProofError::OutOfTime,
            flaw => ProofError::Refused(format!("the proof is refused: {flaw}")),
        })?;
        Ok(against_theorem::follows(
            result, premises, &theorem, circuit, &inputs,
        )?)
    }
}
