//! Simulated annealing, in which one gate after another is resubstituted at random.
//!
//! Moves that save nothing are taken, and now and then one that costs a gate: they open savings
//! that no single move finds. The *temperature* is the chance that a move may cost a gate.
//!
//! - `local` anneals small windows of a network on all values of their leaves.
//! - `global` gives a window the values that its leaves take in the network, on sample vectors.
//! - `whole` has all the logic in one window, and so sees every don't-care.

mod error_search;
mod global;
mod local;
mod samples;
mod signatures;
mod sweep;
#[cfg(test)]
mod tests;
mod whole;

pub use self::global::resubstitute_globally;
pub use self::local::LocalAnnealer;
pub use self::samples::{Samples, evaluate, every_batch};
pub use self::whole::anneal_whole;
