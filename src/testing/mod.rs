//! What the unit tests share.

pub mod dont_cares;
pub mod enumeration;
pub mod graphs;
pub mod outside;
pub mod thresholds;
