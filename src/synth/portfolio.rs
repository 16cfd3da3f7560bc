//! Refining several starts side by side. After each round the worse half gives way.

use rayon::prelude::*;

use super::state::Run;
use super::windowed;
use crate::check::Proved;
use crate::opt::anneal::{TABLE_INPUTS, Walk};
use crate::opt::timing::Timing;
use crate::system::deadline::Work;

/// A move takes time in proportion to the logic, so more gates than this are refined in windows.
const MOST_GATES: usize = 3000;
/// The same, for logic that only SAT can judge and that has no don't-cares for windows to lose.
const MOST_WIDE_GATES: usize = 200;
/// Windows get this part of the work before a walk on wide logic.
const WINDOW_DIVISOR: Work = 5;
const ROUNDS: u64 = 8;
const FINALISTS: usize = 2;
/// An entrant needs so much work for each gate to show what it is worth.
const WORK_TO_ENTER: Work = 500_000;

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

/// Whether one walk takes all of `logic`.
pub fn is_whole(logic: &Proved) -> bool {
    let (graph, has_care) = (logic.graph(), logic.care().is_some());
    let is_narrow = graph.input_count() <= TABLE_INPUTS;
    graph.gates().len()
        <= if is_narrow || has_care {
            MOST_GATES
        } else {
            MOST_WIDE_GATES
        }
}

/// The winner, after `work` in all.
pub fn hold<'a>(
    run: &mut Run<'a>,
    Starts { mut all, depth }: Starts<'a>,
    mut work: Work,
) -> Proved<'a> {
    let first = &all[0];
    // SAT judges a whole circuit slowly, so windows take out what is plainly redundant.
    if !is_whole(first) || first.graph().input_count() > TABLE_INPUTS {
        let limit = (depth, Timing::PRICELESS);
        let may_be_whole = is_whole(first) || first.care().is_some();
        let share = if may_be_whole {
            work / WINDOW_DIVISOR
        } else {
            work
        };
        let refined = windowed::refine(run, all.swap_remove(0), limit, share, 0);
        (all, work) = (vec![refined], work - share);
        if !is_whole(&all[0]) {
            return windowed::refine(run, all.swap_remove(0), limit, work, 1);
        }
    }
    let entrants = work / ROUNDS / (WORK_TO_ENTER * (1 + all[0].graph().gates().len() as Work));
    all.truncate(FINALISTS.max(entrants as usize));
    all.retain(is_whole);
    walk_whole(run, all, depth, (work, ROUNDS), 0)
}

/// `entrants` must not be empty.
pub fn walk_whole<'a>(
    run: &mut Run<'a>,
    entrants: Vec<Proved<'a>>,
    depth: usize,
    (work, rounds): (Work, u64),
    seed: u64,
) -> Proved<'a> {
    let timing = Timing::within(entrants[0].graph(), depth);
    let walks = entrants.into_iter().map(|start| {
        (
            Walk::new(start.graph().clone(), start.care(), &timing, seed),
            start,
        )
    });
    let mut field = Vec::from_iter(walks);
    for round in (0..rounds).take_while(|_| work > 0) {
        if run.is_over() {
            break;
        }
        if field.len() < FINALISTS {
            field.push(field[0].clone());
        }
        let share = work / rounds / field.len() as Work;
        field
            .par_iter_mut()
            .enumerate()
            .for_each(|(place, (walk, proved))| {
                walk.go(share, seed << 16 | round << 8 | place as u64, run.deadline);
                if let Some(better) = run.replaced(proved, walk.best().clone()) {
                    *proved = better;
                }
            });
        field.iter().for_each(|(_, proved)| run.offer(proved));
        field.sort_by_cached_key(|(_, proved)| timing.score_of(proved.graph()));
        // The finalists go their own ways for two rounds at a time.
        let is_spared = field.len() == FINALISTS && round % 2 == 0;
        field.truncate(if is_spared {
            FINALISTS
        } else {
            field.len().div_ceil(2)
        });
    }
    field.swap_remove(0).1
}
