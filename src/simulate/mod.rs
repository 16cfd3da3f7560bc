//! Evaluating a function on many input vectors at once.

pub mod patterns;
pub mod simulator;
mod tabulate;
pub mod truth;
pub mod vectors;
