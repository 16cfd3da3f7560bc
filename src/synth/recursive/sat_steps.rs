//! The steps on wide functions, which the main job's search finds with SAT.

use std::time::Duration;

use crate::circuit::aig::Aig;
use crate::circuit::function::Function;
use crate::decompose::{Error, Options, Plan, solve};
use crate::problem::{BUILTIN, Method, Objective, Operator};
use crate::system::budget::Budget;

pub struct SatSteps(Plan);

impl SatSteps {
    pub fn new(method: Method) -> Result<SatSteps, Error> {
        let options = Options {
            solver: BUILTIN.into(),
            method,
            objective: Objective::Sum,
            halves: true,
            // Counted work ends these searches, so that they repeat.
            output_timeout: Duration::MAX,
            ..Options::default()
        };
        Plan::new(&options).map(SatSteps)
    }

    /// The best step under any operator, and its halves on the inputs of `function`.
    pub fn halves(&self, function: &Function, budget: Budget) -> Option<(Operator, [Function; 2])> {
        let solved = solve(function, &self.0, budget);
        let steps = solved.outcomes.iter().filter_map(|outcome| {
            let (partition, halves) = (outcome.partition()?, outcome.halves.as_ref()?);
            let cost = (
                partition.a().len() + partition.c().len(),
                halves.gate_count(),
            );
            Some((cost, outcome.operator, halves))
        });
        let (_, operator, halves) = steps.min_by_key(|&(cost, operator, _)| (cost, operator))?;
        let mut aig = Aig::new(function.input_count());
        let roots = halves.instantiate(&mut aig, &solved.support);
        Some((operator, roots.map(|root| Function::of(&aig, root))))
    }
}
