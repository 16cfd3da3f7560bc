//! Proved logic that changes in many small steps, each with a small proof.
//!
//! A node has one function for ever: that of the fanins which it was made on. A step lets a node
//! give way to a literal once the two are proved equal. So all that a proof builds on is true,
//! whatever it is told, and the roots keep their functions.

mod cut;
mod solver;
mod tables;
#[cfg(test)]
mod tests;

use self::cut::CutProver;
use self::solver::NodeSolver;
use self::tables::NodeTables;
use super::patch::{Original, Proved, Refusal};
use crate::circuit::aig::{Aig, Lit};
use crate::circuit::graph::Graph;
use crate::simulate::vectors::Point;
use crate::system::budget::{Budget, spend};

/// The nodes so far, and what stands for each.
struct Nodes {
    first_gate: usize,
    gates: Vec<[Lit; 2]>,
    /// A node that has not given way is its own.
    successors: Vec<Lit>,
}

impl Nodes {
    fn current(&self, mut lit: Lit) -> Lit {
        while self.successors[lit.node()].node() != lit.node() {
            lit = lit.mapped(&self.successors);
        }
        lit
    }

    fn fanins(&self, node: usize) -> Option<[Lit; 2]> {
        let [x, y] = self.gates[node.checked_sub(self.first_gate)?];
        Some([self.current(x), self.current(y)])
    }

    /// Gives `visit` each node under `lits` that has no value yet, with the values of its fanins.
    ///
    /// `None` if the logic has a loop, or `visit` gives no value.
    fn evaluate<T: Copy>(
        &self,
        lits: impl Iterator<Item = Lit>,
        values: &mut Vec<Option<T>>,
        mut visit: impl FnMut(usize, Option<[(T, bool); 2]>) -> Option<T>,
    ) -> Option<()> {
        values.resize(self.successors.len(), None);
        let mut path = Vec::with_capacity(32);
        for lit in lits {
            path.extend(values[lit.node()].is_none().then_some(lit.node()));
            while let Some(&node) = path.last() {
                let fanins = self.fanins(node);
                let mut open = fanins.iter().flatten().map(|fanin| fanin.node());
                if let Some(fanin) = open.find(|&fanin| values[fanin].is_none()) {
                    (path.len() < values.len()).then(|| path.push(fanin))?;
                    continue;
                }
                let known = |lit: Lit| Some((values[lit.node()]?, lit.is_negated()));
                let fanins = fanins.and_then(|[x, y]| Some([known(x)?, known(y)?]));
                values[node] = Some(visit(node, fanins)?);
                path.pop();
            }
        }
        Some(())
    }
}

/// Why a step was not taken.
#[derive(Debug, PartialEq, Eq)]
pub enum Objection {
    DifferAt(Point),
    TooHard,
}

pub struct Edits<'c> {
    nodes: Nodes,
    roots: Vec<Lit>,
    original: Original<'c>,
    cut_prover: CutProver,
    tables: NodeTables,
    solver: Option<NodeSolver>,
}

impl<'c> Edits<'c> {
    pub fn of(logic: &Proved<'c>) -> Edits<'c> {
        let graph = logic.graph();
        Edits {
            nodes: Nodes {
                first_gate: graph.first_gate(),
                gates: graph.gates().into(),
                successors: (0..graph.node_count()).map(Lit::positive).collect(),
            },
            roots: graph.roots().into(),
            original: logic.original,
            cut_prover: CutProver::default(),
            tables: NodeTables::default(),
            solver: None,
        }
    }

    pub fn gate_count(&self) -> usize {
        self.nodes.gates.len()
    }

    /// Makes the next node, on two earlier ones.
    pub fn add(&mut self, fanins: [Lit; 2]) {
        let node = self.nodes.successors.len();
        assert!(fanins.iter().all(|fanin| fanin.node() < node));
        self.nodes.gates.push(fanins);
        self.nodes.successors.push(Lit::positive(node));
    }

    /// Has each node give way to its literal, if the two are the same function of `leaves`.
    pub fn replace_on_cut(
        &mut self,
        pairs: &[(usize, Lit)],
        leaves: &[usize],
    ) -> Result<(), Refusal> {
        match self.cut_prover.agree(&self.nodes, pairs, leaves) {
            Some(true) => {
                self.merge(pairs);
                Ok(())
            }
            _ => Err(Refusal::Wrong),
        }
    }

    /// The same, if the two are the same function of the inputs. SAT may take so many `conflicts`.
    pub fn replace(
        &mut self,
        pairs: &[(usize, Lit)],
        conflicts: u64,
        budget: Budget,
    ) -> Result<(), Objection> {
        if NodeTables::fit(&self.nodes) {
            self.tables.compare(&self.nodes, pairs)?;
        } else {
            self.solver.take_if(|solver| solver.is_worth_a_restart());
            let seed = self.gate_count() as u64;
            let solver = self.solver.get_or_insert_with(|| NodeSolver::new(seed));
            solver.compare(&self.nodes, pairs, conflicts, budget)?;
        }
        self.merge(pairs);
        Ok(())
    }

    fn merge(&mut self, pairs: &[(usize, Lit)]) {
        for &(old, new) in pairs {
            let [old, new] = [Lit::positive(old), new].map(|lit| self.nodes.current(lit));
            self.nodes.successors[old.node()] = new.negate_if(old.is_negated());
        }
    }

    /// The logic as it is now. It is refused if the steps have closed a loop.
    pub fn logic(&self) -> Result<Proved<'c>, Refusal> {
        let (nodes, mut image) = (&self.nodes, Vec::new());
        let mut aig = Aig::new(nodes.first_gate - 1);
        let roots = self.roots.iter().map(|&root| nodes.current(root));
        let copy = |node, fanins: Option<[(Lit, bool); 2]>| {
            spend(60);
            let fanins = fanins.map(|fanins| fanins.map(|(lit, negate)| lit.negate_if(negate)));
            Some(fanins.map_or(Lit::positive(node), |[x, y]| aig.and(x, y)))
        };
        nodes.evaluate(roots.clone(), &mut image, copy);
        let roots = roots.map(|root| Some(image[root.node()]?.negate_if(root.is_negated())));
        let roots: Vec<Lit> = roots.collect::<Option<_>>().ok_or(Refusal::Wrong)?;
        let (graph, original) = (Graph::under(&aig, &roots), self.original);
        Ok(Proved { graph, original })
    }
}

/// Both sides of each pair.
fn sides(pairs: &[(usize, Lit)]) -> impl Iterator<Item = Lit> {
    let both = |&(old, new): &(usize, Lit)| [Lit::positive(old), new];
    pairs.iter().flat_map(both)
}
