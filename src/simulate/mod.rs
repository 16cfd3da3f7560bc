//! Bit-parallel simulation, truth tables and the ISOP.

mod compiled;
pub mod equivalence_classes;
pub mod isop;
mod observability;
pub mod patterns;
pub mod sensitisation;
pub mod simulator;
mod steps;
pub mod truth_table;
pub mod vectors;
