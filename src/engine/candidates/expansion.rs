//! Candidates from a SAT solver, for functions whose conflicts do not shrink to pairs.
//!
//! "All inputs are equal" is one: under AND, each of exponentially many splits of its inputs is
//! a conflict group of its own. They all follow from one fact. Let y and z be zeros of f that
//! differ only on A ∪ B. If f = f_A ∨ f_B, the point with z on A and y on B is a zero too.
//! So each counterexample adds a copy of f that reads α and must be 0.

use crate::circuit::aig::{Aig, Lit};
use crate::encode::{Controls, admissible_partitions};
use crate::engine::conflict_finder::ConflictFinder;
use crate::engine::conflicts::counterexample::Counterexample;
use crate::engine::conflicts::graph::Sides;
use crate::problem::{Condition, Operator, Partition, Query, Stop};
use crate::sat::{Effort, Literal, Solver, Tseitin, Turns};
use crate::system::budget::Budget;

pub struct Expansion<'f> {
    query: Query<'f>,
    controls: Controls,
    candidates: Solver,
    turns: Turns,
    /// How many of the store's counterexamples have their copy of f.
    expanded: usize,
}

impl<'f> Expansion<'f> {
    pub fn new(query: Query<'f>, effort: Effort, budget: Budget) -> Result<Self, Stop> {
        Ok(Expansion {
            query,
            controls: Controls::of(query.specification),
            candidates: Solver::new(admissible_partitions(query, budget)?),
            turns: Turns::new(effort),
            expanded: 0,
        })
    }

    /// A candidate within the bound, or that there is none, if this turn finds out.
    pub fn take_turn(
        &mut self,
        conflict_finder: &mut ConflictFinder,
        budget: Budget,
    ) -> Result<Option<Option<Partition>>, Stop> {
        let operator = self.query.operator;
        for counterexample in &conflict_finder.counterexamples(operator, budget)?[self.expanded..] {
            self.expand(counterexample);
            self.expanded += 1;
        }

        let conflicts = conflict_finder.conflicts(operator, budget)?;
        loop {
            match self.turns.take(&mut self.candidates, budget)? {
                Some(true) => self.turns.restart(),
                answer => return Ok(answer.map(|_| None)),
            }
            let (controls, candidates) = (self.controls, &mut self.candidates);
            let candidate = controls.partition(|control| candidates.value(control));
            let candidate = candidate.expect("the clauses admit only partitions");
            let Some([x, _]) = conflicts.pair_split_by(&candidate) else {
                // Under XOR a group gets no copy of f, so it takes a clause.
                let is_split = |[p, q]: &&Sides| {
                    p.ones().all(|at| candidate.in_a(at)) && q.ones().all(|at| candidate.in_b(at))
                };
                let groups = conflicts.groups().iter();
                let Some(group) = groups.filter(|_| operator == Operator::Xor).find(is_split)
                else {
                    return Ok(Some(Some(candidate)));
                };
                let sets = group.each_ref().map(|set| set.ones().collect());
                for clause in controls.keeping_together(&sets) {
                    candidates.cnf.add(clause);
                }
                continue;
            };
            for y in conflicts.row(x).ones() {
                candidates.cnf.add([-controls.alpha(x), -controls.beta(y)]);
                candidates.cnf.add([-controls.alpha(y), -controls.beta(x)]);
            }
        }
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
