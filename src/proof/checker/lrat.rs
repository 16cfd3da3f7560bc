//! Following a refutation: LRAT with unit propagation alone, and no deletions.

use super::file::Reader;
use super::flaw::Flaw;
use super::formula::{Formula, Literal};
use crate::system::budget::Budget;

/// A new clause. With all its literals false, each hint is unit in turn, and the last is false.
pub struct Step {
    pub lemma: Vec<Literal>,
    /// Indices of earlier clauses, from 0.
    pub hints: Vec<usize>,
}

/// The steps in `bytes`, for a formula with so many `variables` and `clauses`.
pub fn steps(
    bytes: &[u8],
    variables: usize,
    clauses: usize,
) -> impl Iterator<Item = Result<Step, Flaw>> {
    let mut file = Reader(bytes);
    let literal = |code: usize| (code / 2 + 1) as Literal * if code % 2 == 1 { -1 } else { 1 };
    (clauses..).map_while(move |known| {
        (!file.0.is_empty()).then(|| {
            let (codes, distances) = (file.indices(2 * variables)?, file.indices(known)?);
            Ok(Step {
                lemma: codes.into_iter().map(literal).collect(),
                hints: distances.into_iter().map(|back| known - 1 - back).collect(),
            })
        })
    })
}

/// Whether `refutation` derives the empty clause from `formula`; if not, the step that fails.
pub fn check(
    mut formula: Formula,
    refutation: &[u8],
    budget: Budget,
) -> Result<Result<(), usize>, Flaw> {
    let (variables, clauses) = (formula.variables, formula.clause_count());
    let slot = |literal: Literal| (variables as isize + literal as isize) as usize;
    // For each literal, the last step in which it was false.
    let mut false_in = vec![0; 2 * variables + 1];
    let mut unwatched_work = 0;
    for (number, step) in (1..).zip(steps(refutation, variables, clauses)) {
        let Ok(Step { lemma, hints }) = step else {
            return Ok(Err(number));
        };
        lemma.iter().for_each(|&x| false_in[slot(x)] = number);
        let mut is_refuted = false;
        for clause in hints.into_iter().map(|hint| formula.clause(hint)) {
            let mut open = clause.iter().filter(|&&x| false_in[slot(x)] != number);
            match (open.next(), open.next()) {
                (None, _) => is_refuted = true,
                (Some(&unit), None) => false_in[slot(-unit)] = number,
                _ => return Ok(Err(number)),
            }
            unwatched_work += clause.len();
            if unwatched_work > 1 << 20 {
                budget.check()?;
                unwatched_work = 0;
            }
        }
        if !is_refuted {
            return Ok(Err(number));
        }
        if lemma.is_empty() {
            return Ok(Ok(()));
        }
        formula.push(&lemma);
    }
    Ok(Err(formula.clause_count() - clauses + 1))
}
