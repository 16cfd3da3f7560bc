//! A SAT solver that is asked about the nodes of one graph, which may grow between questions.

use crate::circuit::aig::Lit;
use crate::circuit::gate_list::GateList;
use crate::sat::{Cnf, SWEEP_CONFLICTS, Solver, Tseitin};
use crate::system::budget::{Budget, Exhausted};

pub struct CircuitSat {
    pub(super) solver: Solver,
    tseitin: Tseitin,
}

/// One for any questions. It keeps the clauses that it learns from each.
impl Default for CircuitSat {
    fn default() -> CircuitSat {
        CircuitSat {
            solver: Solver::with_varied_models(Cnf::default()),
            tseitin: Tseitin::default(),
        }
    }
}

impl CircuitSat {
    /// One whose models make `root` true. It takes no other question, and so needs fewer variables.
    pub(super) fn asserting(aig: &GateList, root: Lit) -> CircuitSat {
        let (mut cnf, mut tseitin) = (Cnf::default(), Tseitin::new(aig, &[root]));
        let root = tseitin.add(aig, root, &mut cnf);
        cnf.add([root]);
        let solver = Solver::new(cnf);
        CircuitSat { solver, tseitin }
    }

    /// `None` if that is hard to tell.
    pub fn can_differ(
        &mut self,
        aig: &GateList,
        x: Lit,
        y: Lit,
        budget: Budget,
    ) -> Result<Option<bool>, Exhausted> {
        let [x, y] = [x, y].map(|lit| self.tseitin.add(aig, lit, &mut self.solver.cnf));
        self.solver.can_differ(x, y, SWEEP_CONFLICTS, budget)
    }

    /// Whether `root` can be true, however long that takes.
    pub fn can_hold(
        &mut self,
        aig: &GateList,
        root: Lit,
        budget: Budget,
    ) -> Result<bool, Exhausted> {
        let root = self.tseitin.add(aig, root, &mut self.solver.cnf);
        self.solver.solve(&[root], budget)
    }

    /// The value of a node in the last model, if the solver knows the node.
    pub fn value(&self, node: usize) -> Option<bool> {
        let variable = self.tseitin.literals()[node];
        (variable != 0).then(|| self.solver.value(variable))
    }
}
