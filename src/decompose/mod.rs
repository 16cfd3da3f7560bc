//! The main job: from a circuit to the report of its checked partitions.
//!
//! `circuit_search` schedules the cones, `cone_search` finds the support of one, and
//! `operator_search` takes one operator on it through `solver_fallback`, the final check and the halves.

mod bounds;
mod circuit_search;
mod cone_search;
mod error;
mod external_search;
mod heuristics;
mod operator_search;
mod options;
mod outcome;
mod output_groups;
mod plan;
mod progress;
mod proof_stage;
mod rebuild;
mod results;
mod retraction;
mod schedule;
mod second_check;
mod solver_fallback;
#[cfg(test)]
mod tests;

use std::sync::Mutex;

pub use self::bounds::Bounds;
pub use self::bounds::recovery::search_and_recover;
pub use self::bounds::search::{BoundOrder, BoundSearch, SolverTurn};
pub use self::bounds::strategy::Strategy;
pub use self::circuit_search::with_threads;
use self::circuit_search::{selected_outputs, settle};
pub use self::cone_search::solve;
pub use self::error::Error;
pub use self::heuristics::{LJH_SEEDS, partition_of_core};
pub use self::options::{Bootstrap, Options};
pub use self::outcome::Outcome;
pub use self::plan::{Chosen, Plan, Proofs, QbfSolver};
pub use self::progress::{Cancel, Event, Progress};
use self::results::results_of;
pub use self::second_check::confirm_with;
use crate::circuit::netlist::Circuit;
use crate::report::Report;
use crate::system::budget::Budget;

/// Finds the best bi-decomposition of each output of `circuit`.
///
/// Every partition in the report has passed a check that is independent of the search.
///
/// # Errors
///
/// If the options name an output, solver or file that cannot be used.
pub fn decompose(circuit: &Circuit, options: &Options) -> Result<Report, Error> {
    decompose_with(circuit, options, &Cancel::default(), |_| ())
}

/// As [`decompose`], in a run that can be watched and cancelled.
///
/// `progress` is called at the start and as outputs finish, one call at a time and from any thread.
/// A cancelled run returns what it has found and proved, with a `reason` on each open result.
///
/// # Errors
///
/// As [`decompose`].
pub fn decompose_with(
    circuit: &Circuit,
    options: &Options,
    cancel: &Cancel,
    mut progress: impl FnMut(Progress) + Send,
) -> Result<Report, Error> {
    let budget = options.timeout.map_or(Budget::UNLIMITED, Budget::of_time);
    let plan = Plan::new(options)?;
    let total = selected_outputs(circuit, options.outputs.as_deref())?.len();
    progress(Progress { done: 0, total });
    let listener = Mutex::new((0, progress));
    run(circuit, &plan, budget, cancel, &|event| {
        // If it is poisoned, the listener's panic is on its way to the caller.
        if let Event::Done { outputs, .. } = event
            && let Ok((done, progress)) = listener.lock().as_deref_mut()
        {
            *done += outputs;
            progress(Progress { done: *done, total });
        }
    })
}

pub fn run(
    circuit: &Circuit,
    plan: &Plan,
    budget: Budget,
    cancel: &Cancel,
    observer: &(dyn Fn(Event) + Sync),
) -> Result<Report, Error> {
    let outputs = selected_outputs(circuit, plan.options.outputs.as_deref())?;
    // Starting a thread for each core would take longer than one small function does.
    let jobs = if outputs.len() > 1 {
        plan.options.jobs
    } else {
        1
    };
    let (settled, solvers) = with_threads(jobs, || {
        cancel.watch_on_all_threads();
        let settled = settle(circuit, &outputs, plan, budget, observer);
        (settled, plan.programs_run(budget))
    })?;
    let results = results_of(circuit, &plan.options, &settled);
    let warnings = circuit.warnings().iter().map(ToString::to_string);
    let mut report = Report::of(circuit, &plan.options, outputs, results);
    report.warnings = warnings.chain(plan.warnings.iter().cloned()).collect();
    report.solvers = solvers;
    Ok(report)
}
