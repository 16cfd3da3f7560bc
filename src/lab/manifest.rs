//! `manifest.csv`: a row for each dumped instance.

use std::path::{Path, PathBuf};

use csv::Trim;
use rustc_hash::FxHashMap;
use serde::de::{DeserializeOwned, Error};
use serde::{Deserialize, Deserializer, Serialize};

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
    /// The circuit's path, as it was given; from the manifest if the circuit was generated.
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

/// How the circuit of a row was read.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CircuitAsRead {
    pub source: PathBuf,
    pub dont_cares: bool,
    care: Option<PathBuf>,
    undefined: Undefined,
}

impl CircuitAsRead {
    /// `given`, with the don't-cares that `instance` was made with.
    pub fn options(
        &self,
        given: &ReadOptions,
        circuit: &Path,
        instance: &Path,
    ) -> Result<ReadOptions, LabError> {
        let given = &given.with_undefined(self.undefined);
        match self.dont_cares {
            true => with_dont_cares(given, self.care.as_deref(), circuit, instance),
            false => Ok(ReadOptions {
                care: None,
                ..given.clone()
            }),
        }
    }
}

impl Row {
    /// Its files in `folder`: that of its name, and one that was packed or unpacked from that.
    pub fn files_in(&self, folder: &Path) -> [PathBuf; 2] {
        [folder.join(&self.file), folder.join(twin_of(&self.file))]
    }

    /// Its circuit, as seen from the current folder, or else from a `neighbour` of the manifest.
    pub fn circuit_from(&self, neighbour: &Path) -> Option<PathBuf> {
        let listed = Path::new(from_csv(&self.source));
        let mut places = [listed.into(), neighbour.with_file_name(listed)].into_iter();
        places.find(|place: &PathBuf| place.exists())
    }

    pub fn circuit_as_read(&self) -> CircuitAsRead {
        CircuitAsRead {
            source: from_csv(&self.source).into(),
            dont_cares: !self.dont_cares.is_empty(),
            care: (!self.care.is_empty()).then(|| from_csv(&self.care).into()),
            undefined: self.undefined.unwrap_or_default(),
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
    read_as(folder, Trim::None)
}

fn read_as<R: DeserializeOwned>(folder: &Path, trim: Trim) -> Result<Vec<R>, LabError> {
    let file = folder.join(FILE);
    if !file.exists() {
        return Ok(Vec::new());
    }
    let text = read_text(&file)?;
    let malformed = |error: csv::Error| {
        let line = error.position().map_or(1, |position| position.line());
        LabError::malformed(&file, line as usize, error)
    };
    let mut reader = (csv::ReaderBuilder::new().trim(trim)).from_reader(text.as_bytes());
    let headings = reader.headers().map_err(malformed)?;
    let has = |column| headings.iter().any(|heading| heading == column);
    if !(headings.is_empty() || has("file") && has("expected")) {
        let cause = "the first line must name the columns `file` and `expected`, with commas between columns";
        return Err(LabError::malformed(&file, 1, cause));
    }
    reader
        .deserialize()
        .collect::<Result<_, _>>()
        .map_err(malformed)
}

/// What a manifest says of one file.
#[derive(Clone, Debug)]
pub enum Listing {
    Dumped(Box<Row>),
    /// A user's own manifest needs only the columns `file` and `expected`.
    Answer(Option<bool>),
}

/// What the manifest in `folder` says, by the path of the file from there. That may be packed or not.
pub fn listings(folder: &Path) -> Result<FxHashMap<String, Listing>, LabError> {
    #[derive(Deserialize)]
    struct ShortRow {
        file: String,
        #[serde(deserialize_with = "truth_value")]
        expected: Option<bool>,
        source: Option<String>,
        sha256: Option<String>,
    }
    let short: Vec<ShortRow> = read_as(folder, Trim::All)?;
    let is_dumped = short
        .iter()
        .any(|row| row.source.is_some() && row.sha256.is_some());
    let listed = match is_dumped {
        true => Vec::from_iter(
            (read(folder)?.into_iter()).map(|row| (row.file.clone(), Listing::Dumped(row.into()))),
        ),
        false => Vec::from_iter(short.iter().map(|row| {
            let path = row.file.trim_start_matches("./");
            (path.into(), Listing::Answer(row.expected))
        })),
    };
    let twins = listed.iter().map(|(file, it)| (twin_of(file), it.clone()));
    // Of two with one name, the later stays.
    Ok(FxHashMap::from_iter(
        Vec::from_iter(twins).into_iter().chain(listed),
    ))
}

fn truth_value<'de, D: Deserializer<'de>>(cell: D) -> Result<Option<bool>, D::Error> {
    match String::deserialize(cell)?.to_lowercase().as_str() {
        "true" | "sat" => Ok(Some(true)),
        "false" | "unsat" => Ok(Some(false)),
        "" | "unknown" => Ok(None),
        other => Err(D::Error::custom(format!(
            "`expected` is {other:?}, and not true, false or empty"
        ))),
    }
}

/// The name of `file` once it is packed, or unpacked.
fn twin_of(file: &str) -> String {
    (file.strip_suffix(".gz")).map_or(format!("{file}.gz"), Into::into)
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
