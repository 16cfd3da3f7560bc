//! Whether two halves give the cone that they were made for, wherever it matters.

use std::cell::LazyCell;
use std::mem::take;

use crate::circuit::aig::{Aig, Lit};
use crate::circuit::function::Function;
use crate::problem::{Halves, Operator, Set};
use crate::sat::bdd::BddAttempts;
use crate::sat::{SweepingSat, bdd_of};
use crate::simulate::truth_table::{TABLE_INPUTS, TruthTable};
use crate::simulate::vectors::{Point, point_from, point_in_row};
use crate::support::Reduced;
use crate::system::budget::{Budget, Exhausted, spent};

/// SAT and BDDs take turns.
#[derive(Default)]
pub struct EquivalenceCheck {
    /// Whether BDDs gave the last answer, and so go first.
    favours_bdds: bool,
}

impl EquivalenceCheck {
    /// A vector of the support at which they do not.
    pub fn difference(
        &mut self,
        reduced: &Reduced,
        operator: Operator,
        halves: &Halves,
        budget: Budget,
    ) -> Result<Option<Point>, Exhausted> {
        let (cone, support) = (&reduced.cone, &reduced.support);
        let inputs = cone.input_count();
        let mut aig = Aig::with_capacity(inputs, cone.gate_count() + halves.gate_count());
        // The cone's gates come first, so that a sweep takes them as the representatives.
        cone.instantiate(Set::On, &mut aig, |input| Lit::positive(1 + input));
        let [a, b] = halves.instantiate(&mut aig, support);
        let joined = operator.build(&mut aig, a, b);
        let differ = cone.violated_by(joined, &mut aig);
        let miter = Function::of(&aig, differ);

        let on_the_support =
            |point: Point| point_from(support.len(), |input| point[support[input]]);
        if differ != Lit::FALSE && reduced.tables.is_some() && inputs <= TABLE_INPUTS {
            let row = TruthTable::of(&miter, budget)?.first_one();
            return Ok(row.map(|row| on_the_support(point_in_row(inputs, row))));
        }

        let on_the_cone = |point: &Point| {
            let mut spread = Point::with_capacity(inputs);
            point.ones().for_each(|input| spread.insert(support[input]));
            spread
        };
        let samples = || Vec::from_iter(reduced.witnesses.points.iter().map(on_the_cone));
        let mut attempts = BddAttempts::on(miter.gates().len(), reduced.thresholds.sat);
        let mut search = LazyCell::new(|| SweepingSat::new(aig, differ, reduced.thresholds.sat));
        let mut is_due = take(&mut self.favours_bdds);
        let answer = loop {
            let on_bdds = |manager: &_| bdd_of(&miter, manager);
            if is_due && let Some(bdd) = attempts.make(budget, on_bdds) {
                self.favours_bdds = true;
                break bdd.point_near(Point::with_capacity(inputs));
            }
            let started = spent();
            if let Some(answer) = search.take_turn(samples, budget)? {
                break answer;
            }
            attempts.note(spent() - started);
            is_due = true;
        };
        Ok(answer.map(on_the_support))
    }
}
