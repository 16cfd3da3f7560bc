//! The circuits of a comparison: what it notes of them, and how it finds them again.

use std::fs;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::circuit::care::Undefined;
use crate::circuit::netlist::Circuit;
use crate::format::read::ReadOptions;
use crate::lab::task_selection::Source;
use crate::lab::{EXTENSIONS, LabError, files_in, with_dont_cares};
use crate::system::checksum::sha256;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CircuitFile {
    pub name: String,
    pub sha256: String,
    /// For a circuit that also rests on other files or on options.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    logic_sha256: Option<String>,
    /// For one whose don't-cares are in use.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub care_sha256: Option<String>,
    #[serde(default, skip_serializing_if = "Undefined::is_zero")]
    undefined: Undefined,
    inputs: usize,
    pub outputs: Vec<usize>,
}

pub fn checksum_of(file: &Path) -> Result<String, LabError> {
    Ok(sha256(&fs::read(file).map_err(LabError::unreadable(file))?))
}

impl CircuitFile {
    pub fn of(source: &Source) -> Result<CircuitFile, LabError> {
        Ok(CircuitFile {
            name: source.label.clone(),
            sha256: checksum_of(&source.path)?,
            logic_sha256: source.circuit.logic_checksum(),
            care_sha256: source.circuit.care_checksum(),
            undefined: source.circuit.undefined,
            inputs: source.circuit.inputs_before_clocks().len(),
            outputs: source.outputs.clone(),
        })
    }
}

/// Where a circuit was when it joined the comparison. It is no setting: the file may move.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Location {
    pub name: String,
    pub given: String,
    absolute: String,
    /// That of its care circuit.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    care: Option<Box<Location>>,
}

impl Location {
    pub fn of(source: &Source) -> Location {
        let at = |path: &Path, care| Location {
            name: source.label.clone(),
            given: path.to_string_lossy().into(),
            absolute: std::path::absolute(path)
                .unwrap_or_default()
                .to_string_lossy()
                .into(),
            care,
        };
        let care = source.circuit.care_file.as_ref();
        at(
            &source.path,
            care.map(|file| at(Path::new(file), None).into()),
        )
    }

    fn paths(&self) -> [&Path; 2] {
        [&self.absolute, &self.given].map(Path::new)
    }
}

/// Where to look for circuits besides where they were, and how to read them.
#[derive(Default)]
pub struct CircuitSearch {
    pub files: Vec<PathBuf>,
    pub read_options: ReadOptions,
}

fn circuits_in(folder: &Path) -> Result<Vec<PathBuf>, LabError> {
    files_in(folder, &[EXTENSIONS.as_slice(), &[".v", ".sv"]].concat())
}

impl CircuitSearch {
    /// `places` are files and folders.
    pub fn new(places: &[PathBuf], read_options: ReadOptions) -> Result<CircuitSearch, LabError> {
        let mut files = Vec::new();
        for place in places {
            match fs::metadata(place).map_err(LabError::unreadable(place))? {
                found if found.is_dir() => files.extend(circuits_in(place)?),
                _ => files.push(place.clone()),
            }
        }
        Ok(CircuitSearch {
            files,
            read_options,
        })
    }

    /// The circuit that the comparison in `folder` has `described`, known by its checksum.
    pub fn find(
        &self,
        described: &CircuitFile,
        location: Option<&Location>,
        folder: &Path,
    ) -> Result<Source, LabError> {
        let here = circuits_in(Path::new(".")).unwrap_or_default();
        let places = (self.files.iter().map(PathBuf::as_path))
            .chain(location.into_iter().flat_map(Location::paths));
        let is_it = |path: &&Path| {
            path.is_file() && checksum_of(path).is_ok_and(|sum| sum == described.sha256)
        };
        let path = places.chain(here.iter().map(PathBuf::as_path)).find(is_it);
        let path = path.ok_or_else(|| {
            let name = &described.name;
            let cause = format!("its circuit {name:?} has moved or changed; name the file, or its folder, with --circuits");
            LabError::unusable(folder, cause)
        })?;
        let care = location.and_then(|location| location.care.as_deref());
        let given = self.read_options.with_undefined(described.undefined);
        let options = match described.care_sha256 {
            Some(_) => {
                let places = care.into_iter().flat_map(Location::paths);
                let recorded = places.min_by_key(|place| !place.is_file());
                with_dont_cares(&given, recorded, path, folder)?
            }
            None => ReadOptions {
                care: None,
                ..given
            },
        };
        let mut circuit = Circuit::read_with(path, &options)?;
        if let Some(cause) = difference(&circuit, described) {
            return Err(LabError::unusable(path, cause));
        }
        circuit.care_file = care.map(|care| care.given.clone());
        Ok(Source {
            label: described.name.clone(),
            path: path.into(),
            circuit,
            outputs: described.outputs.clone(),
        })
    }
}

/// How the right file was read in another way than `described`, if it was.
fn difference(circuit: &Circuit, described: &CircuitFile) -> Option<String> {
    let outputs = circuit.output_names().len();
    if circuit.care_checksum() != described.care_sha256 {
        Some("the comparison read it with other don't-cares; give the same --care and options for reading".into())
    } else if circuit.inputs_before_clocks().len() != described.inputs {
        Some(format!(
            "the comparison read it with {} inputs; give the same --undriven, -D and --parameter",
            described.inputs
        ))
    } else if circuit.logic_checksum() != described.logic_sha256
        || described.outputs.iter().any(|&output| output >= outputs)
    {
        Some("the comparison read other logic from it; give the same --top, --liberty, --mux-order, --source, -f, -I, -D and --parameter, and the files that it includes".into())
    } else {
        None
    }
}
