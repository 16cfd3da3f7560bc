//! Making proofs. Nothing here is trusted: each proof passes the check before it is handed out.

mod export;
mod folder;
mod input_order;
#[cfg(test)]
mod tests;
mod writer;

pub use self::export::export;
pub use self::folder::{Folder, FolderError};
use self::writer::{ProofContent, refutation, sealed};
use super::checker::{self, Flaw, MOST_COPIED_GATES, Obligation, Proof, copy_size, sides_of};
use crate::engine::{ConflictFinder, Engine, odd_cycles};
use crate::miter;
use crate::problem::{BUILTIN, Cost, Fault, Operator, Oracle, Partition, Prices, Reply, Stop};
use crate::sat::{Decided, TracedSolver};
use crate::system::budget::{Budget, Exhausted};

/// What to prove besides the support.
#[derive(Clone, Copy)]
pub struct Assertion<'p> {
    pub operator: Operator,
    /// It is valid.
    pub partition: Option<&'p Partition>,
    pub prices: Prices,
    /// No valid partition costs less.
    pub floor: Cost,
}

#[derive(Clone, Debug, thiserror::Error)]
pub enum Unproved {
    #[error("it was not finished in time")]
    OutOfTime,
    #[error("it exceeds the limit on {0}")]
    TooLarge(&'static str),
    /// This partition is under the floor, and has passed the independent check.
    #[error("the bound is false")]
    Cheaper(Partition),
    #[error("{0}")]
    Fault(Fault),
}

impl Unproved {
    fn engine_is_wrong(cause: String) -> Unproved {
        Unproved::Fault(Fault::wrong(BUILTIN, cause))
    }
}

impl From<Stop> for Unproved {
    fn from(stop: Stop) -> Unproved {
        match stop {
            Stop::Undecided => Unproved::OutOfTime,
            Stop::Fault(fault) => Unproved::Fault(fault),
        }
    }
}

impl From<Exhausted> for Unproved {
    fn from(_: Exhausted) -> Unproved {
        Unproved::OutOfTime
    }
}

impl From<Flaw> for Unproved {
    fn from(flaw: Flaw) -> Unproved {
        match flaw {
            Flaw::OutOfTime => Unproved::OutOfTime,
            Flaw::TooLarge(what) => Unproved::TooLarge(what),
            flaw => Unproved::engine_is_wrong(format!("its proof is not accepted: {flaw}")),
        }
    }
}

/// Makes the proofs of one cone, from what its search has learnt and what else they take.
pub struct Producer<'f> {
    pub conflict_finder: ConflictFinder<'f>,
    /// The refutation for the support, which is the same in all of them.
    support: Option<Result<Vec<u8>, Unproved>>,
}

/// A refutation, which is empty if nothing needs one, or else the value of each variable in a model.
type RefutationOrModel = Result<Vec<u8>, Vec<bool>>;

