//! Pairs of inputs that are a valid partition by themselves.
//!
//! A function is decomposable exactly when it has such a seed pair.

use super::conflict_finder::ConflictFinder;
use crate::problem::{Operator, Partition, Stop};
use crate::system::deadline::Deadline;

/// The first seed pair after `previous`.
pub fn next_seed(
    conflict_finder: &mut ConflictFinder,
    operator: Operator,
    previous: Option<[usize; 2]>,
    deadline: Deadline,
) -> Result<Option<[usize; 2]>, Stop> {
    let inputs = conflict_finder.specification().input_count();
    let [first, mut after] = previous.unwrap_or([0, 0]);
    for a in first..inputs {
        while let Some(b) = conflict_finder
            .conflicts(operator, deadline)?
            .row(a)
            .zeroes()
            .find(|&b| b > after)
        {
            let pair = Partition::of_pair(inputs, [a, b]);
            if conflict_finder.is_valid(operator, &pair, deadline)? {
                return Ok(Some([a, b]));
            }
            after = b;
        }
        after = a + 1;
    }
    Ok(None)
}
