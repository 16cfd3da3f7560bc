//! The limit on a process's address space.

use std::io;

fn inherited() -> libc::rlim_t {
    let mut limit = libc::rlimit {
        rlim_cur: libc::RLIM_INFINITY,
        rlim_max: libc::RLIM_INFINITY,
    };
    // SAFETY: the pointer is to a local, which a failed call leaves as it is.
    unsafe { libc::getrlimit(libc::RLIMIT_AS, &mut limit) };
    limit.rlim_cur
}

/// The mebibytes that a process gets if it asks for `wanted`: no more than `ulimit -v` allows.
pub fn memory_granted(wanted: u64) -> u64 {
    wanted.min(inherited() >> 20)
}

/// Limits this process, and those that it starts, to `mebibytes` or to a lower limit in force.
///
/// It only makes system calls, so it may run between fork and exec.
pub fn limit_memory(mebibytes: u64) -> io::Result<()> {
    let bytes = memory_granted(mebibytes) << 20;
    let limit = libc::rlimit {
        rlim_cur: bytes,
        rlim_max: bytes,
    };
    // SAFETY: the pointer is to a value that outlives the call.
    match unsafe { libc::setrlimit(libc::RLIMIT_AS, &limit) } {
        0 => Ok(()),
        _ => Err(io::Error::last_os_error()),
    }
}
