//! A node as a function of at most six nodes below it.

use crate::circuit::aig::Lit;
use crate::circuit::graph::Graph;
use crate::simulate::truth_table::TruthTable6;
use crate::system::budget::spend;

const MOST_LEAVES: usize = TruthTable6::INPUTS;

#[derive(Clone, Copy)]
pub struct Cut {
    /// Ascending, and 0 beyond `count`.
    leaves: [u32; MOST_LEAVES],
    count: usize,
    /// A bit for each leaf, modulo 64. It rules out most conjunctions at once.
    signature: u64,
    pub table: TruthTable6,
}

impl Cut {
    pub fn of_node(node: usize) -> Cut {
        let mut leaves = [0; MOST_LEAVES];
        leaves[0] = node as u32;
        Cut {
            leaves,
            count: 1,
            signature: 1 << (node % 64),
            table: TruthTable6::of_input(0),
        }
    }

    pub fn leaves(&self) -> impl Iterator<Item = usize> {
        self.leaves[..self.count].iter().map(|&leaf| leaf as usize)
    }

    pub fn has_the_leaves_of(&self, other: &Cut) -> bool {
        self.signature == other.signature && self.leaves == other.leaves
    }

    pub fn negated_if(self, negate: bool) -> Cut {
        let table = self.table.negated_if(negate);
        Cut { table, ..self }
    }

    /// The leaves on which the function depends, each with its position.
    pub fn essential_leaves(&self) -> impl Iterator<Item = (usize, usize)> {
        let matters = |&(at, _): &(usize, usize)| !self.table.derivative(at).is_zero();
        self.leaves().enumerate().filter(matters)
    }

    /// This cut with the table that the logic of `gate` has on free leaves, if that is another.
    pub fn corrected(&self, graph: &Graph, gate: usize) -> Option<Cut> {
        let logic = graph.between(&Vec::from_iter(self.leaves()), &[gate])?;
        spend(300 + 100 * logic.gates().len());
        let mut tables = vec![TruthTable6::ZERO];
        tables.extend((0..self.count).map(TruthTable6::of_input));
        let read =
            |tables: &[TruthTable6], lit: Lit| tables[lit.node()].negated_if(lit.is_negated());
        for &[x, y] in logic.gates() {
            tables.push(read(&tables, x) & read(&tables, y));
        }
        let table = read(&tables, logic.roots()[0]);
        (table != self.table).then_some(Cut { table, ..*self })
    }

    /// The conjunction of two cuts, if that has few enough leaves.
    pub fn and(&self, other: &Cut) -> Option<Cut> {
        let signature = self.signature | other.signature;
        (signature.count_ones() as usize <= MOST_LEAVES).then(|| spend(60))?;
        let mut joined = Cut {
            leaves: [0; MOST_LEAVES],
            count: 0,
            signature,
            table: !TruthTable6::ZERO,
        };
        let (mut next, mut places) = ([0; 2], [[0; MOST_LEAVES]; 2]);
        let cuts = [self, other];
        loop {
            let heads = [0, 1].map(|side| cuts[side].leaves[..cuts[side].count].get(next[side]));
            let Some(least) = heads.into_iter().flatten().min() else {
                break;
            };
            *joined.leaves.get_mut(joined.count)? = *least;
            for side in (0..2).filter(|&side| heads[side] == Some(least)) {
                places[side][next[side]] = joined.count;
                next[side] += 1;
            }
            joined.count += 1;
        }
        for (cut, places) in cuts.into_iter().zip(places) {
            let moves = (0..cut.count).rev().flat_map(|input| input..places[input]);
            joined.table = joined.table & moves.fold(cut.table, TruthTable6::swapped);
        }
        Some(joined)
    }
}
