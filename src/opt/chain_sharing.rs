//! Chains that end alike but start differently, rebuilt from the top so that they share gates.
//!
//! Cofactors of a comparator are such chains: each has its own copy of all the gates above the
//! fixed input. Those gates come to `decided ∨ (passes ∧ start)`, and only `start` differs between
//! copies.

use std::hash::BuildHasher;
use std::iter::successors;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::logic::Logic;
use super::network::Network;
use super::pass::{Proposer, Site};
use super::tuning::{FEWEST_CHAINS, FEWEST_LINKS};
use super::validator::{Justification, Replacement};
use crate::circuit::aig::Lit;

/// A gate, as the conjunction of `side` and the rest of its chain.
#[derive(Clone, Copy)]
struct Link {
    side: Lit,
    below: Lit,
    /// Whether `below` is a gate that nothing else reads.
    goes_on: bool,
}

impl Link {
    /// What it has in common with its copies.
    fn shape(self) -> (Lit, bool) {
        (self.side, self.below.is_negated())
    }
}

pub struct ChainSharing {
    /// For a gate, the links from it downwards that other chains have too.
    shared: FxHashMap<usize, Vec<Link>>,
}

impl ChainSharing {
    /// `None` if there are no such chains.
    pub fn of(logic: &Logic) -> Option<ChainSharing> {
        let links = links(logic);
        let chain = |top: usize| {
            successors(links[top], |link| {
                links[link.below.node()].filter(|_| link.goes_on)
            })
        };
        let openings = Vec::from_iter((0..links.len()).map(|gate| {
            let mut shapes = [(Lit::FALSE, false); FEWEST_LINKS];
            let mut chain = chain(gate);
            for shape in &mut shapes {
                *shape = chain.next()?.shape();
            }
            Some(FxBuildHasher.hash_one(shapes))
        }));
        let mut counts: FxHashMap<u64, u32> = FxHashMap::default();
        for &opening in openings.iter().flatten() {
            *counts.entry(opening).or_default() += 1;
        }

        // Each chain goes into a tree of shapes, from its highest gate that opens as others do.
        let mut branches: FxHashMap<_, (usize, u32)> = FxHashMap::default();
        let (mut is_taken, mut tops) = (vec![false; links.len()], Vec::new());
        for top in (0..links.len()).rev() {
            if is_taken[top] || openings[top].is_none_or(|each| counts[&each] < FEWEST_CHAINS) {
                continue;
            }
            tops.push(top);
            let mut branch = 0;
            for link in chain(top) {
                is_taken[link.below.node()] |= link.goes_on;
                let fresh = (1 + branches.len(), 0);
                let (next, chains) = branches.entry((branch, link.shape())).or_insert(fresh);
                (branch, *chains) = (*next, *chains + 1);
            }
        }
        let shared = FxHashMap::from_iter(tops.into_iter().filter_map(|top| {
            let shared = Vec::from_iter(chain(top).scan(0, |branch, link| {
                let (next, chains) = branches[&(*branch, link.shape())];
                *branch = next;
                (chains >= FEWEST_CHAINS).then_some(link)
            }));
            (shared.len() >= FEWEST_LINKS).then_some((top, shared))
        }));
        (!shared.is_empty()).then_some(ChainSharing { shared })
    }
}

/// Each gate that may change, as a link. Its chain goes on into the fanin that is its own, or later.
fn links(logic: &Logic) -> Vec<Option<Link>> {
    let (uses, levels) = (logic.uses(), logic.levels());
    let mut links = vec![None; logic.first_gate()];
    for &(mut fanins) in logic.gates() {
        let is_own = |lit: Lit| uses[lit.node()].fanouts == 1 && links[lit.node()].is_some();
        fanins.sort_by_key(|&lit| (is_own(lit), levels[lit.node()]));
        let [side, below] = fanins;
        let link = Link {
            side,
            below,
            goes_on: is_own(below),
        };
        links.push(Some(link).filter(|_| !uses[links.len()].is_kept));
    }
    links
}

impl Proposer for ChainSharing {
    fn propose(&mut self, network: &mut Network, site: &Site) -> Option<Replacement> {
        let links = self.shared.get(&site.gate)?;
        let (mut decided, mut passes, mut is_negated) = (Lit::FALSE, Lit::TRUE, false);
        let mut cases = Vec::new();
        for link in links {
            let side = link.side.mapped(site.image);
            if is_negated {
                let decides = network.and(passes, !side);
                decided = network.or(decided, decides);
            } else {
                passes = network.and(passes, side);
            }
            is_negated ^= link.below.is_negated();
            cases.push(side);
        }
        let start = Lit::positive(links.last()?.below.node()).mapped(site.image);
        cases.push(start);
        let passed = network.and(passes, start.negate_if(is_negated));
        let lit = network.or(decided, passed);
        site.has_room_for(network, lit).then_some(Replacement {
            lit,
            justification: Justification::Cases(cases),
        })
    }
}
