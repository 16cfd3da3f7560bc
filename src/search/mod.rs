//! From one cone to its checked partitions.

mod bounds;
mod check;
mod heuristics;
mod options;
mod outcome;
mod plan;
mod recovery;
mod relay;
mod retraction;
mod strategy;
mod task;
#[cfg(test)]
mod tests;
mod walk;

pub use bounds::Bounds;
pub use check::{Checker, Refutation};
pub use heuristics::partition_of_core;
pub use options::{Bootstrap, Method, Options};
pub use outcome::{Outcome, Solved, earns_credit};
pub use plan::{Chosen, Plan, QbfSolver};
pub use recovery::walk_and_recover;
pub use retraction::Caught;
pub use strategy::Strategy;
pub use task::{not_started, solve, solve_with};
pub use walk::Walk;
