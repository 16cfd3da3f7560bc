//! Logic that is proved equal to an original on the care set, and the ways to get more of it.
//!
//! Each change is proved against the logic before it. Those proofs are local and easy where one
//! from end to end can be out of reach, and an interrupted run has a proved result at hand.

use super::equivalence::agree;
use crate::circuit::aig::{Aig, Lit};
use crate::circuit::graph::Graph;
use crate::system::budget::{Budget, Exhausted};

/// Why a change was not taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    Wrong,
    Unproved,
}

impl From<Exhausted> for Refusal {
    fn from(_: Exhausted) -> Refusal {
        Refusal::Unproved
    }
}

/// New `logic` for the nodes `tops` of a graph, as functions of its nodes `leaves`.
pub struct Patch {
    pub leaves: Vec<usize>,
    pub tops: Vec<usize>,
    pub logic: Graph,
}

/// A patch that gives each top its old function, whatever values the leaves have.
pub struct ProvedPatch<'g> {
    patch: Patch,
    graph: &'g Graph,
}

impl ProvedPatch<'_> {
    pub fn patch(&self) -> &Patch {
        &self.patch
    }
}

/// What some logic has to equal, and where.
#[derive(Clone, Copy)]
pub(super) struct Original<'c> {
    graph: &'c Graph,
    care: Option<&'c Graph>,
}

#[derive(Clone)]
pub struct Proved<'c> {
    pub(super) graph: Graph,
    pub(super) original: Original<'c>,
}

impl<'c> Proved<'c> {
    pub fn original(graph: &'c Graph, care: Option<&'c Graph>) -> Proved<'c> {
        Proved {
            graph: graph.clone(),
            original: Original { graph, care },
        }
    }

    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    pub fn care(&self) -> Option<&'c Graph> {
        self.original.care
    }

    pub fn replaced_by(&self, graph: Graph, budget: Budget) -> Result<Proved<'c>, Refusal> {
        match agree(&self.graph, &graph, self.care(), budget)? {
            true => Ok(Proved { graph, ..*self }),
            false => Err(Refusal::Wrong),
        }
    }

    pub fn prove(&self, patch: Patch, budget: Budget) -> Result<ProvedPatch<'_>, Refusal> {
        let graph = &self.graph;
        match graph.between(&patch.leaves, &patch.tops) {
            Some(old) if agree(&old, &patch.logic, None, budget)? => {
                Ok(ProvedPatch { patch, graph })
            }
            _ => Err(Refusal::Wrong),
        }
    }

    /// A patch that needs no further proof, as `part` began as the logic of these `tops`.
    pub fn adopt(
        &self,
        leaves: Vec<usize>,
        tops: Vec<usize>,
        part: Proved,
    ) -> Result<ProvedPatch<'_>, Refusal> {
        let (graph, logic) = (&self.graph, part.graph);
        let old = graph.between(&leaves, &tops);
        if old.as_ref() != Some(part.original.graph) || part.original.care.is_some() {
            return Err(Refusal::Wrong);
        }
        let patch = Patch {
            leaves,
            tops,
            logic,
        };
        Ok(ProvedPatch { patch, graph })
    }

    /// It is refused if the patches are for another graph, or close a loop.
    pub fn patched(&self, patches: &[ProvedPatch]) -> Result<Proved<'c>, Refusal> {
        let old = &self.graph;
        let mut patch_of = vec![None; old.node_count()];
        for ProvedPatch { patch, graph } in patches {
            if !std::ptr::eq(*graph, old) {
                return Err(Refusal::Wrong);
            }
            patch
                .tops
                .iter()
                .for_each(|&top| patch_of[top] = Some(patch));
        }
        let mut aig = Aig::with_capacity(old.input_count(), old.gates().len());
        let mut image = Vec::from_iter((0..old.node_count()).map(Lit::positive));
        let mut is_built = Vec::from_iter((0..image.len()).map(|node| node < old.first_gate()));
        let mut is_begun = vec![false; image.len()];
        let mut stack = Vec::from_iter(old.roots().iter().rev().map(|root| (root.node(), false)));
        while let Some((node, is_ready)) = stack.pop() {
            let Some([x, y]) = old.fanins(node).filter(|_| !is_built[node]) else {
                continue;
            };
            match (patch_of[node], is_ready) {
                (_, false) if is_begun[node] => return Err(Refusal::Wrong),
                (patch, false) => {
                    is_begun[node] = true;
                    stack.push((node, true));
                    let fanins = [x.node(), y.node()];
                    let read = patch.map_or(&fanins[..], |patch| &patch.leaves);
                    stack.extend(read.iter().map(|&node| (node, false)));
                }
                (None, true) => {
                    image[node] = aig.and(x.mapped(&image), y.mapped(&image));
                    is_built[node] = true;
                }
                (Some(patch), true) => {
                    let roots = (patch.logic).instantiate(&mut aig, |at| image[patch.leaves[at]]);
                    for (&top, root) in patch.tops.iter().zip(roots) {
                        (image[top], is_built[top]) = (root, true);
                    }
                }
            }
        }
        let roots = Vec::from_iter(old.roots().iter().map(|root| root.mapped(&image)));
        let graph = Graph::under(&aig, &roots);
        Ok(Proved { graph, ..*self })
    }
}
