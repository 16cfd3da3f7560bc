//! Making logic smaller and shallower. Each root keeps its function and comes to read no new input.
//!
//! A pass proposes, and the referee proves. Effort is counted, not timed, so results repeat.

pub mod anneal;
mod balance;
mod chain_sharing;
mod fanout_aig;
mod fraig;
mod network;
mod pass;
mod reconvergent_cut;
mod record;
mod resub;
pub mod sop_balance;
mod speed_up;
#[cfg(test)]
mod tests;
pub mod timing;
mod validator;

use self::balance::Balance;
use self::chain_sharing::ChainSharing;
use self::fraig::Fraig;
pub use self::network::{Network, Role};
use self::pass::rework;
pub use self::record::{Pass, record};
use self::resub::Resubstitution;
use self::speed_up::SpeedUp;
use crate::system::budget::Budget;

const MOST_SPEED_UPS: usize = 16;

/// `network` in fewer gates and, as far as that is cheap, in at most `depth` levels.
///
/// At the `budget` it returns what it has.
pub fn optimise(mut network: Network, depth: usize, budget: Budget) -> Network {
    let depth = depth as u32;
    // Saving gates must not cost levels, even where there are some to spare.
    let limit = |network: &Network| depth.min(network.depth());
    let shrink = |network: &Network| {
        rework(
            network,
            limit(network),
            &mut Resubstitution::default(),
            budget,
        )
    };
    if budget.is_exhausted() {
        return network;
    }
    // First, while the copies of a chain still look alike.
    if let Some(sharing) = &mut ChainSharing::of(&network) {
        let shared_out = rework(&network, limit(&network), sharing, budget);
        if shared_out.gates.len() < network.gates.len() {
            network = shared_out;
        }
    }
    network = shrink(&network);
    network = network.reordered(&network.level_order());
    let work = Fraig::work_on(&network);
    let fraig = &mut Fraig::new(&network);
    network = rework(&network, limit(&network), fraig, budget.at_most_work(work));
    network = shrink(&rework(&network, limit(&network), &mut Balance, budget));

    let mut is_faster = false;
    for _ in 0..MOST_SPEED_UPS {
        if network.depth() <= depth || budget.is_exhausted() {
            break;
        }
        let faster = rework(&network, depth, &mut SpeedUp::default(), budget);
        let faster = rework(&faster, depth, &mut Balance, budget);
        if faster.depth() >= network.depth() {
            break;
        }
        (network, is_faster) = (faster, true);
    }
    if is_faster { shrink(&network) } else { network }
}
