//! The validity of one candidate as a SAT problem.

use fastrand::Rng;

use crate::circuit::aig::{Aig, Lit};
use crate::engine::conflicts::counterexample::Counterexample;
use crate::problem::{Condition, Corner, Operator, Partition, Set};
use crate::sat::SweepingSat;
use crate::simulate::vectors::{Point, point_from};
use crate::support::Reduced;
use crate::system::budget::{Budget, Exhausted};

/// The SAT problem whose models are the counterexamples to one candidate.
pub struct Refuter<'p> {
    partition: &'p Partition,
    witnesses: &'p [Point],
    search: SweepingSat,
    /// Each variable stands for an input negated at random, so that counterexamples vary.
    negated: Point,
}

impl<'p> Refuter<'p> {
    /// A fresh formula for each candidate lets hashing merge all that the copies have in common.
    pub fn new(
        reduced: &'p Reduced,
        operator: Operator,
        partition: &'p Partition,
        rng: &mut Rng,
    ) -> Refuter<'p> {
        let specification = &reduced.specification;
        let (inputs, condition) = (specification.input_count(), Condition::of(operator));
        let negated = point_from(2 * inputs, |_| rng.bool());
        let mut aig = Aig::with_capacity(2 * inputs, 3 * specification.gate_count());
        let has_dont_cares = specification.has_long_cycles(operator);
        let mut copy = |Corner {
                            changed: [a, b],
                            set,
                        }| {
            specification.instantiate(set, &mut aig, |input| {
                let varied = a && partition.in_a(input) || b && partition.in_b(input);
                let variable = if varied { inputs + input } else { input };
                if varied && condition.is_parity && !has_dont_cares {
                    Lit::constant(negated[variable])
                } else {
                    Lit::positive(1 + variable).negate_if(negated[variable])
                }
            })
        };
        let members: Vec<Lit> = condition.corners().map(&mut copy).collect();
        let set = Set::Off;
        let cared = condition.corners().filter(|_| has_dont_cares);
        let offs = Vec::from_iter(cared.map(|corner| copy(Corner { set, ..corner })));
        let mut conjuncts = Vec::from_iter(offs.iter().zip(&members).map(|(&x, &y)| aig.or(x, y)));
        conjuncts.extend(condition.conjuncts(members, |x, y| aig.xor(x, y)));
        let refuted = aig.and_all(conjuncts);
        Refuter {
            partition,
            witnesses: &reduced.witnesses.points,
            search: SweepingSat::new(aig, refuted, reduced.thresholds.sat),
            negated,
        }
    }

    /// A counterexample, or that there is none, if this turn finds out.
    pub fn take_turn(
        &mut self,
        budget: Budget,
    ) -> Result<Option<Option<Counterexample>>, Exhausted> {
        let as_variables =
            |point: &Point| point_from(point.len(), |input| point[input] != self.negated[input]);
        let samples = || self.witnesses.iter().map(as_variables).collect();
        let answer = self.search.take_turn(samples, budget)?;
        Ok(answer.map(|model| Some(self.counterexample(&model?))))
    }

    fn counterexample(&self, model: &Point) -> Counterexample {
        let inputs = self.partition.input_count();
        let model = model ^ &self.negated;
        let point = point_from(inputs, |input| model[input]);
        Counterexample::between(self.partition, point, |input| model[inputs + input])
    }
}