impl<'f> Producer<'f> {
    pub fn new(conflict_finder: ConflictFinder<'f>) -> Producer<'f> {
        Producer {
            conflict_finder,
            support: None,
        }
    }

    pub fn prove(&mut self, assertion: Assertion, budget: Budget) -> Result<Vec<u8>, Unproved> {
        budget.check()?;
        let (opening, bound) = self.refute_cheaper(assertion, budget)?;
        let refute = |obligation| {
            self.settle(&opening, obligation, budget)?.map_err(|_| {
                Unproved::engine_is_wrong(format!("the {obligation} that it checked has no proof"))
            })
        };
        let partition = refute(Obligation::Partition)?;
        let support = self.support.clone();
        let support = support.unwrap_or_else(|| refute(Obligation::Support));
        let support = self
            .support
            .insert(support)
            .as_ref()
            .map_err(Clone::clone)?;
        let bytes = sealed(&opening, [support, &partition, &bound]);
        checker::check(self.conflict_finder.reduced().output(), &bytes, budget)?;
        Ok(bytes)
    }

    /// The opening of a proof that has enough conflicts for the floor, and the refutation for that.
    fn refute_cheaper(
        &mut self,
        assertion: Assertion,
        budget: Budget,
    ) -> Result<(Vec<u8>, Vec<u8>), Unproved> {
        let Assertion {
            operator,
            prices,
            floor,
            ..
        } = assertion;
        let reduced = self.conflict_finder.reduced();
        let inputs = reduced.support.len();
        let is_needed = prices
            .at_least(inputs, 0)
            .is_some_and(|least| least < floor);
        let needs_halves = reduced.projection.is_some() && operator == Operator::Xor;
        let halves = match assertion.partition.filter(|_| needs_halves) {
            Some(partition) => Some(
                odd_cycles::halves(reduced, partition, budget)?
                    .ok_or(Unproved::TooLarge("halves"))?,
            ),
            None => None,
        };
        let fillings = reduced.projection.iter().flat_map(|known| &known.fillings);
        let copy = copy_size(reduced.output(), fillings.map(Vec::len).max().unwrap_or(0));
        let (mut expanded, mut has_searched) = (Vec::new(), false);
        loop {
            let store = self.conflict_finder.store(operator).filter(|_| is_needed);
            let content = ProofContent {
                reduced,
                assertion,
                order: store.map_or_else(|| (0..inputs).collect(), input_order::for_counting),
                conflicts: store.map_or(Vec::new(), |store| store.evidence()),
                expanded: &expanded,
                halves: halves.as_ref(),
            };
            let opening = content.opening();
            let model = match self.settle(&opening, Obligation::Bound, budget)? {
                Ok(refutation) => return Ok((opening, refutation)),
                Err(model) => model,
            };
            let mut sides = [vec![false; inputs], vec![false; inputs]];
            for (side, variables) in sides.iter_mut().zip(sides_of(inputs)) {
                for (&input, variable) in content.order.iter().zip(variables) {
                    side[input] = model[variable as usize - 1];
                }
            }
            // The copies of the cone are dear, so they come in only when the clauses fall short.
            let mut expandable = store.map_or(Vec::new(), |store| store.expandable());
            expandable.truncate(MOST_COPIED_GATES / copy);
            let valid = if expandable.len() > expanded.len() {
                expanded = expandable;
                None
            } else if !has_searched {
                has_searched = true;
                match Engine::new(&mut self.conflict_finder, operator, prices)
                    .within(floor - 1, budget)?
                {
                    Reply::Partition(partition) => Some(partition),
                    _ => None,
                }
            } else {
                let candidate = Partition::new(inputs, |at| sides[0][at], |at| sides[1][at]);
                let candidate = prices.trim(candidate.expect("the clauses admit only partitions"));
                self.conflict_finder
                    .is_valid(operator, &candidate, budget)?
                    .then_some(candidate)
            };
            if let Some(partition) = valid {
                return Err(
                    match reduced.checker().refute(operator, &partition, budget)? {
                        None => Unproved::Cheaper(partition),
                        Some(_) => Unproved::engine_is_wrong("its partition is not valid".into()),
                    },
                );
            }
        }
    }

    /// The formula comes from the checker's own reading of `opening`, so the two cannot differ.
    fn settle(
        &self,
        opening: &[u8],
        obligation: Obligation,
        budget: Budget,
    ) -> Result<RefutationOrModel, Unproved> {
        let (cone, bytes) = (
            self.conflict_finder.reduced().output(),
            sealed(opening, [&[]; 3]),
        );
        let Some(formula) = checker::formula(cone, &Proof::read(cone, &bytes)?, obligation)? else {
            return Ok(Ok(Vec::new()));
        };
        let clauses = (0..formula.clause_count()).map(|index| formula.clause(index));
        let (variables, clauses) = (formula.variables, Vec::from_iter(clauses));
        let effort = self.conflict_finder.reduced().thresholds.sat;
        let decided = match obligation {
            Obligation::Bound => TracedSolver::new(variables, &clauses, budget)?.solve(budget)?,
            _ => miter::refute(variables, &clauses, effort, budget)?,
        };
        match decided {
            Decided::Refuted(derivation) => Ok(Ok(refutation(&derivation))),
            Decided::Model(values) => Ok(Err(values)),
            Decided::TooLong => Err(Unproved::TooLarge("the memory of a refutation")),
        }
    }
}
