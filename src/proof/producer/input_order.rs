//! The order in which the formula of a bound counts the inputs.

use crate::engine::ConflictStore;

/// Beyond this many inputs, ordering them would take longer than it saves.
const MOST_ORDERED_INPUTS: usize = 2048;

/// Inputs with nearly the same conflicts are neighbours. The counter then has variables for how
/// many of them are on a side, and a refutation need not go through their subsets.
pub fn for_counting(store: &ConflictStore) -> Vec<usize> {
    let mut order = Vec::from_iter(0..store.input_count());
    if order.len() <= MOST_ORDERED_INPUTS {
        let row = |input| store.unconfirmed().row(input);
        for next in 1..order.len() {
            let last = row(order[next - 1]);
            let distance = |&at: &usize| last.symmetric_difference_count(row(order[at]));
            let nearest = (next..order.len()).min_by_key(distance).unwrap_or(next);
            order[next..=nearest].rotate_right(1);
        }
    }
    order
}
