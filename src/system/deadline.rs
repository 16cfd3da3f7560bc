//! Time limits, and the interrupt and the cancellation that end them early.

use std::cell::RefCell;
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
pub struct Deadline(Option<Instant>);

impl Deadline {
    pub const NEVER: Deadline = Deadline(None);

    pub fn after(limit: Duration) -> Deadline {
        Deadline(Instant::now().checked_add(limit))
    }

    /// This deadline or `limit` from now, whichever comes first.
    pub fn capped(self, limit: Duration) -> Deadline {
        Deadline(self.0.into_iter().chain(Deadline::after(limit).0).min())
    }

    /// The moment at which `fraction` of the remaining time is spent.
    pub fn share(self, fraction: f64) -> Deadline {
        self.remaining()
            .map_or(self, |left| self.capped(left.mul_f64(fraction)))
    }

    pub fn remaining(self) -> Option<Duration> {
        self.0
            .map(|end| end.saturating_duration_since(Instant::now()))
    }

    pub fn expired(self) -> bool {
        interrupted() || cancelled() || self.0.is_some_and(|end| Instant::now() >= end)
    }

    pub fn check(self) -> Result<(), Expired> {
        if self.expired() { Err(Expired) } else { Ok(()) }
    }
}
