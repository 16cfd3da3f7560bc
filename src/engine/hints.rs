//! The conflict pairs that a preset puts into an external solver's formula.

use super::conflict_finder::ConflictFinder;
use super::conflicts::graph::ConflictGraph;
use super::tuning::PROBE_TURNS;
use super::validity::by_sat;
use crate::encode::Preset;
use crate::problem::{Operator, Partition, Prices, Query, Stop};
use crate::support::Reduced;
use crate::system::budget::{Budget, Exhausted};

/// Those of one function and operator.
pub struct Hints {
    /// `None` if the preset has no hints.
    conflicts: Option<ConflictGraph>,
    has_implied_pairs: bool,
}

impl Hints {
    /// They come from a search of their own, so they depend on nothing but the arguments.
    pub fn find(
        reduced: &Reduced,
        operator: Operator,
        preset: &Preset,
        budget: Budget,
    ) -> Result<Hints, Stop> {
        let mut conflicts = None;
        if preset.conflict_pairs {
            let mut conflict_finder = ConflictFinder::new(reduced);
            if preset.deep_pairs {
                let nothing = ConflictGraph::new(reduced.support.len());
                probe(&mut conflict_finder, operator, &nothing, budget)?;
            }
            conflicts = Some(conflict_finder.conflicts(operator, budget)?.clone());
        }
        Ok(Hints {
            conflicts,
            has_implied_pairs: preset.deep_pairs,
        })
    }

    /// With every conflict pair, if the preset has any. They then depend on the function alone.
    pub fn all(reduced: &Reduced, operator: Operator, preset: &Preset) -> Result<Hints, Stop> {
        let conflicts = preset.conflict_pairs.then(|| all_pairs(reduced, operator));
        Ok(Hints {
            conflicts: conflicts.transpose()?,
            has_implied_pairs: preset.deep_pairs,
        })
    }

    /// The deep pairs for the bounds up to the cost of `best`, a valid partition, starting from what
    /// `conflict_finder` knows.
    ///
    /// That spares most SAT calls. A pair that `best` splits is no conflict, and one that its cost
    /// implies is a hint whether it is a conflict or not.
    pub fn find_up_to(
        best: Option<&Partition>,
        prices: Prices,
        conflict_finder: &mut ConflictFinder,
        operator: Operator,
        budget: Budget,
    ) -> Result<Hints, Stop> {
        let mut settled = conflict_finder.conflicts(operator, budget)?.clone();
        if let Some(best) = best {
            settled.add_implied_pairs(prices, prices.of(best), budget)?;
            for &a in best.a() {
                best.b().iter().for_each(|&b| settled.add_pair(a, b));
            }
        }
        probe(conflict_finder, operator, &settled, budget)?;
        Ok(Hints {
            conflicts: Some(conflict_finder.conflicts(operator, budget)?.clone()),
            has_implied_pairs: true,
        })
    }

    pub fn pairs(&self, query: Query, budget: Budget) -> Result<Vec<(usize, usize)>, Exhausted> {
        Ok(match &self.conflicts {
            None => Vec::new(),
            Some(conflicts) if self.has_implied_pairs => {
                // Implied pairs hold for this bound alone, so they go into a copy.
                let mut conflicts = conflicts.clone();
                conflicts.add_implied_pairs(query.prices, query.bound, budget)?;
                conflicts.pairs().collect()
            }
            Some(conflicts) => conflicts.pairs().collect(),
        })
    }
}

fn all_pairs(reduced: &Reduced, operator: Operator) -> Result<ConflictGraph, Stop> {
    let (inputs, budget) = (reduced.support.len(), Budget::UNLIMITED);
    let mut finder = ConflictFinder::new(reduced);
    let mut pairs = finder.conflicts(operator, budget)?.clone();
    for a in 0..inputs {
        let is_open = |b| b > a && !pairs.row(a)[b];
        // One valid partition usually clears the whole row.
        if let Some(row) = Partition::new(inputs, |at| at == a, is_open)
            && !finder.is_valid(operator, &row, budget)?
        {
            for b in (0..inputs).filter(|&b| is_open(b)).collect::<Vec<_>>() {
                if !finder.is_valid(operator, &Partition::of_pair(inputs, [a, b]), budget)? {
                    pairs.add_pair(a, b);
                }
            }
        }
    }
    Ok(pairs)
}

/// Sets each input against all that it is not known to conflict with, while that shows new pairs.
/// The pairs in `settled` are left out.
fn probe(
    conflict_finder: &mut ConflictFinder,
    operator: Operator,
    settled: &ConflictGraph,
    budget: Budget,
) -> Result<(), Stop> {
    let reduced = conflict_finder.reduced();
    let (inputs, mut input) = (reduced.support.len(), 0);
    while reduced.tables.is_none() && input < inputs {
        let known = conflict_finder
            .conflicts(operator, budget)?
            .row(input)
            .clone();
        let is_open = |other| !known[other] && !settled.row(input)[other];
        let rng = &mut conflict_finder.pattern_search.simulation.patterns.rng;
        if let Some(candidate) = Partition::new(inputs, |at| at == input, is_open)
            && let Some(counterexample) =
                by_sat::counterexample(reduced, operator, &candidate, PROBE_TURNS, rng, budget)?
        {
            conflict_finder.learn(operator, counterexample, budget)?;
            if *conflict_finder.conflicts(operator, budget)?.row(input) != known {
                continue;
            }
        }
        input += 1;
    }
    Ok(())
}
