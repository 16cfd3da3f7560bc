//! The limits on a window or a region.

/// The most gates and leaves of some logic.
#[derive(Clone, Copy)]
pub struct Shape {
    pub gates: usize,
    pub leaves: usize,
}
