//! The efforts and limits of the search for the support.

use crate::sat::Effort;
use crate::simulate::truth_table::TABLE_INPUTS;

/// Up to this support a function with don't-cares gets tables, on which XOR is decided exactly.
pub const DONT_CARE_TABLE_INPUTS: usize = 20;
/// Batches of random vectors that look for inputs which are in every support. SAT does the rest.
pub const CERTAIN_INPUT_BATCHES: usize = 4;
/// Quantifying inputs takes a cofactor for each of some values. These bound the nodes that are
/// visited for that, and the gates that come of it.
pub const PROJECTION_NODES: usize = 1 << 26;
pub const PROJECTED_GATES: usize = 1 << 21;

/// When truth tables, SAT sweeping and BDDs answer the questions about one function.
#[derive(Clone, Copy, Debug)]
pub struct Thresholds {
    pub table_inputs: usize,
    pub dont_care_table_inputs: usize,
    pub sat: Effort,
}

impl Thresholds {
    pub const TUNED: Thresholds = Thresholds {
        table_inputs: TABLE_INPUTS,
        dont_care_table_inputs: DONT_CARE_TABLE_INPUTS,
        sat: Effort::TUNED,
    };
}
