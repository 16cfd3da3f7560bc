//! Logic that needs no further step: a divisor, or one OR, AND or XOR of two.

use super::terms::{Term, covers, linear_hash, without};
use super::{Resubstitution, Scratch, Target};
use crate::circuit::aig::Lit;
use crate::opt::tuning::{MOVE_FIRST_TERMS, XOR_SEARCH_CHANCE};
use crate::opt::window::Window;
use crate::system::budget::spend;

impl Resubstitution<'_> {
    /// The gates that reading `lits` would bring back, and then chance.
    fn rank(&mut self, window: &mut Window, lits: [Lit; 2]) -> (u32, u32) {
        spend(15);
        let revived = window.reference(lits[0]) + window.reference(lits[1]);
        window.dereference(lits[0]);
        window.dereference(lits[1]);
        (revived, self.draft.rng.u32(..))
    }

    #[inline(always)]
    pub(super) fn one_term(
        &mut self,
        window: &mut Window,
        Target { totals, room, .. }: Target,
        terms: &[Vec<Term>; 2],
    ) -> Option<Lit> {
        let whole = terms[0].iter().filter(|term| term.covered == totals[0]);
        let ranked = whole.map(|term| (self.rank(window, [term.lit; 2]), term.lit));
        let ((revived, _), lit) = ranked.min()?;
        (self.draft.taken + revived <= room.gates).then(|| self.draft.read(window, lit))?;
        Some(lit)
    }

    #[inline(always)]
    pub(super) fn two_terms(
        &mut self,
        window: &mut Window,
        target: Target,
        Scratch { terms, rest }: &mut Scratch,
    ) -> Option<Lit> {
        let (sets, room) = (target.sets, target.room);
        let (mut best, rest) = (None, &mut rest[0]);
        for side in 0..2 {
            let (terms, total) = (&terms[side], target.totals[side]);
            let (early, late) = terms.split_at(self.draft.rng.usize(..=terms.len()));
            let mut tries = MOVE_FIRST_TERMS;
            for x in late.iter().chain(early) {
                if 2 * x.covered < total || window.level(x.lit) >= room.level || tries == 0 {
                    continue;
                }
                tries -= 1;
                spend(10 + terms.len() + 2 * window.width);
                without(window, &sets[side], x.lit, rest);
                for y in terms {
                    if x.covered + y.covered < total
                        || y.covered > x.covered
                        || !covers(window, y.lit, rest)
                        || window.level(y.lit) >= room.level
                        || [[!x.lit, !y.lit], [!y.lit, !x.lit]].contains(&self.draft.old.fanins)
                    {
                        continue;
                    }
                    let found = (self.rank(window, [x.lit, y.lit]), side, [x.lit, y.lit]);
                    best = Some(best.map_or(found, |best| found.min(best)));
                }
            }
        }
        let ((revived, _), side, [x, y]) = best?;
        (self.draft.taken + revived < room.gates).then(|| self.draft.taken += 1)?;
        self.draft.read(window, x);
        self.draft.read(window, y);
        Some(self.draft.or(window, x, y).negate_if(side == 1))
    }

    /// The XOR of two divisors. A hash that is linear in the values finds the second from the first.
    #[inline(always)]
    pub(super) fn two_operands(
        &mut self,
        window: &mut Window,
        Target { sets, room, .. }: Target,
    ) -> Option<Lit> {
        let gates = window.basis.xor_gates();
        (self.draft.taken + gates <= room.gates
            && (gates == 1 || self.draft.rng.f32() < XOR_SEARCH_CHANCE))
            .then_some(())?;
        spend(window.divisors.len() * (8 + 2 * window.width));
        let cared = |at: usize| sets[0][at] | sets[1][at];
        let flip = linear_hash(window.width, cared);
        let wanted = linear_hash(window.width, |at| sets[0][at]);
        let old = self.draft.old.fanins.map(Lit::node);
        self.buffers.by_hash.clear();
        let mut best = None;
        for position in 0..window.divisors.len() {
            let x = Lit::positive(window.divisors[position] as usize);
            if window.level(x) + 2 > room.level {
                continue;
            }
            let own = linear_hash(window.width, |at| window.value(x, at) & cared(at));
            // Of a hash and that of the negation, the lesser is the key.
            let key = |hash: u64| (hash.min(hash ^ flip), hash ^ flip < hash);
            let (partner, negate) = key(own ^ wanted);
            if let Some(y) = self
                .buffers
                .by_hash
                .get(&partner)
                .map(|y| y.negate_if(negate))
                && !(old.contains(&x.node()) && old.contains(&y.node()))
                && (0..window.width).all(|at| {
                    (window.value(x, at) ^ window.value(y, at)) & cared(at) == sets[0][at]
                })
            {
                let found = (self.rank(window, [x, y]), [x, y]);
                best = Some(best.map_or(found, |best| found.min(best)));
            }
            let (own, negate) = key(own);
            self.buffers.by_hash.insert(own, x.negate_if(negate));
        }
        let ((revived, _), [x, y]) = best?;
        (self.draft.taken + revived + gates <= room.gates).then(|| self.draft.taken += gates)?;
        self.draft.read(window, x);
        self.draft.read(window, y);
        Some(self.draft.xor(window, x, y))
    }
}
