//! The clean-up of halves: a fixed sequence of passes that save gates and levels.
//!
//! Each root keeps its function and comes to read no new input, so a half stays on its side.

use super::balance::Balance;
use super::chain_sharing::ChainSharing;
use super::fraig::Fraig;
use super::logic::Logic;
use super::pass::rework;
use super::shrink::Shrink;
use super::speed_up::SpeedUp;
use super::tuning::{COPY_WORK_PER_GATE, MOST_SPEED_UPS};
use crate::system::budget::{Budget, Work};

/// `logic` in fewer gates and, as far as that is cheap, in at most `depth` levels.
///
/// When the `budget` ends, it returns what it has.
pub fn clean_up(mut logic: Logic, depth: usize, budget: Budget) -> Logic {
    let depth = depth as u32;
    // A pass that is cut short still copies the rest of the logic.
    let budget = budget.leaving_time_for(COPY_WORK_PER_GATE * logic.gates().len() as Work);
    // Saving gates must not cost levels, even where there are some to spare.
    let limit = |logic: &Logic| depth.min(logic.depth());
    let shrink = |logic: Logic| rework(&logic, limit(&logic), &mut Shrink::new(), budget);
    let share_chains = |logic: Logic| {
        let shared_out = ChainSharing::of(&logic)
            .map(|mut sharing| rework(&logic, limit(&logic), &mut sharing, budget));
        let smaller = shared_out.filter(|it| it.gates().len() < logic.gates().len());
        smaller.unwrap_or(logic)
    };
    let merge_equal_gates = |logic: Logic| {
        let logic = logic.reordered(&logic.level_order());
        let budget = budget.at_most_work(Fraig::work_on(&logic));
        rework(&logic, limit(&logic), &mut Fraig::new(&logic), budget)
    };
    let balance = |logic: Logic| rework(&logic, limit(&logic), &mut Balance, budget);
    // The chains go first, while their copies still look alike.
    let passes: [&dyn Fn(Logic) -> Logic; 5] = [
        &share_chains,
        &shrink,
        &merge_equal_gates,
        &balance,
        &shrink,
    ];
    for pass in passes {
        if budget.is_exhausted() {
            return logic;
        }
        logic = pass(logic);
    }

    let mut is_faster = false;
    for _ in 0..MOST_SPEED_UPS {
        if logic.depth() <= depth || budget.is_exhausted() {
            break;
        }
        let faster = rework(&logic, depth, &mut SpeedUp::default(), budget);
        let faster = rework(&faster, depth, &mut Balance, budget);
        if faster.depth() >= logic.depth() {
            break;
        }
        (logic, is_faster) = (faster, true);
    }
    if is_faster && !budget.is_exhausted() {
        shrink(logic)
    } else {
        logic
    }
}
