//! The solver lab: instances, families, comparisons, suites, fuzzing, benchmarks and the paper's tables.

mod attach_proofs;
pub mod bench;
pub mod certify;
mod check_manifest;
pub mod check_proofs;
pub mod compare;
pub mod dump;
mod engine_optimum;
mod formula;
pub mod fuzz;
pub mod generate;
mod gzip;
pub mod judge;
mod manifest;
mod optima;
mod output_encoder;
mod plot;
mod provenance;
mod ratios;
mod rebuilt_sizes;
pub mod shrink;
mod stored_report;
pub mod submission;
pub mod suite;
pub mod synth_bench;
pub mod tables;
mod task;
pub mod task_selection;
pub mod worker;

use std::path::{Path, PathBuf};
use std::{fs, io};

pub use self::formula::format_of;
pub use self::manifest::ProofCounts;
pub use self::stored_report::read_report;
use crate::circuit::care::DontCares;
use crate::format::read::{ReadError, ReadOptions};
use crate::problem::{Fault, Stop};
use crate::system::budget::Exhausted;
use crate::system::destination::WriteError;

#[derive(Debug, thiserror::Error)]
pub enum LabError {
    #[error(transparent)]
    Circuit(#[from] ReadError),
    #[error(transparent)]
    Options(#[from] crate::decompose::Error),
    #[error(transparent)]
    Write(#[from] WriteError),
    #[error(transparent)]
    Proofs(#[from] crate::proof::producer::FolderError),
    #[error("{}: {cause}", file.display())]
    Unreadable { file: PathBuf, cause: io::Error },
    #[error("{}:{line}: {cause}", file.display())]
    Malformed {
        file: PathBuf,
        line: usize,
        cause: String,
    },
    #[error("{}: {cause}", path.display())]
    Unusable { path: PathBuf, cause: String },
    #[error("{0}")]
    Worker(String),
    /// Built-in code failed its check where no result can record that.
    #[error("{0}")]
    Refuted(Box<Fault>),
    #[error("interrupted")]
    Interrupted,
}

/// The lab turns time-outs into results, so an [`Exhausted`] that gets this far is an interrupt.
impl From<Exhausted> for LabError {
    fn from(_: Exhausted) -> LabError {
        LabError::Interrupted
    }
}

impl From<Stop> for LabError {
    fn from(stop: Stop) -> LabError {
        match stop {
            Stop::Undecided => LabError::Interrupted,
            Stop::Fault(fault) => LabError::Refuted(fault.into()),
        }
    }
}

impl LabError {
    fn unreadable(file: &Path) -> impl Fn(io::Error) -> LabError {
        move |cause| LabError::Unreadable {
            file: file.into(),
            cause,
        }
    }

    fn unusable(path: &Path, cause: impl Into<String>) -> LabError {
        LabError::Unusable {
            path: path.into(),
            cause: cause.into(),
        }
    }

    fn malformed(file: &Path, line: usize, cause: impl ToString) -> LabError {
        LabError::Malformed {
            file: file.into(),
            line,
            cause: cause.to_string(),
        }
    }
}

/// A text file in any of the encodings that circuits may have.
pub fn read_text(file: &Path) -> Result<String, LabError> {
    let bytes = fs::read(file).map_err(LabError::unreadable(file))?;
    crate::system::text::decode(&bytes).map_err(|error| LabError::unusable(file, error.to_string()))
}

/// A JSON file whose format version, under `key`, must not be later than `version`.
pub fn read_json<T: serde::de::DeserializeOwned>(
    file: &Path,
    key: &str,
    version: u32,
) -> Result<T, LabError> {
    parse_json(&read_text(file)?, file, key, version)
}

fn parse_json<T: serde::de::DeserializeOwned>(
    text: &str,
    file: &Path,
    key: &str,
    version: u32,
) -> Result<T, LabError> {
    let malformed =
        |error: serde_json::Error| LabError::malformed(file, error.line().max(1), error);
    let top: std::collections::HashMap<String, &serde_json::value::RawValue> =
        serde_json::from_str(text).map_err(malformed)?;
    match top.get(key).map(|found| found.get()) {
        Some(found) if (1..=version).all(|known| found != known.to_string()) => {
            Err(LabError::unusable(
                file,
                format!(
                    "{key} {found} is not one that this bidec-pipe reads; it reads {key} {}{version}",
                    if version > 1 { "1 to " } else { "" }
                ),
            ))
        }
        _ => serde_json::from_str(text).map_err(malformed),
    }
}

/// A file that was at `recorded`: there, or else in the folder of one of the `neighbours`.
pub fn find_file(recorded: &Path, neighbours: &[&Path]) -> Option<PathBuf> {
    let folders = neighbours.iter().filter_map(|neighbour| neighbour.parent());
    let name = Path::new(recorded.file_name()?);
    let moved = folders.flat_map(|folder| [recorded, name].map(|path| folder.join(path)));
    let mut places = [recorded.to_owned()].into_iter().chain(moved);
    // A path of "-" would stand for standard input.
    places.find(|place| place.is_file() && place != Path::new("-"))
}

/// `given` with don't-cares in use. Unless it names a care circuit, that is the `recorded` one,
/// which may have moved with the `circuit` or with what was `made` of it.
fn with_dont_cares(
    given: &ReadOptions,
    recorded: Option<&Path>,
    circuit: &Path,
    made: &Path,
) -> Result<ReadOptions, LabError> {
    let find = |care| {
        find_file(care, &[circuit, made]).ok_or_else(|| {
            let cause = format!("its care circuit {care:?} is not there; name it with --care");
            LabError::unusable(made, cause)
        })
    };
    Ok(ReadOptions {
        dont_cares: DontCares::Use,
        care: match &given.care {
            None => recorded.map(find).transpose()?,
            named => named.clone(),
        },
        ..given.clone()
    })
}

/// Verilog is not among them: a design's files are not one circuit each.
const EXTENSIONS: [&str; 7] = [
    ".aig", ".aag", ".blif", ".eblif", ".bench", ".pla", ".truth",
];

/// The circuit files in `folder`, by name.
fn circuits_in(folder: &Path) -> Result<Vec<PathBuf>, LabError> {
    files_in(folder, &EXTENSIONS)
}

fn files_in(folder: &Path, extensions: &[&str]) -> Result<Vec<PathBuf>, LabError> {
    let is_circuit = |path: &PathBuf| {
        let name = path.to_string_lossy().to_lowercase();
        extensions
            .iter()
            .any(|extension| name.trim_end_matches(".gz").ends_with(extension))
    };
    let entries =
        fs::read_dir(folder).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut files: Vec<PathBuf> = entries.map_err(LabError::unreadable(folder))?;
    files.retain(is_circuit);
    files.sort();
    if files.is_empty() {
        let (last, others) = extensions.split_last().expect("there are extensions");
        let cause = format!("the folder has no {} or {last} file", others.join(", "));
        Err(LabError::unusable(folder, cause))
    } else {
        Ok(files)
    }
}

/// The file's name without its extension, and without `.gz`.
fn circuit_name(file: &Path) -> String {
    let name = file.file_name().unwrap_or_default().to_string_lossy();
    Path::new(name.strip_suffix(".gz").unwrap_or(&name))
        .file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned()
}
