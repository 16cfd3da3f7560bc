//! Refining a mapping. The gates under a few LUTs are changed at random and mapped again, and the
//! change stays if the mapping is no worse.

use fastrand::Rng;

use super::logic::LutLogic;
use crate::check::{Proved, ProvedPatch};
use crate::circuit::aig::{Aig, Lit};
use crate::circuit::graph::Graph;
use crate::opt::anneal::LocalAnnealer;
use crate::opt::basis::Basis;
use crate::opt::lut_map::Mapper;
use crate::opt::shape::Shape;
use crate::opt::timing::Timing;
use crate::synth::regions::{Region, tile};
use crate::synth::state::{State, each_counted};
use crate::synth::tuning::{
    LUT_TRIALS, REGION_LUTS, ROUND_WORK_PER_NODE, TRIAL_TEMPERATURE, TRIAL_WORK_PER_GATE,
    TRIAL_XOR_CHANCE,
};
use crate::system::budget::{Work, spent};

/// New logic for a region, and the outputs of its LUTs.
type MappedPatch<'p> = (ProvedPatch<'p>, Vec<usize>);

/// Rounds of about `work` in all, which keep to `depth` if `luts` does.
pub fn refine(luts: &mut LutLogic, state: &mut State, depth: usize, work: Work) {
    let end = state.used + work;
    while state.used < end && !state.is_over() {
        let (graph, mut rng) = (luts.logic.graph(), state.rng.fork());
        let timing = Timing::within(graph, depth.max(luts.cells().depth()));
        let shape = Shape {
            gates: rng.usize(REGION_LUTS),
            leaves: usize::MAX,
        };
        let regions = tile(&luts.cells(), shape, &timing, &mut rng);
        let tasks = Vec::from_iter(regions.into_iter().map(|region| (region, rng.fork())));
        let (patches, used) = each_counted(tasks, |(region, rng)| {
            refined_region(luts, state, region, rng)
        });
        let patches: Option<Vec<_>> = patches.into_iter().collect();
        let Some(patches) = patches.filter(|_| !state.budget.is_exhausted()) else {
            break;
        };
        let started = spent();
        let next = patched(luts, state, patches, &timing);
        let used = used + spent() - started + ROUND_WORK_PER_NODE * graph.node_count() as Work;
        if timing.allows(&luts.cells(), &next.cells()) {
            *luts = next;
        }
        state.offer(luts.solution());
        state.charge(used);
    }
}

/// The gates of `graph` that are `marked` in `aig`, in which its input i is input i.
fn located(graph: &Graph, aig: &mut Aig, mut marked: Vec<usize>) -> Vec<usize> {
    marked.sort_unstable();
    let image = aig.copy(graph, |input| Lit::positive(1 + input));
    let gates = graph.first_gate()..graph.node_count();
    Vec::from_iter(gates.filter(|&gate| marked.binary_search(&image[gate].node()).is_ok()))
}

/// The cells of `region` in `whole`, as gates of its `logic`.
fn cells_in(logic: &Graph, region: &Region, whole: &Graph) -> Option<Vec<usize>> {
    let mut aig = Aig::new(region.leaves.len());
    let cells = whole
        .between(&region.leaves, &region.cells)?
        .copy_into(&mut aig);
    Some(located(
        logic,
        &mut aig,
        cells.into_iter().map(Lit::node).collect(),
    ))
}

fn refined_region<'l>(
    luts: &'l LutLogic,
    state: &State,
    region: Region,
    mut rng: Rng,
) -> Option<MappedPatch<'l>> {
    state.budget.check().ok()?;
    let (old, timing) = (region.logic(luts.logic.graph()), &region.timing);
    let outputs = cells_in(&old, &region, luts.logic.graph())?;
    let (mut mapper, mut annealer) = (Mapper::new(luts.lut_inputs), LocalAnnealer::new(rng.fork()));
    let mut best = LutLogic::remapped(Proved::original(&old, None), &mut mapper, timing, &outputs);
    let untimed = Timing::within(&old, usize::MAX);
    for _ in 0..LUT_TRIALS {
        let basis = if rng.f32() < TRIAL_XOR_CHANCE {
            Basis::Xag
        } else {
            Basis::Aig
        };
        let temperature = TRIAL_TEMPERATURE * rng.f32();
        let work = rng.u64(TRIAL_WORK_PER_GATE) * old.gates().len() as Work;
        let changed = annealer.run(
            best.logic.clone(),
            &untimed,
            basis,
            temperature,
            work,
            state.budget,
        );
        let trial = LutLogic::remapped(state.granted(changed)?, &mut mapper, timing, &[]);
        if trial.score() <= best.score() && timing.allows(&best.cells(), &trial.cells()) {
            best = trial;
        }
    }
    let outputs = best.mapping.luts().map(|(node, _)| node).collect();
    let patch = luts.logic.adopt(region.leaves, region.tops, best.logic);
    Some((state.granted(patch)?, outputs))
}

/// With the `patches` of all regions, in their order, and mapped from the outputs of their LUTs.
fn patched<'a>(
    luts: &LutLogic<'a>,
    state: &State,
    patches: Vec<MappedPatch>,
    timing: &Timing,
) -> LutLogic<'a> {
    let old = luts.logic.graph();
    let (mut aig, mut marked) = (Aig::new(old.input_count()), Vec::new());
    let mut image = Vec::from_iter((0..old.node_count()).map(Lit::positive));
    for (proved, outputs) in &patches {
        let patch = proved.patch();
        let inner = aig.copy(&patch.logic, |leaf| image[patch.leaves[leaf]]);
        marked.extend(outputs.iter().map(|&output| inner[output].node()));
        for (&top, root) in patch.tops.iter().zip(patch.logic.roots()) {
            image[top] = root.mapped(&inner);
        }
    }
    let patches = Vec::from_iter(patches.into_iter().map(|(patch, _)| patch));
    let logic = state.patched(&luts.logic, &patches);
    let outputs = located(logic.graph(), &mut aig, marked);
    LutLogic::remapped(logic, &mut Mapper::new(luts.lut_inputs), timing, &outputs)
}
