//! The embedded incremental SAT solver.
//!
//! Nearly every call here is tiny, and BatSat starts and answers those faster than CaDiCaL.
//! The rare hard call is the other way round, so a solver that meets one moves to CaDiCaL.

use std::rc::Rc;

use super::batsat::{BatSat, Phases};
use super::cadical::Cadical;
use super::cnf::{Cnf, Literal};
use crate::system::budget::{Budget, Exhausted, spend};

/// Conflicts in one call after which CaDiCaL takes over.
const HANDOVER_CONFLICTS: u64 = 10_000;

/// The work for each literal that is loaded.
const LOAD_WORK: usize = 30;

enum Backend {
    BatSat(Box<BatSat>),
    Cadical(Box<Cadical>),
}

pub struct Solver {
    /// Clauses may be added between calls.
    pub cnf: Cnf,
    /// How much of `cnf` the back end has seen.
    loaded: usize,
    backend: Backend,
}

impl Solver {
    pub fn new(cnf: Cnf) -> Solver {
        Solver::with_phases(cnf, Phases::Saved)
    }

    /// One that decides at random, so that each model tells more that the last did not.
    pub fn with_varied_models(cnf: Cnf) -> Solver {
        Solver::with_phases(cnf, Phases::Random)
    }

    fn with_phases(cnf: Cnf, phases: Phases) -> Solver {
        Solver {
            cnf,
            loaded: 0,
            backend: Backend::BatSat(Box::new(BatSat::with_phases(phases))),
        }
    }

    /// Whether the clauses have a model in which all `assumptions` hold.
    pub fn solve(&mut self, assumptions: &[Literal], budget: Budget) -> Result<bool, Exhausted> {
        let mut conflicts = HANDOVER_CONFLICTS;
        loop {
            if let Some(satisfiable) = self.attempt(assumptions, conflicts, budget)? {
                return Ok(satisfiable);
            }
            conflicts = u64::MAX;
        }
    }

    /// As [`Solver::solve`] without assumptions, but `None` if it takes more than `conflicts`.
    pub fn try_within(
        &mut self,
        conflicts: u64,
        budget: Budget,
    ) -> Result<Option<bool>, Exhausted> {
        self.attempt(&[], conflicts, budget)
    }

    /// Whether there is a model in which `x` and `y` differ; `None` if that takes too many `conflicts`.
    pub fn can_differ(
        &mut self,
        x: Literal,
        y: Literal,
        conflicts: u64,
        budget: Budget,
    ) -> Result<Option<bool>, Exhausted> {
        match self.attempt(&[x, -y], conflicts, budget)? {
            Some(false) => self.attempt(&[-x, y], conflicts, budget),
            answer => Ok(answer),
        }
    }

    fn attempt(
        &mut self,
        assumptions: &[Literal],
        conflicts: u64,
        budget: Budget,
    ) -> Result<Option<bool>, Exhausted> {
        if conflicts > HANDOVER_CONFLICTS && matches!(self.backend, Backend::BatSat(_)) {
            self.backend = Backend::Cadical(Cadical::new().into());
            self.loaded = 0;
        }
        self.load(budget)?;
        let answer = match &mut self.backend {
            Backend::BatSat(solver) => solver.solve(assumptions, conflicts, budget),
            Backend::Cadical(solver) => solver.solve(assumptions, conflicts, budget, Rc::default()),
        };
        if answer.is_none() {
            budget.check()?;
        }
        Ok(answer)
    }

    fn load(&mut self, budget: Budget) -> Result<(), Exhausted> {
        match &mut self.backend {
            Backend::BatSat(solver) => solver.reserve(self.cnf.variable_count()),
            Backend::Cadical(solver) => solver.reserve(self.cnf.variable_count()),
        }
        spend(LOAD_WORK * (self.cnf.end() - self.loaded));
        budget.check()?;
        for (count, clause) in (1..).zip(self.cnf.clauses_from(self.loaded)) {
            if count % 10_000 == 0 {
                budget.check()?;
            }
            match &mut self.backend {
                Backend::BatSat(solver) => solver.add(clause),
                Backend::Cadical(solver) => solver.add(clause),
            }
            self.loaded += clause.len() + 1;
        }
        debug_assert_eq!(self.loaded, self.cnf.end());
        Ok(())
    }

    /// The value of `literal` in the model that the last call found.
    pub fn value(&self, literal: Literal) -> bool {
        match &self.backend {
            Backend::BatSat(solver) => solver.value(literal),
            Backend::Cadical(solver) => solver.value(literal),
        }
    }

    /// Whether the last call's refutation used `assumption`.
    pub fn needed(&self, assumption: Literal) -> bool {
        match &self.backend {
            Backend::BatSat(solver) => solver.needed(assumption),
            Backend::Cadical(solver) => solver.needed(assumption),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    /// One pigeon more than there are holes; variable p + 1 says that pigeon p must be placed.
    fn pigeons(holes: i32) -> Solver {
        let mut cnf = Cnf::with_variables(((holes + 1) * (holes + 1)) as usize);
        let sits = |pigeon, hole| holes + 2 + pigeon * holes + hole;
        for pigeon in 0..=holes {
            cnf.add(
                (0..holes)
                    .map(|hole| sits(pigeon, hole))
                    .chain([-(pigeon + 1)]),
            );
            for (other, hole) in
                (0..pigeon).flat_map(|other| (0..holes).map(move |hole| (other, hole)))
            {
                cnf.add([-sits(pigeon, hole), -sits(other, hole)]);
            }
        }
        Solver::new(cnf)
    }

    #[test]
    fn cores_and_models_survive_the_handover() {
        let mut solver = pigeons(9);
        let all: Vec<Literal> = (1..=10).collect();
        assert_eq!(solver.solve(&all, Budget::UNLIMITED), Ok(false));
        assert!(matches!(solver.backend, Backend::Cadical(_)));
        assert!(all.iter().all(|&pigeon| solver.needed(pigeon)));
        assert_eq!(solver.solve(&all[1..], Budget::UNLIMITED), Ok(true));
        assert!(
            solver
                .cnf
                .clauses()
                .all(|clause| clause.iter().any(|&literal| solver.value(literal)))
        );
    }

    #[test]
    fn a_time_out_is_no_answer() {
        let all: Vec<Literal> = (1..=21).collect();
        let budget = Budget::of_time(Duration::from_millis(100));
        assert_eq!(pigeons(20).solve(&all, budget), Err(Exhausted));
    }
}
