//! The part of a network that goes into a window: the gates around one, and the leaves they read.
//!
//! It grows where paths meet, and else across the nets with the fewest fanouts. A gate whose
//! fanouts all lie inside has the don't-cares of the window, and can vanish.

use fastrand::Rng;

use super::Window;
use crate::circuit::aig::Lit;
use crate::opt::basis::Basis;
use crate::opt::network::Network;
use crate::opt::shape::Shape;
use crate::opt::tuning::{FANOUTS_FOR_A_SIBLING, MOST_SCANNED_FANOUTS, RANK_NOISE, UPWARD_COSTS};
use crate::simulate::vectors::Block;
use crate::system::budget::spend;
use crate::system::simd::widest;

#[derive(Clone, Copy, Default)]
struct Mark {
    /// The last neighbourhood that had the node.
    serial: u32,
    is_gate: bool,
    /// The gates inside that read it.
    fanouts: u32,
    /// Its node in the window.
    place: u32,
}

/// A gate that could join, if the node that it is `missing` became a leaf.
#[derive(Clone, Copy)]
struct Candidate {
    gate: u32,
    missing: u32,
    /// Less is better.
    rank: u32,
}

#[derive(Default)]
pub struct Neighbourhood {
    pub leaves: Vec<usize>,
    pub gates: Vec<usize>,
    /// The gates that are read from outside, which are the roots of the window.
    pub tops: Vec<usize>,
    marks: Vec<Mark>,
    serial: u32,
    most_gates: usize,
    /// In sixteenths, how much harder it grows towards the fanouts than towards the fanins.
    upward_cost: u32,
    /// Nodes whose fanouts have yet to be looked at.
    pending: Vec<usize>,
    /// Nodes with too many fanouts for that.
    busy: Vec<usize>,
    candidates: Vec<Candidate>,
}

impl Neighbourhood {
    fn has(&self, node: usize) -> bool {
        self.marks[node].serial == self.serial
    }

    pub fn is_leaf(&self, node: usize) -> bool {
        node < self.marks.len() && self.has(node) && !self.marks[node].is_gate
    }

    fn is_gate(&self, node: usize) -> bool {
        self.has(node) && self.marks[node].is_gate
    }

    fn mark(&mut self, node: usize) {
        self.marks[node] = Mark {
            serial: self.serial,
            ..Mark::default()
        };
        self.pending.push(node);
    }

    fn add_leaf(&mut self, node: usize) {
        if !self.has(node) {
            self.mark(node);
            self.leaves.push(node);
        }
    }

    /// Its fanins must be inside.
    fn add_gate(&mut self, gate: usize) {
        if self.is_gate(gate) || self.gates.len() == self.most_gates {
            return;
        }
        match self.has(gate) {
            true => self.leaves.retain(|&leaf| leaf != gate),
            false => self.mark(gate),
        }
        self.marks[gate].is_gate = true;
        self.gates.push(gate);
    }

    /// Adds the gates that need no further leaf, and notes those that need one.
    fn close(&mut self, network: &Network, rng: &mut Rng) {
        while let Some(node) = self.pending.pop() {
            let references = network.references(node);
            if references > MOST_SCANNED_FANOUTS {
                self.close_over_busy(network, node);
                continue;
            }
            spend(15 + 15 * references as usize);
            let weight = references + u32::from(!self.is_gate(node)) * FANOUTS_FOR_A_SIBLING;
            let live = network
                .fanouts(node)
                .filter(|&gate| network.references(gate) > 0);
            for gate in live.take(references as usize) {
                let [x, y] = network.fanins(gate).unwrap_or_default().map(Lit::node);
                let other = x ^ y ^ node;
                if self.has(other) {
                    self.add_gate(gate);
                } else if !self.has(gate) {
                    self.candidates.push(Candidate {
                        gate: gate as u32,
                        missing: other as u32,
                        rank: weight * rng.u32(RANK_NOISE) * self.upward_cost / 16,
                    });
                }
            }
        }
    }

    fn close_over_busy(&mut self, network: &Network, node: usize) {
        spend(self.candidates.len() + 30 * self.busy.len());
        for position in 0..self.candidates.len() {
            let Candidate { gate, missing, .. } = self.candidates[position];
            if missing as usize == node {
                self.add_gate(gate as usize);
            }
        }
        for position in self.busy.len().saturating_sub(8)..self.busy.len() {
            let [x, y] = [node, self.busy[position]].map(Lit::positive);
            for [x, y] in [[x, y], [x, !y], [!x, y], [!x, !y]] {
                if let Some(gate) = network.existing(x, y) {
                    self.add_gate(gate);
                }
            }
        }
        self.busy.push(node);
    }

