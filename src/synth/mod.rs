//! Synthesis: a circuit rebuilt at a lower cost, or in fewer levels.
//!
//! `starts` builds the function anew in many ways, and `portfolio` improves the best of those and the
//! input, each as a `candidate`. `depth_flow` saves levels, and `luts` look-up tables. `flow` has
//! their order. Effort is counted, not timed, and each task has its own seed. So the result depends
//! neither on the machine nor on the threads, unless a time-out strikes.

mod candidate;
mod depth_flow;
mod flow;
mod luts;
mod options;
mod portfolio;
mod recursive;
mod regions;
mod round_kinds;
mod shares;
mod solution;
mod sop_balancing;
mod starts;
mod state;
mod technique;
#[cfg(test)]
mod tests;
mod tuning;

use std::sync::Mutex;

pub use self::flow::run;
pub use self::options::{CostModel, Goal, SynthOptions};
pub use self::solution::{Solution, SynthSize};
pub use self::state::Listener;
use crate::circuit::netlist::Circuit;
use crate::circuit::nets::Nets;
use crate::decompose::{Cancel, Error};
use crate::system::budget::Budget;

/// The result of [`synthesise`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Synthesised {
    /// It has the ports, latches and boxes of the input. If look-up tables were counted, it is
    /// written to BLIF as those.
    pub circuit: Circuit,
    /// The size of the input.
    pub before: SynthSize,
    /// The size of `circuit`.
    pub after: SynthSize,
    /// Whether a time-out or a cancellation came before the effort was spent.
    pub is_cut_short: bool,
}

/// How far a synthesis has come.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SynthProgress {
    /// The size of the best circuit so far.
    pub best: SynthSize,
    /// The share of the effort that is spent, from 0 to 1.
    pub done: f64,
}

/// Rebuilds `circuit` at a lower cost, or in fewer levels.
///
/// The result is proved equal to `circuit` wherever that has no don't-care, and is never worse.
///
/// ```
/// use bidec_pipe::{Circuit, CostModel, SynthOptions, synthesise};
///
/// let parity: Vec<bool> = (0..16u32).map(|row| row.count_ones() % 2 == 1).collect();
/// let mut options = SynthOptions::default();
/// options.cost = CostModel::Xag;
/// options.effort = 0.1;
/// let result = synthesise(&Circuit::from_truth_table(&parity)?, &options)?;
/// assert_eq!(result.after.cost, 3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// If the threads cannot be started.
pub fn synthesise(circuit: &Circuit, options: &SynthOptions) -> Result<Synthesised, Error> {
    synthesise_with(circuit, options, &Cancel::default(), |_| ())
}

/// As [`synthesise`], in a run that can be watched and cancelled.
///
/// `progress` is called at the start and after each round, one call at a time and from any thread.
/// A cancelled run returns the best circuit so far.
///
/// # Errors
///
/// As [`synthesise`].
pub fn synthesise_with(
    circuit: &Circuit,
    options: &SynthOptions,
    cancel: &Cancel,
    progress: impl FnMut(SynthProgress) + Send,
) -> Result<Synthesised, Error> {
    let budget = options.timeout.map_or(Budget::UNLIMITED, Budget::of_time);
    let (nets, progress) = (Nets::of(circuit), Mutex::new(progress));
    let (logic, care) = (nets.logic(), nets.care());
    let outcome = run(
        &logic,
        care.as_ref(),
        *options,
        budget,
        cancel,
        &|best, done| {
            // If it is poisoned, the caller's panic is on its way back.
            if let Ok(mut progress) = progress.lock() {
                progress(SynthProgress {
                    best: best.size,
                    done,
                });
            }
        },
    )?;
    Ok(Synthesised {
        circuit: outcome.best.circuit(&nets),
        before: outcome.before,
        after: outcome.best.size,
        is_cut_short: outcome.is_cut_short,
    })
}
