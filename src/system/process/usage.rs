//! The processor time and memory that processes have used.

use std::fs;
use std::mem::MaybeUninit;

use super::memory::memory_granted;

#[derive(Clone, Copy, Default)]
pub struct Usage {
    pub cpu_seconds: f64,
    pub peak_kib: u64,
}

impl Usage {
    pub fn own() -> Usage {
        let usage = Usage::of(libc::RUSAGE_SELF);
        // On Linux the peak above starts at the size of the parent; this one starts afresh.
        let peak = status_kib("self", "VmHWM:");
        Usage {
            peak_kib: peak.unwrap_or(usage.peak_kib),
            ..usage
        }
    }

    pub(super) fn own_cpu_seconds() -> f64 {
        Usage::of(libc::RUSAGE_SELF).cpu_seconds
    }

    /// The sum of the times, and the highest peak, of the children that have ended.
    pub fn of_children() -> Usage {
        Usage::of(libc::RUSAGE_CHILDREN)
    }

    fn of(who: libc::c_int) -> Usage {
        let mut usage = MaybeUninit::<libc::rusage>::zeroed();
        // SAFETY: getrusage fills the struct that it is given, and all zeros is a valid one too.
        let usage = unsafe {
            libc::getrusage(who, usage.as_mut_ptr());
            usage.assume_init()
        };
        let seconds = |time: libc::timeval| time.tv_sec as f64 + time.tv_usec as f64 / 1e6;
        let unit = if cfg!(target_os = "macos") { 1024 } else { 1 };
        Usage {
            cpu_seconds: seconds(usage.ru_utime) + seconds(usage.ru_stime),
            peak_kib: usage.ru_maxrss as u64 / unit,
        }
    }
}

/// What a program used, with all that it started.
#[derive(Clone, Copy, Debug, Default)]
pub struct Consumption {
    pub wall_seconds: f64,
    pub cpu_seconds: f64,
    /// The resident peak of its largest process.
    pub peak_kib: u64,
    /// The largest address space that was seen; it is watched only under a memory limit.
    pub address_space_kib: u64,
}

impl Consumption {
    /// Of this program and then `next`.
    pub fn then(self, next: Consumption) -> Consumption {
        Consumption {
            wall_seconds: self.wall_seconds + next.wall_seconds,
            cpu_seconds: self.cpu_seconds + next.cpu_seconds,
            peak_kib: self.peak_kib.max(next.peak_kib),
            address_space_kib: self.address_space_kib.max(next.address_space_kib),
        }
    }

    /// Whether a program that then failed is taken to have run out of memory: that of `limit`, in
    /// mebibytes, or else the machine's, or that of `ulimit -v` if it is less.
    ///
    /// A process gets no signal at its limit, and the request that fails is never counted. An array
    /// that doubles needs three times its size, and took one and a half times that to get there.
    /// So it can fail with a third of the limit resident, and with half of it mapped.
    pub fn exhausts(self, limit: Option<u64>) -> bool {
        let wanted = limit.or_else(|| Some(machine_memory_kib()? / 1024));
        let limit_kib = wanted.map(|mebibytes| memory_granted(mebibytes) * 1024);
        limit_kib
            .is_some_and(|limit| self.peak_kib >= limit / 3 || self.address_space_kib >= limit / 2)
    }
}

pub fn machine_memory_kib() -> Option<u64> {
    // SAFETY: sysconf takes no pointers.
    let [pages, page_bytes] =
        [libc::_SC_PHYS_PAGES, libc::_SC_PAGESIZE].map(|name| unsafe { libc::sysconf(name) });
    Some(u64::try_from(pages).ok()? * u64::try_from(page_bytes).ok()? / 1024)
}

fn status_kib(process: &str, key: &str) -> Option<u64> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let value = status.lines().find_map(|line| line.strip_prefix(key))?;
    value.split_whitespace().next()?.parse().ok()
}

/// The ids of the living descendants of `process`, each after its parent. Only Linux lists them.
fn descendants(process: &str) -> Vec<String> {
    let (mut family, mut visited) = (vec![process.to_string()], 0);
    while let Some(parent) = family.get(visited) {
        let threads = fs::read_dir(format!("/proc/{parent}/task")).into_iter();
        for thread in threads.flatten().flatten() {
            let list = fs::read_to_string(thread.path().join("children")).unwrap_or_default();
            family.extend(list.split_whitespace().map(String::from));
        }
        visited += 1;
    }
    family.split_off(1)
}

/// The largest peak address space, in KiB, among the living descendants of `process`.
pub(super) fn address_space_under(process: u32) -> u64 {
    let family = descendants(&process.to_string());
    let peaks = family.iter().filter_map(|it| status_kib(it, "VmPeak:"));
    peaks.max().unwrap_or(0)
}

/// The processor time of all that this process has started, whether or not it has ended.
///
/// The time of a process that ends passes to its parent. Parents are read first, so it may be
/// missed once, but is never counted twice.
pub(super) fn cpu_seconds_of_descendants() -> f64 {
    /// After the name in `stat`, these are utime, stime, cutime and cstime.
    const TIMES: std::ops::Range<usize> = 11..15;
    let ticks_of = |process: String| {
        let stat = fs::read_to_string(format!("/proc/{process}/stat")).ok()?;
        let fields = Vec::from_iter(stat.rsplit_once(')')?.1.split_whitespace());
        let ticks = fields.get(TIMES)?.iter().map(|it| it.parse::<f64>().ok());
        ticks.sum::<Option<f64>>()
    };
    let ended = Usage::of_children().cpu_seconds;
    let ticks: f64 = descendants("self").into_iter().filter_map(ticks_of).sum();
    // SAFETY: sysconf takes no pointers.
    ended + ticks / unsafe { libc::sysconf(libc::_SC_CLK_TCK) } as f64
}
