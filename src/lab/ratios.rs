//! Ratios of sizes over some circuits: their geometric mean, and the worst.

use std::fmt;

/// Each with the name of its circuit.
#[derive(Default)]
pub struct Ratios(Vec<(f64, String)>);

impl Ratios {
    /// Returns the ratio. A size of 0 counts as 1, as it would make the mean 0 or infinite.
    pub fn add(&mut self, name: &str, size: usize, reference: usize) -> f64 {
        let ratio = size.max(1) as f64 / reference.max(1) as f64;
        self.0.push((ratio, name.into()));
        ratio
    }

    pub fn count(&self, holds: impl Fn(f64) -> bool) -> usize {
        self.0.iter().filter(|(ratio, _)| holds(*ratio)).count()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl fmt::Display for Ratios {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Some((worst, name)) = self.0.iter().max_by(|x, y| x.0.total_cmp(&y.0)) else {
            return write!(out, "none");
        };
        let logarithms: f64 = self.0.iter().map(|(ratio, _)| ratio.ln()).sum();
        let mean = (logarithms / self.0.len() as f64).exp();
        write!(out, "geometric mean {mean:.2}, worst {worst:.2} ({name})")
    }
}
