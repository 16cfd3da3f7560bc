//! The first starts, and the depth that they show to be cheap.

use super::construction::Construction;
use super::{Starts, fitted};
use crate::check::Proved;
use crate::circuit::function::Size;
use crate::circuit::graph::Graph;
use crate::synth::options::Goal;
use crate::synth::state::State;
use crate::synth::tuning::{
    FIRST_STARTS_WORK, GATES_OF_ALL_STARTS, MOST_FIRST_STARTS, MOST_START_GROWTH, MOST_STARTS,
    SHARE_FOR_A_LEVEL, SHARE_FOR_A_REPEAT, SIZE_OF_NEW_LOGIC, SIZE_THAT_SETS_THE_DEPTH,
};

/// The most promising first, and the levels of ANDs that they should keep to: `levels`, if that is
/// given, and else no more than the `deepest`.
pub fn first_starts<'a>(
    state: &mut State,
    starts: &mut Starts<'a>,
    levels: Option<usize>,
    deepest: usize,
) -> (Vec<Proved<'a>>, usize) {
    let (found, old) = (constructed(state, starts), starts.original.graph().size());
    let sizes = Vec::from_iter(found.iter().map(|(_, graph)| graph.size()).chain([old]));
    let aim = levels.unwrap_or_else(|| least_depth(&sizes, deepest));
    let mut all = most_promising(state, starts, found, aim);
    let is_anew = (starts.fewest_gates() as f64) < SIZE_OF_NEW_LOGIC * old.ands as f64;
    // Otherwise they are mostly the old logic, and so all alike.
    if !is_anew && starts.tables.is_none() {
        all.truncate(1);
    }
    all.iter().for_each(|start| state.offer_gates(start));

    // Logic that is built anew has no depth of its own to keep, and balancing costs it little.
    // Don't-cares have it rebuilt too, if only later.
    let is_anew = is_anew || starts.original.care().is_some();
    let shallowest = match is_anew && levels.is_none() {
        true => fitted(state, all.clone(), 0),
        false => Vec::new(),
    };
    let sizes = Vec::from_iter(shallowest.iter().map(|start| start.graph().size()));
    let depth = least_depth(&sizes, aim);
    if state.options.goal == Goal::Area || is_anew {
        let rank = |start: &Proved| {
            let size = start.graph().size();
            (size.depth.max(depth), size.ands)
        };
        all = fitted(state, all, depth);
        for (start, shallow) in all.iter_mut().zip(shallowest) {
            if rank(&shallow) < rank(start) {
                *start = shallow;
            }
        }
        all.sort_by_cached_key(rank);
        all.iter().for_each(|start| state.offer_gates(start));
    }
    (all, depth)
}

fn constructed(state: &mut State, starts: &mut Starts) -> Vec<(Construction, Graph)> {
    let (mut found, end) = (
        Vec::new(),
        state.used + FIRST_STARTS_WORK * starts.schedule.work,
    );
    let batch = if starts.tables.is_some() {
        Construction::ALL.len()
    } else {
        2
    };
    while state.used < end && starts.schedule.begun() < MOST_FIRST_STARTS && !state.is_over() {
        let mut new = starts.construct(state, batch);
        new.retain(|(_, graph)| found.iter().all(|(_, other)| other != graph));
        found.extend(new);
        if starts.tables.is_none() && starts.fewest_gates() >= starts.original.graph().gates().len()
        {
            break;
        }
    }
    found
}

/// Some of the `found` and the original, by their gates and their levels beyond the `aim`.
fn most_promising<'a>(
    state: &mut State,
    starts: &Starts<'a>,
    mut found: Vec<(Construction, Graph)>,
    aim: usize,
) -> Vec<Proved<'a>> {
    let promise = |logic: &Graph| {
        let size = logic.size();
        let excess = SHARE_FOR_A_LEVEL * size.depth.saturating_sub(aim) as f64;
        (size.ands as f64 * (1.0 + excess)) as usize
    };
    let original = starts.original.graph();
    let graphs = found.iter().map(|(_, graph)| graph).chain([original]);
    let most = MOST_START_GROWTH * graphs.map(promise).min().unwrap_or(0);
    found.retain(|(_, graph)| promise(graph) <= most);
    found.sort_by_cached_key(|(_, graph)| promise(graph));
    // The smallest start need not anneal to the smallest logic, so each construction gets a chance.
    let mut repeats = [0.0; Construction::ALL.len()];
    let mut ranked = Vec::from_iter(found.into_iter().map(|(construction, graph)| {
        repeats[construction as usize] += SHARE_FOR_A_REPEAT;
        (
            promise(&graph) as f64 * (1.0 + repeats[construction as usize]),
            (construction, graph),
        )
    }));
    ranked.sort_by(|x, y| x.0.total_cmp(&y.0));
    let chosen = ranked.into_iter().take(MOST_STARTS).map(|(_, start)| start);
    let mut all = starts.proved(state, chosen.collect());
    if all.is_empty() || promise(original) <= most {
        all.push(starts.original.clone());
    }
    all.sort_by_cached_key(|start| promise(start.graph()));
    all.truncate((GATES_OF_ALL_STARTS / all[0].graph().gates().len().max(1)).max(1));
    all
}

/// That of the shallowest among the small ones of `sizes`, and no more than the `deepest`.
fn least_depth(sizes: &[Size], deepest: usize) -> usize {
    let fewest = sizes.iter().map(|size| size.ands).min().unwrap_or(0) as f64;
    let small = sizes
        .iter()
        .filter(|size| size.ands as f64 <= SIZE_THAT_SETS_THE_DEPTH * fewest);
    small.map(|size| size.depth).fold(deepest, usize::min)
}
