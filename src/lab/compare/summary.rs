//! The scores of a comparison, added up.

use rayon::prelude::*;

use super::baseline::Difference;
use super::contestant::Contestant;
use super::folder::{KEPT, Runs};
use super::score::Clock;
use super::scoring::{Scored, score_all};
use super::settings::{Mode, Settings};
use super::settings_file::SettingsFile;
use super::setup::Setup;
use super::standing::Standing;
use crate::report::text::counted;

/// How runs are scored. It is no setting of the folder, so the same runs can be scored anew.
#[derive(Clone, Copy)]
pub struct View {
    pub clock: Clock,
    /// Its place among the contestants of the settings.
    pub baseline: Option<usize>,
}

pub struct Summary<'a> {
    pub settings: &'a Settings,
    pub setups: &'a [Setup],
    pub view: View,
    pub scored: Vec<Scored<'a>>,
    /// Fastest first.
    pub standings: Vec<Standing>,
    pub virtual_best: Standing,
    /// Of each other standing from the baseline, if there is one.
    pub differences: Vec<Difference>,
    /// Runs that do not say where they were made.
    pub runs_without_setup: usize,
}

impl<'a> Summary<'a> {
    pub fn new(settings_file: &'a SettingsFile, runs: &Runs, view: View) -> Summary<'a> {
        let settings = &settings_file.settings;
        let (scored, limit) = (
            score_all(settings_file, runs, view.clock),
            settings.time_limit(),
        );
        let standing =
            |(at, contestant): (_, &Contestant)| Standing::of(contestant.label(), at, &scored);
        let mut standings = Vec::from_iter(settings.solvers.iter().enumerate().map(standing));
        let baseline = view.baseline.map(|at| standings[at].clone());
        let rank = |standing: &Standing| standing.par2(limit).unwrap_or(f64::MAX);
        standings.sort_by(|x, y| rank(x).total_cmp(&rank(y)));
        let others = standings
            .par_iter()
            .filter(|it| it.position != view.baseline);
        let differences =
            others.filter_map(|it| Some(Difference::of(it, baseline.as_ref()?, limit)));
        let records = runs.of_contestants.iter();
        Summary {
            settings,
            setups: &settings_file.setups,
            view,
            virtual_best: Standing::virtual_best(&scored),
            differences: differences.collect(),
            scored,
            standings,
            runs_without_setup: records.filter(|record| record.setup.is_none()).count(),
        }
    }

    pub fn time_limit(&self) -> f64 {
        self.settings.time_limit()
    }

    /// The baseline, if there is one and another contestant to hold against it.
    pub fn baseline(&self) -> Option<&Standing> {
        let baseline = (self.standings.iter()).find(|it| it.position == self.view.baseline);
        baseline.filter(|_| !self.differences.is_empty())
    }

    pub fn difference_of(&self, standing: &Standing) -> Option<&Difference> {
        (self.differences.iter()).find(|it| it.label == standing.label)
    }

    /// The standings, and then the virtual best.
    pub fn ranking(&self) -> impl Iterator<Item = &Standing> {
        self.standings.iter().chain([&self.virtual_best])
    }

    pub fn positions_where(&self, holds: impl Fn(&Scored) -> bool) -> Vec<usize> {
        (0..self.scored.len())
            .filter(|&at| holds(&self.scored[at]))
            .collect()
    }

    /// The positions of the true benchmarks, and of the false ones.
    pub fn by_truth(&self) -> [Vec<usize>; 2] {
        [true, false].map(|truth| self.positions_where(|it| it.truth == Some(truth)))
    }

    /// The runs that are done and those that are planned, with every repeat.
    pub fn progress(&self) -> [usize; 2] {
        let repeats = self.scored.iter().flat_map(|it| &it.repeats);
        let planned = repeats.clone().count() * self.settings.repeats;
        [repeats.flatten().map(|it| it.count).sum(), planned]
    }

    pub fn headline(&self) -> String {
        let (settings, count) = (self.settings, self.scored.len());
        let [true_ones, false_ones] = self.by_truth().map(|positions| positions.len());
        let mut text = match settings.mode {
            Mode::Optimise => counted(count, "optimisation"),
            Mode::Instances => format!(
                "{} ({true_ones} true, {false_ones} false)",
                counted(count, "instance")
            ),
        };
        if settings.has_dont_cares() {
            text += " with don't-cares";
        }
        let ([done, planned], limit) = (self.progress(), self.time_limit());
        text += &format!("; {done} of {} done; {limit} s", counted(planned, "run"));
        text.extend(settings.cpu_limit.map(|_| " of CPU time"));
        text.extend(
            settings
                .memory_limit
                .map(|limit| format!(" and {limit} MiB")),
        );
        text += &format!(" a run; scored by {}", self.view.clock);
        text.extend(
            (settings.repeats > 1).then(|| format!(", the median of {}", settings.repeats)),
        );
        text
    }

    pub fn has_disputes(&self) -> bool {
        self.scored.iter().any(|it| !it.disputes.is_empty())
    }

    /// The lists that come before the table, with their titles; only those that have entries.
    pub fn problems(&self) -> Vec<(String, Vec<&str>)> {
        let disputes = self.scored.iter().flat_map(|it| &it.disputes);
        let failures = self.scored.iter().flat_map(|it| &it.failures);
        let mut lists = vec![
            (
                format!("Wrong answers and disagreements (their instances are in {KEPT}/)"),
                Vec::from_iter(disputes.map(String::as_str)),
            ),
            ("Failed runs".into(), failures.map(String::as_str).collect()),
        ];
        lists.retain(|(_, lines)| !lines.is_empty());
        lists
    }
}