    /// What must be inside for `gate` to be. An XOR goes in whole.
    fn operands(network: &Network, gate: usize) -> Option<[usize; 2]> {
        let operands = Basis::Xag.xor(|node| network.fanins(node), gate);
        Some(operands.or(network.fanins(gate))?.map(Lit::node))
    }

    fn expand(&mut self, network: &Network, gate: usize, operands: [usize; 2]) {
        operands.into_iter().for_each(|node| self.add_leaf(node));
        let fanins = network.fanins(gate).unwrap_or_default().map(Lit::node);
        for inner in fanins.into_iter().filter(|node| !operands.contains(node)) {
            self.add_gate(inner);
        }
        self.add_gate(gate);
    }

    /// Starts anew, around the live gate `pivot`.
    pub fn grow(&mut self, network: &Network, pivot: usize, shape: Shape, rng: &mut Rng) {
        self.serial += 1;
        self.marks.resize(network.node_count(), Mark::default());
        self.leaves.clear();
        self.gates.clear();
        self.busy.clear();
        self.candidates.clear();
        self.most_gates = shape.gates;
        self.upward_cost = UPWARD_COSTS[rng.usize(..UPWARD_COSTS.len())];
        self.add_leaf(pivot);
        while self.gates.len() + 3 <= shape.gates {
            spend(10 * self.leaves.len() + self.candidates.len());
            let has_room = self.leaves.len() < shape.leaves;
            let below = self.leaves.iter().filter_map(|&leaf| {
                let operands = Self::operands(network, leaf)?;
                let rank = match operands.iter().any(|&node| self.has(node)) {
                    true => 0,
                    false if has_room => network.references(leaf) * rng.u32(RANK_NOISE),
                    false => return None,
                };
                Some((rank, leaf, operands))
            });
            let below = below.min();
            let above = self
                .candidates
                .iter()
                .filter(|it| has_room && !self.has(it.gate as usize));
            let above = above.min_by_key(|candidate| candidate.rank).copied();
            match (below, above) {
                (_, Some(above)) if below.is_none_or(|(rank, ..)| above.rank < rank) => {
                    self.add_leaf(above.missing as usize);
                    self.add_gate(above.gate as usize);
                }
                (Some((_, leaf, operands)), _) => self.expand(network, leaf, operands),
                _ => break,
            }
            self.close(network, rng);
        }
    }

    /// Adds up to so many of the nearest nodes as leaves, which serve only as divisors.
    pub fn add_divisors(&mut self, network: &Network, count: usize) {
        let most = self.leaves.len() + count;
        let levels = self
            .gates
            .iter()
            .map(|&gate| network.level(Lit::positive(gate)));
        let (highest, mut next) = (levels.max().unwrap_or(0), 0);
        while next < self.leaves.len() && self.leaves.len() < most {
            spend(60);
            let leaf = self.leaves[next];
            let fanins = network.fanins(leaf).into_iter().flatten().map(Lit::node);
            for node in fanins.chain(network.fanouts(leaf).take(MOST_SCANNED_FANOUTS as usize)) {
                if network.references(node) > 0 && network.level(Lit::positive(node)) <= highest {
                    self.add_leaf(node);
                }
            }
            next += 1;
        }
        self.pending.clear();
    }

    /// Fills `window`. `value(position, leaf, block)` gives the `width` blocks of each leaf.
    pub fn load(
        &mut self,
        network: &Network,
        window: &mut Window,
        width: usize,
        value: impl Fn(usize, usize, usize) -> Block,
    ) {
        let level = |node: usize| network.level(Lit::positive(node));
        self.gates.sort_unstable_by_key(|&gate| (level(gate), gate));
        spend(30 * self.gates.len());
        for (place, &node) in (1..).zip(self.leaves.iter().chain(&self.gates)) {
            self.marks[node].place = place;
        }
        widest(
            #[inline(always)]
            || {
                window.open(width);
                for (position, &leaf) in self.leaves.iter().enumerate() {
                    window.add_leaf(level(leaf), |block| value(position, leaf, block));
                }
                for &gate in &self.gates {
                    window.add_and(network.fanins(gate).unwrap_or_default().map(|fanin| {
                        let mark = &mut self.marks[fanin.node()];
                        mark.fanouts += 1;
                        Lit::positive(mark.place as usize).negate_if(fanin.is_negated())
                    }));
                }
            },
        );
        self.tops.clear();
        for &gate in &self.gates {
            let Mark { fanouts, place, .. } = self.marks[gate];
            if fanouts < network.references(gate) {
                self.tops.push(gate);
                window.add_root(Lit::positive(place as usize), level(gate));
            }
        }
        window.close();
    }
}
