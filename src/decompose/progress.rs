//! What a caller sees of a run, and can do to it, while it lasts.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::system::budget::cancel_when;

/// How far a run has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The outputs that are finished or given up.
    pub done: usize,
    /// The outputs that were selected.
    pub total: usize,
}

/// A step of a run, from any thread. `output` stands for all outputs that have its logic.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub enum Event {
    /// Each is announced before the first turn. One of greater `weight` is likely to take longer.
    Waiting {
        output: usize,
        weight: usize,
    },
    TurnBegan {
        output: usize,
    },
    /// With the results that are `proved` for those outputs, in this turn or before.
    TurnEnded {
        output: usize,
        proved: usize,
    },
    /// So many `outputs` are finished or given up.
    Done {
        output: usize,
        outputs: usize,
    },
}

/// Ends the runs that were given it or a clone of it, from any thread.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// Each of those runs stops as at a time-out. It cannot be undone.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Has it end every budget on the threads of this run.
    pub(crate) fn watch_on_all_threads(&self) {
        rayon::broadcast(|_| {
            let flag = self.0.clone();
            cancel_when(move || flag.load(Ordering::Relaxed))
        });
    }
}
