//! Conflicts that simulation and truth tables show, with no SAT call.

pub mod pairs;
mod shrink;
pub mod squares;
mod xor_pairs;
