//! The questions that `dump` and `compare` take from a set of circuits.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::time::Duration;

use rayon::prelude::*;
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::engine_optimum::Optimum;
use super::task::Task;
use super::{LabError, circuit_name};
use crate::circuit::cone::{Cone, OutputCutter};
use crate::circuit::function::Function;
use crate::circuit::netlist::Circuit;
use crate::problem::{Cost, Objective, Operator, Stop};
use crate::report::text::for_file_name;
use crate::support::Reduced;
use crate::system::budget::Budget;
use crate::system::checksum::sha256;

pub struct Source {
    /// What its tasks call it.
    pub label: String,
    pub path: PathBuf,
    pub circuit: Circuit,
    pub outputs: Vec<usize>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Selection {
    pub operators: Vec<Operator>,
    pub objectives: Vec<Objective>,
    /// Explicit values of k; if there are none, those on either side of the optimum.
    pub bounds: Vec<f64>,
    pub support: RangeInclusive<usize>,
    pub keep_duplicates: bool,
    /// Whether an output with no partition gives an instance, at the loosest bound.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub undecomposable: bool,
    /// The most outputs to take from one circuit.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sample: Option<usize>,
    /// In seconds, for finding the support and each optimum.
    pub output_timeout: f64,
}

impl Default for Selection {
    fn default() -> Selection {
        Selection {
            operators: Operator::ALL.into(),
            objectives: vec![Objective::default()],
            bounds: Vec::new(),
            support: 2..=u32::MAX as usize,
            keep_duplicates: false,
            undecomposable: false,
            sample: None,
            output_timeout: 60.0,
        }
    }
}

/// A chosen output.
#[derive(Clone, Copy)]
struct Pick {
    /// The position of its source.
    source: usize,
    output: usize,
    support: usize,
}

pub struct Catalog<'a> {
    sources: Vec<(&'a Source, OutputCutter<'a>)>,
    selection: &'a Selection,
    picks: Vec<Pick>,
    pub duplicates: usize,
    /// The searches that gave no instance, as there is no partition.
    pub undecomposable: usize,
    pub warnings: Vec<String>,
}

/// Identifies `cone` on its sorted `support` by its structure, the same in every version and on
/// every machine.
pub fn fingerprint(cone: &Function, support: &[usize]) -> String {
    let digest = match cone.care() {
        // Its sets on the support can have any structure, but these two determine them.
        Some(_) => {
            let inputs = support.iter().flat_map(|&at| (at as u32).to_le_bytes());
            return sha256(&Vec::from_iter(cone.digest().into_iter().chain(inputs)));
        }
        None if support.len() == cone.input_count() => cone.digest(),
        None => cone.restricted_to(support).digest(),
    };
    digest.map(|byte| format!("{byte:02x}")).concat()
}

/// A name for the circuit in `path` that none of `others` has, even as part of a file name and on a
/// disk that ignores case.
pub fn label_beside(others: &[Source], path: &Path) -> String {
    let on_disk = |label: &str| for_file_name(label).to_lowercase();
    let taken = FxHashSet::from_iter(others.iter().map(|source| on_disk(&source.label)));
    let name = circuit_name(path);
    let start = String::from_iter(name.chars().take(50));
    let numbered = (2..).map(|number| format!("{start}-{number}"));
    let mut labels = [name].into_iter().chain(numbered);
    let free = labels.find(|label| !taken.contains(&on_disk(label)));
    free.expect("the numbers never end")
}

/// At most `count` of `picks`: by support, the middle one of each of so many equal parts.
fn spread(picks: &[Pick], count: usize) -> Vec<Pick> {
    let mut sorted = picks.to_vec();
    sorted.sort_by_key(|pick| pick.support);
    let count = count.min(sorted.len());
    let middle = |part: usize| sorted[(2 * part + 1) * sorted.len() / (2 * count)];
    let mut chosen: Vec<Pick> = (0..count).map(middle).collect();
    chosen.sort_by_key(|pick| pick.output);
    chosen
}

