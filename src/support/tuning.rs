//! The efforts and limits of the search for the support.

/// Up to this support a function with don't-cares gets tables, on which XOR is decided exactly.
pub const DONT_CARE_TABLE_INPUTS: usize = 20;
/// Batches of random vectors that look for inputs which are in every support. SAT does the rest.
pub const CERTAIN_INPUT_BATCHES: usize = 4;
/// Quantifying inputs takes a cofactor for each of some values. These bound the nodes that are
/// visited for that, and the gates that come of it.
pub const PROJECTION_NODES: usize = 1 << 26;
pub const PROJECTED_GATES: usize = 1 << 21;
