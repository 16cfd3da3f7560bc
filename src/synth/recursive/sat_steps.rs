//! The steps that the main job's search finds, with SAT: those of wide functions, and all of `ljh`.

use std::time::Duration;

use super::interval::{Inputs, Interval};
use super::partition::Aim;
use crate::circuit::aig::{Aig, Lit};
use crate::circuit::function::Function;
use crate::decompose::{Error, Options, Plan, solve};
use crate::problem::{BUILTIN, Method, Objective, Operator};
use crate::simulate::truth_table::TruthTable;
use crate::system::budget::{Budget, spend};

pub struct SatSteps {
    pub method: Method,
    with_halves: Plan,
    for_sum: Plan,
    for_disjointness: Plan,
}

impl SatSteps {
    pub fn new(method: Method) -> Result<SatSteps, Error> {
        let plan = |objective, halves| {
            Plan::new(&Options {
                solver: BUILTIN.into(),
                method,
                objective,
                halves,
                // Counted work ends these searches, so that they repeat.
                output_timeout: Duration::MAX,
                ..Options::default()
            })
        };
        Ok(SatSteps {
            method,
            with_halves: plan(Objective::Sum, true)?,
            for_sum: plan(Objective::Sum, false)?,
            for_disjointness: plan(Objective::Disjointness, false)?,
        })
    }

    /// The best step under any operator, and its halves on the inputs of `function`.
    pub fn halves(&self, function: &Function, budget: Budget) -> Option<(Operator, [Function; 2])> {
        let solved = solve(function, &self.with_halves, budget);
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

    /// The partitions of `interval`, with its inputs given to the search in `order`.
    pub fn partitions(
        &self,
        interval: &Interval,
        aim: Aim,
        order: &[usize],
        budget: Budget,
    ) -> Vec<(Operator, [Inputs; 2])> {
        spend(20 << interval.inputs);
        let mut aig = Aig::new(interval.inputs);
        let mut selects = vec![Lit::FALSE; order.len()];
        for (position, &input) in order.iter().enumerate() {
            selects[input] = aig.input(position);
        }
        let [on, off] = [&interval.on, &interval.off].map(|table: &TruthTable| {
            let rows = (0..1 << order.len()).map(|row| Lit::constant(table.row(row)));
            aig.select(rows.collect(), &selects)
        });
        let is_complete = interval.on == !interval.off.clone();
        let (function, cared) = (Function::of(&aig, on), aig.or(on, off));
        let function = match is_complete {
            true => function,
            false => function.with_care(Function::of(&aig, cared)),
        };
        let plan = match aim {
            Aim::Sum => &self.for_sum,
            Aim::Disjointness => &self.for_disjointness,
        };
        let solved = solve(&function, plan, budget);
        let set = |side: &[usize]| side.iter().map(|&at| 1 << order[solved.support[at]]).sum();
        let found = solved.outcomes.iter().filter_map(|outcome| {
            let partition = outcome.partition()?;
            Some((outcome.operator, [set(partition.a()), set(partition.b())]))
        });
        found.collect()
    }
}
