//! The command `synth`: a circuit rebuilt by recursive bi-decomposition, and then optimised.
//!
//! `starts` decomposes it in many styles, `portfolio` anneals the best of those, and `depth_flow`
//! saves levels. Effort is counted, not timed, and each task has its own seed. So the result
//! depends neither on the machine nor on the threads, unless a time-out strikes.

mod best_per_output;
mod clean_up;
mod depth_flow;
mod portfolio;
mod recursive;
mod starts;
mod state;
#[cfg(test)]
mod tests;
mod tuning;
mod window;
mod windowed;

use serde::Serialize;

use self::state::State;
pub use self::state::{Stage, SynthProgress, Synthesised};
use self::tuning::{
    CLEAN_UP_SHARE, DECOMPOSITION_SHARE, EARLY_STAGE_TIME, LJH_SLOWNESS, MOST_WORK,
    SHRINKING_SHARE, WORK_PER_GATE,
};
use crate::check::Proved;
use crate::circuit::graph::Graph;
use crate::decompose::{Error, with_threads};
use crate::opt::tuning::EXHAUSTIVE_INPUTS;
use crate::problem::Method;
use crate::system::budget::{Budget, Work};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Goal {
    Area,
    Depth,
}

#[derive(Clone, Copy, Serialize)]
pub struct Settings {
    pub goal: Goal,
    /// Under the goal of area, the depth to use; under that of depth, the one that is enough.
    pub levels: Option<usize>,
    pub method: Method,
    /// A factor on the work of annealing.
    pub effort: f64,
    #[serde(skip)]
    pub jobs: usize,
}

fn work(gates: usize, effort: f64) -> Work {
    (effort * MOST_WORK.min(WORK_PER_GATE * gates as f64)) as Work
}

/// Logic that is proved equal to `original` wherever `care` is true, and is no worse.
pub fn synthesise(
    original: &Graph,
    care: Option<&Graph>,
    settings: Settings,
    budget: Budget,
    progress: &(dyn Fn(SynthProgress) + Sync),
) -> Result<Synthesised, Error> {
    let sat_steps = recursive::SatSteps::new(settings.method)?;
    with_threads(settings.jobs, || {
        let mut input = Proved::original(original.clone(), care);
        let mut state = State::new(input.clone(), settings, &sat_steps, budget, progress);
        let mut used = 0;
        // Narrow logic is decomposed from its tables, whatever its gates are.
        if original.input_count() > EXHAUSTIVE_INPUTS {
            state.enter(Stage::SavingGates, CLEAN_UP_SHARE);
            let work = work(original.gates().len(), CLEAN_UP_SHARE * settings.effort);
            (input, used) = clean_up::cleaned_up(&mut state, input, usize::MAX, work);
        }
        // Each method gets about as many decompositions, so that they can be compared.
        let slowness = if settings.method == Method::Ljh {
            LJH_SLOWNESS
        } else {
            1.0
        };
        let effort = DECOMPOSITION_SHARE * slowness * settings.effort.max(1.0);
        state.enter(Stage::Decomposing, EARLY_STAGE_TIME);
        let starts = starts::prepare(&mut state, &input, work(original.gates().len(), effort));

        let gates = starts.fewest_gates();
        let work = work(gates, settings.effort * (1.0 - DECOMPOSITION_SHARE));
        let work = work.saturating_sub(used);
        match settings.goal {
            Goal::Area => {
                state.enter(Stage::SavingGates, 1.0);
                portfolio::anneal(&mut state, starts, work);
            }
            Goal::Depth => {
                let first = (work as f64 * SHRINKING_SHARE) as Work;
                state.enter(Stage::SavingGates, EARLY_STAGE_TIME);
                let shrunk = portfolio::anneal(&mut state, starts, first);
                depth_flow::save_levels(&mut state, shrunk, work - first);
            }
        }
        state.into_outcome()
    })
}
