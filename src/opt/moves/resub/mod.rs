//! Resubstitution: new logic for a gate, as a random bi-decomposition whose halves are mostly there
//! already. With a term as f_A of an OR, f_B need cover only what that leaves.

mod direct;
mod steps;
mod terms;

use rustc_hash::FxHashMap;

use self::terms::{Term, count, find_terms};
use super::draft::{Draft, Room};
use crate::circuit::aig::Lit;
use crate::opt::tuning::{MOST_GREEDY_STEPS, MOST_MOVE_STEPS, STEPS_FOR_A_PARITY_STEP};
use crate::opt::window::{CareSets, Window};
use crate::system::simd::widest;

/// What one step must build.
#[derive(Clone, Copy)]
struct Target<'s> {
    sets: &'s CareSets,
    /// The vectors in each of those.
    totals: [u32; 2],
    room: Room,
    /// Those before it.
    steps: usize,
}

#[derive(Default)]
struct Scratch {
    terms: [Vec<Term>; 2],
    rest: CareSets,
}

/// The memory that one search leaves to the next.
#[derive(Default)]
pub struct Buffers {
    /// For the search of an XOR: each divisor by a hash of its values.
    by_hash: FxHashMap<u64, Lit>,
    spare: Vec<Scratch>,
}

pub struct Resubstitution<'m> {
    pub draft: &'m mut Draft,
    pub buffers: &'m mut Buffers,
    /// Whether each step takes the f_A that covers most for its gates.
    pub is_greedy: bool,
}

impl Resubstitution<'_> {
    /// Logic for the care `sets`, after so many `steps`. It may pass over a single gate.
    pub fn cover(
        &mut self,
        window: &mut Window,
        sets: &CareSets,
        room: Room,
        steps: usize,
        skips_single_gate: bool,
    ) -> Option<Lit> {
        let mut scratch = self.buffers.spare.pop().unwrap_or_default();
        let mut target = Target {
            sets,
            totals: [0; 2],
            room,
            steps,
        };
        let direct = widest(
            #[inline(always)]
            || {
                target.totals = [count(&sets[0]), count(&sets[1])];
                if target.totals.contains(&0) {
                    return Some(Lit::constant(target.totals[0] != 0));
                }
                find_terms(window, sets, room.level, &mut scratch.terms);
                match self.one_term(window, target, &scratch.terms) {
                    None if !skips_single_gate => {
                        match self.two_terms(window, target, &mut scratch) {
                            None => self.two_operands(window, target),
                            found => found,
                        }
                    }
                    found => found,
                }
            },
        );
        let left = room.gates.saturating_sub(self.draft.taken);
        let most_steps = if self.is_greedy {
            MOST_GREEDY_STEPS
        } else {
            MOST_MOVE_STEPS
        };
        let found = if direct.is_some() || steps == most_steps || left < 2 || room.level < 2 {
            direct
        } else if self.is_greedy {
            self.greedy_step(window, target, &mut scratch)
        } else if left >= window.basis.xor_gates()
            && self.draft.rng.u32(..STEPS_FOR_A_PARITY_STEP) == 0
        {
            self.parity_step(window, target, &mut scratch.rest)
        } else {
            self.term_step(window, target, &mut scratch)
        };
        self.buffers.spare.push(scratch);
        found
    }
}
