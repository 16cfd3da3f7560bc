//! Speed-up by Shannon expansion: the latest signal of a path that is too long moves up to the gate
//! at its top.

use super::network::Network;
use super::pass::{Proposer, Site};
use super::reconvergent_cut::ReconvergentCut;
use super::tuning::{MOST_SKIPPED_GATES, SPEED_UP_GATES_PER_LEVEL};
use super::validator::{Justification, Replacement};
use crate::circuit::aig::Lit;
use crate::simulate::truth_table::TruthTable8;
use crate::system::budget::spend;

#[derive(Default)]
pub struct SpeedUp {
    cut: ReconvergentCut,
}

impl Proposer for SpeedUp {
    fn propose(&mut self, network: &mut Network, site: &Site) -> Option<Replacement> {
        let level = network.level(site.copy);
        if level <= site.required {
            return None;
        }
        self.cut.open(network, site.copy.node());
        let mut best: Option<(isize, Replacement)> = None;
        for _ in 0..=MOST_SKIPPED_GATES {
            spend(300);
            let leaves = self.cut.leaves.iter().copied().enumerate();
            let (position, late) =
                leaves.max_by_key(|&(_, leaf)| network.level(Lit::positive(leaf)))?;
            if network.level(Lit::positive(late)) + 1 < level
                && self.cut.gates.len() > 1
                && let lit = self.around(network, site.copy, late)
                && network.level(lit) < level
            {
                let saved = (level - network.level(lit).max(site.required)) as isize;
                let gain = SPEED_UP_GATES_PER_LEVEL * saved
                    - network.growth(site.copy, lit, site.used.fanouts);
                if gain >= 0 && best.as_ref().is_none_or(|&(best, _)| gain > best) {
                    let justification = Justification::Cut(self.cut.leaves.clone());
                    best = Some((gain, Replacement { lit, justification }));
                }
            }
            if self.cut.price(network, late).is_none() {
                break;
            }
            self.cut.expand(network, position);
        }
        best.map(|(_, replacement)| replacement)
    }
}

impl SpeedUp {
    /// `root` as a choice, by the leaf `late`, between its two cofactors.
    fn around(&mut self, network: &mut Network, root: Lit, late: usize) -> Lit {
        let cut = &mut self.cut;
        cut.list();
        let [low, high] = [false, true].map(|value| {
            let mut image: Vec<(Lit, TruthTable8)> = Vec::with_capacity(cut.nodes.len());
            image.extend(cut.leaves.iter().map(|&leaf| match leaf == late {
                true => (Lit::constant(value), TruthTable8::ZERO.negated_if(value)),
                false => (
                    Lit::positive(leaf),
                    TruthTable8::of_input(cut.position(leaf)),
                ),
            }));
            let read = |image: &[(Lit, TruthTable8)], lit: Lit| {
                let (copy, table) = image[cut.position(lit.node())];
                let negate = lit.is_negated();
                (copy.negate_if(negate), table.negated_if(negate))
            };
            for &gate in &cut.gates {
                if let Some(fanins) = network.fanins(gate) {
                    let [x, y] = fanins.map(|fanin| read(&image, fanin));
                    image.push((network.and(x.0, y.0), x.1 & y.1));
                }
            }
            read(&image, root)
        });
        let late = Lit::positive(late);
        for (select, least, most) in [(late, low, high), (!late, high, low)] {
            if (least.1 & !most.1).is_zero() {
                // The later cofactor goes to the upper gate.
                return if network.level(least.0) >= network.level(most.0) || least.0 == Lit::FALSE {
                    let rise = network.and(select, most.0);
                    network.or(least.0, rise)
                } else {
                    let rise = network.or(select, least.0);
                    network.and(most.0, rise)
                };
            }
        }
        let (high, low) = (network.and(late, high.0), network.and(!late, low.0));
        network.or(high, low)
    }
}
