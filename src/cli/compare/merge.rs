//! `merge`

use std::path::PathBuf;

use clap::Args;

use super::scoring::Scoring;
use crate::cli::values::distinct;
use crate::cli::{Exit, Failure, console};
use crate::lab::compare::{CircuitSearch, Lineup, Merger, keep_disputed};
use crate::lab::task_selection::Catalog;
use crate::report::text::counted;

#[derive(Args)]
#[command(
    after_help = "Examples:\n  bidec-pipe merge shard-1 shard-2 --out results\n  bidec-pipe merge caqe-runs depqbf-runs --baseline depqbf --out both"
)]
pub struct Arguments {
    /// Folders that compare wrote: shards, or different solvers on the same instances
    #[arg(required = true, value_name = "DIR")]
    folders: Vec<PathBuf>,
    /// The folder for the merged comparison
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    scoring: Scoring,
}

pub fn run(
    Arguments {
        folders,
        out,
        scoring,
    }: Arguments,
) -> Result<Exit, Failure> {
    let merger = Merger::new(&folders, &out)?;
    let (view, joins_solvers) = (
        scoring.view(&merger.settings_file.settings)?,
        merger.joins_solvers,
    );
    for solver in distinct(&merger.mixed_builds) {
        console::warn(&format_args!(
            "the folders ran different builds of {solver}; the page lists them"
        ));
    }
    let (comparison, doubled) = merger.write()?;
    let summary = comparison.publish(view)?;
    let mut exit = scoring.show(&summary, &[], &out)?;

    // Solvers from different folders may disagree on an instance that neither folder has kept.
    let disputed = summary.scored.iter().filter(|it| !it.disputes.is_empty());
    let circuits = distinct(disputed.filter_map(|it| Some(&it.benchmark.task()?.circuit)));
    let (settings_file, search) = (&comparison.settings_file, CircuitSearch::default());
    let found = circuits
        .iter()
        .filter_map(|name| settings_file.source(name, &search, &out).ok());
    let sources = Vec::from_iter(found);
    let catalog = Catalog::new(&sources, &settings_file.settings.selection);
    keep_disputed(&comparison.folder, &summary, &Lineup::default(), &catalog)?;

    let missing = Vec::from_iter(comparison.pending().iter().map(|it| it.key().to_string()));
    for (runs, what, is_error) in [
        (missing, "missing", true),
        (
            doubled,
            "doubled, of which the first counts",
            !joins_solvers,
        ),
    ] {
        let title = format!("{} {what}", counted(runs.len(), "run"));
        if is_error && !runs.is_empty() {
            console::error(&console::listed(&title, &runs));
            exit = exit.max(Exit::Failed);
        } else if !runs.is_empty() {
            console::warn(&title);
        }
    }
    Ok(exit)
}
