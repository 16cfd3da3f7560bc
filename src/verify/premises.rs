//! What a report takes as given, and what a result rules out under that.

use super::objection::Objection;
use crate::circuit::care::{DontCares, Undefined};
use crate::circuit::netlist::Circuit;
use crate::problem::{Cost, Objective, Status};
use crate::report::{Decomposition, Report};

#[derive(Clone, Copy)]
pub struct Premises {
    pub objective: Objective,
    pub target: Option<f64>,
}

impl Premises {
    pub fn of(report: &Report) -> Result<Premises, Objection> {
        let objective = Objective::named(&report.objective, report.weights).ok_or_else(|| {
            let name = &report.objective;
            Objection::wrong(format!(
                "the objective {name:?} is unknown, or lacks its weights"
            ))
        })?;
        let target = report.target;
        Ok(Premises { objective, target })
    }

    /// The greatest cost that the result says no partition has; `None` if counting shows as much.
    ///
    /// Solvers and proofs are both held to this, so that they confirm the same claim.
    pub fn excluded_cost(self, result: &Decomposition) -> Option<Cost> {
        let Premises { objective, target } = self;
        let inputs = result.support.len();
        let by_bound = match result.lower_bound {
            Some(bound) => objective.cost_from(bound).checked_sub(1),
            None => Some(Cost::MAX),
        };
        let by_status = match result.status {
            Status::Optimal => objective.cost_from(result.cost?).checked_sub(1),
            Status::None => Some(target.map_or(Cost::MAX, |it| objective.target_bound(inputs, it))),
            Status::Feasible | Status::Unknown | Status::Trivial => None,
        };
        objective.prices().at_most(inputs, by_bound.max(by_status)?)
    }

    /// In words, with the don't-cares that `circuit` was read with.
    pub fn describe(self, circuit: &Circuit) -> String {
        let weights = self.objective.weights().map(<[f64; 2]>::from);
        let weights = weights.map_or(String::new(), |[d, b]| format!(" with weights {d},{b}"));
        let target = (self.target).map_or("no target".into(), |it| format!("target {it}"));
        let dont_cares = match (circuit.dont_cares, &circuit.care_file) {
            (DontCares::Ignore, _) => "don't-cares ignored".into(),
            (DontCares::Use, None) => "the circuit's don't-cares in use".into(),
            (DontCares::Use, Some(file)) => format!("don't-cares in use, with care file {file:?}"),
        };
        let undefined = match circuit.undefined {
            Undefined::Zero => "",
            Undefined::Free => "; Verilog's x is a don't-care",
        };
        format!(
            "objective {}{weights}; {target}; {dont_cares}{undefined}",
            self.objective
        )
    }
}
