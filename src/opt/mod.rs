//! Logic optimisation: passes that make an AIG smaller or shallower, one technique to a file.
//!
//! In `pass`, a technique proposes a replacement for each gate and `validator` proves it. `anneal`
//! and `sop_balance` work on whole graphs, and leave the proof to the checker.
//! Effort is counted, not timed, so results repeat.

pub mod anneal;
mod balance;
mod chain_sharing;
mod clean_up;
mod fanout_aig;
mod fraig;
mod network;
mod pass;
mod reconvergent_cut;
mod recorded_pass;
mod resub;
pub mod sop_balance;
mod speed_up;
#[cfg(test)]
mod tests;
pub mod timing;
pub mod tuning;
mod validator;

pub use self::clean_up::clean_up;
pub use self::network::{Network, Role};
pub use self::recorded_pass::{Pass, record};
