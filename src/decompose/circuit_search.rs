//! A whole circuit: each distinct cone is solved once, on as many threads as asked for.

use std::mem;
use std::time::Duration;

use indexmap::IndexMap;
use rayon::prelude::*;
use rustc_hash::FxBuildHasher;

use super::cone_search::{ConeSearch, not_started};
use super::error::Error;
use super::outcome::Solved;
use super::output_groups::{InheritedPoints, output_groups};
use super::plan::{Plan, QbfSolver};
use super::progress::Event;
use super::proof_stage::ProofStage;
use super::retraction::Caught;
use super::schedule::{SearchPass, round_robin};
use crate::circuit::cone::{Cone, OutputCutter};
use crate::circuit::function::{Function, Size};
use crate::circuit::netlist::Circuit;
use crate::system::budget::Budget;

/// The engine's branch and bound recurses once for each input of the support.
const STACK_BYTES: usize = 32 << 20;

/// Of a run's time, if proofs have to follow the search.
const SHARE_BEFORE_PROOFS: f64 = 0.7;
/// The same if each cone gets its proofs as soon as it is done.
const SHARE_WITH_EARLY_PROOFS: f64 = 0.9;
/// Such a proof may take this many times as long as the search of its cone.
const EARLY_PROOF_FACTOR: f64 = 8.0;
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

/// Under a time-out, results that are settled early must not wait for proofs that may never come.
/// Those of an external solver have to, as they are taken back if it is caught later.
fn has_early_proofs(plan: &Plan) -> bool {
    plan.options.timeout.is_some() && matches!(plan.qbf, QbfSolver::Engine)
}

/// Searches `outputs`, within [`with_threads`].
pub fn settle(
    circuit: &Circuit,
    outputs: &[usize],
    plan: &Plan,
    budget: Budget,
    observer: &(dyn Fn(Event) + Sync),
) -> Vec<SolvedCone> {
    let run = CircuitSearch {
        cutter: OutputCutter::new(circuit),
        plan,
        budget: match plan.proofs {
            Some(_) if has_early_proofs(plan) => budget.share(SHARE_WITH_EARLY_PROOFS),
            Some(_) => budget.share(SHARE_BEFORE_PROOFS),
            None => budget,
        },
        whole: budget,
        observer,
    };
    let (mut distinct_cones, mut previous) = (run.distinct_cones(outputs), None);
    for distinct in &distinct_cones {
        observer(Event::Waiting {
            output: distinct.output(),
            weight: distinct.weight(),
        });
    }
    while !run.budget.is_exhausted() {
        let open = Vec::from_iter(
            distinct_cones
                .iter_mut()
                .filter(|distinct| !matches!(distinct.state, ConeState::Done(_))),
        );
        if open.is_empty() {
            break;
        }
        let pass = *previous.insert(SearchPass::next(previous, open.len(), plan));
        let output_groups = run.in_order(open).into_iter().map(|members| OutputGroup {
            members: members.into_iter(),
            inherited: InheritedPoints::default(),
        });
        round_robin(output_groups, |group| run.take_turns(group, pass));
    }
    let mut settled = Vec::from_iter(
        distinct_cones
            .into_iter()
            .flat_map(|distinct| run.conclude(distinct)),
    );
    CircuitSearch { budget, ..run }.finish(&mut settled);
    settled
}

/// One search, and the outputs that have its logic.
pub struct SolvedCone {
    pub solved: Solved,
    pub size: Option<Size>,
    /// Each output, with the circuit input at each position of the support. The first was searched.
    pub outputs: Vec<(usize, Vec<usize>)>,
}

/// The outputs that have the same logic. That is cut anew for each turn: all cones at once may not
/// fit in memory.
struct DistinctCone {
    /// Each output, with the circuit input behind each input of its cone.
    outputs: Vec<(usize, Vec<usize>)>,
    size: Option<Size>,
    state: ConeState,
}

enum ConeState {
    Waiting,
    Paused(Box<ConeSearch>),
    Done(Solved),
}

impl DistinctCone {
    fn gates(&self) -> usize {
        self.size.map_or(usize::MAX, |size| size.ands)
    }

