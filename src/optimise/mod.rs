//! Making logic smaller and shallower. Each root keeps its function and comes to read no new input.
//!
//! A pass proposes, and the referee proves. Effort is counted, not timed, so results repeat.

mod balance;
mod draft;
mod hasten;
mod merge;
mod network;
mod pass;
mod referee;
mod regroup;
mod resubstitute;
mod small;
#[cfg(test)]
mod tests;
mod window;

use self::balance::Balance;
use self::hasten::Hastening;
use self::merge::Merging;
pub use self::network::{Network, Role};
use self::pass::rework;
use self::regroup::Regrouping;
use self::resubstitute::Resubstitution;
use crate::system::deadline::{Deadline, Work};

/// What merging may spend: a SAT call can take time in proportion to the whole network.
const MERGE_WORK_PER_GATE: Work = 20_000;
const LEAST_MERGE_WORK: Work = 10_000_000;
const MOST_HASTENINGS: usize = 16;

/// `network` in fewer gates and, as far as that is cheap, in at most `depth` levels.
///
/// At the `deadline` it returns what it has.
pub fn optimise(mut network: Network, depth: usize, deadline: Deadline) -> Network {
    let depth = depth as u32;
    // Saving gates must not cost levels, even where there are some to spare.
    let limit = |network: &Network| depth.min(network.depth());
    let shrink = |network: &Network| {
        rework(
            network,
            limit(network),
            &mut Resubstitution::default(),
            deadline,
        )
    };
    if deadline.expired() {
        return network;
    }
    // First, while the copies of a chain still look alike.
    if let Some(regrouping) = &mut Regrouping::of(&network) {
        let regrouped = rework(&network, limit(&network), regrouping, deadline);
        if regrouped.gates.len() < network.gates.len() {
            network = regrouped;
        }
    }
    network = shrink(&network).by_level();
    let work = LEAST_MERGE_WORK.max(MERGE_WORK_PER_GATE * network.gates.len() as Work);
    let merging = &mut Merging::new(&network);
    network = rework(&network, limit(&network), merging, deadline.allowing(work));
    network = shrink(&rework(&network, limit(&network), &mut Balance, deadline));

    let mut is_hastened = false;
    for _ in 0..MOST_HASTENINGS {
        if network.depth() <= depth || deadline.expired() {
            break;
        }
        let hastened = rework(&network, depth, &mut Hastening::default(), deadline);
        let hastened = rework(&hastened, depth, &mut Balance, deadline);
        if hastened.depth() >= network.depth() {
            break;
        }
        (network, is_hastened) = (hastened, true);
    }
    if is_hastened {
        shrink(&network)
    } else {
        network
    }
}
