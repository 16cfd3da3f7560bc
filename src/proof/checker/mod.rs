//! The trusted check of a proof. It evaluates vectors, builds three formulas, and follows their
//! refutations; it searches for nothing. `docs/internals/proofs.md` has the argument.
//!
//! Stored refutations name clauses by number, so no clause here may change or move within a format.

mod bound;
mod file;
mod flaw;
mod formula;
mod lrat;
mod miters;
mod sets;
#[cfg(test)]
mod tests;
mod theorem;
mod vectors;

pub use self::bound::{MOST_COPIED_GATES, copy_size, sides_of};
pub use self::file::{MOST_BYTES, Proof, header};
pub use self::flaw::Flaw;
pub use self::formula::Formula;
pub use self::lrat::{Step, steps};
pub use self::theorem::{Obligation, Theorem};
use crate::circuit::function::Function;
use crate::system::budget::Budget;

/// What the proof in `bytes` shows of `cone`.
pub fn check(cone: &Function, bytes: &[u8], budget: Budget) -> Result<Theorem, Flaw> {
    let proof = Proof::read(cone, bytes)?;
    vectors::check(cone, &proof, budget)?;
    for obligation in Obligation::ALL {
        if let Some(formula) = formula(cone, &proof, obligation)? {
            lrat::check(formula, proof.refutation(obligation), budget)?
                .map_err(|step| Flaw::Refutation(obligation, step))?;
        }
    }
    Ok(proof.theorem)
}

/// Clauses that have a model if this part of the theorem is false; `None` if it says nothing.
pub fn formula(
    cone: &Function,
    proof: &Proof,
    obligation: Obligation,
) -> Result<Option<Formula>, Flaw> {
    let formula = match obligation {
        Obligation::Support => miters::outsiders_matter(cone, &proof.theorem),
        Obligation::Partition => miters::partition_fails(cone, proof),
        Obligation::Bound => bound::cheaper_partition(cone, proof)?,
    };
    match formula {
        Some(formula) if formula.is_full() => Err(Flaw::TooLarge("clauses")),
        formula => Ok(formula),
    }
}
