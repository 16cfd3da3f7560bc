//! The clean-up passes, over all the logic. They find what is plainly redundant, however far apart
//! it lies.

use super::state::State;
use super::tuning::{CLEAN_UP_WORK_WEIGHT, LEAST_GAIN_DIVISOR};
use crate::check::Proved;
use crate::opt::timing::Timing;
use crate::opt::{Pass, record};
use crate::system::budget::{Work, spent};

const PASSES: [Pass; 4] = [
    Pass::Resubstitution,
    Pass::Fraig,
    Pass::Balancing,
    Pass::Resubstitution,
];

/// `logic` in fewer gates, and the part of `work` that this took. No root gets deeper than `logic`
/// is, or later if it is above `depth`.
pub fn cleaned_up<'a>(
    state: &mut State<'a>,
    mut logic: Proved<'a>,
    depth: usize,
    work: Work,
) -> (Proved<'a>, Work) {
    let (started, budget) = (
        spent(),
        state.budget.at_most_work(work / CLEAN_UP_WORK_WEIGHT),
    );
    let gates = |logic: &Proved| logic.graph().gates().len();
    let mut before = usize::MAX;
    while gates(&logic) < before - before / LEAST_GAIN_DIVISOR {
        before = gates(&logic);
        for pass in PASSES.into_iter().take_while(|_| !budget.is_exhausted()) {
            let graph = logic.graph();
            let depth = depth.min(graph.size().depth);
            let next = state.after_pass(&logic, record(pass, graph, depth, budget));
            // With steps left out, the others may have become a loss.
            if let Some(next) =
                next.filter(|next| Timing::within(graph, depth).allows(graph, next.graph()))
            {
                logic = next;
                state.offer(&logic);
            }
        }
    }
    (logic, work.min(CLEAN_UP_WORK_WEIGHT * (spent() - started)))
}
