//! The textbook CEGAR loop for 2QBF (Janota and Marques-Silva's AReQS), kept as a baseline.
//!
//! One SAT solver proposes control values and another looks for copies of X that refute them.
//! Putting those copies into the matrix leaves one clause over α and β, which refines the first.

use super::cycle_clauses::CycleClauses;
use crate::encode::{Controls, Relaxed, admissible_partitions};
use crate::problem::evidence::Conflict;
use crate::problem::{BUILTIN_PLAIN, Cost, Operator, Oracle, Prices, Query, Reply, Stop};
use crate::sat::{Literal, Solver};
use crate::support::Reduced;
use crate::system::budget::Budget;

pub struct Plain<'f> {
    reduced: &'f Reduced,
    operator: Operator,
    prices: Prices,
    refuter: Solver,
    /// Refinements hold for every bound, so each query starts with those of the earlier ones.
    refinements: Vec<Vec<Literal>>,
    /// The conflicts behind the refinements, until the checker has evaluated them.
    unconfirmed: Vec<Conflict>,
    cycle_clauses: CycleClauses<'f>,
}

impl<'f> Plain<'f> {
    pub fn new(reduced: &'f Reduced, operator: Operator, prices: Prices) -> Plain<'f> {
        let refuter = Solver::new(Relaxed::new(&reduced.specification, operator).cnf());
        Plain {
            reduced,
            operator,
            prices,
            refuter,
            refinements: Vec::new(),
            unconfirmed: Vec::new(),
            cycle_clauses: CycleClauses::new(reduced, operator),
        }
    }
}

impl Oracle for Plain<'_> {
    fn within(&mut self, bound: Cost, budget: Budget) -> Result<Reply, Stop> {
        let controls = Controls::of(&self.reduced.specification);
        let query = Query {
            specification: &self.reduced.specification,
            operator: self.operator,
            prices: self.prices,
            bound,
        };
        let mut proposer = Solver::new(admissible_partitions(query, budget)?);
        for clause in &self.refinements {
            proposer.cnf.add(clause.iter().copied());
        }
        while proposer.solve(&[], budget)? {
            let proposal: Vec<Literal> = controls
                .variables()
                .map(|control| {
                    if proposer.value(control) {
                        control
                    } else {
                        -control
                    }
                })
                .collect();
            if !self.refuter.solve(&proposal, budget)? {
                let partition = controls.partition(|control| proposer.value(control));
                let partition = partition.expect("the clauses admit only partitions");
                if !self.cycle_clauses.catches(&partition, budget)? {
                    return Ok(Reply::Partition(partition));
                }
                for clause in self.cycle_clauses.clauses().into_iter().rev().take(2) {
                    proposer.cnf.add(clause.iter().copied());
                    self.refinements.push(clause);
                }
                continue;
            }
            let value = |variable| self.refuter.value(variable);
            let freed = Relaxed::freed(controls, self.operator, value);
            self.unconfirmed
                .push(Relaxed::conflict(controls, &freed, value));
            let clause: Vec<Literal> = freed.into_iter().map(|control| -control).collect();
            proposer.cnf.add(clause.iter().copied());
            self.refinements.push(clause);
        }
        self.reduced
            .confirm_conflicts(self.operator, &self.unconfirmed, BUILTIN_PLAIN, budget)?;
        self.unconfirmed.clear();
        Ok(Reply::Denial)
    }

    fn name(&self) -> &str {
        BUILTIN_PLAIN
    }
}
