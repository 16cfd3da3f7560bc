//! Whether a result says no more than the theorem of its proof.

use super::figures;
use super::objection::{Objection, require};
use crate::circuit::netlist::Circuit;
use crate::problem::{Cost, Objective, Status};
use crate::proof::Theorem;
use crate::report::Decomposition;

/// `inputs` has the circuit input behind each input of the cone that `theorem` is of.
pub fn follows(
    result: &Decomposition,
    (objective, target): (Objective, Option<f64>),
    theorem: &Theorem,
    (circuit, inputs): (&Circuit, &[usize]),
) -> Result<(), Objection> {
    require(theorem.operator == result.op, || {
        format!("its proof is of the operator {}", theorem.operator)
    })?;
    let support = Vec::from_iter(theorem.support.iter().map(|&input| inputs[input]));
    figures::check(circuit, &support, result, objective)?;
    if result.status.has_partition() {
        let named = |side: &Vec<usize>| figures::sorted(side.iter().map(|&at| support[at]));
        let proved = theorem
            .sides
            .as_ref()
            .map(|sides| sides.each_ref().map(named));
        let [a, b] = [&result.a, &result.b].map(|side| figures::sorted(side.iter().copied()));
        require(
            [Some([a.clone(), b.clone()]), Some([b, a])].contains(&proved),
            || "its partition is not the one that its proof shows to be valid".into(),
        )?;
    }
    if theorem.floor == Cost::MAX || result.status == Status::Trivial {
        return Ok(());
    }
    require(theorem.prices == objective.prices(), || {
        "its proof is of another objective".into()
    })?;
    let floor = objective.in_variables(theorem.floor);
    let is_shown = match result.status {
        Status::Optimal => {
            theorem
                .prices
                .of_sizes(support.len(), result.a.len(), result.b.len())
                <= theorem.floor
        }
        Status::None => target.zip(result.lower_bound).is_some_and(|(target, _)| {
            objective.target_bound(support.len(), target) < theorem.floor
        }),
        Status::Feasible | Status::Unknown | Status::Trivial => true,
    };
    require(
        is_shown && result.lower_bound.is_none_or(|bound| bound <= floor),
        || {
            format!(
                "it claims more than its proof shows, which is that no partition costs less than {floor}"
            )
        },
    )
}
