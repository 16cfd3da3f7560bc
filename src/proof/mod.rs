//! Proofs of optimality that can be saved: the trusted checker, and the producer that it checks.

pub mod checker;
pub mod producer;
