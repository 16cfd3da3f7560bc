//! One step of bi-decomposition: the choice of an f_A, and the care sets that it leaves to f_B.

use super::terms::{Term, find_terms, without};
use super::{Resubstitution, Scratch, Target};
use crate::circuit::aig::Lit;
use crate::opt::basis::Basis;
use crate::opt::moves::draft::Room;
use crate::opt::tuning::MOST_FACTORS;
use crate::opt::window::{CareSets, Window};
use crate::system::budget::spend;
use crate::system::simd::widest;

impl Resubstitution<'_> {
    /// An OR or AND whose f_A is a term. One that covers more is likelier.
    pub(super) fn term_step(
        &mut self,
        window: &mut Window,
        target: Target,
        Scratch { terms, rest }: &mut Scratch,
    ) -> Option<Lit> {
        let Target { totals, room, .. } = target;
        let weighted = (0..2).flat_map(|side| {
            let early = terms[side]
                .iter()
                .filter(|term| window.level(term.lit) < room.level);
            let weight = move |term: &Term| term.covered as f32 / totals[side] as f32;
            early.map(move |term| (weight(term), side, term.lit))
        });
        spend(30 + 4 * (terms[0].len() + terms[1].len()));
        let mut point = self.draft.rng.f32() * weighted.clone().map(|term| term.0).sum::<f32>();
        let (_, side, lit) = weighted.clone().find(|term| {
            point -= term.0;
            point <= 0.0
        })?;
        self.joined(window, target, rest, (side, [lit; 2]))
    }

    /// An OR or AND whose f_A covers most for its gates: a live term, or the AND of two live divisors.
    pub(super) fn greedy_step(
        &mut self,
        window: &mut Window,
        target: Target,
        Scratch { terms, rest }: &mut Scratch,
    ) -> Option<Lit> {
        let Target { totals, room, .. } = target;
        let is_free =
            |lit: Lit| lit.node() < window.first_gate || window.nodes[lit.node()].fanouts > 0;
        let left = room.gates - self.draft.taken;
        // One that covers less than half its share of a set leaves too much for the gates that are left.
        let mut best = (0.5 / left as f32, None);
        let mut offer = |terms: &[Vec<Term>; 2], factor: Option<Lit>| {
            let gates = if factor.is_some() { 2.0 } else { 1.0 };
            for (side, terms) in terms.iter().enumerate() {
                for term in terms
                    .iter()
                    .filter(|it| is_free(it.lit) && window.level(it.lit) < room.level)
                {
                    let worth = term.covered as f32 / totals[side] as f32 / gates;
                    if worth > best.0 {
                        best = (worth, Some((side, [factor.unwrap_or(term.lit), term.lit])));
                    }
                }
            }
        };
        offer(terms, None);
        let factors = window
            .divisors
            .iter()
            .map(|&node| Lit::positive(node as usize));
        let factors =
            factors.filter(|&lit| left >= 3 && is_free(lit) && window.level(lit) + 2 <= room.level);
        for factor in factors.take(MOST_FACTORS).flat_map(|lit| [lit, !lit]) {
            // Where the factor is 1, its partner is a term.
            (0..2).for_each(|side| without(window, &target.sets[side], !factor, &mut rest[side]));
            widest(
                #[inline(always)]
                || find_terms(window, rest, room.level - 2, terms),
            );
            offer(terms, Some(factor));
        }
        self.joined(window, target, rest, best.1?)
    }

    /// The step whose f_A is the AND of `x` and `y`, which may be the same, and a term for that `side`.
    fn joined(
        &mut self,
        window: &mut Window,
        target @ Target { sets, .. }: Target,
        rest: &mut CareSets,
        (side, [x, y]): (usize, [Lit; 2]),
    ) -> Option<Lit> {
        self.draft.taken += 1 + u32::from(x != y);
        [x, y]
            .into_iter()
            .for_each(|lit| self.draft.read(window, lit));
        let uncovered = |at: usize| sets[side][at] & !(window.value(x, at) & window.value(y, at));
        rest[0].clear();
        rest[0].extend((0..window.width).map(uncovered));
        rest[1].clone_from(&sets[1 - side]);
        let other = self.half(window, target, rest, 1)?;
        let first = if x == y {
            x
        } else {
            !self.draft.or(window, !x, !y)
        };
        Some(self.draft.or(window, first, other).negate_if(side == 1))
    }

    /// An XOR whose f_A is a node a little below the old gate.
    pub(super) fn parity_step(
        &mut self,
        window: &mut Window,
        target @ Target { sets, room, .. }: Target,
        rest: &mut CareSets,
    ) -> Option<Lit> {
        let rng = &mut self.draft.rng;
        let mut lit = self.draft.old.fanins[rng.usize(..2)];
        for _ in 0..rng.usize(usize::from(window.basis == Basis::Aig)..4) {
            if lit.node() >= window.first_gate {
                lit = window.nodes[lit.node()].gate.fanins[rng.usize(..2)];
            }
        }
        (window.level(lit) + 2 <= room.level)
            .then(|| self.draft.taken += window.basis.xor_gates())?;
        self.draft.read(window, lit);
        for (side, rest) in rest.iter_mut().enumerate() {
            let swapped = |at| (window.value(lit, at)).select(sets[1 - side][at], sets[side][at]);
            rest.clear();
            rest.extend((0..window.width).map(swapped));
        }
        let other = self.half(window, target, rest, 2)?;
        Some(self.draft.xor(window, lit, other))
    }

    /// The f_B of a step that takes so many `levels`, and leaves it these care `sets`.
    fn half(
        &mut self,
        window: &mut Window,
        Target { room, steps, .. }: Target,
        sets: &CareSets,
        levels: u32,
    ) -> Option<Lit> {
        let level = room.level - levels;
        (self.draft.taken <= room.gates).then_some(())?;
        let half = self.cover(window, sets, Room { level, ..room }, steps + 1, false);
        half.filter(|half| half.node() != 0)
    }
}
