//! The logic of a window, built in the network that it came from.
//!
//! No top gets later, and a leaf that reads a top is later than that. So no loop can close.

use super::{Neighbourhood, Window};
use crate::circuit::aig::Lit;
use crate::opt::network::Network;
use crate::system::budget::spend;

#[derive(Default)]
pub struct WriteBack {
    /// The literal in the network for each node of the window.
    image: Vec<Lit>,
    /// For each node of the network, the last write-back whose logic had it.
    marks: Vec<u32>,
    serial: u32,
    pairs: Vec<(usize, Lit)>,
}

impl WriteBack {
    /// Each top that has changed, with its new logic. That is dead until it replaces the top.
    pub fn build(
        &mut self,
        window: &Window,
        around: &Neighbourhood,
        network: &mut Network,
    ) -> &[(usize, Lit)] {
        spend(40 * window.order.len());
        self.serial += 1;
        self.pairs.clear();
        self.image.clear();
        self.image.push(Lit::FALSE);
        self.image
            .extend(around.leaves.iter().copied().map(Lit::positive));
        self.image.resize(window.nodes.len(), Lit::FALSE);
        for &place in &window.order {
            let node = window.nodes[place as usize];
            let gate = node.gate.map(|fanin| fanin.mapped(&self.image));
            let ([x, y], latest) = (gate.fanins, node.required as u32);
            let mut and = |x, y, latest| self.and(network, around, [x, y], latest);
            let built = match gate.is_xor {
                false => and(x, y, latest),
                true => {
                    let signs = x.is_negated() != y.is_negated();
                    let [x, y] = [x, y].map(|lit| Lit::positive(lit.node()));
                    let cases = and(x, !y, latest - 1).zip(and(!x, y, latest - 1));
                    let same = cases.and_then(|(first, second)| and(!first, !second, latest));
                    same.map(|same| same.negate_if(!signs))
                }
            };
            match built {
                Some(lit) => self.image[place as usize] = lit,
                None => return &[],
            }
        }
        // A top that the new logic reads has to stay.
        let roots = window
            .roots
            .iter()
            .map(|(root, _)| root.mapped(&self.image));
        let pairs = around.tops.iter().copied().zip(roots);
        let is_free = |&(top, _): &(usize, Lit)| self.marks.get(top) != Some(&self.serial);
        self.pairs.extend(pairs.filter(is_free));
        &self.pairs
    }

    /// A gate at a level up to the `latest`. `None` if it is a leaf, which must stay a free input.
    fn and(
        &mut self,
        network: &mut Network,
        around: &Neighbourhood,
        [x, y]: [Lit; 2],
        latest: u32,
    ) -> Option<Lit> {
        let lit = network.and(x, y);
        if [0, x.node(), y.node()].contains(&lit.node()) {
            return Some(lit);
        }
        self.marks.resize(network.node_count(), 0);
        let is_placed = std::mem::replace(&mut self.marks[lit.node()], self.serial) == self.serial;
        let level = network.level(lit);
        // A new gate leaves slack on both sides, for later windows.
        let level = match is_placed || network.references(lit.node()) > 0 {
            true => level.min(latest),
            false => level.midpoint(latest),
        };
        network.set_level(lit.node(), level);
        (!around.is_leaf(lit.node())).then_some(lit)
    }
}
