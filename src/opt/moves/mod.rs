//! One move: a gate of a window gives way to other logic, which may spend the gates of its maximum
//! fanout-free cone (MFFC). Annealing and the clean-up of halves are made of such moves.

mod draft;
mod formulas;
mod resub;
mod rewrite;
#[cfg(test)]
mod tests;

use fastrand::Rng;

use self::draft::{Draft, Room};
use self::resub::{Buffers, Resubstitution};
use self::rewrite::Rewriting;
use super::tuning::{
    FEWEST_REWRITTEN_GATES, MOVE_GATES_PER_LEVEL, REWRITING_CHANCE, SKIP_SINGLE_GATE,
};
use super::window::{CareSets, Window};
use crate::system::budget::spend;
use crate::system::simd::widest;

/// What a move may cost, and how it searches.
#[derive(Clone, Copy)]
pub enum Allowance {
    /// Nothing or, with this chance, one gate.
    Temperature(f32),
    /// It must save a gate.
    Saving,
    /// The same, by a slower search that leaves nothing to chance.
    GreedySaving,
    /// By that search, it must save a level and add no gate.
    GreedySpeedUp,
}

pub struct Mover {
    draft: Draft,
    sets: CareSets,
    buffers: Buffers,
    rewriting: Rewriting,
}

impl Mover {
    pub fn new(rng: Rng) -> Mover {
        Mover {
            draft: Draft::new(rng),
            sets: CareSets::default(),
            buffers: Buffers::default(),
            rewriting: Rewriting::default(),
        }
    }

    pub fn rng(&mut self) -> &mut Rng {
        &mut self.draft.rng
    }

    /// Tries one move on a random gate, and says whether it was made.
    pub fn visit_any(&mut self, window: &mut Window, allowance: Allowance) -> bool {
        !window.order.is_empty() && {
            let position = self.rng().usize(..window.order.len());
            self.visit(window, position, allowance)
        }
    }

    /// The same, on the gate at `position` of the window's order.
    pub fn visit(&mut self, window: &mut Window, position: usize, allowance: Allowance) -> bool {
        spend(100);
        let (draft, node) = (
            &mut self.draft,
            window.nodes[window.order[position] as usize],
        );
        let [x, y] = node.gate.fanins;
        widest(
            #[inline(always)]
            || window.focus(position, &mut self.sets),
        );
        let under = window.dereference(x) + window.dereference(y);
        let mut room = Room {
            gates: under,
            level: node.required.max(node.level as i32) as u32,
        };
        let (mut skips_single_gate, mut rewriting_chance) = (under == 0, 1.0);
        match allowance {
            Allowance::Saving | Allowance::GreedySaving => {}
            Allowance::GreedySpeedUp => {
                (room.gates, room.level) = (under + 1, node.level - 1);
                (skips_single_gate, rewriting_chance) = (false, 0.0);
            }
            Allowance::Temperature(temperature) => {
                let is_costly = draft.rng.f32() < temperature;
                room.gates += 1 + u32::from(is_costly);
                if node.level as i32 > node.required && draft.rng.bool() {
                    room.level -= 1;
                    room.gates += draft.rng.u32(..=MOVE_GATES_PER_LEVEL);
                }
                skips_single_gate =
                    is_costly || (room.gates > 1 && draft.rng.f32() < SKIP_SINGLE_GATE);
                rewriting_chance = REWRITING_CHANCE;
            }
        }
        let is_greedy = matches!(
            allowance,
            Allowance::GreedySaving | Allowance::GreedySpeedUp
        );
        draft.begin(node.gate);
        let buffers = &mut self.buffers;
        let mut found = Resubstitution {
            draft,
            buffers,
            is_greedy,
        }
        .cover(window, &self.sets, room, 0, skips_single_gate);
        // Rewriting must save a gate: other forms of the same size break up what the logic shares.
        if found.is_none() && under >= FEWEST_REWRITTEN_GATES && draft.rng.f32() < rewriting_chance
        {
            draft.end(window);
            draft.begin(node.gate);
            room.gates = under;
            found = self.rewriting.find(draft, window, room);
        }
        draft.end(window);
        match found {
            Some(root) => widest(
                #[inline(always)]
                || draft.apply(window, root),
            ),
            None => _ = window.reference(x) + window.reference(y),
        }
        found.is_some()
    }
}
