//! The depth flow: SOP balancing buys levels with gates, in turn with annealing that wins the gates
//! back.

use rayon::prelude::*;

use super::portfolio::{anneal_whole, fits_one_annealer};
use super::state::{Stage, State};
use super::tuning::{
    CUTS, FEW_CUTS, FREE_GATES, FREE_SOP_ROUNDS, GATES_PER_LEVEL, LARGE_LOGIC, LEAST_PATIENCE,
    LEVELS_FOR_A_STALL, MANY_CUTS, MOST_GROWTH, MOST_PATIENCE, ROUND_DIVISOR, SAVING_LEVELS_TIME,
    STEP_DIVISOR, STEP_WORK_PER_GATE,
};
use super::window::DepthLimit;
use super::windowed;
use crate::check::Proved;
use crate::opt::sop_balance::{FormCache, sop_balance};
use crate::system::budget::{Work, spent};

/// The logic after one pass of SOP balancing, and the work that this took.
fn sop_balanced_once<'a>(
    state: &State<'a>,
    logic: &Proved<'a>,
    depth: usize,
    cuts: usize,
    forms: &mut FormCache,
) -> (Proved<'a>, Work) {
    let (graph, started) = (logic.graph(), spent());
    let cuts = if graph.gates().len() > LARGE_LOGIC {
        FEW_CUTS
    } else {
        cuts
    };
    let patches = sop_balance(graph, depth, cuts, forms, state.budget).unwrap_or_default();
    let work = spent() - started;
    let patches = patches
        .into_par_iter()
        .filter_map(|patch| state.prove(logic, patch));
    (state.patched(logic, &patches.collect::<Vec<_>>()), work)
}

/// `logic` as near to `depth` as a few passes of SOP balancing bring it.
pub fn sop_balanced<'a>(state: &State<'a>, mut logic: Proved<'a>, depth: usize) -> Proved<'a> {
    let mut forms = FormCache::default();
    for _ in 0..FREE_SOP_ROUNDS {
        let before = logic.graph().size().depth;
        let next =
            (before > depth).then(|| sop_balanced_once(state, &logic, depth, CUTS, &mut forms).0);
        match next.filter(|next| next.graph().size().depth < before) {
            Some(next) => logic = next,
            None => break,
        }
    }
    logic
}

fn annealed<'a>(
    state: &mut State<'a>,
    logic: Proved<'a>,
    depth: usize,
    work: Work,
    seed: u64,
) -> Proved<'a> {
    match fits_one_annealer(&logic) {
        true => anneal_whole(state, vec![logic], depth, work, 2, seed),
        false => windowed::anneal(
            state,
            logic,
            DepthLimit {
                depth,
                price: GATES_PER_LEVEL,
            },
            work,
            seed,
        ),
    }
}

pub fn save_levels<'a>(state: &mut State<'a>, mut logic: Proved<'a>, mut work: Work) {
    state.enter(Stage::SavingLevels, SAVING_LEVELS_TIME);
    let (enough, mut forms) = (state.settings.levels.unwrap_or(0), FormCache::default());
    let steps = work / STEP_WORK_PER_GATE / (1 + logic.graph().gates().len() as Work);
    let steps = steps.clamp(1, STEP_DIVISOR) as usize;
    let (all_work, mut lowest, mut stalled) = (work, usize::MAX, 0);
    for round in 1.. {
        let size = logic.graph().size();
        stalled = if size.depth < lowest { 0 } else { stalled + 1 };
        lowest = lowest.min(size.depth);
        let is_too_large = size.ands > MOST_GROWTH * state.original.ands + FREE_GATES;
        let patience = if 3 * work > all_work {
            MOST_PATIENCE
        } else {
            LEAST_PATIENCE
        };
        let is_spent = work == 0 && round > FREE_SOP_ROUNDS;
        if size.depth <= enough
            || stalled >= patience
            || is_too_large
            || is_spent
            || state.is_over()
        {
            break;
        }
        let aim = |depth: usize, step: usize| depth.saturating_sub(step).max(enough);
        let depth = aim(
            size.depth,
            1 + size.depth / steps + stalled % 4 * LEVELS_FOR_A_STALL,
        );
        let cuts = if stalled == 0 { CUTS } else { MANY_CUTS };
        let (next, used) = sop_balanced_once(state, &logic, depth, cuts, &mut forms);
        // After a stall, other logic of the same depth gives the annealing a new chance.
        if next.graph().size().depth < size.depth + usize::from(stalled > 0) {
            logic = next;
        }
        state.offer(&logic);
        work = work.saturating_sub(used);
        let (depth, share) = (aim(logic.graph().size().depth, 1), work / ROUND_DIVISOR);
        (logic, work) = (annealed(state, logic, depth, share, round), work - share);
    }
    state.enter(Stage::SavingGates, 1.0);
    let best = state.best().clone();
    let depth = best
        .graph()
        .size()
        .depth
        .max(enough.min(state.original.depth));
    annealed(state, best, depth, work, 0);
}
