//! A whole circuit: each distinct cone is solved once, on as many threads as asked for.

use std::cmp::Reverse;
use std::mem;
use std::time::Duration;

use indexmap::IndexMap;
use rayon::prelude::*;
use rustc_hash::FxBuildHasher;

use super::cone_search::{Quest, not_started};
use super::error::Error;
use super::outcome::Solved;
use super::output_groups::{Heirloom, lines};
use super::plan::{Plan, QbfSolver};
use super::proof_stage::Attestor;
use super::retraction::Caught;
use super::schedule::{Slice, in_rotation};
use crate::circuit::cone::{Cone, OutputCutter};
use crate::circuit::function::{Function, Size};
use crate::circuit::netlist::Circuit;
use crate::system::deadline::Deadline;

/// The engine's branch and bound recurses once for each input of the support.
const STACK_BYTES: usize = 32 << 20;

/// Of a run's time, if proofs have to follow the search.
const SHARE_BEFORE_PROOFS: f64 = 0.7;
/// Under a limit for the run, each proof first gets this, so that a hard one does not starve the rest.
const FIRST_PROOF_LIMIT: Duration = Duration::from_millis(250);

/// Runs `work` where the parallel iterators in it use `jobs` threads, 0 meaning all cores.
pub fn with_threads<T: Send>(jobs: usize, work: impl FnOnce() -> T + Send) -> Result<T, Error> {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(jobs)
        .stack_size(STACK_BYTES)
        .build();
    Ok(pool
        .map_err(|error| Error::Threads(error.into()))?
        .install(work))
}

/// The outputs that `selection` names, in order and each once.
pub fn selected_outputs(
    circuit: &Circuit,
    selection: Option<&[usize]>,
) -> Result<Vec<usize>, Error> {
    let count = circuit.output_names().len();
    let mut outputs = selection.map_or_else(|| (0..count).collect(), <[usize]>::to_vec);
    outputs.sort_unstable();
    outputs.dedup();
    outputs
        .last()
        .filter(|&&last| last >= count)
        .map_or(Ok(()), |&last| Err(Error::NoSuchOutput(last)))?;
    Ok(outputs)
}

/// Searches `outputs`, within [`with_threads`]. `progress` is told how many more outputs are finished.
pub fn settle(
    circuit: &Circuit,
    outputs: &[usize],
    plan: &Plan,
    deadline: Deadline,
    progress: &(dyn Fn(usize) + Sync),
) -> Vec<Settled> {
    let run = Run {
        cutter: OutputCutter::new(circuit),
        plan,
        deadline: match plan.proofs {
            Some(_) => deadline.share(SHARE_BEFORE_PROOFS),
            None => deadline,
        },
        progress,
    };
    let (mut groups, mut previous) = (run.groups(outputs), None);
    while !run.deadline.expired() {
        let open = Vec::from_iter(
            groups
                .iter_mut()
                .filter(|group| !matches!(group.stage, Stage::Done(_))),
        );
        if open.is_empty() {
            break;
        }
        let slice = *previous.insert(Slice::next(previous, open.len(), plan));
        let lines = run.in_order(open).into_iter().map(|members| Line {
            members: members.into_iter(),
            heirloom: Heirloom::default(),
        });
        in_rotation(lines, |line| run.take_turns(line, slice));
    }
    let mut settled = Vec::from_iter(groups.into_iter().flat_map(|group| run.conclude(group)));
    Run { deadline, ..run }.finish(&mut settled);
    settled
}

/// One search, and the outputs that have its logic.
pub struct Settled {
    pub solved: Solved,
    pub size: Option<Size>,
    /// Each output, with the circuit input at each position of the support. The first was searched.
    pub outputs: Vec<(usize, Vec<usize>)>,
}

/// The outputs that have the same logic. That is cut anew for each turn: all cones at once may not
/// fit in memory.
struct Group {
    /// Each output, with the circuit input behind each input of its cone.
    outputs: Vec<(usize, Vec<usize>)>,
    size: Option<Size>,
    stage: Stage,
}

enum Stage {
    Waiting,
    Paused(Box<Quest>),
    Done(Solved),
}

impl Group {
    fn gates(&self) -> usize {
        self.size.map_or(usize::MAX, |size| size.ands)
    }

    fn inputs(&self) -> &[usize] {
        &self.outputs[0].1
    }
}

/// The members of a line that are still due in this pass, and what the next of them inherits.
struct Line<'g> {
    members: std::vec::IntoIter<&'g mut Group>,
    heirloom: Heirloom,
}

struct Run<'a> {
    cutter: OutputCutter<'a>,
    plan: &'a Plan,
    deadline: Deadline,
    progress: &'a (dyn Fn(usize) + Sync),
}

