//! How much effort a hard SAT call gets, and when its logic is swept. All of it is counted, not timed.

#[cfg(test)]
use super::hardship;
use super::solver::Solver;
use crate::system::budget::{Budget, Exhausted, Work, spent};

/// The conflicts of the first turn, and how many times as long each further one is.
const FIRST_CONFLICTS: u64 = 200;
const GROWTH: u64 = 3;
/// The turns before which there is a sweep.
const SWEPT_TURNS: [u32; 3] = [2, 5, 8];
/// Conflicts after which two gates are left apart.
pub const SWEEP_CONFLICTS: u64 = 100;

/// The work that a sweep earns with each gate that it gets rid of.
const WORK_PER_MERGE: Work = 50_000;

/// What a sweep may still spend on SAT calls.
pub struct Allowance {
    end: Work,
}

impl Allowance {
    pub fn is_spent(&self) -> bool {
        spent() >= self.end
    }

    pub fn note_merge(&mut self) {
        self.end += WORK_PER_MERGE;
    }
}

/// Whether a formula has shrunk so much that the solver had better forget what it has learnt.
pub fn is_worth_a_restart(size: usize, swept_size: usize) -> bool {
    10 * swept_size < 9 * size
}

#[derive(Default)]
pub struct Turns {
    taken: u32,
    work: Work,
}

impl Turns {
    /// Whether the clauses of `solver` have a model, if the next turn finds out.
    pub fn take(&mut self, solver: &mut Solver, budget: Budget) -> Result<Option<bool>, Exhausted> {
        let (conflicts, started) = (
            GROWTH
                .saturating_pow(self.taken)
                .saturating_mul(FIRST_CONFLICTS),
            spent(),
        );
        #[cfg(test)]
        if hardship::is_imposed() && self.taken < SWEPT_TURNS[0] {
            self.taken += 1;
            self.work += Work::from(u32::MAX);
            return Ok(None);
        }
        let answer = solver.try_within(conflicts, budget);
        self.taken += 1;
        self.work += spent() - started;
        answer
    }

    /// What a sweep may spend before the next turn, if one is due: as much as the turns have.
    pub fn sweep(&self) -> Option<Allowance> {
        SWEPT_TURNS.contains(&self.taken).then(|| Allowance {
            end: spent() + self.work,
        })
    }
}
