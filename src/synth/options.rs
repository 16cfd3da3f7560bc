//! What a caller asks of synthesis.

use std::time::Duration;

use serde::Serialize;

use crate::opt::basis::Basis;
use crate::problem::Method;

/// What comes first in synthesis.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Goal {
    /// The least cost within a depth.
    #[default]
    Area,
    /// The fewest levels, and then the least cost.
    Depth,
}

/// What synthesis counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum CostModel {
    /// Two-input ANDs.
    #[default]
    Aig,
    /// Two-input ANDs and XORs.
    Xag,
    /// Look-up tables of four inputs. Levels are then those of the tables.
    Lut4,
    /// The same with six inputs.
    Lut6,
}

impl CostModel {
    pub(super) fn basis(self) -> Basis {
        match self {
            CostModel::Xag => Basis::Xag,
            _ => Basis::Aig,
        }
    }

    pub(crate) fn lut_inputs(self) -> Option<usize> {
        match self {
            CostModel::Aig | CostModel::Xag => None,
            CostModel::Lut4 => Some(4),
            CostModel::Lut6 => Some(6),
        }
    }
}

/// The settings of [`synthesise`](crate::synthesise). The defaults are those of the command.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct SynthOptions {
    /// Whether cost or depth comes first.
    pub goal: Goal,
    /// What is counted.
    pub cost: CostModel,
    /// Under the goal of area, the depth to use; under that of depth, the one that is enough.
    pub levels: Option<usize>,
    /// How the partitions of a decomposition are found.
    pub method: Method,
    /// A factor on the work, which is counted and not timed. More never gives a worse result.
    pub effort: f64,
    /// Each gives another random course.
    pub seed: u64,
    /// For the whole run; then the best so far is the result.
    #[serde(skip)]
    pub timeout: Option<Duration>,
    /// Threads, or 0 for one on each core. The result does not depend on them.
    #[serde(skip)]
    pub jobs: usize,
}

impl Default for SynthOptions {
    fn default() -> SynthOptions {
        SynthOptions {
            goal: Goal::Area,
            cost: CostModel::Aig,
            levels: None,
            method: Method::Optimum,
            effort: 1.0,
            seed: 0,
            timeout: None,
            jobs: 0,
        }
    }
}
