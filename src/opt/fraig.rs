//! SAT sweeping (FRAIG): each gate is replaced by the first node that has its function.

use super::logic::Logic;
use super::network::Network;
use super::pass::{Proposer, Site};
use super::tuning::{FRAIG_WORK_PER_GATE, LEAST_FRAIG_WORK};
use super::validator::{Justification, Replacement};
use crate::simulate::equivalence_classes::EquivalenceClasses;
use crate::system::budget::Work;

pub struct Fraig {
    classes: EquivalenceClasses,
}

impl Fraig {
    /// What the pass may spend: a SAT call can take time in proportion to the whole logic.
    pub fn work_on(logic: &Logic) -> Work {
        LEAST_FRAIG_WORK.max(FRAIG_WORK_PER_GATE * logic.gates().len() as Work)
    }

    pub fn new(logic: &Logic) -> Fraig {
        let gates = logic.numbered();
        Fraig {
            classes: EquivalenceClasses::new(logic.node_count(), gates.collect()),
        }
    }
}

impl Proposer for Fraig {
    fn propose(&mut self, network: &mut Network, site: &Site) -> Option<Replacement> {
        let lit = self.classes.representative(site.gate)?.mapped(site.image);
        let is_better = lit != site.copy
            && site.has_room_for(network, lit)
            && network.growth(site.copy, lit, site.used.fanouts) <= 0;
        is_better.then_some(Replacement {
            lit,
            justification: Justification::Simulation,
        })
    }

    fn learn(&mut self, vector: &dyn Fn(usize) -> Option<bool>) -> bool {
        self.classes.separate(vector);
        true
    }
}
