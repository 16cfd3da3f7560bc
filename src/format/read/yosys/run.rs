//! Runs Yosys in the user's directory on files in a temporary one.
//!
//! Scripts hold only paths of that folder, so nothing that a user named is ever script text.

use std::cell::OnceCell;
use std::os::unix::process::ExitStatusExt;
use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;
use std::{fmt, fs, io};

use tempfile::TempDir;

use crate::format::read::error::Cause;
use crate::format::read::limits::Limit;
use crate::system::budget::Budget;
use crate::system::process::{self, Ending};

pub(super) struct Yosys {
    program: PathBuf,
    folder: TempDir,
    /// For all runs together.
    limit: Duration,
    budget: Budget,
    version: OnceCell<Version>,
}

/// The lines in which Yosys warned, and the one with which it gave up.
pub(super) struct Said {
    pub warnings: Vec<String>,
    pub error: Option<String>,
}

/// `None` if Yosys did not tell.
#[derive(Clone, Copy, Debug)]
pub(super) struct Version(Option<(u32, u32)>);

impl Version {
    pub fn is_before(self, other: (u32, u32)) -> bool {
        self.0.is_some_and(|own| own < other)
    }
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Some((major, minor)) => write!(f, "Yosys {major}.{minor}"),
            None => f.write_str("Yosys of unknown version"),
        }
    }
}

impl Yosys {
    pub fn find(limit: Duration) -> Result<Yosys, Cause> {
        let program = which::which("yosys").map_err(|_| Cause::NoYosys)?;
        let is_plain = |folder: &TempDir| {
            let mut path = folder.path().as_os_str().as_encoded_bytes().iter();
            path.all(|byte| byte.is_ascii_alphanumeric() || b"/._-".contains(byte))
        };
        let folder = tempfile::tempdir().and_then(|folder| match is_plain(&folder) {
            true => Ok(folder),
            false => tempfile::tempdir_in("/tmp"),
        });
        Ok(Yosys {
            program,
            folder: folder.map_err(Cause::YosysIo)?,
            limit,
            budget: Budget::of_time(limit),
            version: OnceCell::new(),
        })
    }

    /// The path of a file in the temporary folder.
    pub fn path(&self, name: &str) -> String {
        format!("{}/{name}", self.folder.path().display())
    }

    /// Saves a file in the temporary folder, and returns its path.
    pub fn put(&self, name: &str, text: &str) -> Result<String, Cause> {
        let path = self.path(name);
        fs::write(&path, text).map_err(Cause::YosysIo)?;
        Ok(path)
    }

    pub fn version(&self) -> Version {
        *self.version.get_or_init(|| self.ask_version())
    }

    fn ask_version(&self) -> Version {
        // The time for reading may be just over, and an old version must not pass for an unknown one.
        let budget = Budget::of_time(Duration::from_secs(10));
        let finished = process::run(Command::new(&self.program).arg("-V"), None, budget);
        let text = finished.map(|it| it.stdout).unwrap_or_default();
        let number = |text: &str| {
            let mut numbers = text.strip_prefix("Yosys ")?.split(['.', '+', ' ', '-']);
            Some((
                numbers.next()?.parse().ok()?,
                numbers.next()?.trim().parse().ok()?,
            ))
        };
        Version(number(&String::from_utf8_lossy(&text)))
    }

    pub fn run(&self, script: &str) -> Result<Said, Cause> {
        let script = self.put("bidec-pipe.ys", script)?;
        let mut command = Command::new(&self.program);
        // With a home, Yosys rewrites the user's command history.
        command.args(["-q", "-s", &script]).env_remove("HOME");
        let mebibytes = Limit::YosysMemory.maximum() as u64;
        let finished = process::run(&mut command, Some(mebibytes), self.budget);
        let finished = finished.map_err(Cause::YosysIo)?;
        let status = match finished.ending {
            Ending::Exited(status) => status,
            Ending::OutOfTime => return Err(Cause::YosysTimeout(self.limit.as_secs_f64())),
            Ending::Flooded => return Err(Cause::YosysIo(io::Error::other("it printed too much"))),
        };

        let text = [finished.stderr, finished.stdout].concat();
        let text = String::from_utf8_lossy(&text);
        if !status.success() && (text.contains("bad_alloc") || text.contains("length_error")) {
            return Err(Cause::TooLarge(Limit::YosysMemory));
        }
        let error = (!status.success()).then(|| {
            let stated = text.lines().find(|line| line.contains("ERROR: "));
            let ending = match status.signal() {
                Some(signal) => format!("it was ended by signal {signal}"),
                None => format!("it ended with {status}"),
            };
            let last = text.lines().rfind(|line| !line.trim().is_empty());
            let unexplained = last.map_or(ending.clone(), |last| format!("{ending}: {last}"));
            stated.map_or(unexplained, String::from)
        });
        let warnings = text.lines().filter(|line| line.contains("Warning: "));
        Ok(Said {
            warnings: warnings.map(String::from).collect(),
            error,
        })
    }
}
