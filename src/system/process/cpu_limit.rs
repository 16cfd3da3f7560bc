//! The limit on the processor time of a whole tree of processes, which `RLIMIT_CPU` cannot set.

use std::cell::Cell;
use std::time::{Duration, Instant};

use super::usage::{Usage, cpu_seconds_of_descendants};

/// Reading the times costs a little of them, so it is done no more often than this.
const INTERVAL: Duration = Duration::from_millis(10);

/// The processor time that is spent from its start on.
pub struct CpuMeter {
    counts_this_process: bool,
    seconds_at_start: f64,
    next_reading: Cell<Instant>,
    seconds: Cell<f64>,
}

impl CpuMeter {
    /// It always counts the processes that this one starts.
    pub fn start(counts_this_process: bool) -> CpuMeter {
        CpuMeter {
            counts_this_process,
            seconds_at_start: total(counts_this_process),
            next_reading: Cell::new(Instant::now()),
            seconds: Cell::new(0.0),
        }
    }

    /// Cheap enough to ask at every check of a budget. Once true, it stays so.
    pub fn has_reached(&self, limit: f64) -> bool {
        let now = Instant::now();
        if self.seconds.get() < limit && now >= self.next_reading.get() {
            (self.seconds).set(total(self.counts_this_process) - self.seconds_at_start);
            self.next_reading.set(now + INTERVAL);
        }
        self.seconds.get() >= limit
    }
}

fn total(counts_this_process: bool) -> f64 {
    let own = counts_this_process.then(Usage::own_cpu_seconds);
    own.unwrap_or(0.0) + cpu_seconds_of_descendants()
}
