//! Conflict pairs under XOR with don't-cares: four corners that all matter, an odd number of them on.

use crate::engine::conflicts::store::ConflictStore;
use crate::pattern_search::target::{Finds, SearchTarget, Simulation};
use crate::problem::evidence::Conflict;
use crate::problem::{Set, Sets};
use crate::simulate::truth_table::TruthTable;
use crate::simulate::vectors::{Block, point_in_lane, point_in_row};
use crate::system::budget::{Budget, Exhausted};

/// A table shows every pair.
pub fn add_all_squares(tables: &Sets<TruthTable>, store: &mut ConflictStore) {
    let (inputs, both) = (store.input_count(), |x: u64, y: u64| x & y);
    let matters = tables.on().zip(&tables.within(Set::Off), |x, y| x | y);
    for x in 0..inputs {
        let (flips, edges) = (tables.on().derivative(x), matters.join_cofactors(x, both));
        for y in 0..x {
            if !store.unconfirmed().row(x)[y]
                && let squares = edges.join_cofactors(y, both)
                && let Some(row) = flips.derivative(y).first_common(&squares)
            {
                let point = point_in_row(inputs, row);
                store.enter(Conflict::of_sets(point, [vec![x], vec![y]]));
            }
        }
    }
}

/// The pairs that have a corner among `vectors`.
pub fn add_squares(
    store: &mut ConflictStore,
    Simulation { simulator, .. }: &mut Simulation,
    vectors: &[Block],
    budget: Budget,
) -> Result<Finds, Exhausted> {
    let open = Vec::from_iter((0..vectors.len()).map(|input| store.is_open(input)));
    // For each input, the lanes in which it flips the on-set, and those in which both ends matter.
    let mut edges_at = |vectors: &[Block], wanted: &dyn Fn(usize) -> bool| {
        let values = simulator.run(vectors);
        let [on, off] = [Set::On, Set::Off].map(|set| values.within(set));
        let on_flips = simulator.sensitivities(Set::On, wanted, budget)?;
        let off_flips = simulator.sensitivities(Set::Off, wanted, budget)?;
        let edge = |(x, y): (Block, Block)| (x, (on | off) & ((on ^ x) | (off ^ y)));
        Ok(Vec::from_iter(
            on_flips.into_iter().zip(off_flips).map(edge),
        ))
    };
    let here = edges_at(vectors, &|input| open[input])?;
    let (mut moved, mut productive, mut count) = (vectors.to_vec(), Block::ZERO, 0);
    for x in (0..vectors.len()).filter(|&x| open[x] && here[x].1.any()) {
        let known = store.unconfirmed().row(x).clone();
        let is_new = |y: usize| y < x && open[y] && !known[y];
        moved[x] = !vectors[x];
        let there = edges_at(&moved, &is_new)?;
        moved[x] = vectors[x];
        for y in (0..x).filter(|&y| is_new(y)) {
            let odd = (here[y].0 ^ there[y].0) & here[y].1 & there[y].1;
            if let Some(lane) = odd.lanes().next() {
                let point = point_in_lane(vectors, lane);
                store.enter(Conflict::of_sets(point, [vec![x], vec![y]]));
                productive.set(lane);
                count += 1;
            }
        }
    }
    Ok(Finds {
        lanes: productive,
        count,
    })
}
