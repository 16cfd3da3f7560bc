//! The depth flow: SOP balancing buys levels with gates, in turn with annealing that wins the gates
//! back.

use super::candidate::{Candidate, improve};
use super::shares::fits_one_window;
use super::sop_balancing::balancing_pass;
use super::state::State;
use super::tuning::{
    CUTS, FREE_GATES, FREE_SOP_ROUNDS, GATES_PER_LEVEL, LEAST_PATIENCE, LEVELS_FOR_A_STALL,
    MANY_CUTS, MOST_GROWTH, MOST_PATIENCE, ROUND_DIVISOR, STEP_DIVISOR, STEP_WORK_PER_GATE,
};
use crate::check::Proved;
use crate::circuit::function::Size;
use crate::opt::sop_balance::FormCache;
use crate::opt::timing::Timing;
use crate::system::budget::{Work, spent};

/// It counts levels of ANDs, whatever the cost is.
pub struct DepthFlow<'a> {
    enough: usize,
    original: Size,
    /// The shallowest so far, and of those the smallest.
    pub best: Candidate<'a>,
}

fn annealed<'a>(
    state: &mut State,
    logic: Candidate<'a>,
    depth: usize,
    work: Work,
) -> Candidate<'a> {
    let mut timing = Timing::within(logic.logic.graph(), depth);
    // One window sees what a level saves. Regions only see their own tops, of which many are late.
    let copies = if fits_one_window(&logic.logic) { 2 } else { 1 };
    timing.price = if copies == 1 {
        GATES_PER_LEVEL
    } else {
        Timing::PRICELESS
    };
    let mut all = vec![logic; copies];
    improve(state, &mut all, &timing, work / copies as Work);
    let score = |it: &Candidate| timing.score_of(it.logic.graph(), state.options.cost.basis());
    all.into_iter().min_by_key(score).expect("there is a copy")
}

impl<'a> DepthFlow<'a> {
    pub fn new(original: &Proved<'a>, enough: usize) -> DepthFlow<'a> {
        DepthFlow {
            enough,
            original: original.graph().size(),
            best: Candidate::new(original.clone()),
        }
    }

    fn keep(&mut self, state: &mut State, candidate: &Candidate<'a>) {
        state.offer_gates(&candidate.logic);
        let rank = |it: &Candidate| {
            let (graph, basis) = (it.logic.graph(), state.options.cost.basis());
            (graph.size().depth.max(self.enough), basis.gates_of(graph))
        };
        if rank(candidate) < rank(&self.best) {
            self.best = candidate.clone();
        }
    }

    /// Brings `current` down as far as it can in `work`, and spends the rest on the gates of the best.
    pub fn advance(&mut self, state: &mut State, mut current: Candidate<'a>, work: Work) {
        let (end, mut forms) = (state.used + work, FormCache::default());
        let steps = work / STEP_WORK_PER_GATE / (1 + current.gates() as Work);
        let steps = steps.clamp(1, STEP_DIVISOR) as usize;
        let (mut lowest, mut stalled) = (usize::MAX, 0);
        for round in 1.. {
            self.keep(state, &current);
            let (size, left) = (current.logic.graph().size(), end.saturating_sub(state.used));
            stalled = if size.depth < lowest { 0 } else { stalled + 1 };
            lowest = lowest.min(size.depth);
            let patience = if 3 * left > work {
                MOST_PATIENCE
            } else {
                LEAST_PATIENCE
            };
            if size.depth <= self.enough
                || stalled >= patience
                || size.ands > MOST_GROWTH * self.original.ands + FREE_GATES
                || (left == 0 && round > FREE_SOP_ROUNDS)
                || state.is_over()
            {
                break;
            }
            let aim = |depth: usize, step: usize| depth.saturating_sub(step).max(self.enough);
            let step = 1 + size.depth / steps + stalled % 4 * LEVELS_FOR_A_STALL;
            let (cuts, started) = (if stalled == 0 { CUTS } else { MANY_CUTS }, spent());
            let next = balancing_pass(
                state,
                &current.logic,
                aim(size.depth, step),
                cuts,
                &mut forms,
            );
            state.charge(spent() - started);
            // After a stall, other logic of the same depth gives the annealing a new chance.
            if next.graph().size().depth < size.depth + usize::from(stalled > 0) {
                current.logic = next;
            }
            let depth = aim(current.logic.graph().size().depth, 1);
            self.keep(state, &current);
            current = annealed(state, current, depth, left / ROUND_DIVISOR);
        }
        let depth = self.best.logic.graph().size().depth;
        let depth = depth.max(self.enough.min(self.original.depth));
        let shrunk = annealed(
            state,
            self.best.clone(),
            depth,
            end.saturating_sub(state.used),
        );
        self.keep(state, &shrunk);
    }
}
