//! Replacing each gate by the first node that has its function, however far apart they are.

use super::fanout_aig::Draft;
use super::network::Network;
use super::pass::{Proposer, Site};
use super::validator::{Ground, Proposal};
use crate::simulate::equivalence_classes::Lookalikes;
use crate::system::deadline::Work;

const WORK_PER_GATE: Work = 20_000;
const LEAST_WORK: Work = 10_000_000;

pub struct Merging {
    lookalikes: Lookalikes,
}

impl Merging {
    /// What the pass may spend: a SAT call can take time in proportion to the whole network.
    pub fn work_on(network: &Network) -> Work {
        LEAST_WORK.max(WORK_PER_GATE * network.gates.len() as Work)
    }

    pub fn new(network: &Network) -> Merging {
        let gates = (network.first_gate()..).zip(network.gates.iter().copied());
        Merging {
            lookalikes: Lookalikes::new(network.node_count(), gates.collect()),
        }
    }
}

impl Proposer for Merging {
    fn propose(&mut self, draft: &mut Draft, site: &Site) -> Option<Proposal> {
        let lit = self.lookalikes.leader(site.gate)?.mapped(site.image);
        let is_better = lit != site.copy
            && site.has_room_for(draft, lit)
            && draft.growth(site.copy, lit, site.used.readers) <= 0;
        is_better.then_some(Proposal {
            lit,
            ground: Ground::Likeness,
        })
    }

    fn learn(&mut self, vector: &dyn Fn(usize) -> Option<bool>) -> bool {
        self.lookalikes.separate(vector);
        true
    }
}
