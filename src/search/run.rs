//! A whole circuit: each distinct cone is solved once, on as many threads as asked for.

use std::cmp::Reverse;
use std::hash::BuildHasher;

use indexmap::IndexMap;
use rayon::prelude::*;
use rustc_hash::FxBuildHasher;

use super::error::Error;
use super::outcome::Solved;
use super::plan::Plan;
use super::retraction::Caught;
use super::task::{not_started, solve_with};
use crate::circuit::cone::{Cone, ConeCutter};
use crate::circuit::function::Size;
use crate::circuit::netlist::Circuit;
use crate::engine::siblings::Siblings;
use crate::system::deadline::Deadline;

/// The engine's branch and bound recurses once for each input of the support.
const STACK_BYTES: usize = 32 << 20;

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
    let cutter = ConeCutter::new(circuit.aig());
    let run = Run {
        circuit,
        cutter: &cutter,
        siblings: Siblings::new(&cutter, circuit.output_literals()),
        plan,
        deadline,
    };
    let groups = run.groups(outputs);
    // Bridged, the groups are handed out one at a time and in order.
    let solve = |group: &Vec<usize>| {
        let settled = run.solve_group(group);
        progress(group.len());
        settled
    };
    let mut settled: Vec<Settled> = groups.iter().par_bridge().flat_map_iter(solve).collect();
    run.retract_caught(&mut settled);
    settled
}

/// One search, and the outputs that have its logic.
pub struct Settled {
    pub solved: Solved,
    pub size: Option<Size>,
    /// Each output, with the circuit input at each position of the support. The first was searched.
    pub outputs: Vec<(usize, Vec<usize>)>,
}

impl Settled {
    fn add(&mut self, output: usize, cone: &Cone) {
        let support = self.solved.support.iter().map(|&input| cone.inputs[input]);
        self.outputs.push((output, support.collect()));
    }
}

struct Run<'a> {
    circuit: &'a Circuit,
    cutter: &'a ConeCutter<'a>,
    siblings: Siblings<'a>,
    plan: &'a Plan,
    deadline: Deadline,
}

impl Run<'_> {
    fn cut(&self, output: usize) -> Cone {
        self.cutter.cut(self.circuit.output_literals()[output])
    }

    /// Outputs whose cones hash alike. Only hashes are kept: all cones at once may not fit in memory.
    fn groups(&self, outputs: &[usize]) -> Vec<Vec<usize>> {
        let limit = self.deadline.share(0.5);
        let key = |&output: &usize| {
            if limit.expired() {
                return (usize::MAX, output as u64);
            }
            let function = self.cut(output).function;
            (
                function.input_count() * function.gates().len(),
                FxBuildHasher.hash_one(function),
            )
        };
        let keys: Vec<(usize, u64)> = outputs.par_iter().map(key).collect();
        let mut groups: IndexMap<_, Vec<usize>, FxBuildHasher> = IndexMap::default();
        for (key, &output) in keys.into_iter().zip(outputs) {
            groups.entry(key).or_default().push(output);
        }
        if self.plan.options.timeout.is_some() {
            // Small cones first settle the most outputs in the time allowed.
            groups.sort_by_cached_key(|&(work, _), _| work);
        } else if rayon::current_num_threads() > 1 {
            // Large cones first leave no thread with a long one at the end.
            groups.sort_by_cached_key(|&(work, _), _| Reverse(work));
        }
        groups.into_values().collect()
    }

    fn solve_group(&self, outputs: &[usize]) -> Vec<Settled> {
        let mut settled: Vec<Settled> = Vec::new();
        let mut first: Option<Cone> = None;
        for &output in outputs {
            if first.is_none() && self.deadline.expired() {
                settled.push(Settled {
                    solved: not_started(self.plan, self.deadline),
                    size: None,
                    outputs: vec![(output, Vec::new())],
                });
                continue;
            }
            let cone = self.cut(output);
            if first
                .as_ref()
                .is_some_and(|first| first.function == cone.function)
            {
                settled[0].add(output, &cone);
                continue;
            }
            let table = |deadline| self.siblings.table(output, &cone, deadline);
            let mut new = Settled {
                solved: solve_with(&cone.function, Some(&table), self.plan, self.deadline),
                size: Some(Size::of(&cone.function)),
                outputs: Vec::new(),
            };
            new.add(output, &cone);
            settled.push(new);
            first.get_or_insert(cone);
        }
        settled
    }

    /// Done after all searches, so that no result depends on which thread caught a solver when.
    fn retract_caught(&self, settled: &mut [Settled]) {
        let mut dealt_with = Caught::default();
        loop {
            // Proving again may catch one more.
            let caught = Caught::among(settled.iter().map(|settled| &settled.solved));
            if caught == dealt_with {
                return;
            }
            settled.par_iter_mut().with_max_len(1).for_each(
                |Settled {
                     solved, outputs, ..
                 }| {
                    let cone = || self.cut(outputs[0].0).function;
                    caught.retract(solved, cone, self.plan, self.deadline)
                },
            );
            dealt_with = caught;
        }
    }
}
