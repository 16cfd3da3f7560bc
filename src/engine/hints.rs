//! The conflict pairs that a preset puts into an external solver's formula.

use super::conflict_finder::ConflictFinder;
use super::tuning::PROBE_TURNS;
use super::validity::by_sat::Refuter;
use crate::encode::Preset;
use crate::problem::{Operator, Partition, Query, Stop};
use crate::support::Reduced;
use crate::system::budget::Budget;

pub struct Hints<'f> {
    /// Its own, so that an instance never depends on what another solver has learnt.
    conflict_finder: ConflictFinder<'f>,
    /// For each operator, how many inputs [`Hints::probe`] is done with.
    probed: [usize; 3],
}

impl<'f> Hints<'f> {
    pub fn new(reduced: &'f Reduced) -> Hints<'f> {
        Hints {
            conflict_finder: ConflictFinder::new(reduced),
            probed: [0; 3],
        }
    }

    pub fn pairs(
        &mut self,
        query: Query,
        preset: &Preset,
        budget: Budget,
    ) -> Result<Vec<(usize, usize)>, Stop> {
        Ok(if !preset.conflict_pairs {
            Vec::new()
        } else if preset.deep_pairs {
            self.probe(query.operator, budget)?;
            // Implied pairs hold for this bound alone, so they go into a copy.
            let mut conflicts = self
                .conflict_finder
                .conflicts(query.operator, budget)?
                .clone();
            if let Some(most_shared) = query.bound.checked_div(query.prices.shared) {
                conflicts.add_implied_pairs(most_shared, budget)?;
            }
            conflicts.pairs().collect()
        } else {
            self.conflict_finder
                .conflicts(query.operator, budget)?
                .pairs()
                .collect()
        })
    }

    /// Sets each input against all that it is not known to conflict with, while that shows new pairs.
    fn probe(&mut self, operator: Operator, budget: Budget) -> Result<(), Stop> {
        let (conflict_finder, input) = (
            &mut self.conflict_finder,
            &mut self.probed[operator as usize],
        );
        let reduced = conflict_finder.reduced();
        let inputs = reduced.support.len();
        while conflict_finder.validity.tables().is_none() && *input < inputs {
            let known = conflict_finder
                .conflicts(operator, budget)?
                .row(*input)
                .clone();
            let rng = &mut conflict_finder.pattern_search.simulation.patterns.rng;
            if let Some(candidate) = Partition::new(inputs, |at| at == *input, |at| !known[at])
                && let mut refuter = Refuter::new(reduced, operator, &candidate, rng)
                && let mut turns = (0..PROBE_TURNS).map(|_| refuter.take_turn(budget))
                && let Some(answer) = turns.find_map(Result::transpose)
                && let Some(counterexample) = answer?
            {
                conflict_finder.learn(operator, counterexample, budget)?;
                if *conflict_finder.conflicts(operator, budget)?.row(*input) != known {
                    continue;
                }
            }
            *input += 1;
        }
        Ok(())
    }
}
