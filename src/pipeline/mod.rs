//! The main job from end to end: the search, the halves and the report.

use crate::circuit::netlist::Circuit;
use crate::report::{Report, results_of};
use crate::search::{Error, Options, Plan, selected_outputs, settle};
use crate::synth::build_halves;
use crate::system::deadline::Deadline;

/// Finds the best bi-decomposition of each output of `circuit`.
///
/// Every partition in the report has passed a check that is independent of the search.
///
/// # Errors
///
/// If the options name an output, solver or file that cannot be used.
pub fn decompose(circuit: &Circuit, options: &Options) -> Result<Report, Error> {
    let deadline = options.timeout.map_or(Deadline::NEVER, Deadline::after);
    run(circuit, &plan(options)?, deadline, &|_| ())
}

pub fn plan(options: &Options) -> Result<Plan, Error> {
    Ok(Plan {
        halves: options.halves.then_some(build_halves),
        ..Plan::new(options)?
    })
}

/// `progress` is told how many more outputs are finished.
pub fn run(
    circuit: &Circuit,
    plan: &Plan,
    deadline: Deadline,
    progress: &(dyn Fn(usize) + Sync),
) -> Result<Report, Error> {
    let outputs = selected_outputs(circuit, plan.options.outputs.as_deref())?;
    let settled = settle(circuit, &outputs, plan, deadline, progress)?;
    let results = results_of(circuit, &plan.options, &settled);
    let warnings = circuit.warnings().iter().map(ToString::to_string);
    let mut report = Report::new(circuit, &plan.options, outputs, results);
    report.warnings = warnings.chain(plan.warnings.iter().cloned()).collect();
    report.solvers = plan.programs_run(deadline);
    Ok(report)
}
