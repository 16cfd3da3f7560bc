//! Running a program that may hang, flood its output or leave children behind.

mod cpu_limit;
mod drain;
mod guard;
mod memory;
mod usage;

use std::io;
use std::net::Shutdown;
use std::os::fd::AsRawFd;
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use wait_timeout::ChildExt;

pub use self::cpu_limit::CpuMeter;
use self::drain::Drain;
pub use self::drain::OUTPUT_LIMIT;
pub use self::memory::{limit_memory, memory_granted};
pub use self::usage::{Consumption, Usage, machine_memory_kib};
use super::budget::Budget;

/// How often a wait looks for an interrupt or a flood.
const POLL: Duration = Duration::from_millis(20);
/// How long a guard may take to end its program; freeing many gibibytes takes a while.
const GUARD_GRACE: Duration = Duration::from_secs(5);

pub enum Ending {
    Exited(ExitStatus),
    OutOfTime,
    Flooded,
}

pub struct Finished {
    pub ending: Ending,
    pub stdout: Vec<u8>,
    pub stderr: Vec<u8>,
    pub used: Consumption,
}

pub fn is_ignored(signal: libc::c_int) -> bool {
    // SAFETY: with no new action, sigaction only fills `current`, for which all zeros is valid.
    unsafe {
        let mut current: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut current) == 0
            && current.sa_sigaction == libc::SIG_IGN
    }
}

/// Undoes what the process that started this one may have done to SIGCHLD.
///
/// If it is ignored, children leave no status, and `wait-timeout` calls `SIG_IGN` as a handler.
/// If it is blocked, every wait lasts a whole [`POLL`].
fn hear_from_children() {
    static RESET: std::sync::Once = std::sync::Once::new();
    RESET.call_once(|| {
        if is_ignored(libc::SIGCHLD) {
            // SAFETY: the default action runs no code of ours.
            unsafe { libc::signal(libc::SIGCHLD, libc::SIG_DFL) };
        }
    });
    guard::unblock(libc::SIGCHLD);
}

/// Runs `command` under a [guard], so that nothing it starts outlives the call.
///
/// When the budget ends it gets SIGKILL: a solver has nothing to save, and what some print on
/// SIGTERM is no answer. `memory_limit` is in mebibytes of address space, for each of its
/// processes.
pub fn run(
    command: &mut Command,
    memory_limit: Option<u64>,
    budget: Budget,
) -> io::Result<Finished> {
    hear_from_children();
    command
        .stdin(Stdio::null())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut guarded = Guarded::spawn(command, memory_limit)?;
    let guard = &mut guarded.guard;
    let flooded = Arc::new(AtomicBool::new(false));
    let stdout = Drain::start(guard.stdout.take().expect("stdout is piped"), &flooded)?;
    let stderr = Drain::start(guard.stderr.take().expect("stderr is piped"), &flooded)?;
    let mut address_space_kib = 0;
    let in_time = loop {
        let pause = budget.time_left().map_or(POLL, |left| left.min(POLL));
        if guard.wait_timeout(pause)?.is_some() {
            break true;
        }
        if budget.is_exhausted() || flooded.load(Ordering::Relaxed) {
            break false;
        }
        if memory_limit.is_some() {
            address_space_kib = address_space_kib.max(usage::address_space_under(guard.id()));
        }
    };
    guarded.dismiss();
    let (status, used) = guard::read_account(&guarded.line)?;
    let (stdout, stderr) = (stdout.finish(), stderr.finish());
    let ending = if flooded.load(Ordering::Relaxed) {
        Ending::Flooded
    } else if in_time {
        Ending::Exited(status)
    } else {
        Ending::OutOfTime
    };
    Ok(Finished {
        ending,
        stdout,
        stderr,
        used: Consumption {
            address_space_kib,
            ..used
        },
    })
}

/// A running program, which ends when this is dropped.
struct Guarded {
    guard: Child,
    line: UnixStream,
}

impl Guarded {
    fn spawn(command: &mut Command, memory_limit: Option<u64>) -> io::Result<Guarded> {
        let (line, far_end) = UnixStream::pair()?;
        let descriptor = far_end.as_raw_fd();
        // SAFETY: this runs between fork and exec, and both functions only make system calls.
        unsafe {
            command.pre_exec(move || {
                guard::fork_program(descriptor)?;
                memory_limit.map_or(Ok(()), limit_memory)
            })
        };
        // In a group of its own, the guard survives a SIGKILL for this process's whole group.
        let guard = command.process_group(0).spawn()?;
        Ok(Guarded { guard, line })
    }

    fn dismiss(&mut self) {
        // Each of these fails only if the guard is gone already.
        let _ = self.line.shutdown(Shutdown::Write);
        let _ = self.guard.wait_timeout(GUARD_GRACE);
        let _ = self.guard.kill();
        let _ = self.guard.wait();
    }
}

impl Drop for Guarded {
    fn drop(&mut self) {
        self.dismiss();
    }
}
