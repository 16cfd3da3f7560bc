//! Unary counters: gates that say "at least k of these literals are true".
//!
//! Both are written as conjunctions of disjunctions, so that one direction of a gate needs no
//! further variable.

use std::ops::RangeInclusive;

use serde::Deserialize;

use super::formula::{FALSE, Formula, TRUE};
use crate::sat::Literal;
use crate::system::budget::{Budget, Exhausted};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Counter {
    /// Adds one literal at a time (Sinz).
    Sequential,
    /// Adds the counts of two halves (Bailleux and Boufkhad).
    Totalizer,
}

/// The "at least" gates of some literals, for a range of thresholds.
pub struct Count {
    literals: usize,
    first: usize,
    gates: Vec<Literal>,
}

impl Count {
    fn of_one(literal: Literal) -> Count {
        Count {
            literals: 1,
            first: 1,
            gates: vec![literal],
        }
    }

    pub fn at_least(&self, threshold: usize) -> Literal {
        match threshold {
            0 => TRUE,
            _ if threshold > self.literals => FALSE,
            _ => self.gates[threshold - self.first],
        }
    }
}

impl Counter {
    /// Counts `literals`, of which there is at least one, for the thresholds in `wanted`.
    pub fn count(
        self,
        formula: &mut Formula,
        literals: &[Literal],
        wanted: RangeInclusive<usize>,
        budget: Budget,
    ) -> Result<Count, Exhausted> {
        let mut merge = |left: &Count, right: &Count| {
            budget.check()?;
            let size = left.literals + right.literals;
            // Lower thresholds cannot reach a wanted one, even if all other literals are true.
            let first = wanted.start().saturating_sub(literals.len() - size).max(1);
            let gates = (first..=size.min(*wanted.end()))
                .map(|threshold| {
                    // The sum reaches it unless it splits into a cap on the left and a cap on the right.
                    let caps = (threshold - 1).saturating_sub(right.literals)
                        ..=left.literals.min(threshold - 1);
                    let escapes: Vec<Literal> = caps
                        .map(|cap| {
                            formula.or([left.at_least(cap + 1), right.at_least(threshold - cap)])
                        })
                        .collect();
                    formula.and(escapes)
                })
                .collect();
            Ok(Count {
                literals: size,
                first,
                gates,
            })
        };
        let mut counts: std::collections::VecDeque<Count> =
            literals.iter().copied().map(Count::of_one).collect();
        loop {
            let left = counts.pop_front().expect("there is a literal to count");
            let Some(right) = counts.pop_front() else {
                return Ok(left);
            };
            let sum = merge(&left, &right)?;
            match self {
                Counter::Sequential => counts.push_front(sum),
                Counter::Totalizer => counts.push_back(sum),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::formula::index;
    use super::*;

    fn value(formula: &Formula, literal: Literal, assignment: usize) -> bool {
        let positive = match index(literal) {
            _ if literal.abs() == TRUE => true,
            variable if variable <= formula.variable_count() => {
                assignment >> (variable - 1) & 1 == 1
            }
            gate => formula
                .operands(gate)
                .iter()
                .all(|&operand| value(formula, operand, assignment)),
        };
        positive == (literal > 0)
    }

    #[test]
    fn every_threshold_of_both_counters_is_exact() {
        for counter in [Counter::Sequential, Counter::Totalizer] {
            for (size, threshold) in
                (1..=7).flat_map(|size| (0..=size + 1).map(move |threshold| (size, threshold)))
            {
                let mut formula = Formula::new(size);
                let literals: Vec<Literal> = (1..=size as Literal).collect();
                let count = counter
                    .count(
                        &mut formula,
                        &literals,
                        threshold..=threshold,
                        Budget::UNLIMITED,
                    )
                    .unwrap();
                for assignment in 0..1usize << size {
                    let expected = assignment.count_ones() as usize >= threshold;
                    assert_eq!(
                        value(&formula, count.at_least(threshold), assignment),
                        expected
                    );
                }
            }
        }
    }
}
