//! Passes of SOP balancing, each with its proof.

use super::state::State;
use super::tuning::{CUTS, FEW_CUTS, FREE_SOP_ROUNDS, LARGE_LOGIC};
use crate::check::Proved;
use crate::opt::sop_balance::{FormCache, sop_balance};

/// `logic` after one pass towards `depth`. A pass that is cut short changes nothing.
pub fn balancing_pass<'a>(
    state: &State,
    logic: &Proved<'a>,
    depth: usize,
    cuts: usize,
    forms: &mut FormCache,
) -> Proved<'a> {
    let is_large = logic.graph().gates().len() > LARGE_LOGIC;
    let cuts = if is_large { FEW_CUTS } else { cuts };
    let patches = sop_balance(logic.graph(), depth, cuts, forms, state.budget);
    state.with_patches(logic, patches.unwrap_or_default())
}

/// `logic` as near to `depth` as a few passes bring it.
pub fn sop_balanced<'a>(state: &State, mut logic: Proved<'a>, depth: usize) -> Proved<'a> {
    let mut forms = FormCache::default();
    for _ in 0..FREE_SOP_ROUNDS {
        let before = logic.graph().size().depth;
        if before <= depth {
            break;
        }
        let next = balancing_pass(state, &logic, depth, CUTS, &mut forms);
        if next.graph().size().depth >= before {
            break;
        }
        logic = next;
    }
    logic
}
