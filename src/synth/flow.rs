//! The course of a run. It has no end, and nothing in it depends on the effort or on the time: those
//! only say where it stops. So more of either never gives a worse result.

use std::sync::Arc;

use super::candidate::Candidate;
use super::depth_flow::DepthFlow;
use super::luts::{LutFlow, LutLogic};
use super::options::{Goal, SynthOptions};
use super::portfolio::Portfolio;
use super::recursive::SatSteps;
use super::round_kinds::ROUND_KINDS;
use super::solution::{Solution, SynthSize};
use super::starts::{Starts, first_starts};
use super::state::{Listener, State, usual_work};
use super::tuning::{
    CLEAN_UP_KINDS, CLEAN_UP_WORK_PER_GATE, FIRST_WORK_PER_GATE, GENERATION_GROWTH, SHARE_OF_ANDS,
    SHRINKING_SHARE,
};
use crate::check::Proved;
use crate::circuit::function::Size;
use crate::circuit::graph::Graph;
use crate::decompose::{Cancel, Error, with_threads};
use crate::opt::timing::Timing;
use crate::opt::tuning::EXHAUSTIVE_INPUTS;
use crate::system::budget::{Budget, Work};

pub struct Outcome {
    pub before: SynthSize,
    pub best: Arc<Solution>,
    /// Those that no other beats in both cost and depth, the shallowest first.
    pub front: Vec<Arc<Solution>>,
    /// The smallest of the first bi-decompositions, before any annealing.
    pub decomposed: Option<Size>,
    pub is_cut_short: bool,
    /// The changes that the checker found wrong. Each is a bug, and none is in a solution.
    pub refuted: usize,
}

/// Logic that is proved equal to `original` wherever `care` is true, and is no worse.
pub fn run(
    original: &Graph,
    care: Option<&Graph>,
    options: SynthOptions,
    budget: Budget,
    cancel: &Cancel,
    listener: Listener,
) -> Result<Outcome, Error> {
    let sat_steps = SatSteps::new(options.method)?;
    with_threads(options.jobs, || {
        cancel.watch_on_all_threads();
        let input = Proved::original(original, care);
        let lut_inputs = options.cost.lut_inputs();
        let mapped = lut_inputs.map(|inputs| LutLogic::mapped(input.clone(), inputs, usize::MAX));
        let first = mapped.as_ref().map(LutLogic::solution);
        let first = first.unwrap_or_else(|| Solution::of_gates(&input, options.cost.basis()));
        let mut state = State::new(first, options, budget, listener);
        let luts = mapped.map(LutFlow::new);
        let decomposed = optimise(&mut state, input, luts, &sat_steps);
        Outcome {
            before: state.original,
            is_cut_short: state.budget.is_exhausted(),
            best: state.best,
            front: state.front,
            decomposed,
            refuted: state.refuted.into_inner(),
        }
    })
}

/// Returns the size of the smallest first bi-decomposition.
fn optimise<'a>(
    state: &mut State,
    input: Proved<'a>,
    mut luts: Option<LutFlow<'a>>,
    sat_steps: &SatSteps,
) -> Option<Size> {
    let (options, deepest) = (state.options, input.graph().size().depth);
    // A level of LUTs stands for as many levels of ANDs as it does in the input.
    let levels =
        (options.levels).map(|it| it.saturating_mul(deepest.max(1)) / state.original.depth.max(1));
    let mut depths =
        (options.goal == Goal::Depth).then(|| DepthFlow::new(&input, levels.unwrap_or(0)));
    let cleaned = cleaned_up(state, input, deepest);
    let mut starts = Starts::new(state, cleaned, sat_steps);
    let (first, depth) = first_starts(state, &mut starts, levels, deepest);
    let decomposed = starts.decomposed;
    let mut portfolio = Portfolio::new(first, starts, depth);
    match &mut luts {
        Some(luts) => luts.advance(state, &portfolio.best().logic, 0),
        None => state.set_depth(depth),
    }

    let (opening, usual) = (state.used, usual_work(portfolio.best().gates()));
    state.allowed = opening.saturating_add((options.effort * usual as f64) as Work);
    let least = FIRST_WORK_PER_GATE * portfolio.gates().max(1) as Work;
    // The depth flow starts over in each generation, so it takes few, and one ends with the usual work.
    let mut work = 2 * usual / 3;
    while work / 3 > least {
        work /= 3;
    }
    while !state.is_over() {
        let Some(depths) = &mut depths else {
            let work = least.max(((state.used - opening) as f64 * GENERATION_GROWTH) as Work);
            let share = if luts.is_some() { SHARE_OF_ANDS } else { 1.0 };
            portfolio.advance(state, (work as f64 * share) as Work);
            if let Some(luts) = &mut luts {
                luts.advance(
                    state,
                    &portfolio.best().logic,
                    (work as f64 * (1.0 - share)) as Work,
                );
            }
            continue;
        };
        let own = if luts.is_some() { work / 2 } else { work };
        let shrinking = (own as f64 * SHRINKING_SHARE) as Work;
        portfolio.advance(state, shrinking);
        depths.advance(state, portfolio.best().clone(), own - shrinking);
        if let Some(luts) = &mut luts {
            luts.advance(state, &depths.best.logic, work - own);
        }
        work = work.saturating_mul(3);
    }
    decomposed
}

/// Wide logic is decomposed from its gates, so what is plainly redundant goes first.
fn cleaned_up<'a>(state: &mut State, input: Proved<'a>, depth: usize) -> Proved<'a> {
    let is_wide = input.graph().input_count() > EXHAUSTIVE_INPUTS;
    let (timing, mut candidate) = (Timing::within(input.graph(), depth), Candidate::new(input));
    for kind in (0..CLEAN_UP_KINDS).filter(|_| is_wide) {
        // Equal nodes can lie far apart, and no region sees into another.
        let shape = ROUND_KINDS[kind].largest_shape(candidate.gates());
        let (work, rng) = (
            CLEAN_UP_WORK_PER_GATE * candidate.gates() as Work,
            state.rng.fork(),
        );
        let used = candidate.round(state, kind, shape, &timing, work, rng);
        state.offer_gates(&candidate.logic);
        state.charge(used);
    }
    candidate.logic
}
