//! Limits on time and on work, and the interrupt and the cancellation that end them early.

use std::cell::{Cell, RefCell};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

/// Set by the command's signal handlers; the library alone never sets it.
pub static INTERRUPT: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

pub fn interrupted() -> bool {
    INTERRUPT.load(Ordering::Relaxed)
}

thread_local! {
    /// Each run has threads of its own, so this reaches all its deadlines and those of no other.
    static CANCELLED: RefCell<Option<Box<dyn Fn() -> bool>>> = const { RefCell::new(None) };
    static SPENT: Cell<Work> = const { Cell::new(0) };
}

/// Counted steps, each weighted to be about a nanosecond. Unlike time, it is the same in each run.
pub type Work = u64;

pub fn spend(work: usize) {
    SPENT.set(SPENT.get() + work as Work);
}

/// All the work that this thread has done.
pub fn spent() -> Work {
    SPENT.get()
}

/// Has every deadline expire on this thread when `condition` holds. It must then go on holding.
pub fn cancel_when(condition: impl Fn() -> bool + 'static) {
    CANCELLED.set(Some(Box::new(condition)));
}

pub fn cancelled() -> bool {
    CANCELLED.with_borrow(|condition| condition.as_ref().is_some_and(|holds| holds()))
}

/// The work was cut short, so nothing follows from it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Expired;

#[derive(Clone, Copy, Debug)]
pub struct Deadline {
    end: Option<Instant>,
    /// The value of [`spent`] at which it expires, on the thread that set it.
    last_work: Work,
}

impl Deadline {
    pub const NEVER: Deadline = Deadline {
        end: None,
        last_work: Work::MAX,
    };

    pub fn after(limit: Duration) -> Deadline {
        Deadline::NEVER.capped(limit)
    }

    /// This deadline or `limit` from now, whichever comes first.
    pub fn capped(self, limit: Duration) -> Deadline {
        let ends = self
            .end
            .into_iter()
            .chain(Instant::now().checked_add(limit));
        Deadline {
            end: ends.min(),
            ..self
        }
    }

    /// This deadline, or sooner if this thread does `work` more.
    pub fn allowing(self, work: Work) -> Deadline {
        Deadline {
            last_work: self.last_work.min(spent().saturating_add(work)),
            ..self
        }
    }

    pub fn or_sooner(self, other: Deadline) -> Deadline {
        Deadline {
            end: self.end.into_iter().chain(other.end).min(),
            last_work: self.last_work.min(other.last_work),
        }
    }

    /// This deadline in time, with no limit on work.
    pub fn by_the_clock(self) -> Deadline {
        Deadline {
            last_work: Work::MAX,
            ..self
        }
    }

    /// The moment at which `fraction` of the remaining time or work is spent.
    pub fn share(self, fraction: f64) -> Deadline {
        let timed = self
            .remaining()
            .map_or(self, |left| self.capped(left.mul_f64(fraction)));
        match self.last_work {
            Work::MAX => timed,
            last => timed.allowing((last.saturating_sub(spent()) as f64 * fraction) as Work),
        }
    }

    pub fn remaining(self) -> Option<Duration> {
        self.end
            .map(|end| end.saturating_duration_since(Instant::now()))
    }

    pub fn expired(self) -> bool {
        interrupted()
            || cancelled()
            || spent() >= self.last_work
            || self.end.is_some_and(|end| Instant::now() >= end)
    }

    pub fn check(self) -> Result<(), Expired> {
        if self.expired() { Err(Expired) } else { Ok(()) }
    }
}