impl Run<'_> {
    fn cut(&self, output: usize) -> Cone {
        self.cutter.cut(output).expect("the output was selected")
    }

    /// If half the time is gone, the outputs that remain are not compared.
    fn groups(&self, outputs: &[usize]) -> Vec<Group> {
        let limit = self.deadline.share(0.5);
        let describe = |&output: &usize| {
            if limit.expired() {
                return (Err(output), None, Vec::new());
            }
            let Cone { function, inputs } = self.cut(output);
            (Ok(function.digest()), Some(Size::of(&function)), inputs)
        };
        let described: Vec<_> = outputs.par_iter().map(describe).collect();
        let mut groups: IndexMap<_, Group, FxBuildHasher> = IndexMap::default();
        for ((key, size, inputs), &output) in described.into_iter().zip(outputs) {
            let group = groups.entry(key).or_insert(Group {
                outputs: Vec::new(),
                size,
                stage: Stage::Waiting,
            });
            group.outputs.push((output, inputs));
        }
        groups.into_values().collect()
    }

    /// The lines of a pass, in the order in which they start.
    fn in_order<'g>(&self, groups: Vec<&'g mut Group>) -> Vec<Vec<&'g mut Group>> {
        // What another solver is given must not depend on the other outputs of the run.
        let lines = match self.plan.qbf {
            QbfSolver::Engine => lines(&Vec::from_iter(
                groups.iter().map(|group| (group.gates(), group.inputs())),
            )),
            _ => (0..groups.len()).map(|group| vec![group]).collect(),
        };
        let mut groups = Vec::from_iter(groups.into_iter().map(Some));
        let members =
            |line: Vec<usize>| Vec::from_iter(line.into_iter().filter_map(|at| groups[at].take()));
        let mut lines: Vec<Vec<&mut Group>> = lines.into_iter().map(members).collect();
        let work = |line: &Vec<&mut Group>| {
            line[0]
                .gates()
                .saturating_mul(line[0].inputs().len().max(1))
        };
        if self.plan.options.timeout.is_some() {
            // Small cones first settle the most outputs in the time allowed.
            lines.sort_by_cached_key(work);
        } else if rayon::current_num_threads() > 1 {
            // Large cones first leave no thread with a long one at the end.
            lines.sort_by_cached_key(|line| Reverse(work(line)));
        }
        lines
    }

    /// Returns the rest of `line` after a member that its turn did not finish. Those are likely to be
    /// as hard, so other lines go first.
    fn take_turns<'g>(&self, mut line: Line<'g>, slice: Slice) -> Option<Line<'g>> {
        while !self.deadline.expired() {
            let group = line.members.next()?;
            let Cone { function, inputs } = self.cut(group.outputs[0].0);
            let mut quest = match mem::replace(&mut group.stage, Stage::Waiting) {
                Stage::Paused(quest) => quest,
                _ => Box::new(Quest::new(self.plan)),
            };
            quest.inherit(line.heirloom.adapted_to(&inputs));
            quest.take_turn(&function, self.plan, self.deadline, slice);
            if line.members.len() > 0 && !quest.has_timed_out() {
                let (support, points) = quest.bequest();
                if !points.is_empty() {
                    let inputs = support.iter().map(|&input| inputs[input]).collect();
                    line.heirloom = Heirloom { inputs, points };
                }
            }
            group.size.get_or_insert_with(|| Size::of(&function));
            group.outputs[0].1 = inputs;
            if quest.is_paused() {
                group.stage = Stage::Paused(quest);
                return Some(line);
            }
            (self.progress)(group.outputs.len());
            group.stage = Stage::Done(quest.conclude(self.plan, self.deadline));
        }
        None
    }

    fn conclude(
        &self,
        Group {
            mut outputs,
            size,
            stage,
        }: Group,
    ) -> Vec<Settled> {
        if !matches!(stage, Stage::Done(_)) {
            (self.progress)(outputs.len());
        }
        let solved = match stage {
            Stage::Done(solved) => solved,
            Stage::Paused(quest) => quest.conclude(self.plan, self.deadline),
            Stage::Waiting => {
                let unsearched = |(output, _)| Settled {
                    solved: not_started(self.plan, self.deadline),
                    size: None,
                    outputs: vec![(output, Vec::new())],
                };
                return outputs.into_iter().map(unsearched).collect();
            }
        };
        for (_, inputs) in &mut outputs {
            *inputs = solved.support.iter().map(|&input| inputs[input]).collect();
        }
        vec![Settled {
            solved,
            size,
            outputs,
        }]
    }

    /// Takes back what rests on a solver that was caught, and makes the proofs. It is done after all
    /// searches, so that no result depends on which thread caught a solver when.
    fn finish(&self, settled: &mut [Settled]) {
        let among =
            |settled: &[Settled]| Caught::among(settled.iter().map(|settled| &settled.solved));
        let mut dealt_with = Caught::default();
        loop {
            // Either step may catch one more.
            if among(settled) == dealt_with {
                self.attest(settled);
            }
            let caught = among(settled);
            if caught == dealt_with {
                return;
            }
            self.for_each(settled, |solved, _, cone| {
                caught.retract(solved, cone, self.plan, self.deadline)
            });
            dealt_with = caught;
        }
    }

    fn attest(&self, settled: &mut [Settled]) {
        let Some(proofs) = &self.plan.proofs else {
            return;
        };
        let first = self
            .plan
            .options
            .timeout
            .map(|_| FIRST_PROOF_LIMIT.min(proofs.timeout));
        for limit in first.into_iter().chain([proofs.timeout]) {
            let attestor = Attestor {
                plan: self.plan,
                proofs,
                limit,
                run: self.deadline,
            };
            self.for_each(settled, |solved, output, cone| {
                attestor.attest(solved, output, cone)
            });
        }
    }

    /// Gives `work` each search, with the output that it was of and a way to cut its cone.
    fn for_each(
        &self,
        settled: &mut [Settled],
        work: impl Fn(&mut Solved, usize, &dyn Fn() -> Function) + Sync,
    ) {
        settled.par_iter_mut().with_max_len(1).for_each(|settled| {
            let output = settled.outputs[0].0;
            work(&mut settled.solved, output, &|| self.cut(output).function)
        });
    }
}
