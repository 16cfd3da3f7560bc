//! Files that appear whole or not at all.

use std::fs::{self, File, OpenOptions, Permissions};
use std::io::{self, BufWriter, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};

use tempfile::{NamedTempFile, TempDir};

#[derive(Debug, thiserror::Error)]
#[error("{}: cannot be written: {cause}", file.display())]
pub struct WriteError {
    pub file: PathBuf,
    pub cause: io::Error,
}

impl WriteError {
    pub fn at(file: &Path) -> impl Fn(io::Error) -> WriteError {
        move |cause| WriteError {
            file: file.into(),
            cause,
        }
    }
}

/// A device or a pipe, which must be written in place.
pub fn is_stream(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir())
}

/// Where `path` leads once links are followed, whether or not the file exists.
fn resolved(path: &Path) -> io::Result<PathBuf> {
    if path.as_os_str().as_encoded_bytes().ends_with(b"/") {
        return Err(io::ErrorKind::IsADirectory.into());
    }
    fs::canonicalize(path).or_else(|_| {
        let folder = path
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty())
            .unwrap_or(Path::new("."));
        Ok(fs::canonicalize(folder)?.join(path.file_name().ok_or(io::ErrorKind::InvalidInput)?))
    })
}

pub fn same_file(x: &Path, y: &Path) -> bool {
    match (fs::metadata(x), fs::metadata(y)) {
        (Ok(x), Ok(y)) => x.is_file() && (x.dev(), x.ino()) == (y.dev(), y.ino()),
        _ => resolved(x).is_ok_and(|x| resolved(y).is_ok_and(|y| x == y)),
    }
}

fn draft_beside(target: &Path) -> io::Result<NamedTempFile> {
    let folder = target.parent().ok_or(io::ErrorKind::IsADirectory)?;
    let draft = tempfile::Builder::new()
        .prefix(".bidec-pipe-")
        .permissions(Permissions::from_mode(0o666))
        .tempfile_in(folder);
    // The draft's own name would only confuse.
    draft.map_err(|error| error.kind().into())
}

/// Fails now if [`write()`] would fail for its name, or for want of a folder or a permission.
pub fn check_writable(path: &Path) -> Result<(), WriteError> {
    let check = || {
        let target = resolved(path)?;
        // The draft has another name, so only this shows that the real one is too long.
        match OpenOptions::new().append(true).open(&target) {
            Err(error) if error.kind() != io::ErrorKind::NotFound => Err(error),
            _ => draft_beside(&target).map(drop),
        }
    };
    if is_stream(path) {
        Ok(())
    } else {
        check().map_err(WriteError::at(path))
    }
}

/// Replaces `path` by what `content` writes, or leaves it as it was.
pub fn write<T>(
    path: &Path,
    content: impl FnOnce(&mut dyn Write) -> io::Result<T>,
) -> Result<T, WriteError> {
    let fill = |file: &File| {
        let mut out = BufWriter::new(file);
        let value = content(&mut out)?;
        out.flush()?;
        Ok(value)
    };
    let replace = || {
        if is_stream(path) {
            return fill(&OpenOptions::new().write(true).open(path)?);
        }
        let target = resolved(path)?;
        let draft = draft_beside(&target)?;
        let value = fill(draft.as_file())?;
        if let Ok(old) = fs::metadata(&target) {
            draft.as_file().set_permissions(old.permissions())?;
            // Without this, a crash could lose the old content before the new is on disk.
            draft.as_file().sync_data()?;
        }
        draft.persist(&target)?;
        Ok(value)
    };
    replace().map_err(WriteError::at(path))
}

/// Makes the folder if need be, and fails now if files cannot be put in it.
pub fn prepare_folder(folder: &Path) -> Result<(), WriteError> {
    fs::create_dir_all(folder)
        .and_then(|()| draft_beside(&folder.join("any")).map(drop))
        .map_err(WriteError::at(folder))
}

pub fn temporary_folder() -> io::Result<TempDir> {
    tempfile::Builder::new().prefix("bidec-pipe-").tempdir()
}

pub fn write_json(value: &impl serde::Serialize, out: &mut dyn Write) -> io::Result<()> {
    serde_json::to_writer(&mut *out, value)?;
    writeln!(out)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_leaves_the_old_file_and_no_draft() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("report.json");
        fs::write(&path, "old").unwrap();
        let failed = write(&path, |out| {
            out.write_all(b"half")
                .and(Err::<(), _>(io::ErrorKind::StorageFull.into()))
        });
        assert_eq!(failed.unwrap_err().cause.kind(), io::ErrorKind::StorageFull);
        assert_eq!(fs::read_to_string(&path).unwrap(), "old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
