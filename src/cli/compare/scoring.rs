//! How `compare` and `merge` score their runs, and the exit code that follows.

use std::path::Path;

use clap::Args;

use crate::cli::values::{self, choice};
use crate::cli::{Exit, Failure, console};
use crate::lab::compare::{
    self, Clock, Contestant, Grouping, PAGE, Score, Settings, Summary, View,
};
use crate::report::text::counted;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Condition {
    Failed,
    Unconfirmed,
    Regression,
}

#[derive(Args)]
#[command(next_help_heading = "Scoring, which can change for the same runs")]
pub struct Scoring {
    /// The time that the scores and plots use [default: cpu under --cpu-limit, and else wall]
    #[arg(long, value_parser = values::clock())]
    clock: Option<Clock>,
    /// The solver that the others are held against
    #[arg(long, value_name = "NAME")]
    baseline: Option<String>,
    /// Exit with 1 on any of these; a wrong answer always gives 3
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = choice(&[("failed", Condition::Failed), ("unconfirmed", Condition::Unconfirmed), ("regression", Condition::Regression)]))]
    fail_on: Vec<Condition>,
    /// Also print the summary for each group; the page always has these
    #[arg(long, value_name = "GROUPS", value_delimiter = ',', value_parser = choice(&Grouping::NAMES))]
    by: Vec<Grouping>,
}

impl Scoring {
    pub fn view(&self, settings: &Settings) -> Result<View, Failure> {
        if self.baseline.is_none() && self.fail_on.contains(&Condition::Regression) {
            return Err(Failure::Usage(
                "--fail-on regression needs --baseline".into(),
            ));
        }
        let usual = settings.cpu_limit.map_or(Clock::Wall, |_| Clock::Cpu);
        let baseline = self.baseline.as_deref();
        Ok(View {
            clock: self.clock.unwrap_or(usual),
            baseline: (baseline.map(|name| position_of(name, &settings.solvers))).transpose()?,
        })
    }

    /// Prints the summary. Only the `named` contestants can meet a condition, or all if there are none.
    pub fn show(
        &self,
        summary: &Summary,
        named: &[Contestant],
        folder: &Path,
    ) -> Result<Exit, Failure> {
        console::print(|out| {
            compare::write_overview(summary, &self.by, out)?;
            writeln!(out, "plots: {}", folder.join(PAGE).display())
        })?;
        let objections = self.objections(summary, named);
        objections
            .iter()
            .for_each(|objection| console::error(objection));
        Ok(match objections.is_empty() {
            _ if summary.has_disputes() => Exit::Refuted,
            true => Exit::Finished,
            false => Exit::Failed,
        })
    }

    fn objections(&self, summary: &Summary, named: &[Contestant]) -> Vec<String> {
        let labels = Vec::from_iter(named.iter().map(Contestant::label));
        let mut judged = Vec::from_iter(&summary.standings);
        judged.retain(|it| labels.is_empty() || labels.contains(&it.label));
        // A build that mends the failures of the baseline must pass.
        if judged.len() > 1 {
            judged.retain(|it| it.position != summary.view.baseline);
        }
        let mut objections = Vec::new();
        for standing in judged {
            let label = &standing.label;
            let count = |score, noun| {
                Some(standing.count(score))
                    .filter(|&it| it > 0)
                    .map(|it| counted(it, noun))
            };
            let difference = summary.difference_of(standing);
            let met = |condition: &Condition| match condition {
                Condition::Failed => {
                    count(Score::Failed, "instance").map(|it| format!("{label} failed on {it}"))
                }
                Condition::Unconfirmed => count(Score::Unconfirmed, "answer")
                    .map(|it| format!("nothing backs {it} of {label}")),
                Condition::Regression => {
                    (difference?.regression).map(|why| format!("{label} is a regression: {why}"))
                }
            };
            objections.extend(values::distinct(&self.fail_on).into_iter().filter_map(met));
        }
        objections
    }
}

/// That of the contestant which `name` stands for: by its label, or by its solver's name or path.
fn position_of(name: &str, contestants: &[Contestant]) -> Result<usize, Failure> {
    let labels = Vec::from_iter(contestants.iter().map(Contestant::label));
    let file_name = name.rsplit('/').next().unwrap_or(name);
    let solver = name.split_once('=').map_or(file_name, |(solver, _)| solver);
    let is_it = |&at: &usize| [name, solver].contains(&contestants[at].solver.as_str());
    let of_solver = Vec::from_iter((0..contestants.len()).filter(is_it));
    match (
        labels.iter().position(|label| label == name),
        &of_solver[..],
    ) {
        (Some(at), _) | (None, &[at]) => Ok(at),
        _ => Err(Failure::Usage(format!(
            "--baseline {name:?} must be one of {}",
            labels.join(", ")
        ))),
    }
}
