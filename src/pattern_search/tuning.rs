//! The efforts of the pattern search. None of them can make an answer wrong.

use crate::system::budget::Work;

/// Batches of mutants in a row that may show nothing new. The SAT call that follows finds what they
/// missed.
pub const IDLE_BATCHES: usize = 2;
/// After sensitising found little, mutation gets this many times the work that it got before.
pub const SENSITISING_PAUSE: Work = 3;
/// An input that flips the function in so many of 512 random vectors needs no search to matter.
pub const COARSE_LANES: usize = 24;
/// A long call may be after a rare point, which simulation often finds sooner, so the two take turns.
/// Simulation's turns halve while they find nothing, until they are this many times shorter.
pub const MOST_SAT_PER_RARE_SEARCH: Work = 4;
/// With at most one open input in so many, only those are flipped in the first random batch.
pub const INPUTS_PER_OPEN_INPUT: usize = 8;
/// A call that takes less is not worth sparing.
pub const CHEAP_SAT_WORK: Work = 400_000;

/// The most that simulation gets for a turn of SAT. The larger a function is, the less SAT's chance.
pub fn rare_search_work(sat_work: Work, gates: usize) -> Work {
    sat_work / 2 * (1 + gates as Work / 4000).min(12)
}

/// About what it takes to state a SAT call on a large function; nothing on a small one.
pub fn work_before_sat(gates: usize) -> Work {
    1000 * gates.saturating_sub(1000) as Work
}
