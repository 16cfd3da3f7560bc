//! The process that stands between this one and each program that it runs.
//!
//! No handler sees SIGKILL, and a signal to a process group misses the children that left it, as
//! `timeout` and `setsid` do. So the guard is the program's parent, and on Linux it adopts every
//! orphan below it. When the program exits, or the line to this process closes for whatever reason,
//! it kills them all and sends back an account of what they used.
//!
//! The guard is a fork of a process with threads. It must not allocate, lock or return.

use std::io::{self, Read};
use std::os::fd::RawFd;
use std::os::unix::net::UnixStream;
use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;
use std::time::Instant;
use std::{mem, ptr};

use libc::{c_int, pid_t, sigset_t};

use super::usage::{Consumption, Usage};

/// The guard keeps the line as its standard input, and no other descriptor.
const LINE: RawFd = 0;
/// Without a call that closes all descriptors, those below this are closed one by one.
const DESCRIPTOR_CEILING: libc::c_long = 1 << 16;

/// The wait status, wall seconds, processor seconds and peak KiB, each the bytes of an `f64`.
type Account = [[u8; 8]; 4];

/// The program's exit status and consumption, once its guard has ended.
pub fn read_account(mut line: &UnixStream) -> io::Result<(ExitStatus, Consumption)> {
    let mut account = Account::default();
    line.read_exact(account.as_flattened_mut())
        .map_err(|_| io::Error::other("the process that watched it was killed"))?;
    let [status, wall_seconds, cpu_seconds, peak_kib] = account.map(f64::from_ne_bytes);
    let used = Consumption {
        wall_seconds,
        cpu_seconds,
        peak_kib: peak_kib as u64,
        address_space_kib: 0,
    };
    Ok((ExitStatus::from_raw(status as c_int), used))
}

/// The set that `start` makes, `sigemptyset` or `sigfillset`.
fn signals(start: unsafe extern "C" fn(*mut sigset_t) -> c_int) -> sigset_t {
    // SAFETY: all zeros is a valid set, and `start` only writes to it.
    unsafe {
        let mut set = mem::zeroed();
        start(&mut set);
        set
    }
}

pub fn unblock(signal: c_int) {
    let mut set = signals(libc::sigemptyset);
    // SAFETY: the set outlives both calls.
    unsafe {
        libc::sigaddset(&mut set, signal);
        libc::pthread_sigmask(libc::SIG_UNBLOCK, &set, ptr::null_mut());
    }
}

/// Turns this process into a guard, and returns in a child of it, which is to become the program.
///
/// # Safety
///
/// Only for use between fork and exec.
pub unsafe fn fork_program(line: RawFd) -> io::Result<()> {
    // SAFETY: the sets outlive the calls, and the caller's process has this one thread.
    unsafe {
        // The handlers that came with the fork must never run in the guard.
        libc::sigprocmask(
            libc::SIG_SETMASK,
            &signals(libc::sigfillset),
            ptr::null_mut(),
        );
        #[cfg(target_os = "linux")]
        {
            libc::prctl(libc::PR_SET_CHILD_SUBREAPER, 1);
            // Under another name, it survives `pkill -9 bidec-pipe`.
            libc::prctl(libc::PR_SET_NAME, c"solver-guard".as_ptr());
        }
        let started = Instant::now();
        match libc::fork() {
            -1 => Err(io::Error::last_os_error()),
            0 => {
                libc::setpgid(0, 0);
                #[cfg(target_os = "linux")]
                libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
                libc::sigprocmask(
                    libc::SIG_SETMASK,
                    &signals(libc::sigemptyset),
                    ptr::null_mut(),
                );
                Ok(())
            }
            program => {
                keep_only(line);
                guard(program, started)
            }
        }
    }
}

/// An inherited pipe or lock that stayed open here would keep others waiting.
unsafe fn keep_only(line: RawFd) {
    // SAFETY: nothing in the guard uses the descriptors that are closed.
    unsafe {
        libc::dup2(line, LINE);
        #[cfg(target_os = "linux")]
        if libc::syscall(libc::SYS_close_range, LINE + 1, c_int::MAX, 0) == 0 {
            return;
        }
        for descriptor in
            LINE + 1..libc::sysconf(libc::_SC_OPEN_MAX).min(DESCRIPTOR_CEILING) as c_int
        {
            libc::close(descriptor);
        }
    }
}

unsafe fn guard(program: pid_t, started: Instant) -> ! {
    // SAFETY: the signals go to this process's own descendants, and the pointers are to locals.
    unsafe {
        let exited = wait_for(program);
        let wall_seconds = started.elapsed().as_secs_f64();
        libc::killpg(program, libc::SIGKILL);
        let status = exited.unwrap_or_else(|| {
            let mut status = 0;
            libc::kill(program, libc::SIGKILL);
            libc::waitpid(program, &mut status, 0);
            status
        });
        // The children of each that dies are adopted, and found in the next round.
        while kill_children() {
            libc::wait(ptr::null_mut());
        }
        let Usage {
            cpu_seconds,
            peak_kib,
        } = Usage::of_children();
        let account: Account =
            [status.into(), wall_seconds, cpu_seconds, peak_kib as f64].map(f64::to_ne_bytes);
        libc::write(LINE, account.as_ptr().cast(), size_of::<Account>());
        libc::_exit(0)
    }
}

/// The wait status of `program`; `None` if the line closes first.
unsafe fn wait_for(program: pid_t) -> Option<c_int> {
    extern "C" fn wake(_: c_int) {}
    // SAFETY: the handler does nothing, and the pointers are to locals.
    unsafe {
        libc::signal(
            libc::SIGCHLD,
            wake as extern "C" fn(c_int) as libc::sighandler_t,
        );
        let mut all_but_children = signals(libc::sigfillset);
        libc::sigdelset(&mut all_but_children, libc::SIGCHLD);
        loop {
            let mut status = 0;
            match libc::waitpid(-1, &mut status, libc::WNOHANG) {
                ended if ended == program => return Some(status),
                1.. => continue,
                _ => {}
            }
            let mut readable: libc::fd_set = mem::zeroed();
            libc::FD_SET(LINE, &mut readable);
            let (none, forever) = (ptr::null_mut(), ptr::null());
            if libc::pselect(
                LINE + 1,
                &mut readable,
                none,
                none,
                forever,
                &all_but_children,
            ) > 0
            {
                return None;
            }
        }
    }
}

/// Whether there was one to kill. Only Linux has the list.
unsafe fn kill_children() -> bool {
    let mut list = [0u8; 4096];
    // SAFETY: no more is read than the buffer holds.
    let length = unsafe {
        let file = libc::open(c"/proc/thread-self/children".as_ptr(), libc::O_RDONLY);
        let length = libc::read(file, list.as_mut_ptr().cast(), list.len());
        libc::close(file);
        length.max(0) as usize
    };
    // A blank follows each id, so one that the buffer cut short is left for the next round.
    let children = list[..length]
        .split_inclusive(|&byte| byte == b' ')
        .filter_map(|word| str::from_utf8(word.strip_suffix(b" ")?).ok()?.parse().ok())
        .filter(|&child: &pid_t| child > 0);
    // SAFETY: a child keeps its id until it is waited for.
    children
        .filter(|&child| unsafe { libc::kill(child, libc::SIGKILL) } == 0)
        .count()
        > 0
}
