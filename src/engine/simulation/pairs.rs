//! Conflict pairs read off simulations and truth tables, with no SAT call.

use super::squares::{add_all_squares, add_squares};
use super::xor_pairs::add_xor_pairs;
use crate::engine::conflicts::counterexample::Counterexample;
use crate::engine::conflicts::store::ConflictStore;
use crate::pattern_search::PatternSearch;
use crate::pattern_search::target::{Finds, SearchTarget, SimulatedBatch, Simulation};
use crate::problem::evidence::{Conflict, Flips, inputs_in_word};
use crate::problem::{Condition, Set, Sets};
use crate::simulate::patterns::PARENTS;
use crate::simulate::truth_table::TruthTable;
use crate::simulate::vectors::{Block, point_in_lane, point_in_row};
use crate::system::budget::{Budget, Exhausted, spend};
use crate::system::simd::widest;

impl SearchTarget for ConflictStore {
    fn is_open(&self, input: usize) -> bool {
        (0..self.input_count())
            .step_by(64)
            .any(|first| self.open(input, first) != 0)
    }

    fn sets(&self) -> (Option<Set>, Set) {
        let condition = Condition::of(self.operator());
        (
            (!condition.is_parity).then_some(condition.centre),
            condition.around,
        )
    }

    fn take(
        &mut self,
        batch: &SimulatedBatch,
        simulation: &mut Simulation,
        budget: Budget,
    ) -> Result<Finds, Exhausted> {
        if simulation.simulator.has_long_cycles(self.operator()) {
            add_squares(self, simulation, &batch.vectors, budget)
        } else if Condition::of(self.operator()).is_parity {
            add_xor_pairs(self, simulation, batch, budget)
        } else {
            Ok(add_or_pairs(self, batch))
        }
    }
}

/// Several inputs that must flip together act as one, so this adds each input that conflicts with
/// such a set, under OR or AND.
pub fn generalise(
    pattern_search: &mut PatternSearch,
    store: &mut ConflictStore,
    Counterexample { point, flips }: &Counterexample,
    budget: Budget,
) -> Result<(), Exhausted> {
    let Condition { centre, around, .. } = Condition::of(store.operator());
    for set in flips.iter().filter(|set| set.len() > 1) {
        let mut parents = vec![point.clone(); PARENTS / 2];
        parents.extend(pattern_search.some_productive());
        let Simulation {
            simulator,
            patterns,
        } = &mut pattern_search.simulation;
        let mut vectors = patterns.near(&parents);
        let mut set_to = |flipped: bool| {
            for &input in set {
                vectors[input] = Block::splat(point[input] != flipped);
            }
            simulator.run(&vectors)
        };
        let falls = set_to(true).within(around) & set_to(false).within(centre);
        let sensitive = simulator.sensitivities(around, |input| !set.contains(&input), budget)?;
        for (other, lanes) in sensitive.into_iter().enumerate() {
            if let Some(lane) = (lanes & falls).lanes().next()
                && !store.unconfirmed().has(set, &[other])
            {
                let point = point_in_lane(&vectors, lane);
                store.enter(Conflict::of_sets(point, [set.clone(), vec![other]]));
            }
        }
    }
    Ok(())
}

/// Under OR, the inputs that each take one point from the on-set to the off-set conflict pairwise.
fn add_or_pairs(
    store: &mut ConflictStore,
    SimulatedBatch {
        vectors,
        in_set,
        sensitive,
    }: &SimulatedBatch,
) -> Finds {
    let (mut productive, mut count) = (Block::ZERO, 0);
    // For each input, the lanes in which it is part of a new pair.
    let mut involved = vec![Block::ZERO; sensitive.len()];
    widest(
        #[inline(always)]
        || {
            for (x, &lanes) in sensitive.iter().enumerate() {
                let falls = lanes & *in_set;
                for first in (0..if falls.any() { x } else { 0 }).step_by(64) {
                    let open = store.open(x, first);
                    spend(4 + 2 * open.count_ones() as usize);
                    for y in inputs_in_word(first, open) {
                        let both = falls & sensitive[y];
                        if both.any() {
                            count += 1;
                            involved[x] = involved[x] | both;
                            involved[y] = involved[y] | both;
                            if !(both & productive).any() {
                                both.lanes().take(1).for_each(|lane| productive.set(lane));
                            }
                        }
                    }
                }
            }
        },
    );
    for lane in productive.lanes() {
        let members =
            Vec::from_iter((0..involved.len()).filter(|&input| involved[input].lane(lane)));
        // The checker evaluates each member, and the lanes before this one have covered most.
        let members = store.unconfirmed().without_known_members(members);
        if !members.is_empty() {
            store.enter(Conflict {
                point: point_in_lane(vectors, lane).into(),
                flips: Flips::Clique(members),
            });
        }
    }
    Finds {
        lanes: productive,
        count,
    }
}

/// A table shows every conflict pair.
pub fn add_all_pairs(tables: &Sets<TruthTable>, store: &mut ConflictStore) {
    if tables.has_long_cycles(store.operator()) {
        return add_all_squares(tables, store);
    }
    let (condition, inputs) = (
        Condition::of(store.operator()),
        store.unconfirmed().input_count(),
    );
    let (centres, around) = (
        tables.within(condition.centre),
        tables.pick(condition.around).0,
    );
    let mut earlier: Vec<TruthTable> = Vec::new();
    for x in 0..inputs {
        let derivative = around.derivative(x);
        let falls = derivative.zip(&centres, |flips, centre| flips & centre);
        for (y, other_falls) in earlier.iter().enumerate() {
            let row = match condition.is_parity {
                _ if store.unconfirmed().row(x)[y] => None,
                true => derivative.derivative(y).first_one(),
                false => falls.first_common(other_falls),
            };
            if let Some(row) = row {
                store.enter(Conflict {
                    point: point_in_row(inputs, row).into(),
                    flips: Flips::Star {
                        centre: x,
                        first: y,
                        leaves: 1,
                    },
                });
            }
        }
        earlier.push(falls);
    }
}
