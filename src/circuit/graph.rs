//! Logic with several roots, cut loose from its names.

use std::ops::Deref;

use rustc_hash::FxHashMap;

use super::aig::{Aig, Lit};
use super::function::Size;
use super::gate_list::GateList;

/// A root reads every gate.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Graph {
    list: GateList,
    roots: Vec<Lit>,
}

impl Deref for Graph {
    type Target = GateList;

    fn deref(&self) -> &GateList {
        &self.list
    }
}

impl Graph {
    pub fn under(aig: &Aig, roots: &[Lit]) -> Graph {
        let (list, image) = aig.logic_under(roots.iter().copied());
        Graph {
            list,
            roots: roots.iter().map(|root| root.mapped(&image)).collect(),
        }
    }

    pub fn roots(&self) -> &[Lit] {
        &self.roots
    }

    pub fn size(&self) -> Size {
        let levels = self.levels();
        let depths = self.roots.iter().map(|root| levels[root.node()]);
        Size {
            ands: self.gates().len(),
            depth: depths.max().unwrap_or(0) as usize,
        }
    }

    /// For each node, the gates and roots that read it.
    pub fn fanout_counts(&self) -> Vec<u32> {
        let mut counts = vec![0; self.node_count()];
        for lit in self.gates().as_flattened().iter().chain(&self.roots) {
            counts[lit.node()] += 1;
        }
        counts
    }

    /// Builds a copy in `aig` that reads `input(i)` for input i, and returns its roots.
    pub fn instantiate(&self, aig: &mut Aig, input: impl FnMut(usize) -> Lit) -> Vec<Lit> {
        let image = aig.copy(self, input);
        self.roots.iter().map(|root| root.mapped(&image)).collect()
    }

    /// As [`Graph::instantiate`], on the inputs of `aig`.
    pub fn copy_into(&self, aig: &mut Aig) -> Vec<Lit> {
        self.instantiate(aig, |input| Lit::positive(1 + input))
    }

    /// The logic of the nodes `tops`, with `leaves` as its inputs. `None` if it reads past them.
    pub fn between(&self, leaves: &[usize], tops: &[usize]) -> Option<Graph> {
        let tops = Vec::from_iter(tops.iter().copied().map(Lit::positive));
        Graph::cut_out(|node| self.fanins(node), leaves, &tops)
    }

    /// As [`Graph::between`], in any logic with these `fanins`.
    pub fn cut_out(
        fanins: impl Fn(usize) -> Option<[Lit; 2]>,
        leaves: &[usize],
        tops: &[Lit],
    ) -> Option<Graph> {
        let mut aig = Aig::new(leaves.len());
        let inputs = (1..).map(Lit::positive);
        let mut image = FxHashMap::from_iter(leaves.iter().copied().zip(inputs));
        image.insert(0, Lit::FALSE);
        let mut stack = Vec::from_iter(tops.iter().map(|top| top.node()));
        while let Some(&node) = stack.last() {
            if image.contains_key(&node) {
                stack.pop();
                continue;
            }
            let fanins = fanins(node)?;
            let known = |lit: Lit| Some(image.get(&lit.node())?.negate_if(lit.is_negated()));
            match fanins.map(known) {
                [Some(x), Some(y)] => drop(image.insert(node, aig.and(x, y))),
                _ => stack.extend(fanins.map(Lit::node)),
            }
        }
        let root = |top: &Lit| image[&top.node()].negate_if(top.is_negated());
        Some(Graph::under(&aig, &Vec::from_iter(tops.iter().map(root))))
    }
}
