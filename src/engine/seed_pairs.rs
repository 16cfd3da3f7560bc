//! Pairs of inputs that are a valid partition by themselves.
//!
//! A function is decomposable exactly when it has such a seed pair.

use super::conflict_finder::ConflictFinder;
use crate::problem::{Operator, Partition, Stop};
use crate::system::budget::Budget;

/// The first seed pair after `previous`.
pub fn next_seed(
    conflict_finder: &mut ConflictFinder,
    operator: Operator,
    previous: Option<[usize; 2]>,
    budget: Budget,
) -> Result<Option<[usize; 2]>, Stop> {
    let inputs = conflict_finder.specification().input_count();
    let [first, mut after] = previous.unwrap_or([0, 0]);
    for a in first..inputs {
        while let Some(b) = conflict_finder
            .conflicts(operator, budget)?
            .row(a)
            .zeroes()
            .find(|&b| b > after)
        {
            let pair = Partition::of_pair(inputs, [a, b]);
            if conflict_finder.is_valid(operator, &pair, budget)? {
                return Ok(Some([a, b]));
            }
            after = b;
        }
        after = a + 1;
    }
    Ok(None)
}
