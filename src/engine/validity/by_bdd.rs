//! The validity of one candidate, decided on BDDs.

use fastrand::Rng;

use crate::engine::conflicts::counterexample::Counterexample;
use crate::problem::{Condition, Corner, Operator, Partition, Sets};
use crate::sat::bdd::{Bdd, BddManager};
use crate::simulate::vectors::point_from;

/// A counterexample to `partition`, or that there is none; `None` if a limit is reached.
pub fn refute(
    bdds: &Sets<Bdd>,
    operator: Operator,
    partition: &Partition,
    rng: &mut Rng,
    manager: &BddManager,
) -> Option<Option<Counterexample>> {
    let (condition, inputs) = (Condition::of(operator), partition.input_count());
    let [start, constants] = [(); 2].map(|()| point_from(inputs, |_| rng.bool()));
    let reaches = |Corner { changed, set }| {
        let (members, changed) = (bdds.within(set), partition.on_sides(changed));
        match condition.is_parity {
            true => Some(members.restricted(changed.map(|input| (input, constants[input])))),
            false => manager.exists(members, changed),
        }
    };
    let members = condition.corners().map(reaches).collect();
    let conjuncts = condition.conjuncts(members, |x, y| manager.xor(&x?, &y?));
    let refuted = conjuncts
        .into_iter()
        .reduce(|x, y| manager.and(&x?, &y?))??;
    let Some(point) = refuted.point_near(start) else {
        return Some(None);
    };
    let corner = |side: &[usize]| {
        if condition.is_parity {
            return constants.clone();
        }
        let rest = (0..inputs).filter(|input| side.binary_search(input).is_err());
        let reachable = bdds
            .within(condition.around)
            .restricted(rest.map(|input| (input, point[input])));
        reachable
            .point_near(point.clone())
            .expect("a change of this side reaches the set")
    };
    let [a, b] = [partition.a(), partition.b()].map(corner);
    let other = |input| {
        if partition.in_a(input) {
            a[input]
        } else {
            b[input]
        }
    };
    Some(Some(Counterexample::between(partition, point, other)))
}
