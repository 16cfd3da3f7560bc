//! Time limits, and the interrupt that ends all of them at once.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

/// Set by the command's signal handlers; the library alone never sets it.
pub static INTERRUPT: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

pub fn interrupted() -> bool {
    INTERRUPT.load(Ordering::Relaxed)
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
        interrupted() || self.0.is_some_and(|end| Instant::now() >= end)
    }

    pub fn check(self) -> Result<(), Expired> {
        if self.expired() { Err(Expired) } else { Ok(()) }
    }
}
