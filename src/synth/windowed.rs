//! Refining a large circuit window by window, in rounds that each cut it up anew.

use fastrand::Rng;
use rayon::prelude::*;

use super::clean_up::tidied;
use super::recursive::decomposed_window;
use super::state::Run;
use super::window::{Shape, Window, tile};
use crate::check::{Patch, Proved};
use crate::opt::anneal::Walk;
use crate::system::deadline::Work;

#[derive(Clone, Copy)]
struct Round {
    shape: Shape,
    /// The least that is of use.
    work_per_gate: Work,
    /// Whether the walk starts from a decomposition of the window.
    starts_anew: bool,
}

const fn round(gates: usize, leaves: usize, work_per_gate: Work) -> Round {
    Round {
        shape: Shape { gates, leaves },
        work_per_gate,
        starts_anew: false,
    }
}

/// All its vectors fit in a walk's samples.
const NARROW: Round = round(100, 11, 30_000);
/// Tables judge these, and SAT the wide ones.
const MEDIUM: Round = round(150, 16, 100_000);
const WIDE: Round = round(300, usize::MAX, 400_000);
const ANEW: Round = Round {
    starts_anew: true,
    ..round(80, 11, 100_000)
};
const CYCLE: [Round; 9] = [
    NARROW, NARROW, NARROW, MEDIUM, ANEW, NARROW, MEDIUM, NARROW, WIDE,
];
/// With more work than so many cycles take, the rounds get longer.
const MOST_CYCLES: Work = 5;
/// Windows leave savings across their borders. Tidying gets at most this part of the work for them.
const TIDYING_DIVISOR: Work = 2;
const ROUNDS_BETWEEN_TIDYINGS: usize = 4;

/// `logic` after `work`. It gets no deeper than `depth`, or than it is, and a level above `depth`
/// is worth `price` gates.
pub fn refine<'a>(
    run: &mut Run<'a>,
    mut logic: Proved<'a>,
    limit: (usize, u64),
    mut work: Work,
    seed: u64,
) -> Proved<'a> {
    let mut rng = Rng::with_seed(seed);
    let gates = |logic: &Proved| logic.graph().gates().len() as Work;
    let cycle: Work = CYCLE.iter().map(|round| round.work_per_gate).sum();
    let stretch = (work / (MOST_CYCLES * cycle * gates(&logic)).max(1)).max(1);
    for (number, round) in CYCLE.iter().cycle().enumerate() {
        if number % ROUNDS_BETWEEN_TIDYINGS == 0 {
            let used;
            (logic, used) = tidied(run, logic, limit.0, work / TIDYING_DIVISOR);
            work -= used;
        }
        let affordable = work.checked_div(gates(&logic)).unwrap_or(0);
        if affordable < NARROW.work_per_gate / 10 || run.is_over() {
            break;
        }
        let round = if round.work_per_gate <= affordable {
            round
        } else {
            &NARROW
        };
        let work_per_gate = affordable.min(stretch * round.work_per_gate);
        work -= work_per_gate * gates(&logic);
        let (windows, seed) = (
            tile(logic.graph(), round.shape, limit, &mut rng),
            rng.u64(..),
        );
        let round = Round {
            work_per_gate,
            ..*round
        };
        let patches = windows
            .into_par_iter()
            .enumerate()
            .filter_map(|(number, window)| {
                let patch = improved(run, &logic, window, round, seed ^ number as u64)?;
                run.prove(&logic, patch)
            });
        logic = run.patched(&logic, &patches.collect::<Vec<_>>());
        run.offer(&logic);
    }
    logic
}

fn improved(run: &Run, logic: &Proved, window: Window, round: Round, seed: u64) -> Option<Patch> {
    run.deadline.check().ok()?;
    let Window {
        leaves,
        tops,
        timing,
    } = window;
    let old = logic.graph().between(&leaves, &tops)?;
    let work = round.work_per_gate * old.gates().len() as Work;
    let start = match round.starts_anew {
        true => decomposed_window(&old, run.planner, seed, work, run.deadline),
        false => old.clone(),
    };
    let mut walk = Walk::new(start, None, &timing, seed);
    walk.go(work, seed, run.deadline);
    let logic = walk.best().clone();
    timing.allows(&old, &logic).then_some(Patch {
        leaves,
        tops,
        logic,
    })
}
