//! The folder of a comparison, which can be taken up again after any kind of stop.

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::journal;
use super::record::Record;
use super::settings::Mode;
use super::settings_file::{SETTINGS, SettingsFile};
use crate::external::Transcript;
use crate::lab::LabError;
use crate::system::destination;

pub const KEPT: &str = "kept";
pub const RESULTS: &str = "results.jsonl";
pub const SETTLED: &str = "settled.jsonl";
pub const OUTPUTS: &str = "outputs.jsonl";
const SCRATCH: &str = ".scratch";

/// The finished runs that still count.
#[derive(Default)]
pub struct Runs {
    pub of_contestants: Vec<Record>,
    /// Those of the built-in engine, on what nothing else backed.
    pub settled: Vec<Record>,
    /// Further records of the same runs, from merged folders. They can be disputed, but do not count.
    pub doubles: Vec<Record>,
}

/// What a solver printed for an answer that may yet be disputed.
#[derive(Serialize, Deserialize)]
pub struct Printed {
    pub instance: String,
    pub contestant: String,
    #[serde(flatten)]
    pub transcript: Transcript,
}

impl Runs {
    /// Leaves out the runs that ended on a limit which has been raised since.
    pub fn read(folder: &Path, settings_file: &SettingsFile) -> Result<Runs, LabError> {
        let settings = &settings_file.settings;
        let first_limits = settings_file.first_limits.unwrap_or(settings.limits());
        let is_whole_search = settings.mode == Mode::Optimise;
        let current = |file, limits| -> Result<_, LabError> {
            let mut records: Vec<Record> = journal::read(&folder.join(file))?;
            records.retain_mut(|record| {
                let own = *record.limits.get_or_insert(first_limits);
                !record.measured.may_change(&own, &limits, is_whole_search)
            });
            Ok(records)
        };
        Ok(Runs {
            of_contestants: current(RESULTS, settings.limits())?,
            settled: current(SETTLED, settings.settling_limits())?,
            doubles: Vec::new(),
        })
    }
}

/// A folder that this process alone is writing.
pub struct Folder {
    pub path: PathBuf,
    /// What it was made with; `None` if it is new.
    pub stored: Option<SettingsFile>,
    /// The lock lasts while this is open.
    _results: File,
}

impl Folder {
    /// `None` if `path` holds no comparison. Nothing is made then.
    pub fn existing(path: &Path) -> Result<Option<Folder>, LabError> {
        let exists = path.join(SETTINGS).exists();
        exists.then(|| Folder::open(path)).transpose()
    }

    /// For a `path` in which [`Folder::existing`] found nothing.
    pub fn create(path: &Path) -> Result<Folder, LabError> {
        match Folder::open(path)? {
            Folder {
                stored: Some(_), ..
            } => Err(in_use(path)),
            new => Ok(new),
        }
    }

    fn open(path: &Path) -> Result<Folder, LabError> {
        destination::prepare_folder(path)?;
        let results = journal::open(&path.join(RESULTS))?;
        // Some network file systems have no locks; there, the user has to keep runs apart.
        if let Err(TryLockError::WouldBlock) = results.try_lock() {
            return Err(in_use(path));
        }
        let has_settings = path.join(SETTINGS).exists();
        if !has_settings && results.metadata().is_ok_and(|it| it.len() > 0) {
            let cause =
                format!("the folder has results, but no {SETTINGS} that says how they were made");
            return Err(LabError::unusable(path, cause));
        }
        let folder = Folder {
            path: path.into(),
            stored: has_settings.then(|| SettingsFile::read(path)).transpose()?,
            _results: results,
        };
        let _ = fs::remove_dir_all(folder.scratch());
        destination::prepare_folder(&folder.scratch())?;
        Ok(folder)
    }

    /// For temporary files. Inside the folder, those that a kill leaves are found again and removed.
    pub fn scratch(&self) -> PathBuf {
        self.path.join(SCRATCH)
    }

    pub fn kept(&self) -> PathBuf {
        self.path.join(KEPT)
    }
}

fn in_use(path: &Path) -> LabError {
    let cause = "another comparison is writing this folder; give each shard its own --out";
    LabError::unusable(path, cause)
}

impl Drop for Folder {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(self.scratch());
    }
}
