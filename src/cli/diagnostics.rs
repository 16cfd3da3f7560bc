//! What the main job says on standard error about how a run went.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use indexmap::IndexMap;
use indicatif::ProgressBar;

use super::{Exit, console};
use crate::decompose::{Options, Plan};
use crate::problem::{FaultKind, Method};
use crate::report::Report;
use crate::report::text::counted;
use crate::system::budget::interrupted;

/// The built-in engine does most circuits of the paper in less.
const SLOW: Duration = Duration::from_secs(1);

/// Does `work`. If that is slow under a solver that the user did not ask for, says so meanwhile.
pub fn with_speed_hint<T>(plan: &Plan, bar: &ProgressBar, work: impl FnOnce() -> T) -> T {
    let unasked = plan.options.solver == "auto" && plan.options.method == Method::Optimum;
    let Some(program) = plan.external_qbf().filter(|_| unasked) else {
        return work();
    };
    thread::scope(|scope| {
        let (_working, done) = mpsc::channel::<()>();
        // If no thread can be had, the run itself will say so.
        let _ = thread::Builder::new().spawn_scoped(scope, move || {
            if done.recv_timeout(SLOW) == Err(RecvTimeoutError::Timeout) {
                bar.suspend(|| {
                    console::note(&format_args!(
                        "{} is running because it is installed; --solver builtin is usually much faster",
                        program.name()
                    ))
                });
            }
        });
        work()
    })
}

/// Says once what went wrong, however many outputs it struck.
pub fn tell_of_trouble(report: &Report, options: &Options) -> Exit {
    let mut alike = IndexMap::new();
    for (result, fault) in report.faults() {
        let cause: String = fault
            .cause
            .chars()
            .filter(|character| !character.is_ascii_digit())
            .collect();
        alike
            .entry((&fault.solver, cause, fault.replaced))
            .or_insert((result, fault, 0))
            .2 += 1;
    }
    let mut exit = Exit::Finished;
    for &(result, fault, count) in alike.values() {
        let mut message = format!(
            "{fault} (output {} {:?}, {}",
            result.output, result.name, result.op
        );
        message += &if count > 1 {
            format!(", and {} more)", count - 1)
        } else {
            ")".into()
        };
        message += if fault.replaced {
            "; the built-in solver did its work"
        } else {
            ""
        };
        message += &fault.kept.as_ref().map_or(String::new(), |folder| {
            format!("; the instance is in {}", folder.display())
        });
        let severity = if fault.replaced && fault.kind == FaultKind::Failed {
            Exit::Finished
        } else {
            Exit::of_fault(fault.kind)
        };
        if severity == Exit::Finished {
            console::warn(&message)
        } else {
            console::error(&message)
        }
        exit = exit.max(severity);
    }
    if !alike.is_empty() && options.keep_failed.is_none() {
        console::note(&"--keep-failed DIR keeps the instances for a bug report");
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
