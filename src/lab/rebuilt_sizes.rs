//! The circuits of a benchmark, rebuilt from their halves, against the originals.

use serde::{Deserialize, Serialize};

use crate::circuit::function::Size;
use crate::report::Report;

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Sizes {
    pub original: Size,
    pub rebuilt: Size,
}

#[derive(Default)]
pub struct Growth {
    partitions: usize,
    with_halves: usize,
    /// By the name of each circuit.
    circuits: Vec<(String, Sizes)>,
}

impl Growth {
    pub fn add(&mut self, name: &str, report: &Report, sizes: Sizes) {
        for result in &report.results {
            self.partitions += usize::from(result.status.has_partition());
            self.with_halves += usize::from(result.extras().halves.is_some());
        }
        self.circuits.push((name.into(), sizes));
    }

    pub fn describe(&self) -> Vec<String> {
        let (built, all) = (self.with_halves, self.partitions);
        let mut lines = vec![format!("halves built for {built} of {all} partitions")];
        lines.extend(self.ratios("ANDs", |size| size.ands));
        lines.extend(self.ratios("levels", |size| size.depth));
        lines
    }

    /// `None` if no circuit has a gate.
    fn ratios(&self, what: &str, measure: fn(Size) -> usize) -> Option<String> {
        let ratios = self.circuits.iter().filter_map(|(name, sizes)| {
            let [before, after] = [sizes.original, sizes.rebuilt].map(measure);
            // One circuit that loses all its gates would make the mean 0.
            (before > 0).then(|| (after.max(1) as f64 / before as f64, name))
        });
        let ratios = Vec::from_iter(ratios);
        let (worst, name) = ratios.iter().max_by(|x, y| x.0.total_cmp(&y.0))?;
        let logarithms: f64 = ratios.iter().map(|(ratio, _)| ratio.ln()).sum();
        let mean = (logarithms / ratios.len() as f64).exp();
        Some(format!(
            "{what} of the rebuilt circuit over the input's: geometric mean {mean:.2}, worst {worst:.2} ({name})"
        ))
    }
}
