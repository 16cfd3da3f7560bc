//! `manifest.csv`: a row for each dumped instance.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::{LabError, read_text};
use crate::system::destination;

pub const FILE: &str = "manifest.csv";
const COLUMNS: [&str; 16] = [
    "file",
    "circuit",
    "output",
    "op",
    "objective",
    "k",
    "expected",
    "name",
    "format",
    "encoding",
    "support",
    "variables",
    "clauses",
    "bytes",
    "sha256",
    "source",
];
/// In a suite these follow, and then a column of times for each solver.
pub const SUITE_COLUMNS: [&str; 3] = ["hardness", "solved_by", "best_seconds"];

/// Cells with users' text hold it as `for_csv` gives it.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Row {
    pub file: String,
    pub circuit: String,
    pub output: usize,
    pub op: String,
    pub objective: String,
    pub k: String,
    /// The truth value of the file as written.
    pub expected: Option<bool>,
    pub name: String,
    pub format: String,
    pub encoding: String,
    pub support: usize,
    pub variables: usize,
    pub clauses: usize,
    pub bytes: usize,
    pub sha256: String,
    /// The circuit's path, as it was given.
    pub source: String,
}

/// The rows of the manifest in `folder`; none if there is no manifest.
pub fn read(folder: &Path) -> Result<Vec<Row>, LabError> {
    let file = folder.join(FILE);
    if !file.exists() {
        return Ok(Vec::new());
    }
    let text = read_text(&file)?;
    let malformed = |error: csv::Error| {
        LabError::malformed(
            &file,
            error
                .position()
                .map_or(1, |position| position.line() as usize),
            error,
        )
    };
    csv::Reader::from_reader(text.as_bytes())
        .deserialize()
        .collect::<Result<_, _>>()
        .map_err(malformed)
}

pub fn is_of_suite(folder: &Path) -> Result<bool, LabError> {
    let file = folder.join(FILE);
    let start = format!("{},{},", COLUMNS.join(","), SUITE_COLUMNS.join(","));
    Ok(file.exists() && read_text(&file)?.starts_with(&start))
}

/// Each row comes with its cells for `more_columns`.
pub fn write<'r>(
    folder: &Path,
    more_columns: &[String],
    mut rows: impl Iterator<Item = (&'r Row, &'r [String])>,
) -> Result<(), LabError> {
    Ok(destination::write(&folder.join(FILE), |out| {
        let mut csv = csv::WriterBuilder::new()
            .has_headers(false)
            .from_writer(out);
        csv.write_record(
            COLUMNS
                .into_iter()
                .chain(more_columns.iter().map(String::as_str)),
        )?;
        rows.try_for_each(|row| csv.serialize(row))?;
        csv.flush()
    })?)
}
