//! The logic that annealing starts from: decompositions in many styles, and the original.

use rayon::prelude::*;

use super::Goal;
use super::best_per_output::best_per_output;
use super::depth_flow::sop_balanced;
use super::portfolio::{Starts, fits_one_annealer};
use super::recursive::{Style, Targets};
use super::state::State;
use super::tuning::{
    MOST_START_GROWTH, MOST_STARTS, MOST_STYLES, SHARE_FOR_A_LEVEL, SIZE_OF_NEW_LOGIC,
    SIZE_THAT_SETS_THE_DEPTH, STYLES_A_BATCH, WIDE_DIVISOR,
};
use crate::check::Proved;
use crate::circuit::function::Size;
use crate::circuit::graph::Graph;
use crate::system::budget::{Work, spent};

pub fn prepare<'a>(state: &mut State<'a>, original: &Proved<'a>, work: Work) -> Starts<'a> {
    let mut found = decompositions(state, original, work);
    let old = original.graph().size();
    let sizes = Vec::from_iter(found.iter().map(Graph::size).chain([old]));
    let aim = state
        .settings
        .levels
        .unwrap_or_else(|| least_depth(&sizes, state.original));
    let promise = |logic: &Graph| {
        let size = logic.size();
        let excess = SHARE_FOR_A_LEVEL * size.depth.saturating_sub(aim) as f64;
        (size.ands as f64 * (1.0 + excess)) as u64
    };
    found.sort_by_cached_key(promise);
    found.truncate(MOST_STARTS);
    let proved = found
        .into_par_iter()
        .filter_map(|logic| state.replaced(original, logic));
    let mut all: Vec<Proved> = proved.chain([original.clone()]).collect();
    all.sort_by_cached_key(|start| promise(start.graph()));
    let most = MOST_START_GROWTH * promise(all[0].graph());
    all.retain(|start| promise(start.graph()) <= most);
    all.truncate(if fits_one_annealer(&all[0]) {
        all.len()
    } else {
        1
    });
    let is_anew = state
        .decomposed
        .is_some_and(|size| (size.ands as f64) < SIZE_OF_NEW_LOGIC * old.ands as f64);
    balanced(state, all, aim, is_anew)
}

/// The distinct ones that `work` gives, each with the old logic where that is smaller.
fn decompositions(state: &mut State, original: &Proved, work: Work) -> Vec<Graph> {
    let (graph, sat_steps, budget) = (original.graph(), state.sat_steps, state.budget);

    let targets = Targets::of(
        graph,
        original.care(),
        sat_steps,
        work / WIDE_DIVISOR,
        budget,
    );
    let in_style = |number| {
        let (started, style) = (spent(), Style::numbered(number, graph.input_count()));
        let logic = targets.decomposed(&style, sat_steps, work / STYLES_A_BATCH, budget);
        (
            logic.size(),
            best_per_output(graph, &logic),
            spent() - started,
        )
    };
    let (mut found, mut used) = (Vec::new(), 0);
    for first in (0..MOST_STYLES).step_by(STYLES_A_BATCH as usize) {
        if used > work || state.is_over() {
            break;
        }
        let numbers = (first..first + STYLES_A_BATCH).into_par_iter();
        for (size, logic, work) in numbers.map(in_style).collect::<Vec<_>>() {
            let sizes = state.decomposed.into_iter().chain([size]);
            state.decomposed = sizes.min_by_key(|size| (size.ands, size.depth));
            found.extend(Some(logic).filter(|logic| logic != graph && !found.contains(logic)));
            used += work;
        }
    }
    found
}

/// Settles the depth, which is at most `aim`, and brings `all` as near to it as they come.
fn balanced<'a>(
    state: &mut State<'a>,
    mut all: Vec<Proved<'a>>,
    aim: usize,
    is_anew: bool,
) -> Starts<'a> {
    let each_balanced = |state: &State<'a>, all: &[Proved<'a>], depth| -> Vec<Proved<'a>> {
        all.par_iter()
            .map(|start| sop_balanced(state, start.clone(), depth))
            .collect()
    };
    // Logic that is built anew has no depth of its own to keep, and balancing costs it little.
    let shallowest = match is_anew && state.settings.levels.is_none() {
        true => each_balanced(state, &all, 0),
        false => Vec::new(),
    };
    let sizes = Vec::from_iter(shallowest.iter().map(|start| start.graph().size()));
    let depth = sizes
        .first()
        .map_or(aim, |_| least_depth(&sizes, state.original).min(aim));
    state.depth = depth;
    all.iter().for_each(|start| state.offer(start));
    if state.settings.goal == Goal::Area || is_anew {
        let rank = |start: &Proved| {
            let size = start.graph().size();
            (size.depth.max(depth), size.ands)
        };
        all = each_balanced(state, &all, depth);
        for (start, shallow) in all.iter_mut().zip(shallowest) {
            if rank(&shallow) < rank(start) {
                *start = shallow;
            }
        }
        all.sort_by_cached_key(rank);
        all.iter().for_each(|start| state.offer(start));
    }
    Starts { all, depth }
}

/// That of the shallowest among the small ones of `sizes`, and no more than the `original`'s.
fn least_depth(sizes: &[Size], original: Size) -> usize {
    let fewest = sizes.iter().map(|size| size.ands).min().unwrap_or(0) as f64;
    let small = sizes
        .iter()
        .filter(|size| size.ands as f64 <= SIZE_THAT_SETS_THE_DEPTH * fewest);
    small
        .map(|size| size.depth)
        .fold(original.depth, usize::min)
}
