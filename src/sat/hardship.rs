//! Lets tests reach with small functions what only hard ones need.

use std::cell::Cell;

/// The first turns of each SAT call give no answer, so that it is left to these.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hardship {
    Bdds,
    /// Or to tables, where those are allowed.
    Sweeps,
}

thread_local! {
    static IMPOSED: Cell<Option<Hardship>> = const { Cell::new(None) };
}

pub(super) fn is_imposed() -> bool {
    IMPOSED.get().is_some()
}

pub(super) fn forbids_bdds() -> bool {
    IMPOSED.get() == Some(Hardship::Sweeps)
}

impl Hardship {
    pub const ALL: [Hardship; 2] = [Hardship::Bdds, Hardship::Sweeps];

    pub fn during<T>(self, test: impl FnOnce() -> T) -> T {
        let before = IMPOSED.replace(Some(self));
        let result = test();
        IMPOSED.set(before);
        result
    }
}
