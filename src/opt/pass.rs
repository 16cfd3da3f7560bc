//! One pass over some logic, in which each gate may give way to other logic.

use super::logic::{Logic, Use};
use super::network::Network;
use super::validator::{Replacement, Validator};
use crate::circuit::aig::Lit;
use crate::system::budget::Budget;

/// Gates between two looks at the clock.
const CLOCK_INTERVAL: usize = 64;

/// A gate that has just been copied into the new AIG.
pub struct Site<'a> {
    /// Its number in the logic.
    pub gate: usize,
    pub copy: Lit,
    pub used: Use,
    /// The highest level at which it leaves every free root within the pass's depth.
    pub required: u32,
    /// Where each earlier node of the logic went.
    pub image: &'a [Lit],
}

impl Site<'_> {
    /// Whether `lit` can stand here without making a root too deep, or deeper if it is already.
    pub fn has_room_for(&self, network: &Network, lit: Lit) -> bool {
        network.level(lit) <= self.required.max(network.level(self.copy))
    }
}

pub trait Proposer {
    fn propose(&mut self, network: &mut Network, site: &Site) -> Option<Replacement>;

    /// Hears of a vector at which the last replacement was wrong, and says whether it has another.
    fn learn(&mut self, _vector: &dyn Fn(usize) -> Option<bool>) -> bool {
        false
    }
}

/// `logic` with each replacement that is proved. Once the `budget` ends, gates are only copied.
pub fn rework(logic: &Logic, depth: u32, proposer: &mut impl Proposer, budget: Budget) -> Logic {
    let uses = logic.uses();
    let mut network = Network::new(logic.input_count(), logic.gates().len());
    let mut validator = Validator::default();
    let mut image = Vec::from_iter((0..logic.first_gate()).map(Lit::positive));
    for (&input, used) in image.iter().zip(&uses) {
        network.reference(input, used.fanouts);
    }
    let mut is_late = budget.is_exhausted();
    for (gate, fanins) in logic.numbered() {
        is_late = is_late || (gate % CLOCK_INTERVAL == 0 && budget.is_exhausted());
        let (used, [x, y]) = (uses[gate], fanins.map(|fanin| fanin.mapped(&image)));
        let copy = network.and(x, y);
        network.reference(copy, used.fanouts);
        network.dereference(x, 1);
        network.dereference(y, 1);
        let site = Site {
            gate,
            copy,
            used,
            required: depth.saturating_sub(used.height),
            image: &image,
        };
        let mut result = copy;
        if !is_late && !used.is_kept && network.fanins(copy.node()).is_some() {
            while let Some(replacement) = proposer.propose(&mut network, &site) {
                match validator.validate(network.definitions(), copy, &replacement, budget) {
                    Some(true) => result = replacement.lit,
                    Some(false) if proposer.learn(&|input| validator.value(input)) => continue,
                    _ => {}
                }
                break;
            }
            network.reference(result, used.fanouts);
            network.dereference(copy, used.fanouts);
        }
        image.push(result);
    }
    let roots = logic.roots.iter();
    let roots = roots.map(|&(root, role)| (root.mapped(&image), role));
    Logic::under(network.definitions(), roots.collect())
}
