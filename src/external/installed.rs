//! An executable that was found: which build it is, and the arguments that it takes.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::entry::{INPUT, Invocation, OUTPUT};
use crate::system::budget::{Budget, Exhausted};
use crate::system::checksum::sha256;
use crate::system::destination::temporary_folder;
use crate::system::process::{self, Ending};

/// The wait for a version on which arguments depend, and for one that is only reported.
const NEEDED_VERSION_WAIT: Duration = Duration::from_secs(5);
const REPORTED_VERSION_WAIT: Duration = Duration::from_secs(1);
const VERSION_CHARACTERS: usize = 120;

/// A program, as reports and comparisons record it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Identity {
    pub name: String,
    pub version: Option<String>,
    /// Of the executable.
    pub sha256: Option<String>,
    /// With their placeholders unfilled.
    pub arguments: Vec<String>,
}

impl Identity {
    /// A version that is missing proves nothing: the program may have been slow to print it.
    pub fn may_be(&self, other: &Identity) -> bool {
        let versions = self.version.as_ref().zip(other.version.as_ref());
        (&self.sha256, &self.arguments) == (&other.sha256, &other.arguments)
            && versions.is_none_or(|(own, other)| own == other)
    }

    /// Built-in code, which has the version of bidec-pipe.
    pub fn built_in(name: &str) -> Identity {
        Identity {
            name: name.into(),
            version: Some(crate::system::VERSION.into()),
            sha256: None,
            arguments: Vec::new(),
        }
    }
}

#[derive(Debug)]
pub struct Installed {
    pub invocation: Invocation,
    pub path: PathBuf,
    version: OnceLock<Option<String>>,
    ran: AtomicBool,
}

impl Installed {
    pub fn find(invocation: &Invocation) -> Option<Installed> {
        Some(Installed {
            path: which::which(&invocation.executable).ok()?,
            invocation: invocation.clone(),
            version: OnceLock::new(),
            ran: AtomicBool::new(false),
        })
    }

    pub fn has_run(&self) -> bool {
        self.ran.load(Ordering::Relaxed)
    }

    /// Spares asking for a version that another process has found out.
    pub fn assume_version(&self, version: Option<String>) {
        self.version.get_or_init(|| version);
    }

    /// Asks the program once. One that fails or hangs has no version.
    fn learn_version(&self, budget: Budget) -> Result<(), Exhausted> {
        if self.version.get().is_none() && !self.invocation.version_arguments.is_empty() {
            budget.check()?;
            let version = self.printed_version(budget.at_most_time(if self.version_matters() {
                NEEDED_VERSION_WAIT
            } else {
                REPORTED_VERSION_WAIT
            }));
            if version.is_none() {
                budget.check()?;
            }
            self.assume_version(version);
        }
        Ok(())
    }

    fn version_matters(&self) -> bool {
        !self.invocation.arguments_by_version.is_empty()
    }

    fn printed_version(&self, budget: Budget) -> Option<String> {
        let folder = temporary_folder().ok()?;
        let mut command = Command::new(&self.path);
        command
            .args(&self.invocation.version_arguments)
            .env("TMPDIR", folder.path());
        let finished = process::run(&mut command, None, budget).ok()?;
        if !matches!(finished.ending, Ending::Exited(status) if status.success()) {
            return None;
        }
        let printed = [finished.stdout, finished.stderr].join(&b'\n');
        let printed = String::from_utf8_lossy(&printed);
        let line = printed
            .lines()
            .map(str::trim)
            .find(|line| !line.is_empty())?;
        Some(line.chars().take(VERSION_CHARACTERS).collect())
    }

    fn version(&self) -> Option<&str> {
        self.version.get()?.as_deref()
    }

    fn arguments(&self) -> impl Iterator<Item = &String> {
        let applies = |key: &str| self.version().is_some_and(|version| version.contains(key));
        let by_version = self.invocation.arguments_by_version.iter();
        by_version
            .filter(move |(key, _)| applies(key))
            .flat_map(|(_, arguments)| arguments)
            .chain(&self.invocation.arguments)
    }

    /// Its arguments, with every placeholder filled.
    pub fn filled_arguments(&self, input: &Path, output: &Path) -> Vec<OsString> {
        let fill = |argument: &String| {
            let fill_output = |piece: &str| {
                let pieces: Vec<OsString> = piece.split(OUTPUT).map(OsString::from).collect();
                pieces.join(output.as_os_str())
            };
            let pieces: Vec<OsString> = argument.split(INPUT).map(fill_output).collect();
            pieces.join(input.as_os_str())
        };
        self.arguments().map(fill).collect()
    }

    /// The command for one call, which from here on counts as made.
    pub fn command(
        &self,
        input: &Path,
        output: &Path,
        budget: Budget,
    ) -> Result<Command, Exhausted> {
        self.ran.store(true, Ordering::Relaxed);
        if self.version_matters() {
            self.learn_version(budget)?;
        }
        let mut command = Command::new(&self.path);
        command.args(self.filled_arguments(input, output));
        Ok(command)
    }

    pub fn identity(&self, budget: Budget) -> Identity {
        // Out of time, the checksum has to do.
        let _ = self.learn_version(budget);
        Identity {
            name: self.invocation.name.clone(),
            version: self.version().map(Into::into),
            sha256: fs::read(&self.path).ok().map(|bytes| sha256(&bytes)),
            arguments: self.arguments().cloned().collect(),
        }
    }
}
