//! The proof that logic may replace a gate: it has the same function, and reads no other input.
//!
//! No pass changes a gate without it, and it takes nothing from a pass on trust.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::tuning::MOST_VALIDATED_GATES;
use crate::circuit::aig::Lit;
use crate::circuit::gate_list::GateList;
use crate::miter::CircuitSat;
use crate::simulate::truth_table::TruthTable8;
use crate::system::budget::{Budget, spend};

pub struct Replacement {
    pub lit: Lit,
    pub justification: Justification,
}

/// How the proposer expects the proof to go.
pub enum Justification {
    /// Both are the same function of these nodes.
    Cut(Vec<usize>),
    /// Both are the conjunction of these literals, which are sorted.
    Operands(Vec<Lit>),
    /// Both follow from which of these literals is the first that is false, if any is.
    Cases(Vec<Lit>),
    /// Simulation has not told them apart.
    Simulation,
}

#[derive(Default)]
pub struct Validator {
    comparer: CircuitSat,
    tables: FxHashMap<usize, TruthTable8>,
}

impl Validator {
    /// Whether `replacement` can replace `old`. `Some(false)` comes with a [`Validator::value`] for each
    /// input, and `None` means that nothing was shown.
    pub fn validate(
        &mut self,
        aig: &GateList,
        old: Lit,
        replacement: &Replacement,
        budget: Budget,
    ) -> Option<bool> {
        let new = replacement.lit;
        match &replacement.justification {
            Justification::Cut(leaves) => self.same_table(aig, old, new, leaves).then_some(true),
            Justification::Operands(operands) => {
                let [old, new] = [old, new].map(|lit| conjuncts(aig, lit, operands));
                (old? == new?).then_some(true)
            }
            Justification::Cases(literals) => {
                same_in_each_case(aig, old, new, literals).then_some(true)
            }
            Justification::Simulation if !reads_no_more(aig, old, new) => None,
            Justification::Simulation => {
                Some(!self.comparer.can_differ(aig, old, new, budget).ok()??)
            }
        }
    }

    pub fn value(&self, input: usize) -> Option<bool> {
        self.comparer.value(input)
    }

    fn same_table(&mut self, aig: &GateList, old: Lit, new: Lit, leaves: &[usize]) -> bool {
        self.tables.clear();
        self.tables.insert(0, TruthTable8::ZERO);
        // Only the leaves that `old` reaches get a table, so `new` can read no others.
        let old = self.table(aig, old, leaves);
        old.is_some() && old == self.table(aig, new, &[])
    }

    fn table(&mut self, aig: &GateList, lit: Lit, leaves: &[usize]) -> Option<TruthTable8> {
        let mut stack = vec![lit.node()];
        while let Some(&node) = stack.last() {
            if self.tables.contains_key(&node) {
                stack.pop();
            } else if let Some(position) = leaves.iter().position(|&leaf| leaf == node) {
                let fits = position < TruthTable8::INPUTS;
                self.tables
                    .insert(node, fits.then(|| TruthTable8::of_input(position))?);
            } else {
                let fanins = aig
                    .fanins(node)
                    .filter(|_| stack.len() < MOST_VALIDATED_GATES)?;
                match fanins.map(|fanin| self.known(fanin)) {
                    [Some(x), Some(y)] => drop(self.tables.insert(node, x & y)),
                    _ => stack.extend(fanins.map(Lit::node)),
                }
            }
        }
        self.known(lit)
    }

    fn known(&self, lit: Lit) -> Option<TruthTable8> {
        Some(self.tables.get(&lit.node())?.negated_if(lit.is_negated()))
    }
}

/// The `operands` of which `lit` is the conjunction, if it is one of nothing else.
fn conjuncts(aig: &GateList, lit: Lit, operands: &[Lit]) -> Option<Vec<Lit>> {
    let (mut pending, mut found) = (BTreeSet::from([lit]), Vec::new());
    while let Some(lit) = pending.pop_last() {
        if operands.binary_search(&lit).is_ok() {
            found.push(lit);
        } else {
            pending.extend(aig.fanins(lit.node()).filter(|_| !lit.is_negated())?);
        }
    }
    Some(found)
}

/// Three-valued simulation of both, in case i with the first i `literals` true and the next false.
fn same_in_each_case(aig: &GateList, old: Lit, new: Lit, literals: &[Lit]) -> bool {
    let leaves = BTreeSet::from_iter(literals.iter().map(|lit| lit.node()).chain([0]));
    let [under_old, under_new] = [old, new].map(|root| {
        let (mut pending, mut found) = (BTreeSet::from([root.node()]), BTreeSet::from([0]));
        while let Some(node) = pending.pop_last() {
            found.insert(node);
            if !leaves.contains(&node) {
                pending.extend(aig.fanins(node)?.map(Lit::node));
            }
        }
        (found.len() <= 4 * leaves.len()).then_some(found)
    });
    let (Some(under_old), Some(under_new)) = (under_old, under_new) else {
        return false;
    };
    if under_new
        .intersection(&leaves)
        .any(|leaf| !under_old.contains(leaf))
    {
        return false;
    }
    (0..=literals.len()).step_by(64).all(|first_case| {
        spend(100 * literals.len());
        // The cases in which a node is known to be 0, and 1. In one that cannot arise it may be both.
        let mut known = FxHashMap::from_iter([(0, [u64::MAX, 0])]);
        let read = |known: &FxHashMap<usize, [u64; 2]>, lit: Lit| {
            [false, true].map(|value| known[&lit.node()][usize::from(value != lit.is_negated())])
        };
        let from = |case: usize| u64::MAX.unbounded_shl(case.saturating_sub(first_case) as u32);
        for (case, lit) in literals.iter().enumerate() {
            let cases = known.entry(lit.node()).or_default();
            cases[usize::from(lit.is_negated())] |= from(case) & !from(case + 1);
            cases[usize::from(!lit.is_negated())] |= from(case + 1);
        }
        for &node in under_old.union(&under_new) {
            if let Some(fanins) = aig.fanins(node).filter(|_| !leaves.contains(&node)) {
                let [x, y] = fanins.map(|fanin| read(&known, fanin));
                known.insert(node, [x[0] | y[0], x[1] & y[1]]);
            }
        }
        let [old, new] = [old, new].map(|root| read(&known, root));
        (old[0] & new[0]) | (old[1] & new[1]) == u64::MAX
    })
}

/// Whether each input under `new` is also under `old`.
fn reads_no_more(aig: &GateList, old: Lit, new: Lit) -> bool {
    // From the top down: whether `old` reads each node. This ends when it reads them all.
    let mut pending = BTreeMap::from([(new.node(), false)]);
    pending.insert(old.node(), true);
    let mut foreign = usize::from(new.node() != old.node());
    while foreign > 0
        && let Some((node, is_shared)) = pending.pop_last()
    {
        spend(40);
        foreign -= usize::from(!is_shared);
        let Some(fanins) = aig.fanins(node) else {
            if is_shared || node == 0 {
                continue;
            }
            return false;
        };
        for fanin in fanins {
            let was_shared = pending.entry(fanin.node()).or_insert_with(|| {
                foreign += 1;
                false
            });
            foreign -= usize::from(is_shared && !*was_shared);
            *was_shared |= is_shared;
        }
    }
    true
}
