//! BatSat with DIMACS literals, limits, and a record of what it learns.

use std::cell::Cell;

use batsat::{ClauseKind, SolverInterface, lbool};

use super::cnf::{Cnf, Literal};
use crate::system::budget::{Budget, spend};

const PROPAGATION_WORK: usize = 80;

struct Monitor {
    budget: Budget,
    conflicts_left: u64,
    polls: Cell<u32>,
    is_exhausted: Cell<bool>,
    lemmas: Option<Cnf>,
}

impl batsat::Callbacks for Monitor {
    fn on_new_clause(&mut self, clause: &[batsat::Lit], kind: ClauseKind) {
        if matches!(kind, ClauseKind::Learnt) {
            self.conflicts_left = self.conflicts_left.saturating_sub(1);
            if let Some(lemmas) = &mut self.lemmas {
                lemmas.add(clause.iter().map(|lit| {
                    let variable = lit.var().idx() as Literal + 1;
                    if lit.sign() { variable } else { -variable }
                }));
            }
        }
    }

    // Called at every decision, which is too often to read the clock.
    fn stop(&self) -> bool {
        self.polls.set(self.polls.get().wrapping_add(1));
        if self.polls.get().is_multiple_of(256) {
            self.is_exhausted.set(self.budget.is_exhausted());
        }
        self.conflicts_left == 0 || self.is_exhausted.get()
    }
}

pub struct BatSat {
    solver: batsat::Solver<Monitor>,
    buffer: Vec<batsat::Lit>,
}

fn convert(literal: Literal) -> batsat::Lit {
    batsat::Lit::new(
        batsat::Var::unsafe_from_idx(literal.unsigned_abs() - 1),
        literal > 0,
    )
}

/// The value that a decision gives its variable.
#[derive(PartialEq, Eq)]
pub(super) enum Phases {
    Saved,
    Random,
}

impl BatSat {
    pub(super) fn with_phases(phases: Phases) -> BatSat {
        let options = batsat::SolverOpts {
            rnd_pol: phases == Phases::Random,
            ..Default::default()
        };
        let monitor = Monitor {
            budget: Budget::UNLIMITED,
            conflicts_left: 0,
            polls: Cell::new(0),
            is_exhausted: Cell::new(false),
            lemmas: None,
        };
        BatSat {
            solver: batsat::Solver::new(options, monitor),
            buffer: Vec::new(),
        }
    }

    /// The lemmas that refute `cnf`, each following by unit propagation from the clauses before it.
    ///
    /// `None` if `cnf` is satisfiable or a limit is reached.
    pub fn refutation(cnf: &Cnf, conflicts: u64, budget: Budget) -> Option<Cnf> {
        let mut solver = BatSat::with_phases(Phases::Saved);
        solver.reserve(cnf.variable_count());
        cnf.clauses().for_each(|clause| solver.add(clause));
        solver.solver.cb_mut().lemmas = Some(Cnf::with_variables(cnf.variable_count()));
        let satisfiable = solver.solve(&[], conflicts, budget)?;
        solver
            .solver
            .cb_mut()
            .lemmas
            .take()
            .filter(|_| !satisfiable)
    }

    pub(super) fn reserve(&mut self, variables: usize) {
        while (self.solver.num_vars() as usize) < variables {
            self.solver.new_var_default();
        }
    }

    fn fill_buffer(&mut self, literals: &[Literal]) {
        self.buffer.clear();
        self.buffer.extend(literals.iter().copied().map(convert));
    }

    pub(super) fn add(&mut self, clause: &[Literal]) {
        self.fill_buffer(clause);
        self.solver.add_clause_reuse(&mut self.buffer);
    }

    pub(super) fn solve(
        &mut self,
        assumptions: &[Literal],
        conflicts: u64,
        budget: Budget,
    ) -> Option<bool> {
        let monitor = self.solver.cb_mut();
        monitor.budget = budget;
        monitor.conflicts_left = conflicts;
        monitor.is_exhausted.set(false);
        self.fill_buffer(assumptions);
        let propagations = self.solver.num_propagations();
        let answer = self.solver.solve_limited(&self.buffer);
        spend(PROPAGATION_WORK * (self.solver.num_propagations() - propagations) as usize);
        (answer != lbool::UNDEF).then(|| answer == lbool::TRUE)
    }

    pub(super) fn value(&self, literal: Literal) -> bool {
        self.solver.value_lit(convert(literal)) == lbool::TRUE
    }

    pub(super) fn needed(&self, assumption: Literal) -> bool {
        self.solver.unsat_core_contains_lit(convert(-assumption))
    }
}
