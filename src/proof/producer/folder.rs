//! The folder that holds proofs.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::proof::checker::MOST_BYTES;
use crate::system::checksum::sha256;
use crate::system::destination::{self, WriteError, write_json};

const MARKER: &str = "proofs.json";
const MARKER_BYTES: usize = 1 << 16;
const FORMAT: u32 = 1;
const EXTENSION: &str = ".proof";
/// Of a proof's checksum in its name.
const NAME_DIGITS: usize = 16;

#[derive(Serialize, Deserialize)]
struct Marker {
    format: u32,
}

#[derive(Debug, thiserror::Error)]
pub enum FolderError {
    #[error("{}: cannot be read, so this is no folder of proofs: {cause}", file.display())]
    Unreadable { file: PathBuf, cause: io::Error },
    #[error("{}:{}: {cause}", file.display(), cause.line().max(1))]
    Malformed {
        file: PathBuf,
        cause: serde_json::Error,
    },
    #[error("{}: it has format {format}, and this bidec-pipe reads format {FORMAT}", file.display())]
    Format { file: PathBuf, format: u32 },
    #[error(transparent)]
    Write(#[from] WriteError),
}

pub struct Folder(PathBuf);

impl Folder {
    pub fn create(path: &Path) -> Result<Folder, FolderError> {
        destination::prepare_folder(path)?;
        if !path.join(MARKER).exists() {
            destination::write(&path.join(MARKER), |out| {
                write_json(&Marker { format: FORMAT }, out)
            })?;
        }
        Folder::open(path)
    }

    pub fn open(path: &Path) -> Result<Folder, FolderError> {
        let file = path.join(MARKER);
        let bytes = match read_at_most(&file, MARKER_BYTES) {
            Ok(bytes) => bytes,
            Err(cause) => return Err(FolderError::Unreadable { file, cause }),
        };
        match serde_json::from_slice(&bytes) {
            Ok(Marker { format: FORMAT }) => Ok(Folder(path.into())),
            Ok(Marker { format }) => Err(FolderError::Format { file, format }),
            Err(cause) => Err(FolderError::Malformed { file, cause }),
        }
    }

    /// Returns the name. It depends on the content, so no run replaces a proof that another needs.
    pub fn save(&self, stem: &str, proof: &[u8]) -> Result<String, WriteError> {
        let name = format!("{stem}_{}{EXTENSION}", &sha256(proof)[..NAME_DIGITS]);
        if self.read(&name).ok().as_deref() != Some(proof) {
            destination::write(&self.0.join(&name), |out| out.write_all(proof))?;
        }
        Ok(name)
    }

    pub fn read(&self, name: &str) -> io::Result<Vec<u8>> {
        if name.contains('/') || !name.ends_with(EXTENSION) {
            return Err(io::Error::other(
                "that is not the name of a proof in the folder",
            ));
        }
        read_at_most(&self.0.join(name), MOST_BYTES)
    }
}

fn read_at_most(path: &Path, limit: usize) -> io::Result<Vec<u8>> {
    // Opening a pipe would hang.
    let metadata = fs::metadata(path)?;
    if !metadata.is_file() {
        return Err(io::Error::other("it is no regular file"));
    }
    if metadata.len() > limit as u64 {
        return Err(io::Error::other(format!("it has more than {limit} bytes")));
    }
    let mut bytes = Vec::with_capacity(metadata.len() as usize);
    File::open(path)?
        .take(limit as u64)
        .read_to_end(&mut bytes)?;
    Ok(bytes)
}
