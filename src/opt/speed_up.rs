//! Shortening paths that are too long, by moving their latest signal up to the gate at the top.

use super::fanout_aig::Draft;
use super::pass::{Proposer, Site};
use super::reconvergent_cut::Window;
use super::small::Small;
use super::validator::{Ground, Proposal};
use crate::circuit::aig::Lit;
use crate::system::deadline::spend;

/// The most gates that a late signal skips.
const REACH: usize = 10;
/// The most new gates that one level is worth.
const GATES_PER_LEVEL: isize = 4;

#[derive(Default)]
pub struct Hastening {
    window: Window,
}

impl Proposer for Hastening {
    fn propose(&mut self, draft: &mut Draft, site: &Site) -> Option<Proposal> {
        let level = draft.level(site.copy);
        if level <= site.required {
            return None;
        }
        self.window.open(draft, site.copy.node());
        let mut best: Option<(isize, Proposal)> = None;
        for _ in 0..=REACH {
            spend(300);
            let leaves = self.window.leaves.iter().copied().enumerate();
            let (position, late) =
                leaves.max_by_key(|&(_, leaf)| draft.level(Lit::positive(leaf)))?;
            if draft.level(Lit::positive(late)) + 1 < level
                && self.window.gates.len() > 1
                && let lit = self.around(draft, site.copy, late)
                && draft.level(lit) < level
            {
                let saved = (level - draft.level(lit).max(site.required)) as isize;
                let gain =
                    GATES_PER_LEVEL * saved - draft.growth(site.copy, lit, site.used.readers);
                if gain >= 0 && best.as_ref().is_none_or(|&(best, _)| gain > best) {
                    let ground = Ground::Window(self.window.leaves.clone());
                    best = Some((gain, Proposal { lit, ground }));
                }
            }
            if self.window.price(draft, late).is_none() {
                break;
            }
            self.window.expand(draft, position);
        }
        best.map(|(_, proposal)| proposal)
    }
}

impl Hastening {
    /// `root` as a choice, by the leaf `late`, between its two cofactors.
    fn around(&mut self, draft: &mut Draft, root: Lit, late: usize) -> Lit {
        let window = &mut self.window;
        window.tabulate(draft);
        let [low, high] = [false, true].map(|value| {
            let mut image: Vec<(Lit, Small)> = Vec::with_capacity(window.nodes.len());
            image.extend(window.leaves.iter().map(|&leaf| match leaf == late {
                true => (Lit::constant(value), Small::ZERO.negate_if(value)),
                false => (Lit::positive(leaf), window.table(Lit::positive(leaf))),
            }));
            let read = |image: &[(Lit, Small)], lit: Lit| {
                let (copy, table) = image[window.position(lit.node())];
                let negate = lit.is_negated();
                (copy.negate_if(negate), table.negate_if(negate))
            };
            for &gate in &window.gates {
                if let Some(fanins) = draft.aig().fanins(gate) {
                    let [x, y] = fanins.map(|fanin| read(&image, fanin));
                    image.push((draft.and(x.0, y.0), x.1 & y.1));
                }
            }
            read(&image, root)
        });
        let late = Lit::positive(late);
        for (select, least, most) in [(late, low, high), (!late, high, low)] {
            if (least.1 & !most.1).is_zero() {
                // The later cofactor goes to the upper gate.
                return if draft.level(least.0) >= draft.level(most.0) || least.0 == Lit::FALSE {
                    let rise = draft.and(select, most.0);
                    draft.or(least.0, rise)
                } else {
                    let rise = draft.or(select, least.0);
                    draft.and(most.0, rise)
                };
            }
        }
        let (high, low) = (draft.and(late, high.0), draft.and(!late, low.0));
        draft.or(high, low)
    }
}
