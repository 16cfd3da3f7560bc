//! What the main job says on standard error about how a run went.

use indexmap::IndexMap;

use super::{Exit, console};
use crate::decompose::Options;
use crate::problem::{Fault, FaultKind};
use crate::report::text::counted;
use crate::report::{Decomposition, Report};
use crate::system::budget::interrupted;

/// One sentence on `fault`, which struck `result` and so many `more`.
fn explanation(fault: &Fault, result: &Decomposition, more: usize, options: &Options) -> String {
    let (solver, verb, cause) = (&fault.solver, fault.kind.verb(), &fault.cause);
    let mut place = format!("output {} {:?} ({})", result.output, result.name, result.op);
    if more > 0 {
        place += &format!(" and {more} more");
    }
    let replaced = fault
        .replaced
        .then(|| "the built-in solver did its work".to_string());
    let kept = match (&fault.kept, &options.keep_failed) {
        (Some(folder), _) => Some(format!("the instance is in {}", folder.display())),
        (None, None) => Some("--keep-failed DIR keeps the instance".into()),
        (None, Some(_)) => None,
    };
    let sequel = Vec::from_iter(replaced.into_iter().chain(kept)).join(", and ");
    let joint = if sequel.is_empty() { "" } else { "; " };
    format!("{solver} {verb}: on {place}, {cause}{joint}{sequel}")
}

/// Says once what went wrong, however many outputs it struck.
pub fn tell_of_trouble(report: &Report, options: &Options) -> Exit {
    let mut alike = IndexMap::new();
    for (result, fault) in report.faults() {
        // Without its numbers and its operator.
        let cause = String::from_iter(fault.cause.chars().filter(char::is_ascii_lowercase));
        alike
            .entry((&fault.solver, cause, fault.replaced))
            .or_insert((result, fault, 0))
            .2 += 1;
    }
    let mut exit = Exit::Finished;
    for &(result, fault, count) in alike.values() {
        let message = explanation(fault, result, count - 1, options);
        if fault.replaced && fault.kind == FaultKind::Failed {
            console::warn(&message);
        } else {
            console::error(&message);
            exit = exit.max(Exit::of_fault(fault.kind));
        }
    }
    tell_of_retractions(report);
    let unconfirmed = report
        .results
        .iter()
        .filter(|result| {
            result.extras().cross_checked == Some(false) && result.extras().faults.is_empty()
        })
        .count();
    if unconfirmed > 0 {
        console::warn(&format_args!(
            "the cross-check of {} did not finish",
            counted(unconfirmed, "result")
        ));
    }
    let unbuilt: Vec<_> = report
        .results
        .iter()
        .filter(|result| result.extras().halves_missing.is_some())
        .collect();
    if let Some(first) = unbuilt.first() {
        console::warn(&format_args!(
            "no halves were built in time for {}, the first being output {} {:?}, {}; its logic is kept as it was",
            counted(unbuilt.len(), "partition"),
            first.output,
            first.name,
            first.op
        ));
    }
    let unproved = report
        .results
        .iter()
        .filter(|result| !result.claims_nothing());
    let unproved = Vec::from_iter(
        unproved.filter_map(|result| Some((result, result.extras().proof_missing.as_ref()?))),
    );
    if let Some((first, cause)) = unproved.first() {
        console::warn(&format_args!(
            "there is no proof of {}, the first being output {} {:?}, {}: {cause}",
            counted(unproved.len(), "result"),
            first.output,
            first.name,
            first.op
        ));
    }
    if interrupted() {
        console::note(&"interrupted: these are the results so far");
    }
    exit
}

fn tell_of_retractions(report: &Report) {
    let mut by_solver: IndexMap<&str, [usize; 2]> = IndexMap::new();
    for result in &report.results {
        if let Some(solver) = &result.extras().retracted {
            by_solver.entry(solver).or_default()[usize::from(result.status.is_proved())] += 1;
        }
    }
    for (solver, [downgraded, proved]) in by_solver {
        console::warn(&format_args!(
            "{} rested on the word of {solver}: {proved} proved again by the built-in engine, {downgraded} downgraded",
            counted(downgraded + proved, "other result")
        ));
    }
}
