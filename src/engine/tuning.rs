//! The engine's efforts and limits.
//!
//! None of them can make an answer wrong, and none is a time: work is counted, so that runs repeat.

use crate::system::budget::Work;

// What the engine takes on

/// The conflict graph has a bit for each pair of inputs; this keeps it to 32 MiB.
pub const SUPPORT_LIMIT: usize = 1 << 14;
/// Nodes times inputs up to which pairs are ruled out by the gates alone, in 48 MiB.
pub const STRUCTURE_BITS: usize = 1 << 27;

// SAT calls

/// A call that only looks for more hints is given up, as the external solver can do without.
pub const PROBE_TURNS: u32 = 2;

// Simulation

/// Under XOR, more vectors of a batch are tried while one in so many squares shows a new pair. That
/// is cheaper than a new batch, which takes a run for each input.
pub const SQUARES_PER_FIND: usize = 16;
/// Turns in a row that may fail to shrink a counterexample: two for each side, as orders are random.
pub const SHRINK_FAILURES: usize = 4;

// Branch and bound

/// Nodes spent on improving a candidate before it is tried: most candidates are refuted anyway.
pub const PATIENCE: u64 = 300;
/// Nodes after which a search among groups stops, and shares its work with a SAT solver.
pub const FIRST_NODE_LIMIT: u64 = 2_000;
/// It then starts again with this many times the nodes, so that little of it is repeated.
pub const NODE_GROWTH: u64 = 3;
/// Bounds the table of searched subproblems, of which each thread has one.
pub const SEARCHED_BYTES: usize = 48 << 20;
/// What a pair counts in choosing an input to branch on. A group counts half as much for each
/// further member that it lacks, so this leaves room to tell groups of up to seven apart.
pub const PAIR_SCORE: usize = 64;
/// With so many different sets of [`LARGE_SET`] inputs in groups, a SAT solver proposes candidates
/// too: such groups come in exponential numbers.
pub const LARGE_SETS_BEFORE_SAT: usize = 4;
pub const LARGE_SET: usize = 4;
/// With more than this many sets of any size it alone does, as each node visits every group.
pub const SET_LIMIT: usize = 400;

// When time is short

/// The share of the rest that goes to a partition, and not to the lower bound.
pub const PARTITION_SHARE: f64 = 0.8;
/// Nodes for each step by which that partition grows, and for the first tries at a lower bound.
pub const BEST_EFFORT_NODES: u64 = 200;
/// Rounds of such tries, each with [`NODE_GROWTH`] times the nodes.
pub const FLOOR_ROUNDS: usize = 10;

// Ties

/// Choosing among partitions of equal cost proves nothing, so it gets few nodes and rounds.
pub const TIE_BREAK_ROUNDS: u32 = 100;
pub const TIE_BREAK_NODES: u64 = 5_000;
/// Under disjointness, so many candidates are evened out before they are tried. A lopsided one is
/// likelier to be valid, so the later ones are not.
pub const BALANCED_TRIES: usize = 2;
/// The search for one gets a node for so much work of the last SAT call.
pub const SAT_WORK_PER_NODE: Work = 50_000;

/// Nearly every optimum of disjointness has ties, so the search among those is shorter still.
pub fn balance_nodes(inputs: usize) -> u64 {
    100.max(8000 / inputs as u64)
}

// Don't-cares

/// For the cycles that make an instance exact, unless its expected answer rests on them.
pub const CYCLE_WORK: Work = 60_000_000_000;
