//! The answer of the built-in engine to one search, on which the answers of instances rest.

use std::time::Duration;

use super::LabError;
use crate::circuit::function::Function;
use crate::decompose::{Options, Plan, solve};
use crate::problem::{Cost, Objective, Operator, Status};
use crate::system::budget::Budget;

#[derive(Debug, PartialEq, Eq)]
pub enum Optimum {
    Proved(Cost),
    NoPartition,
    /// With the words that say why.
    Unproved(String),
}

impl Optimum {
    pub fn of(
        function: &Function,
        operator: Operator,
        objective: Objective,
        timeout: Duration,
    ) -> Result<Optimum, LabError> {
        Budget::UNLIMITED.check()?;
        let options = Options {
            operators: vec![operator],
            objective,
            output_timeout: timeout,
            ..Options::default()
        };
        let plan = Plan {
            break_ties: false,
            ..Plan::new(&options)?
        };
        let solved = solve(function, &plan, Budget::UNLIMITED);
        let outcome = &solved.outcomes[0];
        if let Some(fault) = outcome.faults.first() {
            return Err(LabError::Refuted(fault.clone().into()));
        }
        Budget::UNLIMITED.check()?;
        Ok(match (outcome.status, outcome.lower_bound) {
            (Status::Optimal, Some(optimum)) => Optimum::Proved(optimum),
            (Status::None | Status::Trivial, _) => Optimum::NoPartition,
            _ => Optimum::Unproved(match function.care() {
                Some(_) => format!("({})", outcome.reason.as_deref().unwrap_or_default()),
                None => "in time".into(),
            }),
        })
    }
}
