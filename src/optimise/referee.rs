//! The proof that logic may replace a gate: it has the same function, and reads no other input.
//!
//! No pass changes a gate without it, and it takes nothing from a pass on trust.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::small::{self, Small};
use crate::circuit::aig::{Aig, Lit};
use crate::sat::Comparer;
use crate::system::deadline::{Deadline, spend};

/// The most gates between a proposal and its leaves.
const WINDOW_GATES: usize = 400;

pub struct Proposal {
    pub lit: Lit,
    pub ground: Ground,
}

/// How the proposer expects the proof to go.
pub enum Ground {
    /// Both are the same function of these nodes.
    Window(Vec<usize>),
    /// Both are the conjunction of these literals, which are sorted.
    Operands(Vec<Lit>),
    /// Simulation has not told them apart.
    Likeness,
}

#[derive(Default)]
pub struct Referee {
    comparer: Comparer,
    tables: FxHashMap<usize, Small>,
}

impl Referee {
    /// Whether `proposal` can replace `old`. `Some(false)` comes with a [`Referee::value`] for each
    /// input, and `None` means that nothing was shown.
    pub fn judge(
        &mut self,
        aig: &Aig,
        old: Lit,
        proposal: &Proposal,
        deadline: Deadline,
    ) -> Option<bool> {
        let new = proposal.lit;
        match &proposal.ground {
            Ground::Window(leaves) => self.same_table(aig, old, new, leaves).then_some(true),
            Ground::Operands(operands) => {
                let [old, new] = [old, new].map(|lit| conjuncts(aig, lit, operands));
                (old? == new?).then_some(true)
            }
            Ground::Likeness if !reads_no_more(aig, old, new) => None,
            Ground::Likeness => Some(!self.comparer.can_differ(aig, old, new, deadline).ok()??),
        }
    }

    pub fn value(&self, input: usize) -> Option<bool> {
        self.comparer.value(input)
    }

    fn same_table(&mut self, aig: &Aig, old: Lit, new: Lit, leaves: &[usize]) -> bool {
        self.tables.clear();
        self.tables.insert(0, Small::ZERO);
        // Only the leaves that `old` reaches get a table, so `new` can read no others.
        let old = self.table(aig, old, leaves);
        old.is_some() && old == self.table(aig, new, &[])
    }

    fn table(&mut self, aig: &Aig, lit: Lit, leaves: &[usize]) -> Option<Small> {
        let mut stack = vec![lit.node()];
        while let Some(&node) = stack.last() {
            if self.tables.contains_key(&node) {
                stack.pop();
            } else if let Some(position) = leaves.iter().position(|&leaf| leaf == node) {
                self.tables.insert(node, *small::INPUTS.get(position)?);
            } else {
                let fanins = aig.fanins(node).filter(|_| stack.len() < WINDOW_GATES)?;
                match fanins.map(|fanin| self.known(fanin)) {
                    [Some(x), Some(y)] => drop(self.tables.insert(node, x & y)),
                    _ => stack.extend(fanins.map(Lit::node)),
                }
            }
        }
        self.known(lit)
    }

    fn known(&self, lit: Lit) -> Option<Small> {
        Some(self.tables.get(&lit.node())?.negate_if(lit.is_negated()))
    }
}

/// The `operands` of which `lit` is the conjunction, if it is one of nothing else.
fn conjuncts(aig: &Aig, lit: Lit, operands: &[Lit]) -> Option<Vec<Lit>> {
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

/// Whether each input under `new` is also under `old`.
fn reads_no_more(aig: &Aig, old: Lit, new: Lit) -> bool {
    // From the top down: whether `old` reads each node. The walk ends when it reads them all.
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
