//! Keeping the output file at the best circuit so far, without holding up the search.

use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

/// The least time between two saves.
const INTERVAL: Duration = Duration::from_secs(1);
/// The pause after a save is so many times as long as the save, if that is longer.
const PAUSE_FACTOR: u32 = 50;

/// Saves the first of `results`, and then the latest one after each pause, until the sender is gone.
pub fn keep_saved<T>(results: Receiver<T>, save: impl Fn(&T)) {
    let mut due = Instant::now();
    while let Ok(mut latest) = results.recv() {
        loop {
            match results.recv_timeout(due.saturating_duration_since(Instant::now())) {
                Ok(newer) => latest = newer,
                Err(RecvTimeoutError::Timeout) => break,
                Err(RecvTimeoutError::Disconnected) => return,
            }
        }
        let started = Instant::now();
        save(&latest);
        due = Instant::now() + INTERVAL.max(PAUSE_FACTOR * started.elapsed());
    }
}
