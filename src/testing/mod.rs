//! What the unit tests share.

pub mod enumeration;
pub mod gaps;
pub mod graphs;
pub mod outside;