impl<'a> Catalog<'a> {
    /// Knows the circuits, but has chosen no outputs.
    pub fn new(sources: &'a [Source], selection: &'a Selection) -> Catalog<'a> {
        let sources = (sources.iter()).map(|source| (source, OutputCutter::new(&source.circuit)));
        Catalog {
            sources: sources.collect(),
            selection,
            picks: Vec::new(),
            duplicates: 0,
            undecomposable: 0,
            warnings: Vec::new(),
        }
    }

    pub fn keeps_duplicates(&self) -> bool {
        self.selection.keep_duplicates
    }

    pub fn timeout(&self) -> Duration {
        Duration::try_from_secs_f64(self.selection.output_timeout).unwrap_or(Duration::MAX)
    }

    /// Chooses the outputs whose support is in range, and of equal functions the first.
    pub fn choose_outputs(&mut self) -> Result<(), LabError> {
        let all: Vec<(usize, usize)> = self
            .sources
            .iter()
            .enumerate()
            .flat_map(|(position, (source, _))| {
                source.outputs.iter().map(move |&output| (position, output))
            })
            .collect();
        let reduce = |&(position, output): &(usize, usize)| {
            Budget::UNLIMITED.check()?;
            let cone = self.cut(position, output).function;
            let Reduced { support, .. } = Reduced::of(&cone, Budget::of_time(self.timeout()))?;
            Ok((support.len(), fingerprint(&cone, &support)))
        };
        let reduced: Vec<Result<_, Stop>> = all.par_iter().map(reduce).collect();
        Budget::UNLIMITED.check()?;
        let mut seen = FxHashSet::default();
        for ((position, output), reduced) in all.into_iter().zip(reduced) {
            match reduced {
                Err(stop @ Stop::Fault(_)) => return Err(stop.into()),
                Err(Stop::Undecided) => self.warnings.push(format!(
                    "{}: output {output} is left out: its support was not found in time",
                    self.sources[position].0.label
                )),
                Ok((support, _)) if support < 2 || !self.selection.support.contains(&support) => {}
                Ok((support, fingerprint)) => {
                    if seen.insert(fingerprint) || self.selection.keep_duplicates {
                        self.picks.push(Pick {
                            source: position,
                            output,
                            support,
                        });
                    } else {
                        self.duplicates += 1;
                    }
                }
            }
        }
        if let Some(count) = self.selection.sample {
            let circuits = self.picks.chunk_by(|x, y| x.source == y.source);
            self.picks = circuits.flat_map(|picks| spread(picks, count)).collect();
        }
        Ok(())
    }

    /// Finds the support of each task that lacks it, as far as the time allows.
    pub fn add_supports(&self, tasks: &mut [Task]) -> Result<(), LabError> {
        let outputs = tasks.chunk_by_mut(Task::has_same_output);
        for tasks in outputs.filter(|tasks| tasks.iter().any(|task| task.support.is_none())) {
            let support = self.locate(&tasks[0]).and_then(|(_, cone)| {
                Some(
                    Reduced::of(&cone.function, Budget::of_time(self.timeout()))
                        .ok()?
                        .support
                        .len(),
                )
            });
            Budget::UNLIMITED.check()?;
            tasks.iter_mut().for_each(|task| task.support = support);
        }
        Ok(())
    }

    fn cut(&self, position: usize, output: usize) -> Cone {
        let (_, cutter) = &self.sources[position];
        cutter.cut(output).expect("the circuit has this output")
    }

    /// The source and cone of `task`; `None` if it is from other circuits.
    pub fn locate(&self, task: &Task) -> Option<(&'a Source, Cone)> {
        let position = self.sources.iter().position(|(source, _)| {
            source.label == task.circuit && task.output < source.circuit.output_names().len()
        })?;
        Some((self.sources[position].0, self.cut(position, task.output)))
    }

    fn task(&self, pick: Pick, op: Operator, objective: Objective) -> Task {
        let Pick {
            source,
            output,
            support,
        } = pick;
        let (source, _) = &self.sources[source];
        Task {
            circuit: source.label.clone(),
            output,
            name: source.circuit.output_names()[output].clone(),
            op,
            objective,
            bound: None,
            optimum: None,
            undecomposable: false,
            support: Some(support),
        }
    }

    /// A task without a bound for each chosen output, operator and objective.
    pub fn optimisations(&self) -> Vec<Task> {
        let Selection {
            operators,
            objectives,
            ..
        } = self.selection;
        let of_pick = |&pick| {
            operators.iter().flat_map(move |&op| {
                objectives
                    .iter()
                    .map(move |&objective| self.task(pick, op, objective))
            })
        };
        self.picks.iter().flat_map(of_pick).collect()
    }

    /// A task for each bound. The searches behind the `known` tasks are not made again, and their
    /// tasks are left out.
    pub fn instances(&mut self, known: &[Task]) -> Result<Vec<Task>, LabError> {
        let selection = self.selection;
        let has_bounds = !selection.bounds.is_empty();
        let proved = known.iter().filter(|task| task.has_partition().is_some());
        let proved = FxHashSet::from_iter(proved.map(|task| task.unbounded().id()));
        let mut searches = self.optimisations();
        searches.retain(|task| {
            (!has_bounds || selection.undecomposable) && !proved.contains(&task.id())
        });
        let solved = searches.into_par_iter().with_max_len(1);
        let solved = solved.map(|task| Ok((self.optimum_of(&task)?, task)));
        let mut tasks = Vec::new();
        for (optimum, task) in solved.collect::<Result<Vec<_>, LabError>>()? {
            let support = task.support.expect("a chosen output has a support");
            match optimum {
                Optimum::NoPartition if selection.undecomposable => tasks.push(Task {
                    bound: task.objective.prices().at_most(support, Cost::MAX),
                    undecomposable: true,
                    ..task
                }),
                _ if has_bounds => {}
                Optimum::NoPartition => self.undecomposable += 1,
                Optimum::Unproved(why) => self.warnings.push(format!(
                    "{} is left out: its optimum was not proved {why}",
                    task.id()
                )),
                Optimum::Proved(optimum) => tasks.extend(task.around(optimum)),
            }
        }
        let loosest = FxHashSet::from_iter(tasks.iter().map(Task::id));
        let given = self.at_given_bounds().into_iter();
        tasks.extend(given.filter(|task| !loosest.contains(&task.id())));
        Ok(tasks)
    }

    fn at_given_bounds(&self) -> Vec<Task> {
        let at_bounds = |task: Task| {
            let bounds = self.selection.bounds.iter();
            let bounds = BTreeSet::from_iter(bounds.map(|&k| task.objective.cost_of(k)));
            bounds.into_iter().map(move |bound| Task {
                bound: Some(bound),
                ..task.clone()
            })
        };
        self.optimisations()
            .into_iter()
            .flat_map(at_bounds)
            .collect()
    }

    fn optimum_of(&self, task: &Task) -> Result<Optimum, LabError> {
        let (_, cone) = self.locate(task).expect("the task is this catalog's");
        Optimum::of(&cone.function, task.op, task.objective, self.timeout())
    }
}
