//! Annealing a large circuit window by window, in rounds that each cut it up anew.

use fastrand::Rng;
use rayon::prelude::*;

use super::clean_up::cleaned_up;
use super::recursive::decomposed_window;
use super::state::State;
use super::tuning::{
    CLEAN_UP_DIVISOR, CYCLE, MOST_CYCLES, NARROW, ROUNDS_BETWEEN_CLEAN_UPS, Round,
};
use super::window::{DepthLimit, Window, tile};
use crate::check::{Patch, Proved};
use crate::opt::anneal::Annealer;
use crate::system::budget::Work;

/// `logic` after `work`.
pub fn anneal<'a>(
    state: &mut State<'a>,
    mut logic: Proved<'a>,
    limit: DepthLimit,
    mut work: Work,
    seed: u64,
) -> Proved<'a> {
    let mut rng = Rng::with_seed(seed);
    let gates = |logic: &Proved| logic.graph().gates().len() as Work;
    let cycle: Work = CYCLE.iter().map(|round| round.work_per_gate).sum();
    let stretch = (work / (MOST_CYCLES * cycle * gates(&logic)).max(1)).max(1);
    for (number, round) in CYCLE.iter().cycle().enumerate() {
        if number % ROUNDS_BETWEEN_CLEAN_UPS == 0 {
            let used;
            (logic, used) = cleaned_up(state, logic, limit.depth, work / CLEAN_UP_DIVISOR);
            work -= used;
        }
        let affordable = work.checked_div(gates(&logic)).unwrap_or(0);
        if affordable < NARROW.work_per_gate / 10 || state.is_over() {
            break;
        }
        let round = if round.work_per_gate <= affordable {
            round
        } else {
            &NARROW
        };
        let work_per_gate = affordable.min(stretch * round.work_per_gate);
        work -= work_per_gate * gates(&logic);
        let windows = tile(logic.graph(), round.shape, limit, &mut rng);
        let seed = rng.u64(..);
        let round = Round {
            work_per_gate,
            ..*round
        };
        let patches = windows
            .into_par_iter()
            .enumerate()
            .filter_map(|(number, window)| {
                let patch = improved(state, &logic, window, round, seed ^ number as u64)?;
                state.prove(&logic, patch)
            });
        logic = state.patched(&logic, &patches.collect::<Vec<_>>());
        state.offer(&logic);
    }
    logic
}

fn improved(
    state: &State,
    logic: &Proved,
    window: Window,
    round: Round,
    seed: u64,
) -> Option<Patch> {
    state.budget.check().ok()?;
    let Window {
        leaves,
        tops,
        timing,
    } = window;
    let old = logic.graph().between(&leaves, &tops)?;
    let work = round.work_per_gate * old.gates().len() as Work;
    let start = match round.starts_anew {
        true => decomposed_window(&old, state.sat_steps, seed, work, state.budget),
        false => old.clone(),
    };
    let mut annealer = Annealer::new(start, None, &timing, seed);
    annealer.run(work, seed, state.budget);
    let logic = annealer.best().clone();
    timing.allows(&old, &logic).then_some(Patch {
        leaves,
        tops,
        logic,
    })
}
