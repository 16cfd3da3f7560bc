//! How much effort a hard SAT call gets, and when SAT sweeping and BDDs step in.
//!
//! Such a call runs in *turns*, each with more conflicts than the last. All of it is counted, not timed.

use super::solver::Solver;
use crate::system::budget::{Budget, Exhausted, Work, spent};

/// Each turn has this many times the conflicts of the last.
pub const TURN_GROWTH: u64 = 3;
/// Conflicts after which a sweep leaves two gates apart.
pub const SWEEP_CONFLICTS: u64 = 100;
/// The work that a sweep earns with each gate that it gets rid of.
pub const WORK_PER_MERGE: Work = 50_000;

#[derive(Clone, Copy, Debug)]
pub struct Effort {
    /// The conflicts of the first turn.
    pub first_conflicts: u64,
    /// The turns, counted from 0, before which there is a sweep.
    pub swept_turns: [u32; 3],
    /// A sweep may spend as much work as the turns have, and at least this.
    pub least_sweep_work: Work,
    /// A miter of so many nodes is hashed again with the values that its root forces, before SAT
    /// starts. On a smaller one that costs more than it saves.
    pub propagated_nodes: usize,
    /// BDDs get this work before SAT has had any, and never more than the most.
    pub least_bdd_work: Work,
    pub most_bdd_work: Work,
    /// Every vector of up to so many inputs is simulated, once SAT has taken as much work.
    pub enumerated_inputs: usize,
}

impl Effort {
    pub const TUNED: Effort = Effort {
        first_conflicts: 300,
        swept_turns: [2, 5, 8],
        least_sweep_work: 0,
        propagated_nodes: 6_000,
        least_bdd_work: 1_000_000,
        // The BDDs that this much work can write fit in some 200 MiB.
        most_bdd_work: 400_000_000,
        // A table of these takes 32 MiB.
        enumerated_inputs: 28,
    };
}

/// Whether a formula has shrunk so much that the solver had better forget what it has learnt.
pub fn is_worth_a_restart(size: usize, swept_size: usize) -> bool {
    10 * swept_size < 9 * size
}

/// The turns of one SAT call.
pub struct Turns {
    effort: Effort,
    next_conflicts: u64,
    taken: u32,
    work: Work,
}

impl Turns {
    pub fn new(effort: Effort) -> Turns {
        Turns {
            effort,
            next_conflicts: effort.first_conflicts,
            taken: 0,
            work: 0,
        }
    }

    /// Goes back to the first turn, for the next call.
    pub fn restart(&mut self) {
        *self = Turns::new(self.effort);
    }

    /// Whether the clauses of `solver` have a model, if the next turn finds out.
    pub fn take(&mut self, solver: &mut Solver, budget: Budget) -> Result<Option<bool>, Exhausted> {
        let started = spent();
        let answer = solver.try_within(self.next_conflicts, budget);
        self.next_conflicts = self.next_conflicts.saturating_mul(TURN_GROWTH).max(1);
        self.taken += 1;
        self.work += spent() - started;
        answer
    }

    pub fn taken(&self) -> u32 {
        self.taken
    }

    /// What a sweep may spend on SAT calls before the next turn, if one is due.
    pub fn sweep_budget(&self) -> Option<Budget> {
        let work = self.work.max(self.effort.least_sweep_work);
        let is_due = self.effort.swept_turns.contains(&self.taken);
        is_due.then(|| Budget::UNLIMITED.at_most_work(work))
    }
}
