//! The benchmarks of a summary, in groups.

use std::collections::BTreeMap;
use std::fmt;

use super::benchmark::Benchmark;
use super::scoring::Scored;
use super::summary::Summary;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grouping {
    /// The truth value.
    Answer,
    Circuit,
    /// From one power of two to the next.
    Support,
    Operator,
    Objective,
    /// The one that a file lies in, which in a collection is its family.
    Folder,
}

impl fmt::Display for Grouping {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let named = Grouping::NAMES
            .iter()
            .find(|(_, grouping)| grouping == self);
        out.pad(named.expect("each has a name").0)
    }
}

impl Grouping {
    pub const NAMES: [(&str, Grouping); 6] = [
        ("answer", Grouping::Answer),
        ("circuit", Grouping::Circuit),
        ("support", Grouping::Support),
        ("operator", Grouping::Operator),
        ("objective", Grouping::Objective),
        ("folder", Grouping::Folder),
    ];

    /// Those in which some benchmark of `summary` has a group.
    pub fn all(summary: &Summary) -> impl Iterator<Item = Grouping> {
        let all = Grouping::NAMES.into_iter().map(|(_, grouping)| grouping);
        all.filter(|grouping| {
            summary
                .scored
                .iter()
                .any(|it| grouping.group_of(it).is_some())
        })
    }

    /// The place of the group of `scored` among the others, and its name.
    fn group_of(self, scored: &Scored) -> Option<(u32, String)> {
        let task = scored.benchmark.task();
        Some(match (self, scored.benchmark) {
            (Grouping::Answer, _) => scored
                .truth
                .map(|truth| ((!truth).into(), truth.to_string()))?,
            (Grouping::Circuit, _) => (0, task?.circuit.clone()),
            (Grouping::Support, _) => {
                let power = task?.support?.checked_ilog2()?;
                (
                    power,
                    format!("{} to {}", 1u128 << power, (2u128 << power) - 1),
                )
            }
            (Grouping::Operator, _) => (task?.op as u32, task?.op.to_string()),
            (Grouping::Objective, benchmark) if benchmark.is_group_cnf() => return None,
            (Grouping::Objective, _) => (0, task?.objective_id()),
            (Grouping::Folder, Benchmark::Task(_)) => return None,
            (Grouping::Folder, Benchmark::File(file)) => match file.id.rsplit_once('/') {
                Some((folder, _)) => (0, folder.into()),
                None => (
                    0,
                    file.copies[0].path.parent()?.file_name()?.to_str()?.into(),
                ),
            },
        })
    }

    /// The name of each group, and the positions of its benchmarks.
    pub fn groups(self, summary: &Summary) -> impl Iterator<Item = (String, Vec<usize>)> {
        let mut groups: BTreeMap<_, Vec<usize>> = BTreeMap::new();
        for (position, scored) in summary.scored.iter().enumerate() {
            let group = self
                .group_of(scored)
                .unwrap_or((u32::MAX, "unknown".into()));
            groups.entry(group).or_default().push(position);
        }
        groups.into_iter().map(|((_, name), group)| (name, group))
    }
}
