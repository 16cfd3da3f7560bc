//! The folder of a comparison, which can be taken up again after any kind of stop.

use std::fs::{self, File, OpenOptions, TryLockError};
use std::io::Write;
use std::path::{Path, PathBuf};

use super::record::Record;
use super::settings::{Settings, Shard};
use super::settings_file::{AGENDA, SettingsFile};
use crate::lab::LabError;
use crate::system::destination::{self, WriteError, write_json};

pub const KEPT: &str = "kept";
const RESULTS: &str = "results.jsonl";
pub const RUNS_TABLE: &str = "results.csv";
pub const SUMMARY_TABLE: &str = "summary.csv";
pub const PAGE: &str = "report.html";
const SCRATCH: &str = ".scratch";

/// The finished runs in `folder`, and how many bytes of the file they take.
pub fn read_records(folder: &Path) -> Result<(Vec<Record>, usize), LabError> {
    let file = folder.join(RESULTS);
    let bytes = fs::read(&file).map_err(LabError::unreadable(&file))?;
    let (mut records, mut length) = (Vec::new(), 0);
    for (number, line) in (1..).zip(bytes.split_inclusive(|&byte| byte == b'\n')) {
        match serde_json::from_slice(line) {
            Ok(record) => records.push(record),
            Err(_) if line.trim_ascii().is_empty() => {}
            // A kill cut this line short, so its run is not finished.
            Err(_) if !line.ends_with(b"\n") => break,
            Err(error) => {
                return Err(LabError::malformed(
                    &file,
                    number,
                    format!("not a run: {error}"),
                ));
            }
        }
        length += line.len();
    }
    Ok((records, length))
}

/// A folder that this process alone is writing.
pub struct Folder {
    pub path: PathBuf,
    /// Open for appending, and locked.
    results: File,
    pub records: Vec<Record>,
}

impl Folder {
    /// Also returns the folder's agenda, if it has one. That must have these `settings` and `shard`.
    pub fn open(
        path: &Path,
        settings: &Settings,
        shard: Shard,
    ) -> Result<(Folder, Option<SettingsFile>), LabError> {
        destination::prepare_folder(path)?;
        for written_last in [RUNS_TABLE, SUMMARY_TABLE, PAGE] {
            destination::check_writable(&path.join(written_last))?;
        }
        let file = path.join(RESULTS);
        let results = OpenOptions::new()
            .append(true)
            .create(true)
            .open(&file)
            .map_err(WriteError::at(&file))?;
        // Some network file systems have no locks; there, the user has to keep runs apart.
        if let Err(TryLockError::WouldBlock) = results.try_lock() {
            return Err(LabError::unusable(
                path,
                "another comparison is writing this folder; give each shard its own --out",
            ));
        }
        let settings_file = path
            .join(AGENDA)
            .exists()
            .then(|| SettingsFile::read(path))
            .transpose()?;
        match &settings_file {
            Some(settings_file) if settings_file.shard != shard => {
                return Err(LabError::unusable(
                    path,
                    format!(
                        "the folder was made with other settings (--shard {})",
                        settings_file.shard
                    ),
                ));
            }
            Some(settings_file) => settings_file.require(settings, path)?,
            None if results.metadata().is_ok_and(|metadata| metadata.len() > 0) => {
                return Err(LabError::unusable(
                    path,
                    format!("the folder has results, but no {AGENDA} that says how they were made"),
                ));
            }
            None => {}
        }
        let (records, length) = read_records(path)?;
        results
            .set_len(length as u64)
            .map_err(WriteError::at(&file))?;
        if fs::read(&file).is_ok_and(|bytes| bytes.last().is_some_and(|&last| last != b'\n')) {
            (&results).write_all(b"\n").map_err(WriteError::at(&file))?;
        }
        let folder = Folder {
            path: path.into(),
            results,
            records,
        };
        let _ = fs::remove_dir_all(folder.scratch());
        destination::prepare_folder(&folder.scratch())?;
        Ok((folder, settings_file))
    }

    /// For temporary files. Inside the folder, those that a kill leaves are found again and removed.
    pub fn scratch(&self) -> PathBuf {
        self.path.join(SCRATCH)
    }

    pub fn kept(&self) -> PathBuf {
        self.path.join(KEPT)
    }

    pub fn store_agenda(&self, settings_file: &SettingsFile) -> Result<(), LabError> {
        Ok(destination::write(&self.path.join(AGENDA), |out| {
            write_json(settings_file, out)
        })?)
    }

    pub fn append(&mut self, record: Record) -> Result<(), LabError> {
        let mut line = Vec::new();
        write_json(&record, &mut line)
            .and_then(|()| self.results.write_all(&line))
            .map_err(WriteError::at(&self.path.join(RESULTS)))?;
        self.records.push(record);
        Ok(())
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(self.scratch());
    }
}
