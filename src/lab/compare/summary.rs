//! The scores of a comparison, added up.

use super::folder::KEPT;
use super::record::Record;
use super::scoring::{Clock, Score, ScoredTask, score_tasks};
use super::settings::{Contestant, Mode};
use super::settings_file::SettingsFile;
use super::setup::Setup;
use crate::report::text::{Columns, counted};

pub const VIRTUAL_BEST: &str = "virtual best";

/// One contestant's results.
#[derive(Clone)]
pub struct Standing {
    pub label: String,
    /// For each task; `None` if it has not run.
    pub scores: Vec<Option<Score>>,
    cheapest: usize,
}

impl Standing {
    pub fn runs(&self) -> usize {
        self.scores.iter().flatten().count()
    }

    pub fn solved(&self) -> impl Iterator<Item = f64> {
        self.scores
            .iter()
            .flatten()
            .filter_map(|score| score.seconds())
    }

    /// The mean time, an unsolved run counting as twice the limit.
    pub fn par2(&self, limit: f64) -> Option<f64> {
        let times = self
            .scores
            .iter()
            .flatten()
            .map(|score| score.penalised(limit));
        (self.runs() > 0).then(|| times.sum::<f64>() / self.runs() as f64)
    }

    /// Its results on the tasks at these positions.
    pub fn on(&self, tasks: &[usize]) -> Standing {
        Standing {
            label: self.label.clone(),
            scores: tasks.iter().map(|&task| self.scores[task]).collect(),
            cheapest: self.cheapest,
        }
    }
}

pub struct Summary {
    pub mode: Mode,
    pub time_limit: f64,
    pub headline: String,
    pub tasks: Vec<ScoredTask>,
    /// Fastest first.
    pub standings: Vec<Standing>,
    pub virtual_best: Standing,
    pub setups: Vec<Setup>,
    /// Runs that do not say where they were made.
    pub runs_without_setup: usize,
}

impl Summary {
    pub fn new(settings_file: &SettingsFile, records: &[Record], clock: Clock) -> Summary {
        let settings = &settings_file.settings;
        let (tasks, limit) = (
            score_tasks(settings_file, records, clock),
            settings.time_limit(),
        );
        let standing = |(position, contestant): (usize, &Contestant)| Standing {
            label: contestant.label(),
            scores: tasks.iter().map(|task| task.scores[position]).collect(),
            cheapest: tasks
                .iter()
                .filter(|task| task.has_cheapest[position])
                .count(),
        };
        let mut standings: Vec<Standing> =
            settings.solvers.iter().enumerate().map(standing).collect();
        let rank = |standing: &Standing| standing.par2(limit).unwrap_or(f64::MAX);
        standings.sort_by(|x, y| rank(x).total_cmp(&rank(y)));
        let best = |task: &ScoredTask| {
            let time = |score: &Score| score.seconds().unwrap_or(f64::MAX);
            task.scores
                .iter()
                .flatten()
                .copied()
                .min_by(|x, y| time(x).total_cmp(&time(y)))
        };
        let virtual_best = Standing {
            label: VIRTUAL_BEST.into(),
            scores: tasks.iter().map(best).collect(),
            cheapest: tasks.iter().filter(|task| task.cheapest.is_some()).count(),
        };
        let tasks_named = match settings.mode {
            Mode::Optimise => counted(tasks.len(), "optimisation"),
            Mode::Instances => {
                let [true_ones, false_ones] = by_truth(&tasks).map(|positions| positions.len());
                format!(
                    "{} ({true_ones} true, {false_ones} false)",
                    counted(tasks.len(), "instance")
                )
            }
        };
        let memory = settings
            .memory_limit
            .map_or(String::new(), |mebibytes| format!(" and {mebibytes} MiB"));
        Summary {
            mode: settings.mode,
            time_limit: limit,
            headline: format!(
                "{tasks_named}{}; {} of {} done; {limit} s{memory} a run; scored by {clock}",
                if settings_file.settings.has_dont_cares() {
                    " with don't-cares"
                } else {
                    ""
                },
                standings.iter().map(Standing::runs).sum::<usize>(),
                counted(tasks.len() * standings.len(), "run")
            ),
            tasks,
            standings,
            virtual_best,
            setups: settings_file.setups.clone(),
            runs_without_setup: records
                .iter()
                .filter(|record| record.setup.is_none())
                .count(),
        }
    }

