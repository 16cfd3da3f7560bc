//! The engine's efforts and limits.
//!
//! None of them can make an answer wrong, and none is a time: work is counted, so that runs repeat.

// What the engine takes on

/// The conflict graph has a bit for each pair of inputs; this keeps it to 32 MiB.
pub const SUPPORT_LIMIT: usize = 1 << 14;

// Truth tables

/// Up to this many inputs, a table costs less than one SAT call on the same logic.
pub const TABLE_INPUTS: usize = 16;
/// Up to this many inputs (2 MiB), and gates times rows, a table costs less than a hard SAT call.
const LATE_TABLE_INPUTS: usize = 24;
const LATE_TABLE_WORK: u64 = 1 << 38;
/// Outputs whose tables are made in one pass. This keeps those in store to 64 MiB.
pub const MOST_SIBLINGS: usize = 32;
/// A pass may take this many times the gates of the cone that asks for it, as the other tables may
/// never be wanted.
pub const MOST_SIBLING_GROWTH: usize = 2;

pub fn affords_late_table(inputs: usize, gates: usize) -> bool {
    inputs <= LATE_TABLE_INPUTS && (gates as u64) << inputs <= LATE_TABLE_WORK
}

// SAT calls, in the solver's conflicts

/// A call that takes this long may be after a rare point, which hill climbing often finds sooner.
pub const CONFLICTS_BEFORE_CLIMB: u64 = 200;
/// A call that takes this much more is seldom the last hard one, and a table answers them all.
pub const CONFLICTS_BEFORE_TABLE: u64 = 300;
/// A call that only looks for more hints is given up, as the external solver can do without.
pub const PROBE_CONFLICTS: u64 = 300;

// Simulation

/// Batches in a row that may show nothing new before a walk ends. The SAT call that follows finds
/// what it missed.
pub const IDLE_BATCHES: usize = 2;
/// Batches in a climb, which must stay cheap beside the SAT call that it interrupts.
pub const CLIMB_BATCHES: usize = 16;
/// Turns in a row that may fail to shrink a counterexample: two for each side, as orders are random.
pub const SHRINK_FAILURES: usize = 4;

// Branch and bound

/// Nodes spent on improving a candidate before it is tried: most candidates are refuted anyway.
pub const PATIENCE: u64 = 300;
/// Nodes in a search after which the engine stops to secure a lower bound, in case time runs out.
pub const FIRST_NODE_LIMIT: u64 = 50_000;
/// The search then starts again with this many times the nodes, so that little of it is repeated.
/// Each try for a lower bound gets as many times fewer.
pub const NODE_GROWTH: u64 = 8;
/// Bounds the table of searched subproblems, of which each thread has one.
pub const SEARCHED_BYTES: usize = 48 << 20;
/// What a pair counts in choosing an input to branch on. A group counts half as much for each
/// further member that it lacks, so this leaves room to tell groups of up to seven apart.
pub const PAIR_SCORE: usize = 64;
/// Sets of several inputs in groups, beyond which candidates come from a SAT solver: each node
/// visits every group, and some functions have exponentially many.
pub const GROUP_LIMIT: usize = 400;

// A partition in hand, in case time runs out

/// Refuted candidates after which the engine looks for a valid part of the last one, and the rounds
/// that it gives to that. So the repairs take half of the rounds at most.
pub const ROUNDS_BEFORE_REPAIR: u32 = 40;
/// Single pairs tried in one go. Each is a SAT call, and the likeliest come first.
pub const SEEDS_AT_A_TIME: u32 = 4;

/// Refuted candidates between two tries of single pairs: the wider the function, the longer a round.
pub fn rounds_before_seeds(inputs: usize) -> u32 {
    (4096 / inputs as u32).clamp(4, ROUNDS_BEFORE_REPAIR)
}

// Ties

/// Choosing among partitions of equal cost proves nothing, so it gets a tenth of a search's first
/// nodes, over this many rounds.
pub const TIE_BREAK_ROUNDS: u32 = 100;
pub const TIE_BREAK_NODES: u64 = FIRST_NODE_LIMIT / 10;
