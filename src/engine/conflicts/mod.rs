//! What is known of the partitions that are invalid, and the vectors that show it.

pub mod counterexample;
pub mod graph;
pub mod store;
pub mod structural;
