//! Measured work in a process of its own, so that its time, memory and crashes are its own.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::LabError;
use crate::system::budget::{Budget, interrupted};
use crate::system::destination::{self, WriteError, write_json};
use crate::system::process::{self, Consumption, Ending};

/// The hidden command that a worker is started with.
pub const COMMAND: &str = "internal-worker";
const JOB_FILE: &str = "job.json";
const REPLY_FILE: &str = "reply.json";

/// Work that can be sent to a worker.
pub trait Job: Serialize + DeserializeOwned {
    /// The word after [`COMMAND`], by which the worker knows what to expect.
    const KIND: &str;
    type Reply: Serialize + DeserializeOwned;

    fn perform(&self) -> Result<Self::Reply, LabError>;
}

/// Why a worker left no reply.
pub enum Silence {
    OutOfTime,
    /// With what it printed, and what it used.
    Died(String, Consumption),
}

/// Has a worker do `job`, with its temporary files under `scratch`.
pub fn delegate<J: Job>(
    job: &J,
    scratch: &Path,
    budget: Budget,
) -> Result<Result<J::Reply, Silence>, LabError> {
    let folder = tempfile::Builder::new()
        .prefix("bidec-pipe-")
        .tempdir_in(scratch)
        .map_err(WriteError::at(scratch))?;
    destination::write(&folder.path().join(JOB_FILE), |out| write_json(job, out))?;
    let run = || {
        process::run(
            Command::new(own_executable()?)
                .args([COMMAND, J::KIND])
                .arg(folder.path())
                .env("TMPDIR", folder.path()),
            None,
            budget,
        )
    };
    let finished = run().map_err(|error| {
        LabError::unusable(scratch, format!("a worker could not be started: {error}"))
    })?;
    let reply = fs::read(folder.path().join(REPLY_FILE))
        .ok()
        .and_then(|bytes| serde_json::from_slice(&bytes).ok());
    let last_words = String::from_utf8_lossy(&finished.stderr)
        .lines()
        .next()
        .unwrap_or_default()
        .trim_start_matches("error: ")
        .to_string();
    Ok(match (finished.ending, reply) {
        _ if interrupted() => return Err(LabError::Interrupted),
        (Ending::Exited(status), Some(reply)) if status.success() => Ok(reply),
        // A scheduler signals every process of a job, and may reach the worker first.
        (Ending::Exited(status), _) if status.code() == Some(130) => {
            return Err(LabError::Interrupted);
        }
        (Ending::Exited(status), _) if status.code() == Some(1) => {
            return Err(LabError::Worker(last_words));
        }
        (Ending::Exited(status), _) => Err(Silence::Died(
            format!("{status} {last_words}").trim_end().into(),
            finished.used,
        )),
        _ => Err(Silence::OutOfTime),
    })
}

fn own_executable() -> io::Result<PathBuf> {
    // This link survives an upgrade of the binary in the middle of a long comparison.
    let link = Path::new("/proc/self/exe");
    if link.exists() {
        Ok(link.into())
    } else {
        std::env::current_exe()
    }
}

/// Does the job in `folder`, and leaves the reply there.
pub fn serve<J: Job>(folder: &Path) -> Result<(), LabError> {
    let file = folder.join(JOB_FILE);
    let bytes = fs::read(&file).map_err(LabError::unreadable(&file))?;
    let job: J =
        serde_json::from_slice(&bytes).map_err(|error| LabError::malformed(&file, 1, error))?;
    let reply = job.perform()?;
    Budget::UNLIMITED.check()?;
    Ok(destination::write(&folder.join(REPLY_FILE), |out| {
        write_json(&reply, out)
    })?)
}
