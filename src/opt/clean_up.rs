//! The clean-up of halves: a fixed sequence of passes that save gates and levels.
//!
//! Each root keeps its function and comes to read no new input, so a half stays on its side.

use super::balance::Balance;
use super::chain_sharing::ChainSharing;
use super::fraig::Fraig;
use super::network::Network;
use super::pass::rework;
use super::resub::Resubstitution;
use super::speed_up::SpeedUp;
use super::tuning::MOST_SPEED_UPS;
use crate::system::budget::Budget;

/// `network` in fewer gates and, as far as that is cheap, in at most `depth` levels.
///
/// When the `budget` ends, it returns what it has.
pub fn clean_up(mut network: Network, depth: usize, budget: Budget) -> Network {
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
        if shared_out.gates().len() < network.gates().len() {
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
