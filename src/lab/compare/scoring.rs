//! What the runs of each task count as: who solved it, and who is wrong.

use std::fmt;

use rustc_hash::{FxHashMap, FxHashSet};

use super::record::{Record, Verdict};
use super::settings_file::SettingsFile;
use crate::lab::task::Task;

/// The time that runs are scored by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Clock {
    Wall,
    Cpu,
}

impl fmt::Display for Clock {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.pad(match self {
            Clock::Wall => "wall time",
            Clock::Cpu => "CPU time",
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Score {
    /// In so many seconds.
    Solved(f64),
    Timeout,
    Memout,
    Failed,
    Wrong,
    /// An answer without a certificate that is contested, or that only a caught solver gives.
    Unconfirmed,
}

impl Score {
    pub fn seconds(self) -> Option<f64> {
        match self {
            Score::Solved(seconds) => Some(seconds),
            _ => None,
        }
    }

    /// What it adds to PAR-2: an unsolved run counts as twice the limit.
    pub fn penalised(self, limit: f64) -> f64 {
        self.seconds().unwrap_or(2.0 * limit)
    }
}

impl fmt::Display for Score {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.pad(match self {
            Score::Solved(seconds) => return seconds.fmt(out),
            Score::Timeout => "timeout",
            Score::Memout => "memout",
            Score::Failed => "failed",
            Score::Wrong => "wrong",
            Score::Unconfirmed => "unconfirmed",
        })
    }
}

/// One task, with an entry in each list for each contestant of the settings.
pub struct ScoredTask {
    pub task: Task,
    /// Whether a partition within the bound exists, as far as anybody who is believed says.
    pub has_partition: Option<bool>,
    /// That answer is checked, is the built-in code's, or comes from two solvers.
    pub is_known: bool,
    /// `None` for a run that is not done.
    pub scores: Vec<Option<Score>>,
    pub has_cheapest: Vec<bool>,
    /// The least cost of a checked partition.
    pub cheapest: Option<f64>,
    pub disputes: Vec<String>,
    pub failures: Vec<String>,
}

/// If a run is in `records` twice, both can be disputed and the first is counted.
pub fn score_tasks(
    settings_file: &SettingsFile,
    records: &[Record],
    clock: Clock,
) -> Vec<ScoredTask> {
    let mut by_task: FxHashMap<&str, Vec<&Record>> = FxHashMap::default();
    records
        .iter()
        .for_each(|record| by_task.entry(&record.instance).or_default().push(record));
    let cases: Vec<Case> = settings_file
        .own_tasks()
        .map(|task| Case::new(task, by_task.remove(task.id().as_str()).unwrap_or_default()))
        .collect();
    let caught = cases.iter().flat_map(|case| {
        let refuted = case
            .records
            .iter()
            .filter(|record| case.refutation(record).is_some());
        refuted.map(|record| record.solver.as_str())
    });
    let caught = caught.collect();
    cases
        .iter()
        .map(|case| case.scored(settings_file, &caught, clock))
        .collect()
}

struct Case<'a> {
    task: &'a Task,
    records: Vec<&'a Record>,
    /// The least cost of a checked partition, and who has it.
    cheapest: Option<(f64, String)>,
}

fn is_answer(record: &Record) -> bool {
    matches!(
        record.measured.verdict,
        Verdict::Partition | Verdict::None | Verdict::Optimal
    )
}

impl<'a> Case<'a> {
    fn new(task: &'a Task, records: Vec<&'a Record>) -> Case<'a> {
        let found = records
            .iter()
            .filter_map(|record| Some((record.measured.cost?, record.contestant())));
        let cheapest = found
            .chain(
                task.optimum_in_variables()
                    .map(|cost| (cost, "the built-in engine".into())),
            )
            .min_by(|x, y| x.0.total_cmp(&y.0));
        Case {
            task,
            records,
            cheapest,
        }
    }

    /// The answer that a checked partition or the built-in engine's optimum gives.
    fn established(&self) -> Option<bool> {
        let k = self.task.k()?;
        let shown = self.cheapest.as_ref().is_some_and(|&(cost, _)| cost <= k);
        shown.then_some(true).or(self.task.has_partition())
    }

