//! The counterexamples to one candidate as a miter, for the questions that need no proof.

use fastrand::Rng;

use crate::circuit::aig::{Aig, Lit};
use crate::engine::conflicts::counterexample::Counterexample;
use crate::miter::Prover;
use crate::problem::{Condition, Corner, Operator, Partition, Set};
use crate::simulate::vectors::{Point, point_from};
use crate::support::Reduced;
use crate::system::budget::{Budget, Exhausted};

/// What the copies of f have against `partition`, if they show it within so many `turns` of SAT.
pub fn counterexample(
    reduced: &Reduced,
    operator: Operator,
    partition: &Partition,
    turns: u32,
    rng: &mut Rng,
    budget: Budget,
) -> Result<Option<Counterexample>, Exhausted> {
    let specification = &reduced.specification;
    let (inputs, condition) = (specification.input_count(), Condition::of(operator));
    // Each variable stands for an input negated at random, so that counterexamples vary.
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

    let mut prover = Prover::new(aig, reduced.thresholds.sat);
    let as_variables = |point: &Point| point_from(inputs, |input| point[input] != negated[input]);
    prover.samples = reduced.witnesses.points.iter().map(as_variables).collect();
    let model = prover.satisfy_within(turns, refuted, budget)?.flatten();
    Ok(model.map(|model| {
        let model = &model ^ &negated;
        let point = point_from(inputs, |input| model[input]);
        Counterexample::between(partition, point, |input| model[inputs + input])
    }))
}
