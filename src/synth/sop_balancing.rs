//! Passes of SOP balancing, each with its proof.

use super::state::State;
use super::tuning::{CUTS, FEW_CUTS, FREE_SOP_ROUNDS, LARGE_LOGIC};
use crate::check::{Patch, Proved};
use crate::opt::sop_balance::{FormCache, sop_balance};

/// The patches of one pass towards `depth`; none if it is cut short.
pub fn balancing_patches(
    state: &State,
    logic: &Proved,
    depth: usize,
    cuts: usize,
    forms: &mut FormCache,
) -> Vec<Patch> {
    let is_large = logic.graph().gates().len() > LARGE_LOGIC;
    let cuts = if is_large { FEW_CUTS } else { cuts };
    sop_balance(logic.graph(), depth, cuts, forms, state.budget).unwrap_or_default()
}

/// `logic` as near to `depth` as a few passes bring it.
pub fn sop_balanced<'a>(state: &State, mut logic: Proved<'a>, depth: usize) -> Proved<'a> {
    let mut forms = FormCache::default();
    for _ in 0..FREE_SOP_ROUNDS {
        let before = logic.graph().size().depth;
        if before <= depth {
            break;
        }
        let next = state.with_patches(
            &logic,
            balancing_patches(state, &logic, depth, CUTS, &mut forms),
        );
        if next.graph().size().depth >= before {
            break;
        }
        logic = next;
    }
    logic
}
