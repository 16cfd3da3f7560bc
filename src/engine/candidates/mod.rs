//! The cheapest partitions that no known conflict rules out.

pub mod branch;
pub mod expansion;
mod matching;
