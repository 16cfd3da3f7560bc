//! Low limits, with which small functions reach the code that only wide or hard ones need.

use crate::circuit::function::Function;
use crate::sat::Effort;
use crate::support::{Reduced, SupportSearch, Thresholds};
use crate::system::budget::Budget;

/// The first turn of each SAT call gives up at once, which leaves the question to BDDs.
pub const BY_BDDS: Effort = Effort {
    first_conflicts: 0,
    swept_turns: [1, 3, 5],
    least_sweep_work: 1 << 32,
    propagated_nodes: 0,
    least_bdd_work: 1 << 26,
    enumerated_inputs: 0,
    ..Effort::TUNED
};

/// The same without BDDs, which leaves it to SAT sweeping.
pub const BY_SWEEPING: Effort = Effort {
    most_bdd_work: 0,
    ..BY_BDDS
};

/// No function of more `inputs` gets a truth table.
pub fn tables_up_to(inputs: usize) -> Thresholds {
    Thresholds {
        table_inputs: inputs,
        dont_care_table_inputs: inputs,
        sat: Effort {
            enumerated_inputs: inputs,
            ..Effort::TUNED
        },
    }
}

pub fn reduced_with(function: &Function, thresholds: Thresholds) -> Reduced {
    SupportSearch::new(thresholds)
        .finish(function, Budget::UNLIMITED)
        .unwrap()
}
