//! `manifest.csv`: a row for each dumped instance.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::{LabError, read_text, with_dont_cares};
use crate::circuit::care::Undefined;
use crate::format::read::ReadOptions;
use crate::report::text::from_csv;
use crate::system::destination;

pub const FILE: &str = "manifest.csv";
pub const PROOF_FOLDER: &str = "proofs";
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
/// These follow, in this order, each group if any row has a cell for them.
const CARE_COLUMNS: [&str; 2] = ["dont_cares", "care"];
const UNDEFINED_COLUMN: &str = "undefined";
const PROOF_COLUMNS: [&str; 2] = ["proof", "proof_missing"];

/// Cells with users' text hold it as `for_csv` gives it.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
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
    /// `use` if its function has don't-cares, and the path of the care circuit, as it was given.
    #[serde(default, skip_serializing)]
    pub dont_cares: String,
    #[serde(default, skip_serializing)]
    pub care: String,
    /// `free` if the circuit was read with `--undefined free`.
    #[serde(default, skip_serializing)]
    pub undefined: Option<Undefined>,
    /// The path from the manifest to the proof of `expected`.
    #[serde(default, skip_serializing)]
    pub proof: String,
    #[serde(default, skip_serializing)]
    pub proof_missing: String,
}

impl Row {
    /// Its files in `folder`: that of its name, and one that was packed or unpacked from that.
    pub fn files_in(&self, folder: &Path) -> [PathBuf; 2] {
        let twin = match self.file.strip_suffix(".gz") {
            Some(unpacked) => unpacked.to_owned(),
            None => format!("{}.gz", self.file),
        };
        [folder.join(&self.file), folder.join(twin)]
    }

    /// `given`, with the don't-cares that this row was made with.
    pub fn read_options(
        &self,
        given: &ReadOptions,
        circuit: &Path,
        instance: &Path,
    ) -> Result<ReadOptions, LabError> {
        let recorded = Some(Path::new(from_csv(&self.care))).filter(|_| !self.care.is_empty());
        let given = &given.with_undefined(self.undefined.unwrap_or_default());
        match self.dont_cares.is_empty() {
            true => Ok(ReadOptions {
                care: None,
                ..given.clone()
            }),
            false => with_dont_cares(given, recorded, circuit, instance),
        }
    }

    pub fn wanted_proof(&self) -> bool {
        !self.proof.is_empty() || !self.proof_missing.is_empty()
    }

    /// That of its proof in the folder of proofs.
    pub fn proof_name(&self) -> Option<&str> {
        self.proof.strip_prefix(PROOF_FOLDER)?.strip_prefix('/')
    }
}

/// The rows that list `instance` by its name, or else as it was before it was packed or unpacked.
pub fn rows_of(instance: &Path) -> Result<Vec<Row>, LabError> {
    let folder = instance.parent().unwrap_or(Path::new(""));
    let mut rows = read(folder)?;
    let is_listed = rows.iter().any(|row| row.files_in(folder)[0] == instance);
    rows.retain(|row| row.files_in(folder)[usize::from(!is_listed)] == instance);
    Ok(rows)
}

/// Of the instances for which a proof was wanted.
#[derive(Clone, Copy, Default)]
pub struct ProofCounts {
    pub proved: usize,
    pub unproved: usize,
}

pub fn proof_counts<'r>(rows: impl Iterator<Item = &'r Row>) -> ProofCounts {
    let mut counts = ProofCounts::default();
    for row in rows.filter(|row| row.wanted_proof()) {
        match row.proof.is_empty() {
            true => counts.unproved += 1,
            false => counts.proved += 1,
        }
    }
    counts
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
    mut rows: impl Iterator<Item = (&'r Row, &'r [String])> + Clone,
) -> Result<(), LabError> {
    let has_care = rows.clone().any(|(row, _)| !row.dont_cares.is_empty());
    let care = if has_care { CARE_COLUMNS.len() } else { 0 };
    let undefined = usize::from(rows.clone().any(|(row, _)| row.undefined.is_some()));
    let has_proofs = rows.clone().any(|(row, _)| row.wanted_proof());
    let last = if has_proofs { PROOF_COLUMNS.len() } else { 0 };
    Ok(destination::write(&folder.join(FILE), |out| {
        let mut csv = csv::WriterBuilder::new()
            .has_headers(false)
            .from_writer(out);
        csv.write_record(
            COLUMNS
                .into_iter()
                .chain(more_columns.iter().map(String::as_str))
                .chain(CARE_COLUMNS.into_iter().take(care))
                .chain([UNDEFINED_COLUMN].into_iter().take(undefined))
                .chain(PROOF_COLUMNS.into_iter().take(last)),
        )?;
        rows.try_for_each(|(row, more)| {
            let care = &[&row.dont_cares, &row.care][..care];
            csv.serialize((
                row,
                more,
                care,
                &[row.undefined][..undefined],
                &[&row.proof, &row.proof_missing][..last],
            ))
        })?;
        csv.flush()
    })?)
}
