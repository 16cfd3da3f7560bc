//! What one run may use.

use std::time::Duration;

use serde::{Deserialize, Serialize};

/// Times are in seconds.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Limits {
    /// On the wall clock, for one solver call.
    pub query_timeout: f64,
    /// On the wall clock, for a whole optimisation and for a check.
    pub output_timeout: f64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cpu_limit: Option<f64>,
    /// In mebibytes of address space.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub memory_limit: Option<u64>,
}

/// A limit that is not there is higher than any.
fn is_lower<T: PartialOrd>(own: Option<T>, other: Option<T>) -> bool {
    own.is_some_and(|own| other.is_none_or(|other| own < other))
}

impl Limits {
    /// The wall-clock limit beside `cpu_limit`. It ends only a run that sleeps or starves.
    pub fn guard_of(cpu_limit: f64) -> f64 {
        10.0 * cpu_limit + 2.0
    }

    /// The option of a limit that is lower than in `other`.
    pub fn lower_than(&self, other: &Limits) -> Option<&'static str> {
        [
            (is_lower(self.cpu_limit, other.cpu_limit), "--cpu-limit"),
            (self.query_timeout < other.query_timeout, "--query-timeout"),
            (
                self.output_timeout < other.output_timeout,
                "--output-timeout",
            ),
            (self.has_less_memory_than(other), "--memory-limit"),
        ]
        .into_iter()
        .find_map(|(is_lower, option)| is_lower.then_some(option))
    }

    pub fn has_less_memory_than(&self, other: &Limits) -> bool {
        is_lower(self.memory_limit, other.memory_limit)
    }
}

pub fn duration(seconds: f64) -> Duration {
    Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)
}
