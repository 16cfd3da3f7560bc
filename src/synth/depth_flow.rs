//! Fewer levels: mappings that buy them with gates, in turn with walks that win the gates back.

use rayon::prelude::*;

use super::portfolio::{anneal_whole, fits_one_annealer};
use super::state::{Stage, State};
use super::windowed;
use crate::check::Proved;
use crate::opt::sop_balance::{FormCache, sop_balance};
use crate::system::budget::{Work, spent};

/// The rounds in a row that may save no level: at least, and while over a third of the work is left.
const LEAST_PATIENCE: usize = 3;
const MOST_PATIENCE: usize = 12;
/// After each of those a mapping asks for so many levels more, and every fourth starts over.
const LEVELS_FOR_A_STALL: usize = 3;
/// A round's walks get this part of the work that is left.
const ROUND_DIVISOR: Work = 16;
/// A mapping aims this part of the depth lower. Asked for all it can, it copies logic needlessly.
const STEP_DIVISOR: Work = 8;
/// With less work than this for each gate and step, the steps get larger.
const STEP_WORK_PER_GATE: Work = 500_000;
/// The cuts of a gate that a mapping builds on: in large logic, as a rule, and after a stall.
const FEW_CUTS: usize = 6;
const CUTS: usize = 12;
const MANY_CUTS: usize = 24;
const LARGE_LOGIC: usize = 10_000;
/// The gates that a walk gives to make one late node a level earlier.
const PRICE: u64 = 3;
/// Levels are bought until there are so many times the original's gates, and some more.
const MOST_GROWTH: usize = 2;
const FREE_GATES: usize = 50;
const FEW_MAPPINGS: u64 = 4;
/// The rest of a time-out is for winning gates back.
const TIME_SHARE: f64 = 0.85;

/// The logic after one mapping, and the work that this took.
fn mapped<'a>(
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

/// `logic` as near to `depth` as a few mappings bring it.
pub fn sop_balanced<'a>(state: &State<'a>, mut logic: Proved<'a>, depth: usize) -> Proved<'a> {
    let mut forms = FormCache::default();
    for _ in 0..FEW_MAPPINGS {
        let before = logic.graph().size().depth;
        let next = (before > depth).then(|| mapped(state, &logic, depth, CUTS, &mut forms).0);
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
        true => anneal_whole(state, vec![logic], depth, (work, 2), seed),
        false => windowed::anneal(state, logic, (depth, PRICE), work, seed),
    }
}

pub fn save_levels<'a>(state: &mut State<'a>, mut logic: Proved<'a>, mut work: Work) {
    state.enter(Stage::SavingLevels, TIME_SHARE);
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
        let is_spent = work == 0 && round > FEW_MAPPINGS;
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
        let (next, used) = mapped(state, &logic, depth, cuts, &mut forms);
        // After a stall, other logic of the same depth gives the walks a new chance.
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
