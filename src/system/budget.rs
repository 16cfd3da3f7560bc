//! The one type that limits work: a budget of time, of counted work, or of both.
//!
//! An interrupt or a cancellation exhausts every budget at once.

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
    /// Each run has threads of its own, so this reaches all its budgets and those of no other.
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

/// Has every budget end on this thread when `condition` holds. It must then go on holding.
pub fn cancel_when(condition: impl Fn() -> bool + 'static) {
    CANCELLED.set(Some(Box::new(condition)));
}

pub fn cancelled() -> bool {
    CANCELLED.with_borrow(|condition| condition.as_ref().is_some_and(|holds| holds()))
}

/// The work was cut short, so nothing follows from it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Exhausted;

/// What may still be spent. A part of it is a budget too, and ends no later than the whole.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    end: Option<Instant>,
    /// The value of [`spent`] at which it expires, on the thread that set it.
    last_work: Work,
}

impl Budget {
    pub const UNLIMITED: Budget = Budget {
        end: None,
        last_work: Work::MAX,
    };

    pub fn of_time(limit: Duration) -> Budget {
        Budget::UNLIMITED.at_most_time(limit)
    }

    /// This budget, with at most `limit` of time from now.
    pub fn at_most_time(self, limit: Duration) -> Budget {
        let ends = self
            .end
            .into_iter()
            .chain(Instant::now().checked_add(limit));
        Budget {
            end: ends.min(),
            ..self
        }
    }

    /// This budget, with at most `work` more on this thread.
    pub fn at_most_work(self, work: Work) -> Budget {
        Budget {
            last_work: self.last_work.min(spent().saturating_add(work)),
            ..self
        }
    }

    /// Allows `work` more than before, to a budget that is no part of another.
    pub fn extend(&mut self, work: Work) {
        self.last_work = self.last_work.saturating_add(work);
    }

    /// This budget's work, with the time of whichever ends later.
    pub fn or_later(self, other: Budget) -> Budget {
        Budget {
            end: self.end.zip(other.end).map(|(own, other)| own.max(other)),
            ..self
        }
    }

    pub fn min(self, other: Budget) -> Budget {
        Budget {
            end: self.end.into_iter().chain(other.end).min(),
            last_work: self.last_work.min(other.last_work),
        }
    }

    /// This budget's time, with no limit on work.
    pub fn without_work_limit(self) -> Budget {
        Budget {
            last_work: Work::MAX,
            ..self
        }
    }

    /// This budget, ending early enough to leave time for `work` that cannot be cut short.
    pub fn leaving_time_for(self, work: Work) -> Budget {
        let reserve = Duration::from_nanos(work);
        let left = self.time_left();
        left.map_or(self, |left| self.at_most_time(left.saturating_sub(reserve)))
    }

    /// This `fraction` of the time and work that are left.
    pub fn share(self, fraction: f64) -> Budget {
        let timed = self
            .time_left()
            .map_or(self, |left| self.at_most_time(left.mul_f64(fraction)));
        match self.last_work {
            Work::MAX => timed,
            last => timed.at_most_work((last.saturating_sub(spent()) as f64 * fraction) as Work),
        }
    }

    pub fn time_left(self) -> Option<Duration> {
        self.end
            .map(|end| end.saturating_duration_since(Instant::now()))
    }

    pub fn is_exhausted(self) -> bool {
        interrupted()
            || cancelled()
            || spent() >= self.last_work
            || self.end.is_some_and(|end| Instant::now() >= end)
    }

    pub fn check(self) -> Result<(), Exhausted> {
        if self.is_exhausted() {
            Err(Exhausted)
        } else {
            Ok(())
        }
    }
}
