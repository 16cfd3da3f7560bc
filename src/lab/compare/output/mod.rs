//! A summary, shown: in the files of its folder, and on a terminal.

mod csv_files;
mod json;
mod latex;
mod page;
mod plots;
mod tables;
mod terminal;

use std::fs;
use std::path::Path;

use self::plots::Plot;
pub use self::terminal::write as write_overview;
use super::record::Record;
use super::summary::Summary;
use crate::system::destination::{self, WriteError};

pub const PAGE: &str = "report.html";
const JSON: &str = "summary.json";
const LATEX: &str = "summary.tex";
const RUNS: &str = "results.csv";
const SCORES: &str = "scores.csv";
const BREAKDOWNS: &str = "summary.csv";

/// Fails now if a file that is written after all the runs cannot be.
pub fn check_writable(folder: &Path) -> Result<(), WriteError> {
    let files = [RUNS, SCORES, BREAKDOWNS, JSON, LATEX, PAGE];
    (files.iter()).try_for_each(|file| destination::check_writable(&folder.join(file)))
}

pub fn write_files(folder: &Path, summary: &Summary, records: &[Record]) -> Result<(), WriteError> {
    destination::write(&folder.join(RUNS), |out| {
        csv_files::write_runs(records, out)
    })?;
    destination::write(&folder.join(SCORES), |out| {
        csv_files::write_scores(summary, out)
    })?;
    destination::write(&folder.join(BREAKDOWNS), |out| {
        csv_files::write_breakdowns(summary, out)
    })?;
    destination::write(&folder.join(JSON), |out| json::write(summary, out))?;
    destination::write(&folder.join(LATEX), |out| latex::write(summary, out))?;
    let cactus = plots::cactus(summary).map_err(WriteError::at(folder))?;
    let scatters = plots::scatters(summary).map_err(WriteError::at(folder))?;
    remove_other_scatters(folder, &scatters);
    for Plot { file, svg, .. } in scatters.iter().chain([&cactus]) {
        destination::write(&folder.join(file), |out| out.write_all(svg.as_bytes()))?;
    }
    destination::write(&folder.join(PAGE), |out| {
        page::write(summary, &cactus, &scatters, out)
    })
}

/// One from a scoring with another baseline would show figures that may no longer hold.
fn remove_other_scatters(folder: &Path, current: &[Plot]) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let name = entry.file_name().to_string_lossy().into_owned();
        if plots::is_scatter_file(&name) && current.iter().all(|plot| plot.file != name) {
            let _ = fs::remove_file(entry.path());
        }
    }
}
