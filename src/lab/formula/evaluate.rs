//! The truth value of a small QBF, by going through the values of each block.
//!
//! A SAT call settles the innermost block. Each case also names the outer values that it rests on,
//! so the other cases with those values are skipped. Nothing else is learnt.

use super::Prefix;
use crate::encode::{Formula, Quantifier, clausify};
use crate::sat::{Cnf, Literal, Solver};
use crate::system::budget::{Budget, Exhausted};

/// Each block takes a frame of the stack.
const MOST_BLOCKS: usize = 200;

/// A truth value, and those values of the outer variables under which it always holds.
struct Case {
    truth: bool,
    reason: Vec<Literal>,
}

struct Search<'a> {
    matrix: &'a Formula,
    /// What the innermost player wants to be true.
    goal: Literal,
    innermost_exists: bool,
    solver: Solver,
    budget: Budget,
}

/// That of the formula once the variables in `fixed`, which are of the outermost block, are set.
pub fn truth(
    prefix: &Prefix,
    matrix: &Formula,
    root: Literal,
    fixed: &[Literal],
    budget: Budget,
) -> Result<bool, Exhausted> {
    if prefix.len() > MOST_BLOCKS {
        return Err(Exhausted);
    }
    let mut blocks = prefix.clone();
    let innermost_exists = blocks.pop().is_none_or(|(it, _)| it == Quantifier::Exists);
    if let Some((_, outermost)) = blocks.first_mut() {
        outermost.retain(|it| !fixed.contains(it) && !fixed.contains(&-it));
    }
    let goal = if innermost_exists { root } else { -root };
    let mut search = Search {
        matrix,
        goal,
        innermost_exists,
        solver: Solver::new(clausify(matrix, goal, 0).cnf),
        budget,
    };
    Ok(search.expand(&blocks, fixed)?.truth)
}

impl Search<'_> {
    /// The innermost block is not among the `blocks`.
    fn expand(
        &mut self,
        blocks: &[(Quantifier, Vec<Literal>)],
        outer: &[Literal],
    ) -> Result<Case, Exhausted> {
        let Some(((quantifier, block), inner)) = blocks.split_first() else {
            return self.innermost(outer);
        };
        let wanted = *quantifier == Quantifier::Exists;
        let mut untried = Solver::new(Cnf::with_variables(self.matrix.variable_count()));
        let mut reason = Vec::new();
        while untried.solve(&[], self.budget)? {
            let values = (block.iter()).map(|&it| if untried.value(it) { it } else { -it });
            let case = self.expand(inner, &Vec::from_iter(outer.iter().copied().chain(values)))?;
            let (own, mut outer_reason): (Vec<Literal>, _) =
                (case.reason.iter()).partition(|it| block.contains(&it.abs()));
            if case.truth == wanted {
                return Ok(Case {
                    reason: outer_reason,
                    ..case
                });
            }
            untried.cnf.add(own.into_iter().map(|it| -it));
            outer_reason.retain(|it| !reason.contains(it));
            reason.append(&mut outer_reason);
        }
        Ok(Case {
            truth: !wanted,
            reason,
        })
    }

    fn innermost(&mut self, outer: &[Literal]) -> Result<Case, Exhausted> {
        let is_won = self.solver.solve(outer, self.budget)?;
        let reason = match is_won {
            true => self.needed_by_model(outer),
            false => Vec::from_iter(outer.iter().copied().filter(|&it| self.solver.needed(it))),
        };
        Ok(Case {
            truth: is_won == self.innermost_exists,
            reason,
        })
    }

    /// Those of the `outer` values without which the solver's model might not reach the goal.
    fn needed_by_model(&self, outer: &[Literal]) -> Vec<Literal> {
        let (matrix, at) = (self.matrix, |it: Literal| it.unsigned_abs() as usize);
        // Each signal's literal that is true, and about how many outer values that takes.
        let mut signals: Vec<(Literal, u32)> = vec![(0, 0); matrix.end()];
        outer.iter().for_each(|&it| signals[at(it)].1 = 1);
        // The operands that settle a gate: a cheapest false one, or else all.
        let settling = |signals: &[(Literal, u32)], gate: usize| {
            let operands = matrix.operands(gate).iter();
            let false_ones = operands.filter(|&&it| signals[at(it)].0 != it);
            match false_ones.min_by_key(|&&it| signals[at(it)].1) {
                Some(operand) => (false, std::slice::from_ref(operand)),
                None => (true, matrix.operands(gate)),
            }
        };
        for signal in 1..matrix.end() {
            let literal = signal as Literal;
            let (value, operands) = match matrix.is_gate(literal) {
                true => settling(&signals, signal),
                false => (self.solver.value(literal), &[][..]),
            };
            let costs = operands.iter().map(|&it| signals[at(it)].1);
            let cost = costs.fold(signals[signal].1, u32::saturating_add);
            signals[signal] = (if value { literal } else { -literal }, cost);
        }
        // A constant goal is beyond the signals, and needs none.
        let mut is_needed = Vec::from_iter((0..matrix.end()).map(|it| it == at(self.goal)));
        for signal in (1..matrix.end()).rev() {
            if is_needed[signal] {
                (settling(&signals, signal).1.iter()).for_each(|&it| is_needed[at(it)] = true);
            }
        }
        Vec::from_iter(outer.iter().copied().filter(|&it| is_needed[at(it)]))
    }
}
