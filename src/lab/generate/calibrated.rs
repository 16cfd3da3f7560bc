//! What a calibration has measured.

use std::time::Duration;

use super::Unproved;
use crate::lab::LabError;
use crate::lab::compare::{Score, Setup};
use crate::lab::dump::{Dumped, InstanceWriter};
use crate::lab::manifest::Row;
use crate::lab::submission::{Candidate, Hardness, measured_columns};
use crate::report::text::Columns;

/// The instances of one truth value, by size.
pub struct Series {
    pub truth: bool,
    pub sizes: Vec<usize>,
    pub candidates: Vec<Candidate>,
}

impl Series {
    /// Whether its last instance is one that no solver finished.
    pub fn is_beyond_solvers(&self) -> bool {
        (self.candidates.last()).is_some_and(|last| last.times().next().is_none())
    }
}

pub struct Calibrated {
    pub series: [Series; 2],
    pub solvers: Vec<String>,
    pub limit: Duration,
    pub setup: Setup,
    pub unproved: Unproved,
    /// Each solver's crashes and wrong answers, in words.
    pub faults: Vec<String>,
}

impl Calibrated {
    fn candidates(&self) -> impl Iterator<Item = &Candidate> {
        self.series.iter().flat_map(|series| &series.candidates)
    }

    pub fn has_wrong_answer(&self) -> bool {
        (self.candidates()).any(|it| it.scores.contains(&Some(Score::Wrong)))
    }

    /// Each solver's seconds on each instance.
    pub fn table(&self) -> Columns {
        let solvers = self.solvers.iter().map(|name| format!(">{name}"));
        let headings = ["answer", ">size"].map(String::from);
        let mut table = Columns::new(headings.into_iter().chain(solvers));
        let cell = |score: &Option<Score>| match score {
            Some(Score::Solved(seconds)) => format!("{seconds:.2}"),
            Some(unsolved) => unsolved.to_string(),
            None => "-".into(),
        };
        for series in &self.series {
            for (size, candidate) in series.sizes.iter().zip(&series.candidates) {
                let start = [series.truth.to_string(), size.to_string()];
                table.row(start.into_iter().chain(candidate.scores.iter().map(cell)));
            }
        }
        table
    }

    pub(super) fn write_manifest(&self, writer: InstanceWriter) -> Result<Dumped, LabError> {
        let candidates = Vec::from_iter(self.candidates().cloned());
        let hardness = Hardness::of_each(&candidates, self.limit.as_secs_f64());
        writer.finish(&measured_columns(&self.solvers), |row: &Row| {
            let mut classed = candidates.iter().zip(&hardness);
            let (candidate, &hardness) = classed
                .find(|(it, _)| row.file.starts_with(&format!("{}_", it.task.id())))
                .expect("an instance is written once it is measured");
            candidate.cells(hardness)
        })
    }
}