    fn inputs(&self) -> &[usize] {
        &self.outputs[0].1
    }

    /// The output that is searched.
    fn output(&self) -> usize {
        self.outputs[0].0
    }

    /// A guess at how hard it is.
    fn weight(&self) -> usize {
        self.gates().saturating_mul(self.inputs().len().max(1))
    }
}

/// The members of a group that are still due in this pass, and what the next of them inherits.
struct OutputGroup<'g> {
    members: std::vec::IntoIter<&'g mut DistinctCone>,
    inherited: InheritedPoints,
}

struct CircuitSearch<'a> {
    cutter: OutputCutter<'a>,
    plan: &'a Plan,
    budget: Budget,
    /// With the time that is kept for proofs.
    whole: Budget,
    observer: &'a (dyn Fn(Event) + Sync),
}

impl CircuitSearch<'_> {
    fn cut(&self, output: usize) -> Cone {
        self.cutter.cut(output).expect("the output was selected")
    }

    /// If half the time is gone, the outputs that remain are not compared.
    fn distinct_cones(&self, outputs: &[usize]) -> Vec<DistinctCone> {
        let limit = self.budget.share(0.5);
        let describe = |&output: &usize| {
            if limit.is_exhausted() {
                return (Err(output), None, Vec::new());
            }
            let Cone { function, inputs } = self.cut(output);
            (Ok(function.digest()), Some(Size::of(&function)), inputs)
        };
        let described: Vec<_> = outputs.par_iter().map(describe).collect();
        let mut distinct_cones: IndexMap<_, DistinctCone, FxBuildHasher> = IndexMap::default();
        for ((key, size, inputs), &output) in described.into_iter().zip(outputs) {
            let distinct = distinct_cones.entry(key).or_insert(DistinctCone {
                outputs: Vec::new(),
                size,
                state: ConeState::Waiting,
            });
            distinct.outputs.push((output, inputs));
        }
        distinct_cones.into_values().collect()
    }

    /// The output groups of a pass, in the order in which they start.
    fn in_order<'g>(
        &self,
        distinct_cones: Vec<&'g mut DistinctCone>,
    ) -> Vec<Vec<&'g mut DistinctCone>> {
        // What another solver is given must not depend on the other outputs of the run.
        let output_groups = match self.plan.qbf {
            QbfSolver::Engine => output_groups(&Vec::from_iter(
                distinct_cones
                    .iter()
                    .map(|distinct| (distinct.gates(), distinct.inputs())),
            )),
            _ => (0..distinct_cones.len())
                .map(|distinct| vec![distinct])
                .collect(),
        };
        let mut distinct_cones = Vec::from_iter(distinct_cones.into_iter().map(Some));
        let members = |group: Vec<usize>| {
            Vec::from_iter(group.into_iter().filter_map(|at| distinct_cones[at].take()))
        };
        let mut output_groups: Vec<Vec<&mut DistinctCone>> =
            output_groups.into_iter().map(members).collect();
        // Small cones first settle the most outputs, whenever the run is stopped.
        output_groups.sort_by_cached_key(|group| group[0].weight());
        output_groups
    }

    /// Returns the rest of `group` after a member that its turn did not finish. Those are likely to
    /// be as hard, so other groups go first.
    fn take_turns<'g>(
        &self,
        mut group: OutputGroup<'g>,
        pass: SearchPass,
    ) -> Option<OutputGroup<'g>> {
        while !self.budget.is_exhausted() {
            let distinct = group.members.next()?;
            let output = distinct.output();
            (self.observer)(Event::TurnBegan { output });
            let Cone { function, inputs } = self.cut(output);
            let mut cone_search = match mem::replace(&mut distinct.state, ConeState::Waiting) {
                ConeState::Paused(cone_search) => cone_search,
                _ => Box::new(ConeSearch::new(self.plan)),
            };
            cone_search.inherit(group.inherited.adapted_to(&inputs));
            cone_search.take_turn(&function, self.plan, self.budget, pass);
            (self.observer)(Event::TurnEnded {
                output,
                proved: cone_search.proved_count() * distinct.outputs.len(),
            });
            if group.members.len() > 0 && !cone_search.has_timed_out() {
                let (support, points) = cone_search.points_to_inherit();
                let inputs = Vec::from_iter(support.iter().map(|&input| inputs[input]));
                group.inherited.add(&inputs, &points);
            }
            distinct.size.get_or_insert_with(|| Size::of(&function));
            distinct.outputs[0].1 = inputs;
            if cone_search.is_paused() {
                distinct.state = ConeState::Paused(cone_search);
                return Some(group);
            }
            (self.observer)(Event::Done {
                output,
                outputs: distinct.outputs.len(),
            });
            let mut solved = cone_search.conclude(self.plan, self.budget);
            self.prove_early(&mut solved, output, &function);
            distinct.state = ConeState::Done(solved);
        }
        None
    }

    fn conclude(
        &self,
        DistinctCone {
            mut outputs,
            size,
            state,
        }: DistinctCone,
    ) -> Vec<SolvedCone> {
        if !matches!(state, ConeState::Done(_)) {
            (self.observer)(Event::Done {
                output: outputs[0].0,
                outputs: outputs.len(),
            });
        }
        let solved = match state {
            ConeState::Done(solved) => solved,
            ConeState::Paused(cone_search) => cone_search.conclude(self.plan, self.budget),
            ConeState::Waiting => {
                let unsearched = |(output, _)| SolvedCone {
                    solved: not_started(self.plan, self.budget),
                    size: None,
                    outputs: vec![(output, Vec::new())],
                };
                return outputs.into_iter().map(unsearched).collect();
            }
        };
        for (_, inputs) in &mut outputs {
            *inputs = solved.support.iter().map(|&input| inputs[input]).collect();
        }
        vec![SolvedCone {
            solved,
            size,
            outputs,
        }]
    }

    /// Takes back what rests on a solver that was caught, and makes the proofs. It is done after all
    /// searches, so that no result depends on which thread caught a solver when.
    fn finish(&self, settled: &mut [SolvedCone]) {
        let among =
            |settled: &[SolvedCone]| Caught::among(settled.iter().map(|settled| &settled.solved));
        let mut dealt_with = Caught::default();
        loop {
            // Either step may catch one more.
            if among(settled) == dealt_with {
                self.prove(settled);
            }
            let caught = among(settled);
            if caught == dealt_with {
                return;
            }
            self.for_each(settled, |solved, _, cone| {
                caught.retract(solved, cone, self.plan, self.budget)
            });
            dealt_with = caught;
        }
    }

    fn prove_early(&self, solved: &mut Solved, output: usize, cone: &Function) {
        let Some(proofs) = self
            .plan
            .proofs
            .as_ref()
            .filter(|_| has_early_proofs(self.plan))
        else {
            return;
        };
        let seconds: f64 = solved.outcomes.iter().map(|outcome| outcome.seconds).sum();
        let limit = FIRST_PROOF_LIMIT.max(Duration::from_secs_f64(EARLY_PROOF_FACTOR * seconds));
        let stage = ProofStage {
            plan: self.plan,
            proofs,
            limit: limit.min(proofs.timeout),
            run: self.whole,
        };
        stage.prove(solved, output, || cone.clone());
    }

    fn prove(&self, settled: &mut [SolvedCone]) {
        let Some(proofs) = &self.plan.proofs else {
            return;
        };
        let first = self
            .plan
            .options
            .timeout
            .map(|_| FIRST_PROOF_LIMIT.min(proofs.timeout));
        for limit in first.into_iter().chain([proofs.timeout]) {
            let stage = ProofStage {
                plan: self.plan,
                proofs,
                limit,
                run: self.budget,
            };
            self.for_each(settled, |solved, output, cone| {
                stage.prove(solved, output, cone)
            });
        }
    }

    /// Gives `work` each search, with the output that it was of and a way to cut its cone.
    fn for_each(
        &self,
        settled: &mut [SolvedCone],
        work: impl Fn(&mut Solved, usize, &dyn Fn() -> Function) + Sync,
    ) {
        settled.par_iter_mut().with_max_len(1).for_each(|settled| {
            let output = settled.outputs[0].0;
            work(&mut settled.solved, output, &|| self.cut(output).function)
        });
    }
}
