//! Candidates from a SAT solver, for functions whose conflicts do not shrink to pairs.
//!
//! "All inputs are equal" is one: under AND, each of exponentially many splits of its inputs is
//! a conflict group of its own. They all follow from one fact. Let y and z be zeros of f that
//! differ only on A ∪ B. If f = f_A ∨ f_B, the point with z on A and y on B is a zero too.
//! So each counterexample adds a copy of f that reads α and must be 0.

use super::counterexample::Counterexample;
use super::knowledge::Knowledge;
use super::referee::Trial;
use crate::circuit::aig::{Aig, Lit};
use crate::encode::{Controls, admissible_partitions};
use crate::problem::{Condition, Partition, Query, Stop};
use crate::sat::{Cnf, Literal, Solver, Tseitin};
use crate::system::deadline::Deadline;

pub struct Expansion<'f> {
    query: Query<'f>,
    controls: Controls,
    candidates: Solver,
}

fn keep_together(cnf: &mut Cnf, controls: Controls, (x, y): (usize, usize)) {
    cnf.add([-controls.alpha(x), -controls.beta(y)]);
    cnf.add([-controls.alpha(y), -controls.beta(x)]);
}

impl<'f> Expansion<'f> {
    pub fn new(
        query: Query<'f>,
        knowledge: &mut Knowledge,
        deadline: Deadline,
    ) -> Result<Self, Stop> {
        let controls = Controls::of(query.specification);
        let mut cnf = admissible_partitions(query, deadline)?;
        for pair in knowledge.conflicts(query.operator, deadline)?.pairs() {
            keep_together(&mut cnf, controls, pair);
        }
        Ok(Expansion {
            query,
            controls,
            candidates: Solver::new(cnf),
        })
    }

    pub fn solve(
        mut self,
        knowledge: &mut Knowledge,
        deadline: Deadline,
    ) -> Result<Option<Partition>, Stop> {
        while self.candidates.solve(&[], deadline)? {
            let candidate = self
                .controls
                .partition(|control| self.candidates.value(control))
                .expect("the clauses admit only partitions");
            match knowledge.try_out(self.query.operator, &candidate, deadline)? {
                Trial::Valid => return Ok(Some(candidate)),
                Trial::SplitsPair([x, y]) => {
                    keep_together(&mut self.candidates.cnf, self.controls, (x, y))
                }
                Trial::Refuted(counterexample) => self.expand(&counterexample),
            }
        }
        Ok(None)
    }

    fn expand(&mut self, Counterexample { point, flips }: &Counterexample) {
        let specification = self.query.specification;
        let centre = Condition::of(self.query.operator).centre;
        let cnf = &mut self.candidates.cnf;
        // y = x ⊕ P and z = x ⊕ Q, so the mixed point is x exactly when P ⊆ A and Q ⊆ B.
        let mut aig = Aig::new(specification.input_count());
        let mixed = specification.instantiate(centre, &mut aig, |input| {
            match flips.iter().position(|side| side.contains(&input)) {
                Some(side) => Lit::positive(1 + input).negate_if(point[input] == (side == 1)),
                None => Lit::constant(point[input]),
            }
        });
        let mut alphas: Vec<Literal> = (0..specification.input_count())
            .map(|input| self.controls.alpha(input))
            .collect();
        let zero = Tseitin::encode(&aig, !mixed, &mut alphas, cnf);
        let mut clause = vec![zero];
        for &input in flips.iter().flatten() {
            let shared = cnf.fresh();
            cnf.add([-shared, -self.controls.alpha(input)]);
            cnf.add([-shared, -self.controls.beta(input)]);
            clause.push(shared);
        }
        cnf.add(clause);
    }
}
