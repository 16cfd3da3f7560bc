//! Circuit SAT: the search for an input vector that makes a root true.

use super::cnf::{Cnf, Literal};
use super::effort::{Effort, Turns, is_worth_a_restart};
use super::solver::Solver;
use super::sweep::sweep;
use super::tseitin::Tseitin;
use crate::circuit::aig::{Aig, Lit};
use crate::simulate::vectors::{Point, point_from};
use crate::system::budget::{Budget, Exhausted, spend};

pub struct CircuitSat {
    pub solver: Solver,
    inputs: Vec<Literal>,
}

impl CircuitSat {
    /// `None` if hashing has shown already that there is no such vector.
    pub fn new(aig: &Aig, root: Lit) -> Option<CircuitSat> {
        if root == Lit::FALSE {
            return None;
        }
        let mut cnf = Cnf::default();
        let mut inputs = vec![0; aig.input_count()];
        let root = Tseitin::encode(aig, root, &mut inputs, &mut cnf);
        cnf.add([root]);
        let solver = Solver::new(cnf);
        Some(CircuitSat { solver, inputs })
    }

    /// The vector in the solver's model. An input that the root does not read is false.
    pub fn point(&self) -> Point {
        point_from(self.inputs.len(), |input| {
            self.inputs[input] != 0 && self.solver.value(self.inputs[input])
        })
    }
}

/// An input vector that makes `root` true, if there is one.
pub fn satisfying_point(aig: &Aig, root: Lit, budget: Budget) -> Result<Option<Point>, Exhausted> {
    let Some(mut search) = CircuitSat::new(aig, root) else {
        return Ok(None);
    };
    Ok(search.solver.solve(&[], budget)?.then(|| search.point()))
}

/// A [`CircuitSat`] in ever longer turns, which sweeps its logic once that proves hard.
pub struct SweepingSat {
    aig: Aig,
    root: Lit,
    search: Option<CircuitSat>,
    turns: Turns,
}

impl SweepingSat {
    pub fn new(aig: Aig, root: Lit, effort: Effort) -> SweepingSat {
        spend(30 * aig.gates().len());
        SweepingSat {
            search: CircuitSat::new(&aig, root),
            aig,
            root,
            turns: Turns::new(effort),
        }
    }

    /// The vector, or that there is none, if this turn finds out. [`sweep`] gets the `samples`.
    pub fn take_turn(
        &mut self,
        samples: impl FnOnce() -> Vec<Point>,
        budget: Budget,
    ) -> Result<Option<Option<Point>>, Exhausted> {
        if let Some(sweep_budget) = self.turns.sweep_budget() {
            (self.aig, self.root) = sweep(&self.aig, self.root, &samples(), sweep_budget, budget)?;
            let swept = CircuitSat::new(&self.aig, self.root);
            let size = |search: &Option<CircuitSat>| {
                search
                    .as_ref()
                    .map_or(0, |search| search.solver.cnf.variable_count())
            };
            if is_worth_a_restart(size(&self.search), size(&swept)) {
                self.search = swept;
            }
        }
        let Some(search) = &mut self.search else {
            return Ok(Some(None));
        };
        let answer = self.turns.take(&mut search.solver, budget)?;
        Ok(answer.map(|satisfiable| satisfiable.then(|| search.point())))
    }
}

/// As [`satisfying_point`], with SAT sweeping if that proves hard.
pub fn hard_satisfying_point(
    aig: Aig,
    root: Lit,
    budget: Budget,
) -> Result<Option<Point>, Exhausted> {
    let mut search = SweepingSat::new(aig, root, Effort::TUNED);
    loop {
        budget.check()?;
        if let Some(answer) = search.take_turn(Vec::new, budget)? {
            return Ok(answer);
        }
    }
}