    pub fn has_disputes(&self) -> bool {
        self.tasks.iter().any(|task| !task.disputes.is_empty())
    }

    /// The standings, and then the virtual best.
    pub fn ranking(&self) -> impl Iterator<Item = &Standing> {
        self.standings.iter().chain([&self.virtual_best])
    }

    pub fn table(&self) -> Columns {
        let mut headings = vec![
            "solver",
            ">runs",
            ">solved",
            ">uniquely solved",
            ">wrong",
            ">failed",
            ">PAR-2 s",
            ">ratio to fastest",
            ">memout",
        ];
        match self.mode {
            Mode::Instances => headings.extend([">true solved", ">false solved"]),
            Mode::Optimise => headings.push(">cheapest partition"),
        }
        let mut table = Columns::new(headings);
        let fastest = self
            .standings
            .first()
            .and_then(|standing| standing.par2(self.time_limit))
            .filter(|&par2| par2 > 0.0);
        let solvers_of = |task: &ScoredTask| {
            task.scores
                .iter()
                .flatten()
                .filter_map(|score| score.seconds())
                .count()
        };
        let solved_once: Vec<usize> = (0..self.tasks.len())
            .filter(|&task| solvers_of(&self.tasks[task]) == 1)
            .collect();
        let by_truth = by_truth(&self.tasks);
        for standing in self.ranking() {
            let own = |count: usize| {
                if standing.label == VIRTUAL_BEST {
                    String::new()
                } else {
                    count.to_string()
                }
            };
            let count = |score| {
                own(standing
                    .scores
                    .iter()
                    .filter(|&&own| own == Some(score))
                    .count())
            };
            let solved_of = |tasks: &Vec<usize>| standing.on(tasks).solved().count();
            let par2 = standing.par2(self.time_limit);
            let mut cells = vec![
                standing.label.clone(),
                standing.runs().to_string(),
                standing.solved().count().to_string(),
                own(solved_of(&solved_once)),
                count(Score::Wrong),
                count(Score::Failed),
                par2.map_or("-".into(), |par2| format!("{par2:.4}")),
                par2.zip(fastest).map_or("-".into(), |(par2, fastest)| {
                    format!("{:.2}", par2 / fastest)
                }),
                count(Score::Memout),
            ];
            match self.mode {
                Mode::Instances => {
                    cells.extend(by_truth.iter().map(|tasks| solved_of(tasks).to_string()))
                }
                Mode::Optimise => cells.push(standing.cheapest.to_string()),
            }
            table.row(cells);
        }
        table
    }

    /// The lists that come before the table, with their titles; only those that have entries.
    pub fn problems(&self) -> Vec<(String, Vec<&str>)> {
        let lines = |of: fn(&ScoredTask) -> &Vec<String>| {
            self.tasks.iter().flat_map(of).map(String::as_str).collect()
        };
        let lists: [(_, Vec<&str>); 2] = [
            (
                format!("Wrong answers and disagreements (their instances are in {KEPT}/)"),
                lines(|task| &task.disputes),
            ),
            ("Failed runs".into(), lines(|task| &task.failures)),
        ];
        lists
            .into_iter()
            .filter(|(_, lines)| !lines.is_empty())
            .collect()
    }
}

/// The positions of the tasks whose equation 9 is true, and of those where it is false.
fn by_truth(tasks: &[ScoredTask]) -> [Vec<usize>; 2] {
    [false, true].map(|exists| {
        (0..tasks.len())
            .filter(|&task| tasks[task].has_partition == Some(exists))
            .collect()
    })
}
