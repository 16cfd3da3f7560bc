//! The lines under the table: what was proved, by whom, and why the rest is open.

use std::cmp::Reverse;
use std::io::{self, Write};

use indexmap::IndexMap;

use super::text::{counted, for_terminal, wrapped};
use super::{Decomposition, Report};
use crate::encode::Preset;
use crate::problem::{BUILTIN, Operator, Status};

/// A fault is a reason too, and each may be worded differently.
const REASONS_SHOWN: usize = 3;

/// What the summary says that the report does not.
pub struct RunFacts<'a> {
    pub seconds: f64,
    /// The external QBF solver, if the run was one's, with its preset.
    pub qbf_solver: Option<(&'a str, &'a Preset)>,
    pub mus_extractor: Option<&'a str>,
}

pub fn write(report: &Report, run: &RunFacts, width: usize, out: &mut dyn Write) -> io::Result<()> {
    let has_partition =
        |results: &&[Decomposition]| results.iter().any(|it| it.status.has_partition());
    let decomposed = report.by_output().filter(has_partition).count();
    let mut lines = vec![format!(
        "{}, {decomposed} decomposed; objective {}; {:.2} s",
        counted(report.by_output().count(), "output"),
        report.objective,
        run.seconds
    )];
    lines.extend(
        Operator::ALL
            .into_iter()
            .filter_map(|operator| statuses(report, operator)),
    );
    let with_proof = count(report, |result| result.extras().proof.is_some());
    if with_proof > 0 {
        let all = counted(report.results.len(), "result");
        lines.push(format!("{with_proof} of {all} with a proof"));
    }
    lines.extend(credit(report, run));
    lines.extend(open_results(report));
    if report.objective == "balancedness" && decomposed > 0 {
        lines.push("Every decomposable function has a partition of balancedness 0; --objective sum also keeps C small.".into());
    }
    (lines.iter()).try_for_each(|line| writeln!(out, "{}", wrapped(&for_terminal(line), width)))
}

fn count(report: &Report, holds: impl Fn(&Decomposition) -> bool) -> usize {
    report.results.iter().filter(|result| holds(result)).count()
}

/// How many results have each value of `key`, the most common first.
fn tally<'r>(
    report: &'r Report,
    key: impl Fn(&'r Decomposition) -> Option<&'r str>,
) -> IndexMap<&'r str, usize> {
    let mut counts = IndexMap::new();
    for value in report.results.iter().filter_map(key) {
        *counts.entry(value).or_default() += 1;
    }
    counts.sort_by_cached_key(|_, &count| Reverse(count));
    counts
}

fn statuses(report: &Report, operator: Operator) -> Option<String> {
    let counts = Vec::from_iter(Status::ALL.into_iter().filter_map(|status| {
        let count = count(report, |result| {
            result.op == operator && result.status == status
        });
        (count > 0).then(|| format!("{count} {status}"))
    }));
    (!counts.is_empty()).then(|| format!("  {operator:<3}  {}", counts.join(", ")))
}

/// Who decided the results, with what help, and who found and checked the partitions.
fn credit(report: &Report, run: &RunFacts) -> Vec<String> {
    let is_decided =
        |result: &Decomposition| matches!(result.status, Status::Optimal | Status::None);
    let mut deciders = tally(report, |result| {
        is_decided(result).then(|| result.decided_by())
    });
    let finders = tally(report, |result| result.found_by.as_deref());
    let role = |name: &str| match run.mus_extractor {
        _ if name == BUILTIN => "built-in code".into(),
        Some(extractor) if name == extractor => format!("the MUS extractor {name}"),
        _ => name.to_string(),
    };
    let listed = |counts: &IndexMap<&str, usize>| {
        let shares = counts
            .iter()
            .map(|(name, count)| format!("{count} by {}", role(name)));
        Vec::from_iter(shares).join(", ")
    };

    let mut lines = Vec::new();
    if let Some((solver, preset)) = run.qbf_solver {
        let decided = counted(deciders.shift_remove(solver).unwrap_or(0), "result");
        let hints = match preset.conflict_pairs {
            true => "with hints from built-in code",
            false => "with no hints",
        };
        lines.push(format!(
            "{solver} decided {decided}, {hints} (encoding {}).",
            preset.name
        ));
        if !deciders.is_empty() {
            lines.push(format!(
                "Other results were decided without it: {}.",
                listed(&deciders)
            ));
        }
    } else if deciders
        .keys()
        .chain(finders.keys())
        .any(|&name| name != BUILTIN)
    {
        lines.extend(
            (!deciders.is_empty()).then(|| format!("Results decided: {}.", listed(&deciders))),
        );
    } else {
        lines.push("Built-in code did all the searching.".into());
    }
    if !finders.is_empty()
        && (run.qbf_solver.is_some() || finders.keys().any(|&name| name != BUILTIN))
    {
        lines.push(format!("Partitions found: {}.", listed(&finders)));
    }
    for (solver, count) in tally(report, |result| result.extras().confirmed_by.as_deref()) {
        lines.push(format!(
            "{solver} repeated the check of {}.",
            counted(count, "partition")
        ));
    }
    lines
}

fn open_results(report: &Report) -> Vec<String> {
    let reasons = tally(report, |result| result.reason.as_deref());
    let line = |count, reason| format!("{} left open: {reason}.", counted(count, "result"));
    let mut lines = Vec::from_iter(
        reasons
            .iter()
            .take(REASONS_SHOWN)
            .map(|(reason, &count)| line(count, *reason)),
    );
    let others: usize = reasons.values().skip(REASONS_SHOWN).sum();
    lines.extend((others > 0).then(|| line(others, "--json has their reasons")));
    lines
}
