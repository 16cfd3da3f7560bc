//! The exact search, and the heuristics that can stand in for it.

use serde::{Deserialize, Serialize};

/// How partitions are found.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Method {
    /// Search for the cheapest partition, and prove it so.
    #[default]
    Optimum,
    /// The group-MUS bootstrap alone (STEP-MG).
    Mus,
    /// The SAT heuristic of Lee, Jiang and Hung.
    Ljh,
}
