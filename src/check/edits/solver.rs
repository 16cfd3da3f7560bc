//! Whether nodes are the same function of many inputs, by one SAT solver for all questions.

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::{Nodes, Objection, sides};
use crate::circuit::aig::Lit;
use crate::sat::{Cnf, Literal, Solver};
use crate::simulate::vectors::point_from;
use crate::system::budget::{Budget, Work, spend, spent};

const TRUE: Literal = 1;
/// With more than this spent on its questions, a solver is worth a restart.
const WORK_PER_VARIABLE: Work = 2000;

pub struct NodeSolver {
    solver: Solver,
    literals: Vec<Option<Literal>>,
    /// Logic above two nodes that are proved equal then gets the same variables.
    by_fanins: FxHashMap<[Literal; 2], Literal>,
    /// For the inputs that a counterexample leaves free.
    rng: Rng,
    /// What its questions have taken.
    work: Work,
}

fn signed(literal: Literal, negate: bool) -> Literal {
    if negate { -literal } else { literal }
}

impl NodeSolver {
    pub fn new(seed: u64) -> NodeSolver {
        let mut cnf = Cnf::with_variables(1);
        cnf.add([TRUE]);
        NodeSolver {
            solver: Solver::with_varied_models(cnf),
            literals: vec![Some(-TRUE)],
            by_fanins: FxHashMap::default(),
            rng: Rng::with_seed(seed),
            work: 0,
        }
    }

    /// Each question takes time in the size of all that has been loaded, and loading is cheap.
    pub fn is_worth_a_restart(&self) -> bool {
        self.work > WORK_PER_VARIABLE * (200 + self.solver.cnf.variable_count()) as Work
    }

    pub fn compare(
        &mut self,
        nodes: &Nodes,
        pairs: &[(usize, Lit)],
        conflicts: u64,
        budget: Budget,
    ) -> Result<(), Objection> {
        for &(old, new) in pairs {
            let [x, y] = self.encode(nodes, old, new).ok_or(Objection::TooHard)?;
            if x == y {
                continue;
            }
            spend(2000);
            let started = spent();
            let answer = self.solver.can_differ(x, y, conflicts, budget);
            self.work += spent() - started;
            match answer {
                Ok(Some(false)) => {}
                Ok(Some(true)) => return Err(self.counterexample(nodes)),
                _ => return Err(Objection::TooHard),
            }
            self.solver.cnf.add([-x, y]);
            self.solver.cnf.add([x, -y]);
            self.literals[new.node()] = Some(signed(x, new.is_negated()));
        }
        Ok(())
    }

    /// The literals of the two, with the clauses that define them.
    fn encode(&mut self, nodes: &Nodes, old: usize, new: Lit) -> Option<[Literal; 2]> {
        let (cnf, by_fanins) = (&mut self.solver.cnf, &mut self.by_fanins);
        nodes.evaluate(sides(&[(old, new)]), &mut self.literals, |_, fanins| {
            spend(50);
            let Some(fanins) = fanins else {
                return Some(cnf.fresh());
            };
            let [x, y] = fanins.map(|(literal, negate)| signed(literal, negate));
            Some(*by_fanins.entry([x.min(y), x.max(y)]).or_insert_with(|| {
                let gate = cnf.fresh();
                cnf.add([-gate, x]);
                cnf.add([-gate, y]);
                cnf.add([gate, -x, -y]);
                gate
            }))
        })?;
        let new = signed(self.literals[new.node()]?, new.is_negated());
        Some([self.literals[old]?, new])
    }

    fn counterexample(&mut self, nodes: &Nodes) -> Objection {
        spend(5 * nodes.first_gate);
        let value = |input: usize| match self.literals[1 + input] {
            Some(literal) => self.solver.value(literal),
            None => self.rng.bool(),
        };
        Objection::DifferAt(point_from(nodes.first_gate - 1, value))
    }
}
