//! Wide conjunctions as trees in which the latest operands pass the fewest gates.

use std::collections::BTreeSet;

use super::network::Network;
use super::pass::{Proposer, Site};
use super::tuning::PAIRED_OPERANDS;
use super::validator::{Justification, Replacement};
use crate::circuit::aig::Lit;

pub struct Balance;

impl Proposer for Balance {
    fn propose(&mut self, network: &mut Network, site: &Site) -> Option<Replacement> {
        let is_inner = site.used.fanouts == 1 && !site.used.ends_a_conjunction;
        if is_inner || site.copy.is_negated() {
            return None;
        }
        let mut stack = network.fanins(site.copy.node())?.to_vec();
        let mut operands = Vec::new();
        while let Some(lit) = stack.pop() {
            match network.fanins(lit.node()) {
                Some(fanins) if !lit.is_negated() && network.references(lit.node()) == 1 => {
                    stack.extend(fanins)
                }
                _ => operands.push(lit),
            }
        }
        if operands.len() < 3 {
            return None;
        }
        operands.sort_unstable();
        operands.dedup();

        // With the old tree gone, the gates that are still live cost nothing.
        operands
            .iter()
            .for_each(|&operand| network.reference(operand, 1));
        network.dereference(site.copy, site.used.fanouts);
        let lit = tree(network, &operands);
        network.reference(site.copy, site.used.fanouts);
        operands
            .iter()
            .for_each(|&operand| network.dereference(operand, 1));
        let growth = network.growth(site.copy, lit, site.used.fanouts);
        let is_better = (growth, network.level(lit)) < (0, network.level(site.copy));
        (is_better && site.has_room_for(network, lit)).then_some(Replacement {
            lit,
            justification: Justification::Operands(operands),
        })
    }
}

fn tree(network: &mut Network, operands: &[Lit]) -> Lit {
    let mut pending = BTreeSet::from_iter(operands.iter().map(|&lit| (network.level(lit), lit)));
    loop {
        let mut earliest = pending.iter().copied();
        let (first, second) = match (earliest.next(), earliest.next()) {
            (Some(first), Some(second)) => (first, second),
            (only, _) => return only.map_or(Lit::TRUE, |(_, lit)| lit),
        };
        // Any two that are no later than the second do about as well.
        let early = pending.iter().copied().take(PAIRED_OPERANDS);
        let early = early.take_while(|operand| operand.0 <= second.0);
        let mut pairs = early
            .clone()
            .enumerate()
            .flat_map(|(position, y)| early.clone().take(position).map(move |x| (x, y)));
        let shared = pairs.find(|(x, y)| network.existing(x.1, y.1).is_some());
        let (x, y) = shared.unwrap_or((first, second));
        pending.remove(&x);
        pending.remove(&y);
        let joined = network.and(x.1, y.1);
        pending.insert((network.level(joined), joined));
    }
}