    fn refutation(&self, record: &Record) -> Option<String> {
        let measured = &record.measured;
        match &self.cheapest {
            _ if measured.verdict == Verdict::Wrong => Some(measured.message.clone().unwrap_or_default()),
            Some((cost, finder)) if measured.lower_bound.is_none_or(|bound| bound > *cost) => {
                Some(format!("it rules out cost {cost}, but {finder} has a checked partition of that cost"))
            }
            _ if measured.verdict == Verdict::Partition && self.established() == Some(false) => Some(
                "it claims a partition without a certificate, where the built-in engine proves that there is none".into(),
            ),
            _ => None,
        }
    }

    fn scored(
        &self,
        settings_file: &SettingsFile,
        caught: &FxHashSet<&str>,
        clock: Clock,
    ) -> ScoredTask {
        let id = self.task.id();
        let (mut disputes, mut failures, mut believed) = (Vec::new(), Vec::new(), Vec::new());
        for &record in &self.records {
            if let Some(cause) = self.refutation(record) {
                disputes.push(format!("{id}: {} is wrong: {cause}", record.contestant()));
            } else if record.measured.verdict == Verdict::Failed {
                let cause = record.measured.message.as_deref().unwrap_or_default();
                failures.push(format!("{id}: {} failed: {cause}", record.contestant()));
            } else if is_answer(record) && !caught.contains(record.solver.as_str()) {
                believed.push(record);
            }
        }
        if let (Some((cost, finder)), Some(reference)) =
            (&self.cheapest, self.task.optimum_in_variables())
            && *cost < reference
        {
            disputes.push(format!(
                "{id}: the expected answer is wrong: {finder} has a checked partition of cost {cost}, under the built-in engine's {reference}"
            ));
        }
        let says = |verdict| {
            believed
                .iter()
                .find(|record| record.measured.verdict == verdict)
        };
        if let (Some(yes), Some(no)) = (says(Verdict::Partition), says(Verdict::None)) {
            disputes.push(format!(
                "{id}: {} claims a partition without a certificate, and {} denies it",
                yes.contestant(),
                no.contestant()
            ));
            believed.clear();
        }

        let limit = settings_file.settings.time_limit();
        let own = |label: String| {
            self.records
                .iter()
                .find(|record| record.contestant() == label)
        };
        let runs: Vec<_> = settings_file
            .settings
            .solvers
            .iter()
            .map(|contestant| own(contestant.label()))
            .collect();
        let cheapest = self.cheapest.as_ref().map(|&(cost, _)| cost);
        let first = believed.first().filter(|_| self.task.bound.is_some());
        let seconded = |first: &&Record| {
            believed
                .iter()
                .any(|other| other.encoding.is_none() || other.solver != first.solver)
        };
        ScoredTask {
            task: self.task.clone(),
            has_partition: self
                .established()
                .or(first.map(|first| first.measured.verdict == Verdict::Partition)),
            is_known: self.established().is_some() || first.is_some_and(seconded),
            scores: runs
                .iter()
                .map(|run| run.map(|record| self.score(record, &believed, clock, limit)))
                .collect(),
            has_cheapest: runs
                .iter()
                .map(|run| {
                    cheapest.is_some() && run.is_some_and(|record| record.measured.cost == cheapest)
                })
                .collect(),
            cheapest,
            disputes,
            failures,
        }
    }

    fn score(&self, record: &Record, believed: &[&Record], clock: Clock, limit: f64) -> Score {
        let measured = &record.measured;
        let confirmed = self.established().is_some()
            || measured.cost == Some(0.0)
            || believed
                .iter()
                .any(|other| other.measured.verdict == measured.verdict);
        match (measured.verdict, clock, measured.cpu_seconds) {
            _ if self.refutation(record).is_some() => Score::Wrong,
            (Verdict::Failed, ..) => Score::Failed,
            (Verdict::Memout, ..) => Score::Memout,
            _ if !is_answer(record) => Score::Timeout,
            _ if !confirmed => Score::Unconfirmed,
            // Threads can spend more than the limit before the wall clock reaches it.
            (_, Clock::Cpu, Some(seconds)) if seconds > limit => Score::Timeout,
            (_, Clock::Cpu, Some(seconds)) => Score::Solved(seconds),
            _ => Score::Solved(measured.wall_seconds),
        }
    }
}
