//! A solver that is installed, with its preprocessor if it has one.

use std::path::{Path, PathBuf};
use std::sync::Mutex;

use super::config::ConfigError;
use super::entry::{Entry, INPUT, Invocation};
use super::installed::Installed;
use super::transcript::{Transcript, command_lines};
use crate::system::process::Consumption;

#[derive(Debug)]
pub struct Program {
    pub entry: Entry,
    pub solver: Installed,
    pub preprocessor: Option<Installed>,
    /// Where the instances that it fails on are kept, if anywhere.
    pub keep_failed: Option<PathBuf>,
    /// In mebibytes of address space.
    pub memory_limit: Option<u64>,
    used: Mutex<Consumption>,
    last_answer: Mutex<Option<Transcript>>,
}

impl Program {
    pub fn find(entry: &Entry) -> Result<Program, ConfigError> {
        let find = |invocation: &Invocation| {
            Installed::find(invocation).ok_or_else(|| ConfigError::NotInstalled {
                name: entry.name().into(),
                executable: invocation.executable.clone(),
                hint: invocation.install.clone(),
            })
        };
        Ok(Program {
            entry: entry.clone(),
            solver: find(&entry.solver)?,
            preprocessor: entry.preprocessor.as_ref().map(find).transpose()?,
            keep_failed: None,
            memory_limit: None,
            used: Mutex::default(),
            last_answer: Mutex::default(),
        })
    }

    pub fn name(&self) -> &str {
        self.entry.name()
    }

    /// The solver, and then its preprocessor.
    pub fn executables(&self) -> impl Iterator<Item = &Installed> {
        [&self.solver].into_iter().chain(&self.preprocessor)
    }

    /// What all calls so far have used, whatever became of them.
    pub fn used(&self) -> Consumption {
        *self.used.lock().expect("no holder panics")
    }

    /// That of the last call that gave a verdict.
    pub fn last_answer(&self) -> Option<Transcript> {
        self.last_answer.lock().expect("no holder panics").clone()
    }

    /// The transcript of a call whose output nobody has noted.
    pub fn unrecorded_call(&self) -> Transcript {
        let preprocessed =
            Path::new("./preprocessed").with_extension(self.entry.format.extension());
        let preprocessor = self.preprocessor.as_ref();
        let command = command_lines(&self.solver, preprocessor, INPUT.as_ref(), &preprocessed);
        Transcript::new(command, b"[not recorded]\n", b"")
    }

    pub(super) fn note_answer(&self, transcript: Transcript) {
        *self.last_answer.lock().expect("no holder panics") = Some(transcript);
    }

    pub(super) fn charge(&self, more: Consumption) {
        let mut used = self.used.lock().expect("no holder panics");
        *used = used.then(more);
    }
}
