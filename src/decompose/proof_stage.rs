//! Proofs for the results of one cone, from what its search has learnt.

use std::mem;
use std::time::Duration;

use super::operator_search::why_stopped;
use super::outcome::{Outcome, ProofFile, SavedSearch, Solved};
use super::plan::{Plan, Proofs};
use crate::circuit::function::Function;
use crate::engine::ConflictFinder;
use crate::problem::{BUILTIN, Cost, Fault, Status};
use crate::proof::producer::{Assertion, Producer, Unproved};
use crate::system::budget::Budget;

pub struct ProofStage<'a> {
    pub plan: &'a Plan,
    pub proofs: &'a Proofs,
    /// For each proof.
    pub limit: Duration,
    pub run: Budget,
}

impl ProofStage<'_> {
    /// Settles the proof of each outcome that has none, unless a longer limit is still to come.
    pub fn prove(&self, solved: &mut Solved, output: usize, cone: impl Fn() -> Function) {
        let has_support = !solved.support.is_empty();
        let mut due = Vec::from_iter(
            solved
                .outcomes
                .iter_mut()
                .filter(|outcome| outcome.proof.is_none()),
        );
        due.retain_mut(|outcome| {
            let claims_nothing = !has_support && outcome.status == Status::Unknown;
            if claims_nothing {
                outcome.proof = Some(ProofFile::Missing("the result claims nothing".into()));
            }
            !claims_nothing
        });
        if due.is_empty() {
            return;
        }
        let SavedSearch {
            support_search,
            stores,
        } = &mut **solved.saved.get_or_insert_default();
        let budget = self.run.at_most_time(self.limit);
        let reduced = budget.check().map_err(Into::into);
        match reduced.and_then(|()| support_search.finish(&cone(), budget)) {
            Err(stop) => {
                let failure = Unproved::from(stop);
                due.into_iter()
                    .for_each(|outcome| self.note(outcome, failure.clone()));
            }
            Ok(reduced) => {
                let mut producer =
                    Producer::new(ConflictFinder::resume(&reduced, mem::take(stores)));
                for outcome in due {
                    let assertion = Assertion {
                        operator: outcome.operator,
                        partition: outcome.partition(),
                        prices: self.plan.options.objective.prices(),
                        floor: outcome.lower_bound.unwrap_or(Cost::MAX),
                    };
                    match producer.prove(assertion, self.run.at_most_time(self.limit)) {
                        Ok(proof) => outcome.proof = Some(self.save(output, outcome, &proof)),
                        Err(failure) => self.note(outcome, failure),
                    }
                }
                *stores = producer.conflict_finder.into_stores();
            }
        }
    }

    fn save(&self, output: usize, outcome: &Outcome, proof: &[u8]) -> ProofFile {
        match self
            .proofs
            .folder
            .save(&format!("o{output}_{}", outcome.operator), proof)
        {
            Ok(name) => ProofFile::Saved(name),
            Err(error) => {
                let cause = format!("it could not be saved: {}", error.cause);
                self.proofs.write_error.get_or_init(|| error);
                ProofFile::Missing(cause)
            }
        }
    }

    fn note(&self, outcome: &mut Outcome, failure: Unproved) {
        let options = &self.plan.options;
        let mut cause = failure.to_string();
        match failure {
            Unproved::OutOfTime if self.run.is_exhausted() => {
                cause = format!("{cause}: {}", why_stopped(self.run, self.run));
            }
            Unproved::OutOfTime if self.limit < self.proofs.timeout => return,
            Unproved::OutOfTime | Unproved::TooLarge(_) => {}
            Unproved::Fault(fault) => outcome.faults.push(fault),
            Unproved::Cheaper(partition) => {
                let culprit = outcome.bound_by.as_deref().unwrap_or(BUILTIN);
                let cost = options
                    .objective
                    .in_variables(options.objective.prices().of(&partition));
                outcome.faults.push(Fault {
                    replaced: options.fallback && culprit != BUILTIN,
                    ..Fault::wrong(
                        culprit,
                        format!("it said that no partition costs {cost} or less, but the search for its proof found one that does"),
                    )
                });
                outcome.cross_checked = outcome.cross_checked.map(|_| false);
            }
        }
        outcome.proof = Some(ProofFile::Missing(cause));
    }
}
