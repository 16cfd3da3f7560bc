//! A witness for each input that a complete function depends on.
//!
//! Simulation finds most. For the rest, one SAT call asks whether fixing them all to 0 changes the
//! function.

use crate::circuit::aig::{Aig, Lit};
use crate::circuit::function::Function;
use crate::pattern_search::PatternSearch;
use crate::pattern_search::target::{Finds, SearchTarget, SimulatedBatch, Simulation};
use crate::pattern_search::tuning::work_before_sat;
use crate::problem::{Set, Specification};
use crate::sat::bdd::{BddAttempts, BddManager};
use crate::sat::{Effort, SweepingSat, bdd_of};
use crate::simulate::truth_table::TruthTable;
use crate::simulate::vectors::{Block, LANES, Point, point_in_lane, point_in_row};
use crate::system::budget::{Budget, Exhausted, spent};

/// Vectors of the cone, and for each input the one in which it was seen to matter.
#[derive(Clone, Default)]
pub struct FoundWitnesses {
    pub points: Vec<Point>,
    pub places: Vec<Option<usize>>,
}

impl FoundWitnesses {
    pub fn in_table(table: &TruthTable, inputs: usize) -> FoundWitnesses {
        let mut points = Vec::new();
        let place = |input| {
            points.push(point_in_row(inputs, table.derivative(input).first_one()?));
            Some(points.len() - 1)
        };
        let places = (0..inputs).map(place).collect();
        FoundWitnesses { points, places }
    }

    pub fn complete(
        &mut self,
        cone: &Specification,
        pattern_search: &mut PatternSearch,
        effort: Effort,
        budget: Budget,
    ) -> Result<(), Exhausted> {
        pattern_search.start(self, self.points.clone(), budget)?;
        let mut attempts = BddAttempts::on(cone.gate_count(), effort);
        'rounds: loop {
            pattern_search.search_rare_points(self, work_before_sat(cone.gate_count()), budget)?;
            if pattern_search.has_nothing_open(self) {
                break;
            }
            let mut search = self.unseen_inputs_matter(cone.on(), effort);
            let answer = loop {
                let started = spent();
                if let Some(answer) = search.take_turn(|| self.points.clone(), budget)? {
                    break answer;
                }
                let work = spent() - started;
                attempts.note(work);
                let on_bdd = |manager: &_| {
                    where_inputs_matter(cone.on(), |input| self.is_open(input), manager)
                };
                if let Some(answer) = attempts.make(budget, on_bdd) {
                    break answer;
                }
                if pattern_search.search_rare_points(self, work, budget)? {
                    continue 'rounds;
                }
            };
            let Some(point) = answer else {
                break;
            };
            let witness = self.witness_from(cone.on(), point);
            pattern_search.explore_around(self, vec![witness], budget)?;
        }
        Ok(())
    }

    /// The search for a point at which clearing the unseen inputs flips the function.
    fn unseen_inputs_matter(&self, function: &Function, effort: Effort) -> SweepingSat {
        let mut aig = Aig::with_capacity(function.input_count(), 2 * function.gates().len());
        let free = |input: usize| Lit::positive(1 + input);
        let whole = function.instantiate(&mut aig, free);
        let cleared = function.instantiate(&mut aig, |input| {
            if self.is_open(input) {
                Lit::FALSE
            } else {
                free(input)
            }
        });
        let differ = aig.xor(whole, cleared);
        SweepingSat::new(aig, differ, effort)
    }

    /// Turns such a point into a witness for one unseen input.
    fn witness_from(&self, function: &Function, mut point: Point) -> Point {
        // Clearing all of `rest` flips the function. Halve it until one input does.
        let value = function.evaluate(|input| point[input]);
        let mut rest: Vec<usize> = point.ones().filter(|&input| self.is_open(input)).collect();
        while rest.len() > 1 {
            let second_half = rest.split_off(rest.len() / 2);
            let mut halfway = point.clone();
            rest.iter().for_each(|&input| halfway.remove(input));
            if function.evaluate(|input| halfway[input]) == value {
                (point, rest) = (halfway, second_half);
            }
        }
        point
    }
}

impl SearchTarget for FoundWitnesses {
    fn is_open(&self, input: usize) -> bool {
        self.places[input].is_none()
    }

    fn sets(&self) -> (Option<Set>, Set) {
        (None, Set::On)
    }

    fn take(
        &mut self,
        batch: &SimulatedBatch,
        _: &mut Simulation,
        _: Budget,
    ) -> Result<Finds, Exhausted> {
        let (mut lanes, mut count, mut places) = (Block::ZERO, 0, [None; LANES]);
        for (input, shown_in) in batch.sensitive.iter().enumerate() {
            if let Some(lane) = shown_in.lanes().next() {
                lanes.set(lane);
                count += 1;
                self.places[input] = Some(*places[lane].get_or_insert_with(|| {
                    self.points.push(point_in_lane(&batch.vectors, lane));
                    self.points.len() - 1
                }));
            }
        }
        Ok(Finds { lanes, count })
    }
}

/// A point at which clearing the `unseen` inputs flips `function`, or that there is none.
fn where_inputs_matter(
    function: &Function,
    unseen: impl Fn(usize) -> bool,
    manager: &BddManager,
) -> Option<Option<Point>> {
    let (whole, inputs) = (bdd_of(function, manager)?, function.input_count());
    let cleared = (0..inputs)
        .filter(|&input| unseen(input))
        .map(|input| (input, false));
    Some(
        manager
            .xor(&whole, &whole.restricted(cleared))?
            .point_near(Point::with_capacity(inputs)),
    )
}
