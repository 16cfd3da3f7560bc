//! The conflict store: the conflicts of one operator, each with the vector that shows it.
//!
//! The graph grows only by a [`Conflict`], and is handed out as true only when the checker has
//! evaluated every one. So a fault in a simulator, a table or a SAT model gives no lower bound.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::counterexample::Counterexample;
use super::graph::{ConflictGraph, set_of};
use super::structural::possible_pairs;
use crate::problem::evidence::{Conflict, Flips, inputs_in_word};
use crate::problem::{BUILTIN, Operator, Specification, Stop};
use crate::simulate::vectors::Point;
use crate::support::Reduced;
use crate::system::budget::Budget;

pub struct ConflictStore {
    operator: Operator,
    graph: ConflictGraph,
    /// No other pair conflicts. `None` stands for all pairs.
    possible: Option<ConflictGraph>,
    /// Each conflict with its vector, in the order in which they were found.
    entries: Vec<Conflict>,
    /// How many of those the checker has evaluated.
    confirmed: usize,
    /// Those of the conflicts that refuted a candidate, and are no pair.
    pub counterexamples: Vec<Counterexample>,
}

impl ConflictStore {
    pub fn new(specification: &Specification, operator: Operator) -> ConflictStore {
        ConflictStore {
            operator,
            graph: ConflictGraph::new(specification.input_count()),
            possible: possible_pairs(specification, operator),
            entries: Vec::new(),
            confirmed: 0,
            counterexamples: Vec::new(),
        }
    }

    pub fn input_count(&self) -> usize {
        self.graph.input_count()
    }

    /// A partition that parts none of these pairs is valid.
    pub fn possible(&self) -> Option<&ConflictGraph> {
        self.possible.as_ref()
    }

    /// As [`ConflictGraph::unknown`], for the pairs that may yet be found to conflict.
    #[inline(always)]
    pub fn open(&self, input: usize, first: usize) -> u64 {
        let ruled_out = self
            .possible()
            .map_or(0, |possible| possible.unknown(input, first));
        self.graph.unknown(input, first) & !ruled_out
    }

    pub fn operator(&self) -> Operator {
        self.operator
    }

    pub fn enter(&mut self, conflict: Conflict) {
        match &conflict.flips {
            Flips::Sets(sets) => self.graph.add(&sets[0], &sets[1]),
            &Flips::Star {
                centre,
                first,
                leaves,
            } => {
                inputs_in_word(first, leaves).for_each(|leaf| self.graph.add_pair(centre, leaf));
            }
            Flips::Clique(members) => self.graph.add_clique(members),
            Flips::Cycle(steps) => {
                let [p, q] = Flips::sides_of_cycle(steps);
                self.graph.add(&p, &q);
            }
        }
        self.entries.push(conflict);
    }

    /// The vectors of the conflicts, the latest first.
    pub fn points(&self) -> impl Iterator<Item = &Point> {
        let runs = self
            .entries
            .chunk_by(|x, y| Arc::ptr_eq(&x.point, &y.point));
        runs.rev().map(|run| &*run[0].point)
    }

    /// Conflicts from which all that is known follows. A group that others imply is left out.
    pub fn evidence(&self) -> Vec<&Conflict> {
        let groups = FxHashSet::from_iter(self.graph.groups());
        let is_wanted = |conflict: &&Conflict| match conflict.sets() {
            Some(sets) if sets.iter().any(|set| set.len() > 1) => {
                groups.contains(&sets.each_ref().map(|set| set_of(self.input_count(), set)))
            }
            _ => true,
        };
        self.entries.iter().filter(is_wanted).collect()
    }

    /// The groups that the search may have given a copy of f.
    pub fn expandable(&self) -> Vec<Conflict> {
        self.counterexamples
            .iter()
            .map(Counterexample::conflict)
            .collect()
    }

    pub fn forget_subsumed(&mut self) {
        self.graph.forget_subsumed();
    }

    /// Good for choosing where to look next, and for nothing that a result rests on.
    pub fn unconfirmed(&self) -> &ConflictGraph {
        &self.graph
    }

    pub fn confirmed(&mut self, reduced: &Reduced, budget: Budget) -> Result<&ConflictGraph, Stop> {
        reduced.confirm_conflicts(
            self.operator,
            &self.entries[self.confirmed..],
            BUILTIN,
            budget,
        )?;
        self.confirmed = self.entries.len();
        Ok(&self.graph)
    }
}

/// All that outlasts a pause in the search of a function: a store for each operator asked about.
#[derive(Default)]
pub struct ConflictStores([Option<ConflictStore>; 3]);

impl ConflictStores {
    pub fn get(&self, operator: Operator) -> Option<&ConflictStore> {
        self.0[operator as usize].as_ref()
    }

    pub fn remove(&mut self, operator: Operator) {
        self.0[operator as usize] = None;
    }

    /// The store of `operator`, which is begun if there is none.
    pub fn get_or_begin(
        &mut self,
        specification: &Specification,
        operator: Operator,
    ) -> &mut ConflictStore {
        self.0[operator as usize].get_or_insert_with(|| ConflictStore::new(specification, operator))
    }

    /// The vectors of the conflicts, the latest first.
    pub fn points(&self) -> impl Iterator<Item = &Point> {
        self.0.iter().flatten().flat_map(ConflictStore::points)
    }
}
