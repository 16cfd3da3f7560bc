//! One question of a dump or a comparison.

use serde::{Deserialize, Serialize};

use crate::problem::{Cost, Objective, Operator};
use crate::report::text::for_file_name;

/// One output, operator and objective, with a bound or as a whole optimisation.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Task {
    pub circuit: String,
    pub output: usize,
    pub name: String,
    pub op: Operator,
    pub objective: Objective,
    pub bound: Option<Cost>,
    /// What the built-in engine proved, if it was asked.
    pub optimum: Option<Cost>,
    /// It proved that there is no partition at any cost.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub undecomposable: bool,
    /// The number of inputs that the output depends on; a stored task may lack it.
    #[serde(default)]
    pub support: Option<usize>,
}

impl Task {
    pub fn k(&self) -> Option<f64> {
        self.bound.map(|bound| self.objective.in_variables(bound))
    }

    pub fn optimum_in_variables(&self) -> Option<f64> {
        self.optimum
            .map(|optimum| self.objective.in_variables(optimum))
    }

    /// Whether a partition within the bound exists, if that is known.
    pub fn has_partition(&self) -> Option<bool> {
        Some(!self.undecomposable && self.optimum? <= self.bound?)
    }

    pub fn has_same_output(&self, other: &Task) -> bool {
        (&self.circuit, self.output) == (&other.circuit, other.output)
    }

    pub fn output_id(&self) -> String {
        format!(
            "{}_o{}_{}",
            for_file_name(&self.circuit),
            self.output,
            self.op
        )
    }

    /// The whole search, of which this asks one bound.
    pub fn unbounded(&self) -> Task {
        Task {
            bound: None,
            ..self.clone()
        }
    }

    /// This search at the cost just under its `optimum`, if there is one, and at the optimum.
    pub fn around(&self, optimum: Cost) -> impl Iterator<Item = Task> {
        let support = self.support.expect("a new task has a support");
        let under = optimum.checked_sub(1).and_then(|it| match self.objective {
            Objective::Weighted(_) => self.objective.prices().at_most(support, it),
            _ => Some(it),
        });
        under.into_iter().chain([optimum]).map(move |bound| Task {
            bound: Some(bound),
            optimum: Some(optimum),
            ..self.clone()
        })
    }

    /// The objective, with its weights if it has any.
    pub fn objective_id(&self) -> String {
        match self.objective.weights().map(<[f64; 2]>::from) {
            Some([shared, imbalance]) => format!("{}-{shared}-{imbalance}", self.objective),
            None => self.objective.to_string(),
        }
    }

    /// Unique among the tasks of a catalog, and fit for a file name.
    pub fn id(&self) -> String {
        let bound = self.k().map_or(String::new(), |k| format!("_k{k}"));
        format!("{}_{}{bound}", self.output_id(), self.objective_id())
    }
}
