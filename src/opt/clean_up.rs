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
use super::tuning::{COPY_WORK_PER_GATE, MOST_SPEED_UPS};
use crate::system::budget::{Budget, Work};

/// `network` in fewer gates and, as far as that is cheap, in at most `depth` levels.
///
/// When the `budget` ends, it returns what it has.
pub fn clean_up(mut network: Network, depth: usize, budget: Budget) -> Network {
    let depth = depth as u32;
    // A pass that is cut short still copies the rest of the network.
    let budget = budget.leaving_time_for(COPY_WORK_PER_GATE * network.gates().len() as Work);
    // Saving gates must not cost levels, even where there are some to spare.
    let limit = |network: &Network| depth.min(network.depth());
    let shrink = |network: Network| {
        let resubstitution = &mut Resubstitution::default();
        rework(&network, limit(&network), resubstitution, budget)
    };
    let share_chains = |network: Network| {
        let shared_out = ChainSharing::of(&network)
            .map(|mut sharing| rework(&network, limit(&network), &mut sharing, budget));
        let smaller = shared_out.filter(|it| it.gates().len() < network.gates().len());
        smaller.unwrap_or(network)
    };
    let merge_equal_gates = |network: Network| {
        let network = network.reordered(&network.level_order());
        let budget = budget.at_most_work(Fraig::work_on(&network));
        rework(&network, limit(&network), &mut Fraig::new(&network), budget)
    };
    let balance = |network: Network| rework(&network, limit(&network), &mut Balance, budget);
    // The chains go first, while their copies still look alike.
    let passes: [&dyn Fn(Network) -> Network; 5] = [
        &share_chains,
        &shrink,
        &merge_equal_gates,
        &balance,
        &shrink,
    ];
    for pass in passes {
        if budget.is_exhausted() {
            return network;
        }
        network = pass(network);
    }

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
    if is_faster && !budget.is_exhausted() {
        shrink(network)
    } else {
        network
    }
}
