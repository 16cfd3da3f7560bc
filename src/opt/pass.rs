//! One walk over a network, in which each gate may give way to other logic.

use super::fanout_aig::Draft;
use super::network::{Network, Use};
use super::validator::{Proposal, Referee};
use crate::circuit::aig::Lit;
use crate::system::deadline::Deadline;

/// Gates between two looks at the clock.
const CLOCK_INTERVAL: usize = 64;

/// A gate that has just been copied into the draft.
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
    pub fn has_room_for(&self, draft: &Draft, lit: Lit) -> bool {
        draft.level(lit) <= self.required.max(draft.level(self.copy))
    }
}

pub trait Proposer {
    fn propose(&mut self, draft: &mut Draft, site: &Site) -> Option<Proposal>;

    /// Hears of a vector at which the last proposal was wrong, and says whether it has another.
    fn learn(&mut self, _vector: &dyn Fn(usize) -> Option<bool>) -> bool {
        false
    }
}

/// `network` with each proposal that is proved. From the `deadline` on, gates are only copied.
pub fn rework(
    network: &Network,
    depth: u32,
    proposer: &mut impl Proposer,
    deadline: Deadline,
) -> Network {
    let (draft, image) = walk(network, depth, proposer, deadline, |_, _| {});
    let roots = network.roots.iter();
    let roots = roots.map(|&(root, role)| (root.mapped(&image), role));
    Network::under(draft.aig(), roots.collect())
}

/// The draft of [`rework`], and where each node went. `on_change` hears of each proposal it takes.
pub fn walk(
    network: &Network,
    depth: u32,
    proposer: &mut impl Proposer,
    deadline: Deadline,
    mut on_change: impl FnMut(&Site, Proposal),
) -> (Draft, Vec<Lit>) {
    let uses = network.uses();
    let mut draft = Draft::new(network.inputs, network.gates.len());
    let mut referee = Referee::default();
    let mut image = Vec::from_iter((0..network.first_gate()).map(Lit::positive));
    for (&input, used) in image.iter().zip(&uses) {
        draft.hold(input, used.readers);
    }
    let mut is_late = deadline.expired();
    for (gate, fanins) in (network.first_gate()..).zip(&network.gates) {
        is_late = is_late || (gate % CLOCK_INTERVAL == 0 && deadline.expired());
        let (used, [x, y]) = (uses[gate], fanins.map(|fanin| fanin.mapped(&image)));
        let copy = draft.and(x, y);
        draft.hold(copy, used.readers);
        draft.release(x, 1);
        draft.release(y, 1);
        let site = Site {
            gate,
            copy,
            used,
            required: depth.saturating_sub(used.height),
            image: &image,
        };
        let mut result = copy;
        if !is_late && !used.is_kept && draft.aig().fanins(copy.node()).is_some() {
            while let Some(proposal) = proposer.propose(&mut draft, &site) {
                match referee.judge(draft.aig(), copy, &proposal, deadline) {
                    Some(true) => {
                        result = proposal.lit;
                        on_change(&site, proposal);
                    }
                    Some(false) if proposer.learn(&|input| referee.value(input)) => continue,
                    _ => {}
                }
                break;
            }
            draft.hold(result, used.readers);
            draft.release(copy, used.readers);
        }
        image.push(result);
    }
    (draft, image)
}
