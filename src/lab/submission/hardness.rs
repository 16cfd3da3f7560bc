//! How hard instances are for the solvers that have run on them, and how a manifest says so.

use std::fmt;

use crate::lab::compare::Score;
use crate::lab::manifest::SUITE_COLUMNS;
use crate::lab::task::Task;
use crate::report::text::for_csv;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Hardness {
    /// By PAR-2 over the external solvers, the three thirds of the instances that one of them solved.
    Easy,
    Medium,
    Hard,
    /// No external solver finished it.
    Open,
}

impl Hardness {
    pub const ALL: [Hardness; 4] = [
        Hardness::Easy,
        Hardness::Medium,
        Hardness::Hard,
        Hardness::Open,
    ];

    /// `limit` is that of each run, in seconds.
    pub fn of_each(candidates: &[Candidate], limit: f64) -> Vec<Hardness> {
        let is_solved = |&at: &usize| candidates[at].times().next().is_some();
        let mut solved = Vec::from_iter((0..candidates.len()).filter(is_solved));
        let seconds = |&at: &usize| candidates[at].penalised_seconds(limit);
        solved.sort_by(|x, y| seconds(x).total_cmp(&seconds(y)));
        let mut hardness = vec![Hardness::Open; candidates.len()];
        for (rank, &at) in solved.iter().enumerate() {
            hardness[at] = Hardness::ALL[3 * rank / solved.len()];
        }
        hardness
    }
}

impl fmt::Display for Hardness {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.pad(match self {
            Hardness::Easy => "easy",
            Hardness::Medium => "medium",
            Hardness::Hard => "hard",
            Hardness::Open => "open",
        })
    }
}

/// An instance whose answer is known, with the score of each external solver.
#[derive(Clone)]
pub struct Candidate {
    pub task: Task,
    pub has_partition: bool,
    /// `None` for a solver that was spared the run, as it failed on a smaller instance.
    pub scores: Vec<Option<Score>>,
}

impl Candidate {
    pub fn times(&self) -> impl Iterator<Item = f64> {
        self.scores.iter().filter_map(|&score| score?.seconds())
    }

    fn penalised_seconds(&self, limit: f64) -> f64 {
        let scores = self.scores.iter().map(|it| it.unwrap_or(Score::Timeout));
        scores.map(|score| score.penalised(limit)).sum()
    }

    /// Its cells in the [`measured_columns`].
    pub fn cells(&self, hardness: Hardness) -> Vec<String> {
        let best = self.times().min_by(f64::total_cmp);
        let summary = [
            hardness.to_string(),
            self.times().count().to_string(),
            best.map_or(String::new(), |seconds| seconds.to_string()),
        ];
        let cell = |score: &Option<Score>| score.map_or(String::new(), |it| it.to_string());
        summary
            .into_iter()
            .chain(self.scores.iter().map(cell))
            .collect()
    }
}

/// The columns of a manifest for [`Candidate::cells`].
pub fn measured_columns(solvers: &[String]) -> Vec<String> {
    let times = (solvers.iter()).map(|label| for_csv(&format!("seconds:{label}")));
    let summary = SUITE_COLUMNS.map(String::from);
    summary.into_iter().chain(times).collect()
}
