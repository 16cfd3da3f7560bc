//! Logic optimisation: passes that make an AIG smaller or shallower, one technique to a file.
//!
//! All edits are made on one `network`. A part of it is simulated in a `window`, where `moves` rebuilds
//! gates. In `anneal`, the checker proves each edit before the `editor` makes it. In a `pass` over
//! halves, `validator` does. `extraction` and `sop_balance` give patches for the checker to prove.
//! Effort is counted, not timed, so results repeat.

pub mod anneal;
mod balance;
pub mod basis;
pub mod cells;
mod chain_sharing;
mod clean_up;
pub mod cut;
mod editor;
pub mod extraction;
mod fraig;
mod logic;
pub mod lut_map;
mod moves;
mod network;
mod pass;
mod reconvergent_cut;
pub mod shape;
mod shrink;
pub mod sop;
pub mod sop_balance;
mod speed_up;
#[cfg(test)]
mod tests;
pub mod timing;
pub mod tuning;
mod validator;
mod window;

pub use self::clean_up::clean_up;
pub use self::logic::{Logic, Role};
