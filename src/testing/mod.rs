//! What the unit tests share.

pub mod enumeration;
pub mod gaps;
#[cfg(feature = "cli")]
pub mod graphs;
pub mod outside;
