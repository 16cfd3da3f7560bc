//! From a circuit to the checked partitions of its outputs: who is asked what, and when.

mod attest;
mod bounds;
mod error;
mod heuristics;
mod kinship;
mod options;
mod outcome;
mod plan;
mod quest;
mod recovery;
mod relay;
mod retraction;
mod run;
mod schedule;
mod second_check;
mod strategy;
mod task;
#[cfg(test)]
mod tests;
mod walk;

pub use bounds::Bounds;
pub use error::Error;
pub use heuristics::partition_of_core;
pub use options::{Bootstrap, Method, Options};
pub use outcome::{Attestation, Outcome, earns_credit};
pub use plan::{Chosen, Plan, Proofs, QbfSolver};
pub use quest::solve;
pub use recovery::walk_and_recover;
pub use run::{Settled, selected_outputs, settle, with_threads};
pub use second_check::confirm_with;
pub use strategy::Strategy;
pub use walk::Walk;
