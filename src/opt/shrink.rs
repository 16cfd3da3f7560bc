//! The pass that saves gates: a few moves for each gate, in the window of its reconvergence-driven cut.
//!
//! All leaves of that window lie under the gate, so it comes to read no new input.

use fastrand::Rng;

use super::basis::Basis;
use super::moves::{Allowance, Mover};
use super::network::Network;
use super::pass::{Proposer, Site};
use super::reconvergent_cut::ReconvergentCut;
use super::validator::{Justification, Replacement};
use super::window::Window;
use crate::circuit::aig::Lit;
use crate::simulate::truth_table::input_block;
use crate::system::budget::spend;

pub struct Shrink {
    cut: ReconvergentCut,
    window: Window,
    mover: Mover,
    /// Those that the first root had in the window before any move.
    root_fanouts: u32,
    /// The literal in the network for each node of the window.
    image: Vec<Lit>,
}

impl Shrink {
    pub fn new() -> Shrink {
        Shrink {
            cut: ReconvergentCut::default(),
            window: Window::new(Basis::Aig),
            mover: Mover::new(Rng::with_seed(0)),
            image: Vec::new(),
            root_fanouts: 0,
        }
    }

    /// Its first root is the gate of `site`. The others are the gates that must stay.
    fn load(&mut self, network: &Network, site: &Site) {
        let (cut, window) = (&mut self.cut, &mut self.window);
        cut.open(network, site.copy.node());
        cut.grow(network);
        cut.list();
        cut.add_neighbours(network);
        let placed =
            |lit: Lit| Lit::positive(1 + cut.position(lit.node())).negate_if(lit.is_negated());
        self.image.clear();
        self.image.push(Lit::FALSE);
        self.image
            .extend(cut.nodes.iter().copied().map(Lit::positive));
        window.open(1);
        for (position, &leaf) in cut.leaves.iter().enumerate() {
            window.add_leaf(network.level(Lit::positive(leaf)), |_| {
                input_block(position, 0)
            });
        }
        let gates = &cut.nodes[cut.leaves.len()..];
        let mut readers = vec![0; self.image.len()];
        for fanins in gates.iter().filter_map(|&gate| network.fanins(gate)) {
            window.add_and(fanins.map(placed));
            fanins
                .into_iter()
                .for_each(|fanin| readers[placed(fanin).node()] += 1);
        }
        window.add_root(placed(site.copy), site.required);
        for gate in gates.iter().copied().map(Lit::positive) {
            if readers[placed(gate).node()] < network.references(gate.node()) {
                window.add_root(placed(gate), site.required.max(network.level(gate)));
            }
        }
        window.close();
        self.root_fanouts = window.nodes[window.root(0).node()].fanouts;
    }

    /// Tries a move on the first root, unless that has become a gate with fanouts of its own.
    fn visit_root(&mut self, allowance: Allowance) -> bool {
        let (root, window) = (self.window.root(0).node(), &mut self.window);
        let position = window.order.iter().position(|&gate| gate as usize == root);
        let position = position.filter(|_| window.nodes[root].fanouts == self.root_fanouts);
        position.is_some_and(|position| self.mover.visit(window, position, allowance))
    }

    /// The first root of the window, built in the network.
    fn build(&mut self, network: &mut Network) -> Lit {
        self.image.resize(self.window.nodes.len(), Lit::FALSE);
        for &place in &self.window.order {
            let [x, y] = self.window.nodes[place as usize].gate.fanins;
            self.image[place as usize] = network.and(x.mapped(&self.image), y.mapped(&self.image));
        }
        self.window.root(0).mapped(&self.image)
    }
}

impl Proposer for Shrink {
    fn propose(&mut self, network: &mut Network, site: &Site) -> Option<Replacement> {
        spend(700);
        self.load(network, site);
        let allowances = [
            Allowance::GreedySaving,
            Allowance::Saving,
            Allowance::GreedySpeedUp,
        ];
        allowances
            .map(|it| self.visit_root(it))
            .contains(&true)
            .then_some(())?;
        let lit = self.build(network);
        let growth = network.growth(site.copy, lit, site.used.fanouts);
        let is_better = lit != site.copy
            && site.has_room_for(network, lit)
            && (growth, network.level(lit)) <= (0, network.level(site.copy));
        is_better.then(|| Replacement {
            lit,
            justification: Justification::Cut(self.cut.leaves.clone()),
        })
    }
}
