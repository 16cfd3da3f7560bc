//! Evaluating a function on many input vectors at once.

mod flips;
pub mod lookalikes;
pub mod patterns;
pub mod plunge;
mod program;
pub mod simulator;
pub mod tabulate;
pub mod truth;
pub mod vectors;
