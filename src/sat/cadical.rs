//! CaDiCaL with limits.

use std::cell::Cell;
use std::rc::Rc;

use cadical_sys::{CaDiCal, Learner, ProofTracer, Status, Terminator};

use super::cnf::Literal;
use crate::system::budget::{Budget, spend};

/// The work of a conflict, and what each variable of the formula adds to that.
const CONFLICT_WORK: usize = 10_000;
const CONFLICT_WORK_PER_VARIABLE: usize = 4;

pub struct Cadical {
    solver: CaDiCal,
    variables: usize,
    /// The last model. CaDiCaL forgets it, and the core, as soon as a clause is added.
    model: Vec<bool>,
    core: Vec<Literal>,
}

struct Watch {
    budget: Budget,
    is_abandoned: Rc<Cell<bool>>,
}

impl Terminator for Watch {
    fn terminated(&mut self) -> bool {
        self.is_abandoned.get() || self.budget.is_exhausted()
    }
}

/// Counts work by learnt clauses. CaDiCaL's polls would not do: their rate varies a hundredfold.
struct Meter {
    conflict_work: usize,
}

impl Learner for Meter {
    fn learning(&mut self, _: i32) -> bool {
        spend(self.conflict_work);
        false
    }

    fn learn(&mut self, _: i32) {}
}

impl Cadical {
    pub fn new() -> Cadical {
        let mut solver = CaDiCal::new();
        // New variables would clash with the caller's, and need a stronger rule in a proof.
        solver.set("factor", 0);
        solver.set("profile", 0);
        Cadical {
            solver,
            variables: 0,
            model: Vec::new(),
            core: Vec::new(),
        }
    }

    /// One that tells `tracer` each clause that it gets or derives, with the antecedents.
    pub fn traced_by(tracer: impl ProofTracer + 'static) -> Cadical {
        let mut cadical = Cadical::new();
        // Its settings for a formula without a model, which also give shorter refutations.
        cadical.solver.set("stabilize", 0);
        cadical.solver.set("walk", 0);
        // This would pass over all clauses in each call, and a sweep makes one for each lemma.
        cadical.solver.set("lucky", 0);
        cadical.solver.connect_proof_tracer1(tracer, true, false);
        cadical
    }

    pub fn reserve(&mut self, variables: usize) {
        self.variables = variables;
        self.solver.resize(variables as i32);
    }

    pub fn add(&mut self, clause: &[Literal]) {
        clause.iter().for_each(|&literal| self.solver.add(literal));
        self.solver.add(0);
    }

    /// `None` if a limit is reached, or `is_abandoned` is set meanwhile.
    pub fn solve(
        &mut self,
        assumptions: &[Literal],
        conflicts: u64,
        budget: Budget,
        is_abandoned: Rc<Cell<bool>>,
    ) -> Option<bool> {
        let solver = &mut self.solver;
        solver.connect_terminator(Watch {
            budget,
            is_abandoned,
        });
        solver.connect_learner(Meter {
            conflict_work: CONFLICT_WORK + CONFLICT_WORK_PER_VARIABLE * self.variables,
        });
        solver.limit("conflicts", i32::try_from(conflicts).unwrap_or(-1));
        assumptions
            .iter()
            .for_each(|&literal| solver.assume(literal));
        match solver.solve() {
            Status::SATISFIABLE => {
                let variables = 1..=self.variables as Literal;
                self.model = variables.map(|variable| solver.val(variable) > 0).collect();
                Some(true)
            }
            Status::UNSATISFIABLE => {
                self.core = assumptions.to_vec();
                self.core.retain(|&literal| solver.failed(literal));
                self.core.sort_unstable();
                Some(false)
            }
            Status::UNKNOWN => None,
        }
    }

    /// Keeps each variable from being eliminated, or allows that again.
    pub(super) fn set_frozen(&mut self, is_frozen: bool) {
        for variable in 1..=self.variables as Literal {
            match is_frozen {
                true => self.solver.freeze(variable),
                false => self.solver.melt(variable),
            }
        }
    }

    pub(super) fn model(&self) -> &[bool] {
        &self.model
    }

    pub fn value(&self, literal: Literal) -> bool {
        let value = self.model.get(literal.unsigned_abs() as usize - 1);
        (value == Some(&true)) == (literal > 0)
    }

    pub fn needed(&self, assumption: Literal) -> bool {
        self.core.binary_search(&assumption).is_ok()
    }
}
