//! Whether two nodes of a growing graph can differ, asked many times of one solver.

use super::cnf::{Cnf, Literal};
use super::effort::SWEEP_CONFLICTS;
use super::solver::Solver;
use crate::circuit::aig::{Aig, Lit};
use crate::system::budget::{Budget, Exhausted};

pub struct NodeComparer {
    solver: Solver,
    /// The variable of each node that the solver knows, or 0.
    variables: Vec<Literal>,
}

impl Default for NodeComparer {
    fn default() -> NodeComparer {
        NodeComparer {
            solver: Solver::with_varied_models(Cnf::default()),
            variables: Vec::new(),
        }
    }
}

impl NodeComparer {
    /// `None` if that is hard to tell. `aig` must be the graph of the earlier calls, or that grown.
    pub fn can_differ(
        &mut self,
        aig: &Aig,
        x: Lit,
        y: Lit,
        budget: Budget,
    ) -> Result<Option<bool>, Exhausted> {
        let (x, y) = (self.literal(aig, x), self.literal(aig, y));
        self.solver.can_differ(x, y, SWEEP_CONFLICTS, budget)
    }

    /// Whether `root` can be true, however long that takes. `aig` is as for [`NodeComparer::can_differ`].
    pub fn can_hold(&mut self, aig: &Aig, root: Lit, budget: Budget) -> Result<bool, Exhausted> {
        let root = self.literal(aig, root);
        self.solver.solve(&[root], budget)
    }

    /// The value of a node in the last model, if the solver knows the node.
    pub fn value(&self, node: usize) -> Option<bool> {
        let variable = self.variables[node];
        (variable != 0).then(|| self.solver.value(variable))
    }

    /// The literal of `lit`, with the clauses for all the logic under it.
    fn literal(&mut self, aig: &Aig, lit: Lit) -> Literal {
        self.variables.resize(aig.node_count(), 0);
        let (cnf, mut undefined) = (&mut self.solver.cnf, Vec::new());
        let mut literal = |lit: Lit, cnf: &mut Cnf, undefined: &mut Vec<_>| {
            let variable = &mut self.variables[lit.node()];
            if *variable == 0 {
                *variable = cnf.fresh();
                undefined.push((lit.node(), *variable));
            }
            if lit.is_negated() {
                -*variable
            } else {
                *variable
            }
        };
        let wanted = literal(lit, cnf, &mut undefined);
        while let Some((node, gate)) = undefined.pop() {
            if let Some(fanins) = aig.fanins(node) {
                let [x, y] = fanins.map(|fanin| literal(fanin, cnf, &mut undefined));
                cnf.add([-gate, x]);
                cnf.add([-gate, y]);
                cnf.add([gate, -x, -y]);
            } else if node == 0 {
                cnf.add([-gate]);
            }
        }
        wanted
    }
}
