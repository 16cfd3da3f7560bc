//! Wide conjunctions as trees in which the latest operands pass the fewest gates.

use std::collections::BTreeSet;

use super::fanout_aig::FanoutAig;
use super::pass::{Proposer, Site};
use super::tuning::PAIRED_OPERANDS;
use super::validator::{Justification, Replacement};
use crate::circuit::aig::Lit;

pub struct Balance;

impl Proposer for Balance {
    fn propose(&mut self, aig: &mut FanoutAig, site: &Site) -> Option<Replacement> {
        let is_inner = site.used.fanouts == 1 && !site.used.ends_a_conjunction;
        if is_inner || site.copy.is_negated() {
            return None;
        }
        let mut stack = aig.fanins(site.copy.node())?.to_vec();
        let mut operands = Vec::new();
        while let Some(lit) = stack.pop() {
            match aig.fanins(lit.node()) {
                Some(fanins) if !lit.is_negated() && aig.references(lit.node()) == 1 => {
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
            .for_each(|&operand| aig.reference(operand, 1));
        aig.dereference(site.copy, site.used.fanouts);
        let lit = tree(aig, &operands);
        aig.reference(site.copy, site.used.fanouts);
        operands
            .iter()
            .for_each(|&operand| aig.dereference(operand, 1));
        let growth = aig.growth(site.copy, lit, site.used.fanouts);
        let is_better = (growth, aig.level(lit)) < (0, aig.level(site.copy));
        (is_better && site.has_room_for(aig, lit)).then_some(Replacement {
            lit,
            justification: Justification::Operands(operands),
        })
    }
}

fn tree(aig: &mut FanoutAig, operands: &[Lit]) -> Lit {
    let mut pending = BTreeSet::from_iter(operands.iter().map(|&lit| (aig.level(lit), lit)));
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
        let shared = pairs.find(|(x, y)| {
            let gate = aig.plain().existing(x.1, y.1);
            gate.is_some_and(|gate| aig.references(gate.node()) > 0)
        });
        let (x, y) = shared.unwrap_or((first, second));
        pending.remove(&x);
        pending.remove(&y);
        let joined = aig.and(x.1, y.1);
        pending.insert((aig.level(joined), joined));
    }
}
