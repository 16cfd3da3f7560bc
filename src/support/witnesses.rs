//! A witness for each input that a complete function depends on.
//!
//! Simulation finds most. The independent check then gets those as the support, and either accepts
//! it or shows a vector at which another input matters.

use crate::check::{Checker, Refutation, Verdict};
use crate::circuit::function::Function;
use crate::pattern_search::PatternSearch;
use crate::pattern_search::target::{Finds, SearchTarget, SimulatedBatch, Simulation};
use crate::pattern_search::tuning::work_before_sat;
use crate::problem::{Set, Specification};
use crate::sat::Effort;
use crate::sat::bdd::BddAttempts;
use crate::simulate::truth_table::TruthTable;
use crate::simulate::vectors::{
    Block, LANES, Point, point_from, point_in_lane, point_in_row, restrict,
};
use crate::system::budget::{Budget, Exhausted};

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

    /// The inputs that have a witness.
    pub fn support(&self) -> Vec<usize> {
        let inputs = 0..self.places.len();
        inputs.filter(|&input| !self.is_open(input)).collect()
    }

    /// Finds witnesses until the checker accepts their inputs as the support.
    pub fn complete(
        &mut self,
        cone: &Specification,
        pattern_search: &mut PatternSearch,
        effort: Effort,
        budget: Budget,
    ) -> Result<(), Exhausted> {
        pattern_search.start(self, self.points.clone(), budget)?;
        let mut attempts = BddAttempts::new(effort);
        loop {
            pattern_search.search_rare_points(self, work_before_sat(cone.gate_count()), budget)?;
            if pattern_search.has_nothing_open(self) {
                return Ok(());
            }
            let support = self.support();
            let advice = Vec::from_iter(self.points.iter().map(|point| restrict(point, &support)));
            let checker = Checker::new(cone, &support, effort).advised_by(&advice);
            let between = &mut |work| pattern_search.search_rare_points(self, work, budget);
            match checker.check_support(&mut attempts, budget, between)? {
                Verdict::Holds => return Ok(()),
                Verdict::Abandoned => {}
                Verdict::Fails(Refutation { vectors, .. }) => {
                    let point = point_from(cone.input_count(), |input| vectors[0][input]);
                    let witness = self.witness_from(cone.on(), point);
                    pattern_search.explore_around(self, vec![witness], budget)?;
                }
            }
        }
    }

    /// A witness for one unseen input, from a point at which clearing them all flips the function.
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
