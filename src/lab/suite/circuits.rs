//! Finding the circuits of a comparison again, by their checksums.

use std::fs;
use std::path::{Path, PathBuf};

use super::Request;
use crate::circuit::netlist::Circuit;
use crate::format::read::ReadOptions;
use crate::lab::compare::SettingsFile;
use crate::lab::task_selection::Source;
use crate::lab::{EXTENSIONS, LabError, files_in, with_dont_cares};
use crate::system::checksum::sha256;

/// The circuit that the comparison calls `name`.
pub fn find(
    name: &str,
    settings_file: &SettingsFile,
    request: &Request,
) -> Result<Source, LabError> {
    let unusable = |cause: String| LabError::unusable(request.results, cause);
    let mut described = settings_file.settings.circuits.iter();
    let described = described.find(|file| file.name == name).ok_or_else(|| {
        unusable(format!(
            "it has tasks of a circuit {name:?} that it does not list"
        ))
    })?;
    let location = settings_file
        .locations
        .iter()
        .find(|location| location.name == name);
    let extensions = [EXTENSIONS.as_slice(), &[".v", ".sv"]].concat();
    let mut places: Vec<PathBuf> = Vec::new();
    for place in request.circuits {
        if fs::metadata(place)
            .map_err(LabError::unreadable(place))?
            .is_dir()
        {
            places.extend(files_in(place, &extensions)?);
        } else {
            places.push(place.clone());
        }
    }
    places.extend(
        location
            .iter()
            .flat_map(|location| [&location.absolute, &location.given].map(PathBuf::from)),
    );
    places.extend(files_in(Path::new("."), &extensions).unwrap_or_default());
    let is_it = |path: &&PathBuf| {
        path.is_file() && fs::read(path).is_ok_and(|bytes| sha256(&bytes) == described.sha256)
    };
    let path = places.iter().find(is_it).ok_or_else(|| {
        unusable(format!(
            "its circuit {name:?} has moved or changed; name the file, or its folder, with --circuits"
        ))
    })?;
    let care = location.and_then(|location| location.care.as_ref());
    let given = request.read_options.with_undefined(described.undefined);
    let options = match described.care_sha256 {
        Some(_) => {
            let places = care
                .into_iter()
                .flat_map(|care| [&care.absolute, &care.given]);
            let recorded = places.map(Path::new).min_by_key(|place| !place.is_file());
            with_dont_cares(&given, recorded, path, request.results)?
        }
        None => ReadOptions {
            care: None,
            ..given
        },
    };
    let mut circuit = Circuit::read_with(path, &options)?;
    if circuit.care_checksum() != described.care_sha256 {
        let cause = "the comparison read it with other don't-cares; give the same --care and options for reading";
        return Err(LabError::unusable(path, cause));
    }
    circuit.care_file = care.map(|care| care.given.clone());
    if circuit.inputs_before_clocks().len() != described.inputs {
        return Err(LabError::unusable(
            path,
            format!(
                "the comparison read it with {} inputs; give the same --undriven, -D and --parameter",
                described.inputs
            ),
        ));
    }
    if circuit.logic_checksum() != described.logic_sha256 {
        return Err(LabError::unusable(
            path,
            "the comparison read other logic from it; give the same --top, --liberty, --mux-order, --source, -f, -I, -D and --parameter, and the files that it includes",
        ));
    }
    Ok(Source {
        // The manifest then depends on the comparison's folder alone.
        path: location.map_or(path.clone(), |location| location.given.clone().into()),
        circuit,
        outputs: Vec::new(),
    })
}
