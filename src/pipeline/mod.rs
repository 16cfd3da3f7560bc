//! The main job from end to end: the search, the halves and the report.

mod control;
#[cfg(test)]
mod tests;

use std::sync::Mutex;

pub use self::control::{Cancel, Progress};
use crate::circuit::netlist::Circuit;
use crate::halves::build_halves;
use crate::report::{Report, results_of};
use crate::search::{Error, Options, Plan, selected_outputs, settle, with_threads};
use crate::system::deadline::{Deadline, cancel_when};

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
    progress: impl FnMut(Progress) + Send,
) -> Result<Report, Error> {
    let deadline = options.timeout.map_or(Deadline::NEVER, Deadline::after);
    run(circuit, &plan(options)?, deadline, cancel, progress)
}

pub fn plan(options: &Options) -> Result<Plan, Error> {
    Ok(Plan {
        halves: options.halves.then_some(build_halves),
        ..Plan::new(options)?
    })
}

pub fn run(
    circuit: &Circuit,
    plan: &Plan,
    deadline: Deadline,
    cancel: &Cancel,
    mut progress: impl FnMut(Progress) + Send,
) -> Result<Report, Error> {
    let outputs = selected_outputs(circuit, plan.options.outputs.as_deref())?;
    let total = outputs.len();
    progress(Progress { done: 0, total });
    let listener = Mutex::new((0, progress));
    let advance = |finished: usize| {
        // If it is poisoned, the listener's panic is on its way to the caller.
        if let Ok((done, progress)) = listener.lock().as_deref_mut() {
            *done += finished;
            progress(Progress { done: *done, total });
        }
    };
    // Starting a thread for each core would take longer than one small function does.
    let jobs = if total > 1 { plan.options.jobs } else { 1 };
    let (settled, solvers) = with_threads(jobs, || {
        rayon::broadcast(|_| {
            let cancel = cancel.clone();
            cancel_when(move || cancel.is_cancelled())
        });
        let settled = settle(circuit, &outputs, plan, deadline, &advance);
        (settled, plan.programs_run(deadline))
    })?;
    let results = results_of(circuit, &plan.options, &settled);
    let warnings = circuit.warnings().iter().map(ToString::to_string);
    let mut report = Report::new(circuit, &plan.options, outputs, results);
    report.warnings = warnings.chain(plan.warnings.iter().cloned()).collect();
    report.solvers = solvers;
    Ok(report)
}
