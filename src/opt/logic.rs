//! Logic with several roots, as it goes from one pass to the next.

use std::ops::Deref;

use crate::circuit::aig::{Aig, Lit};
use crate::circuit::gate_list::GateList;

/// What a pass may do with the logic under a root.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Its gates stay as they are. Other logic may read them.
    Kept,
    /// It may change. This many levels will be built on top of it.
    Free { levels_above: u32 },
}

/// A root reads every gate.
#[derive(Clone, Debug)]
pub struct Logic {
    pub(super) list: GateList,
    pub(super) roots: Vec<(Lit, Role)>,
}

/// How a node is used.
#[derive(Clone, Copy, Default)]
pub(super) struct Use {
    /// The gates and roots that read it.
    pub fanouts: u32,
    /// The most levels between it and the top of a free root.
    pub height: u32,
    pub is_kept: bool,
    /// Whether a root, or an edge with an inverter, reads it.
    pub ends_a_conjunction: bool,
}

impl Deref for Logic {
    type Target = GateList;

    fn deref(&self) -> &GateList {
        &self.list
    }
}

impl Logic {
    pub fn under(aig: &GateList, mut roots: Vec<(Lit, Role)>) -> Logic {
        let (list, image) = aig.logic_under(roots.iter().map(|&(root, _)| root));
        for (root, _) in &mut roots {
            *root = root.mapped(&image);
        }
        Logic { list, roots }
    }

    /// Builds a copy in `aig`, whose input `place(i)` it reads for input i, and returns its roots.
    pub fn instantiate(&self, aig: &mut Aig, place: impl Fn(usize) -> usize) -> Vec<Lit> {
        let inputs = Vec::from_iter((0..self.input_count()).map(|input| aig.input(place(input))));
        let image = aig.copy(self, |input| inputs[input]);
        Vec::from_iter(self.roots.iter().map(|(root, _)| root.mapped(&image)))
    }

    /// The levels of the deepest free root, with those above it.
    pub(super) fn depth(&self) -> u32 {
        let levels = self.levels();
        let depths = self.roots.iter().map(|&(root, role)| match role {
            Role::Kept => 0,
            Role::Free { levels_above } => levels[root.node()] + levels_above,
        });
        depths.max().unwrap_or(0)
    }

    pub(super) fn uses(&self) -> Vec<Use> {
        let mut uses = vec![Use::default(); self.node_count()];
        for &(root, role) in &self.roots {
            let used = &mut uses[root.node()];
            used.fanouts += 1;
            used.ends_a_conjunction = true;
            match role {
                Role::Kept => used.is_kept = true,
                Role::Free { levels_above } => used.height = used.height.max(levels_above),
            }
        }
        for (gate, fanins) in self.numbered().rev() {
            let fanout = uses[gate];
            for fanin in fanins {
                let used = &mut uses[fanin.node()];
                used.fanouts += 1;
                used.height = used.height.max(fanout.height + 1);
                used.is_kept |= fanout.is_kept;
                used.ends_a_conjunction |= fanin.is_negated();
            }
        }
        uses
    }

    /// The kept gates first, and the others from the shallowest up.
    pub(super) fn level_order(&self) -> Vec<usize> {
        let (levels, uses) = (self.levels(), self.uses());
        let mut order = Vec::from_iter(self.first_gate()..self.node_count());
        order.sort_by_key(|&gate| (!uses[gate].is_kept, levels[gate]));
        order
    }

    /// The same logic with its gates in this `order`.
    pub(super) fn reordered(&self, order: &[usize]) -> Logic {
        let mut image = Vec::from_iter((0..self.node_count()).map(Lit::positive));
        for (node, &gate) in (self.first_gate()..).zip(order) {
            image[gate] = Lit::positive(node);
        }
        let fanins = |gate: usize| self.gates()[gate - self.first_gate()].map(|x| x.mapped(&image));
        let roots = self.roots.iter();
        Logic {
            list: GateList::new(
                self.input_count(),
                order.iter().copied().map(fanins).collect(),
            ),
            roots: Vec::from_iter(roots.map(|&(root, role)| (root.mapped(&image), role))),
        }
    }
}
