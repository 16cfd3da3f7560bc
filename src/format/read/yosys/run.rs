//! Runs Yosys in the user's directory on files in a temporary one.
//!
//! Scripts hold only paths of that folder, so nothing that a user named is ever script text.

use std::fs;
use std::os::unix::process::ExitStatusExt;
use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;

use tempfile::TempDir;

use crate::format::read::error::Cause;
use crate::format::read::limits::Limit;
use crate::system::deadline::Deadline;
use crate::system::process::{self, Ending};

pub(super) struct Yosys {
    program: PathBuf,
    folder: TempDir,
    /// For all runs together.
    limit: Duration,
    deadline: Deadline,
}

/// The lines in which Yosys warned, and the one with which it gave up.
pub(super) struct Said {
    pub warnings: Vec<String>,
    pub error: Option<String>,
}

impl Yosys {
    /// `purpose` completes the sentence that asks to install it.
    pub fn find(purpose: &'static str, limit: Duration) -> Result<Yosys, Cause> {
        let program = which::which("yosys").map_err(|_| Cause::NoYosys(purpose))?;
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
            deadline: Deadline::after(limit),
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

    pub fn run(&self, script: &str) -> Result<Said, Cause> {
        let script = self.put("bidec-pipe.ys", script)?;
        let mut command = Command::new(&self.program);
        // With a home, Yosys rewrites the user's command history.
        command.args(["-q", "-s", &script]).env_remove("HOME");
        let mebibytes = Limit::YosysMemory.maximum() as u64;
        let finished = process::run(&mut command, Some(mebibytes), self.deadline);
        let finished = finished.map_err(Cause::YosysIo)?;
        let status = match finished.ending {
            Ending::Exited(status) => status,
            Ending::OutOfTime => return Err(Cause::YosysTimeout(self.limit.as_secs_f64())),
            Ending::Flooded => return Err(Cause::Yosys("it printed too much".into())),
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
