//! A file that grows by a line of JSON at a time, so that a kill costs at most the last line.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::os::unix::fs::FileExt;
use std::path::Path;

use rayon::prelude::*;
use serde::Serialize;
use serde::de::{DeserializeOwned, IgnoredAny};

use crate::lab::LabError;
use crate::system::destination::{WriteError, write_json};

/// The finished lines of `file`; none if it does not exist.
pub fn read<T: DeserializeOwned + Send>(file: &Path) -> Result<Vec<T>, LabError> {
    let bytes = match fs::read(file) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Vec::new(),
        other => other.map_err(LabError::unreadable(file))?,
    };
    let lines = Vec::from_iter(bytes.split_inclusive(|&byte| byte == b'\n'));
    let parse = |(index, line): (usize, &&[u8])| match serde_json::from_slice(line) {
        Ok(entry) => Some(Ok(entry)),
        // A kill cut a line with no end short, so its run is not finished.
        Err(_) if line.trim_ascii().is_empty() || !line.ends_with(b"\n") => None,
        Err(error) => Some(Err(LabError::malformed(
            file,
            index + 1,
            format!("not a run: {error}"),
        ))),
    };
    let entries: Vec<_> = lines.par_iter().enumerate().filter_map(parse).collect();
    entries.into_iter().collect()
}

pub fn open(file: &Path) -> Result<File, WriteError> {
    let mut options = OpenOptions::new();
    (options.read(true).append(true).create(true).open(file)).map_err(WriteError::at(file))
}

/// Adds the `entries` to `file`, which no other process may be writing.
pub fn append<'e, T: Serialize + 'e>(
    file: &Path,
    entries: impl IntoIterator<Item = &'e T>,
) -> Result<(), WriteError> {
    let mut lines = Vec::new();
    let written = (entries.into_iter()).try_for_each(|entry| write_json(entry, &mut lines));
    if lines.is_empty() {
        return written.map_err(WriteError::at(file));
    }
    let mut opened = open(file)?;
    written
        .and_then(|()| end_last_line(&mut opened, file))
        .and_then(|()| opened.write_all(&lines))
        .map_err(WriteError::at(file))
}

/// A last line with no end is ended if it is whole, and else removed.
fn end_last_line(opened: &mut File, file: &Path) -> io::Result<()> {
    let mut last = [b'\n'];
    if let Some(position) = opened.metadata()?.len().checked_sub(1) {
        opened.read_exact_at(&mut last, position)?;
    }
    if last == [b'\n'] {
        return Ok(());
    }
    let bytes = fs::read(file)?;
    let start = (bytes.iter().rposition(|&byte| byte == b'\n')).map_or(0, |end| end + 1);
    match serde_json::from_slice::<IgnoredAny>(&bytes[start..]) {
        Ok(_) => opened.write_all(b"\n"),
        Err(_) => opened.set_len(start as u64),
    }
}
