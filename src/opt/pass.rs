//! One pass over a network, in which each gate may give way to other logic.

use super::fanout_aig::FanoutAig;
use super::network::{Network, Use};
use super::validator::{Replacement, Validator};
use crate::circuit::aig::Lit;
use crate::system::budget::Budget;

/// Gates between two looks at the clock.
const CLOCK_INTERVAL: usize = 64;

/// A gate that has just been copied into the new AIG.
pub struct Site<'a> {
    /// Its number in the network.
    pub gate: usize,
    pub copy: Lit,
    pub used: Use,
    /// The highest level at which it leaves every free root within the pass's depth.
    pub required: u32,
    /// Where each earlier node of the network went.
    pub image: &'a [Lit],
}

impl Site<'_> {
    /// Whether `lit` can stand here without making a root too deep, or deeper if it is already.
    pub fn has_room_for(&self, aig: &FanoutAig, lit: Lit) -> bool {
        aig.level(lit) <= self.required.max(aig.level(self.copy))
    }
}

pub trait Proposer {
    fn propose(&mut self, aig: &mut FanoutAig, site: &Site) -> Option<Replacement>;

    /// Hears of a vector at which the last replacement was wrong, and says whether it has another.
    fn learn(&mut self, _vector: &dyn Fn(usize) -> Option<bool>) -> bool {
        false
    }
}

/// `network` with each replacement that is proved. Once the `budget` ends, gates are only copied.
pub fn rework(
    network: &Network,
    depth: u32,
    proposer: &mut impl Proposer,
    budget: Budget,
) -> Network {
    let (aig, image) = copy_with_changes(network, depth, proposer, budget, |_, _| {});
    let roots = network.roots.iter();
    let roots = roots.map(|&(root, role)| (root.mapped(&image), role));
    Network::under(aig.plain(), roots.collect())
}

/// The new AIG of [`rework`], and where each node went. `on_change` hears of each replacement.
pub fn copy_with_changes(
    network: &Network,
    depth: u32,
    proposer: &mut impl Proposer,
    budget: Budget,
    mut on_change: impl FnMut(&Site, Replacement),
) -> (FanoutAig, Vec<Lit>) {
    let uses = network.uses();
    let mut aig = FanoutAig::new(network.input_count(), network.gates().len());
    let mut validator = Validator::default();
    let mut image = Vec::from_iter((0..network.first_gate()).map(Lit::positive));
    for (&input, used) in image.iter().zip(&uses) {
        aig.reference(input, used.fanouts);
    }
    let mut is_late = budget.is_exhausted();
    for (gate, fanins) in network.numbered() {
        is_late = is_late || (gate % CLOCK_INTERVAL == 0 && budget.is_exhausted());
        let (used, [x, y]) = (uses[gate], fanins.map(|fanin| fanin.mapped(&image)));
        let copy = aig.and(x, y);
        aig.reference(copy, used.fanouts);
        aig.dereference(x, 1);
        aig.dereference(y, 1);
        let site = Site {
            gate,
            copy,
            used,
            required: depth.saturating_sub(used.height),
            image: &image,
        };
        let mut result = copy;
        if !is_late && !used.is_kept && aig.fanins(copy.node()).is_some() {
            while let Some(replacement) = proposer.propose(&mut aig, &site) {
                match validator.validate(aig.plain(), copy, &replacement, budget) {
                    Some(true) => {
                        result = replacement.lit;
                        on_change(&site, replacement);
                    }
                    Some(false) if proposer.learn(&|input| validator.value(input)) => continue,
                    _ => {}
                }
                break;
            }
            aig.reference(result, used.fanouts);
            aig.dereference(copy, used.fanouts);
        }
        image.push(result);
    }
    (aig, image)
}
