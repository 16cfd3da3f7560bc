//! The summary, read by answer, by circuit and by support.

use std::collections::BTreeMap;
use std::fmt;
use std::io::{self, Write};

use super::scoring::ScoredTask;
use super::settings::Mode;
use super::summary::Summary;
use crate::report::rounded;
use crate::report::text::{Columns, for_csv};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grouping {
    /// The truth value of equation 9.
    Answer,
    Circuit,
    /// From one power of two to the next.
    Support,
}

impl fmt::Display for Grouping {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.pad(match self {
            Grouping::Answer => "answer",
            Grouping::Circuit => "circuit",
            Grouping::Support => "support",
        })
    }
}

impl Grouping {
    pub fn all(mode: Mode) -> &'static [Grouping] {
        &[Grouping::Answer, Grouping::Circuit, Grouping::Support]
            [usize::from(mode == Mode::Optimise)..]
    }

    /// The place of the group of `scored` among the others, and its name.
    fn group_of(self, scored: &ScoredTask) -> (u32, String) {
        let power = scored.task.support.and_then(usize::checked_ilog2);
        match (self, scored.has_partition, power) {
            (Grouping::Answer, Some(exists), _) => (exists.into(), (!exists).to_string()),
            (Grouping::Circuit, ..) => (0, scored.task.circuit.clone()),
            (Grouping::Support, _, Some(power)) => {
                let least = 1u128 << power;
                (power, format!("{least} to {}", 2 * least - 1))
            }
            _ => (u32::MAX, "unknown".into()),
        }
    }

    /// The name of each group, and the positions of its tasks.
    fn groups(self, summary: &Summary) -> impl Iterator<Item = (String, Vec<usize>)> {
        let mut groups: BTreeMap<_, Vec<usize>> = BTreeMap::new();
        for (position, scored) in summary.tasks.iter().enumerate() {
            groups
                .entry(self.group_of(scored))
                .or_default()
                .push(position);
        }
        groups.into_iter().map(|((_, name), tasks)| (name, tasks))
    }

    /// A row for each group, with each contestant's solved runs and PAR-2.
    pub fn table(self, summary: &Summary) -> Columns {
        let labels = summary
            .ranking()
            .map(|standing| format!(">{}", standing.label));
        let mut table = Columns::new(
            [self.to_string(), ">tasks".into()]
                .into_iter()
                .chain(labels),
        );
        for (name, tasks) in self.groups(summary) {
            let cells = summary.ranking().map(|standing| {
                let part = standing.on(&tasks);
                let par2 = part.par2(summary.time_limit);
                par2.map_or("-".into(), |par2| {
                    format!("{} ({par2:.3})", part.solved().count())
                })
            });
            table.row([name, tasks.len().to_string()].into_iter().chain(cells));
        }
        table
    }
}

/// A row for each grouping, group and contestant.
pub fn write_csv(summary: &Summary, out: &mut dyn Write) -> io::Result<()> {
    let mut csv = csv::Writer::from_writer(out);
    csv.write_record(["by", "group", "solver", "runs", "solved", "par2_seconds"])?;
    for grouping in Grouping::all(summary.mode) {
        for (name, tasks) in grouping.groups(summary) {
            for part in summary.ranking().map(|standing| standing.on(&tasks)) {
                csv.serialize((
                    grouping.to_string(),
                    for_csv(&name),
                    for_csv(&part.label),
                    part.runs(),
                    part.solved().count(),
                    part.par2(summary.time_limit).map(rounded),
                ))?;
            }
        }
    }
    csv.flush()
}
