//! The prover for every miter outside the independent check, which has its own.

mod bdds;
mod circuit_sat;
mod implied;
mod prover;
mod refutation;
mod sweep;
#[cfg(test)]
mod tests;

pub use self::circuit_sat::CircuitSat;
pub use self::prover::{Prover, satisfying_point};
pub use self::refutation::refute;
