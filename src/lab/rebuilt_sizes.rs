//! The circuits of a benchmark, rebuilt from their halves, against the originals.

use serde::{Deserialize, Serialize};

use super::ratios::Ratios;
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
        let mut ratios = Ratios::default();
        for (name, sizes) in self
            .circuits
            .iter()
            .filter(|(_, it)| measure(it.original) > 0)
        {
            ratios.add(name, measure(sizes.rebuilt), measure(sizes.original));
        }
        (!ratios.is_empty())
            .then(|| format!("{what} of the rebuilt circuit over the input's: {ratios}"))
    }
}
