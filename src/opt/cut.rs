//! The leaves of a cut: at most six nodes, through which every path to a gate passes.

use crate::circuit::aig::Lit;
use crate::circuit::graph::Graph;
use crate::simulate::truth_table::TruthTable6;
use crate::system::budget::spend;

pub const MOST_LEAVES: usize = TruthTable6::INPUTS;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Leaves {
    /// A bit for each leaf, modulo 64. It rules out most unions at once.
    signature: u64,
    /// Ascending, and 0 beyond `count`.
    nodes: [u32; MOST_LEAVES],
    count: u32,
}

impl Leaves {
    pub fn of_node(node: usize) -> Leaves {
        let mut nodes = [0; MOST_LEAVES];
        nodes[0] = node as u32;
        Leaves {
            signature: 1 << (node % 64),
            nodes,
            count: 1,
        }
    }

    pub fn len(&self) -> usize {
        self.count as usize
    }

    #[inline(always)]
    pub fn iter(&self) -> impl Iterator<Item = usize> + use<'_> {
        self.nodes[..self.len()].iter().map(|&leaf| leaf as usize)
    }

    #[inline(always)]
    pub fn includes(&self, other: &Leaves) -> bool {
        let has = |leaf: usize| self.nodes.contains(&(leaf as u32));
        other.signature & !self.signature == 0 && other.iter().all(has)
    }

    /// The function that `gate` is of them, if they are free; `None` if they are no cut of it.
    pub fn table(&self, graph: &Graph, gate: usize) -> Option<TruthTable6> {
        let logic = graph.between(&Vec::from_iter(self.iter()), &[gate])?;
        spend(300 + 100 * logic.gates().len());
        let mut tables = vec![TruthTable6::ZERO];
        tables.extend((0..self.len()).map(TruthTable6::of_input));
        let read =
            |tables: &[TruthTable6], lit: Lit| tables[lit.node()].negated_if(lit.is_negated());
        for &[x, y] in logic.gates() {
            tables.push(read(&tables, x) & read(&tables, y));
        }
        Some(read(&tables, logic.roots()[0]))
    }

    /// Those of both, if they are no more than `most`.
    #[inline(always)]
    pub fn union(&self, other: &Leaves, most: usize) -> Option<Leaves> {
        let signature = self.signature | other.signature;
        (signature.count_ones() as usize <= most).then_some(())?;
        let (mut nodes, mut count) = ([0; MOST_LEAVES], 0);
        let (mut x, mut y) = (0, 0);
        while x < self.len() || y < other.len() {
            let head = |of: &Leaves, at: usize| {
                if at < of.len() {
                    of.nodes[at]
                } else {
                    u32::MAX
                }
            };
            let heads = [head(self, x), head(other, y)];
            *nodes[..most].get_mut(count)? = heads[0].min(heads[1]);
            x += usize::from(heads[0] <= heads[1]);
            y += usize::from(heads[1] <= heads[0]);
            count += 1;
        }
        Some(Leaves {
            signature,
            nodes,
            count: count as u32,
        })
    }
}
