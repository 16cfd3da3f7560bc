//! A portfolio of starts, annealed side by side. After each round the worse half is dropped.

use rayon::prelude::*;

use super::state::State;
use super::tuning::{
    LAST_STARTS, MOST_WHOLE_GATES, MOST_WIDE_GATES, PORTFOLIO_ROUNDS, WINDOW_DIVISOR,
    WORK_PER_START_GATE,
};
use super::window::DepthLimit;
use super::windowed;
use crate::check::Proved;
use crate::opt::anneal::Annealer;
use crate::opt::timing::Timing;
use crate::opt::tuning::EXHAUSTIVE_INPUTS;
use crate::system::budget::Work;

pub struct Starts<'a> {
    /// The most promising first.
    pub all: Vec<Proved<'a>>,
    pub depth: usize,
}

impl Starts<'_> {
    pub fn fewest_gates(&self) -> usize {
        let gates = self.all.iter().map(|start| start.graph().gates().len());
        gates.min().unwrap_or(0)
    }
}

/// Whether `logic` is annealed whole, and not in windows.
pub fn fits_one_annealer(logic: &Proved) -> bool {
    let (graph, has_care) = (logic.graph(), logic.care().is_some());
    let is_narrow = graph.input_count() <= EXHAUSTIVE_INPUTS;
    graph.gates().len()
        <= if is_narrow || has_care {
            MOST_WHOLE_GATES
        } else {
            MOST_WIDE_GATES
        }
}

/// The best start, after `work` in all.
pub fn anneal<'a>(
    state: &mut State<'a>,
    Starts { mut all, depth }: Starts<'a>,
    mut work: Work,
) -> Proved<'a> {
    let first = &all[0];
    // SAT validates a whole circuit slowly, so windows first take out what is plainly redundant.
    if !fits_one_annealer(first) || first.graph().input_count() > EXHAUSTIVE_INPUTS {
        let limit = DepthLimit {
            depth,
            price: Timing::PRICELESS,
        };
        let may_be_whole = fits_one_annealer(first) || first.care().is_some();
        let share = if may_be_whole {
            work / WINDOW_DIVISOR
        } else {
            work
        };
        let annealed = windowed::anneal(state, all.swap_remove(0), limit, share, 0);
        (all, work) = (vec![annealed], work - share);
        if !fits_one_annealer(&all[0]) {
            return windowed::anneal(state, all.swap_remove(0), limit, work, 1);
        }
    }
    let starts = work
        / PORTFOLIO_ROUNDS
        / (WORK_PER_START_GATE * (1 + all[0].graph().gates().len() as Work));
    all.truncate(LAST_STARTS.max(starts as usize));
    all.retain(fits_one_annealer);
    anneal_whole(state, all, depth, work, PORTFOLIO_ROUNDS, 0)
}

/// `starts` must not be empty.
pub fn anneal_whole<'a>(
    state: &mut State<'a>,
    starts: Vec<Proved<'a>>,
    depth: usize,
    work: Work,
    rounds: u64,
    seed: u64,
) -> Proved<'a> {
    let timing = Timing::within(starts[0].graph(), depth);
    let annealers = starts.into_iter().map(|start| {
        (
            Annealer::new(start.graph().clone(), start.care(), &timing, seed),
            start,
        )
    });
    let mut running = Vec::from_iter(annealers);
    for round in (0..rounds).take_while(|_| work > 0) {
        if state.is_over() {
            break;
        }
        if running.len() < LAST_STARTS {
            running.push(running[0].clone());
        }
        let share = work / rounds / running.len() as Work;
        running
            .par_iter_mut()
            .enumerate()
            .for_each(|(place, (annealer, proved))| {
                annealer.run(share, seed << 16 | round << 8 | place as u64, state.budget);
                if let Some(better) = state.replaced(proved, annealer.best().clone()) {
                    *proved = better;
                }
            });
        running.iter().for_each(|(_, proved)| state.offer(proved));
        running.sort_by_cached_key(|(_, proved)| timing.score_of(proved.graph()));
        // The last two go their own ways for two rounds at a time.
        let is_spared = running.len() == LAST_STARTS && round % 2 == 0;
        running.truncate(if is_spared {
            LAST_STARTS
        } else {
            running.len().div_ceil(2)
        });
    }
    running.swap_remove(0).1
}
