//! Whether two halves give the cone that they were made for, wherever it matters.

use crate::circuit::aig::{Aig, Lit};
use crate::miter::Prover;
use crate::problem::{Halves, Operator, Set};
use crate::simulate::vectors::{Point, restrict};
use crate::support::Reduced;
use crate::system::budget::{Budget, Exhausted};

/// The gates of earlier halves are dropped once there are this many times as many as are needed.
const MOST_STALE_GATES: usize = 4;

/// The candidates for one cone share much logic, so one prover takes them all.
#[derive(Default)]
pub struct EquivalenceCheck(Option<Prover>);

fn prover_for(reduced: &Reduced) -> Prover {
    let (cone, support) = (&reduced.cone, &reduced.support);
    let mut aig = Aig::with_capacity(cone.input_count(), 2 * cone.gate_count());
    // The cone's gates come first, so that a sweep takes them as the representatives.
    cone.instantiate(Set::On, &mut aig, |input| Lit::positive(1 + input));
    let on_the_cone = |point: &Point| {
        let mut spread = Point::with_capacity(cone.input_count());
        point.ones().for_each(|input| spread.insert(support[input]));
        spread
    };
    let mut prover = Prover::new(aig, reduced.thresholds.sat);
    prover.samples = reduced.witnesses.points.iter().map(on_the_cone).collect();
    prover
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
        let most_gates = MOST_STALE_GATES * (cone.gate_count() + halves.gate_count());
        self.0
            .take_if(|prover| prover.aig.gates().len() > most_gates);
        let prover = self.0.get_or_insert_with(|| prover_for(reduced));
        let [a, b] = halves.instantiate(&mut prover.aig, support);
        let joined = operator.build(&mut prover.aig, a, b);
        let differ = cone.violated_by(joined, &mut prover.aig);
        let point = prover.satisfy(differ, budget)?;
        Ok(point.map(|point| restrict(&point, support)))
    }
}
