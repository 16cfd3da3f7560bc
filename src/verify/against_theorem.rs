//! Whether a result says no more than the theorem of its proof.

use super::consistency;
use super::objection::{Objection, require};
use super::premises::Premises;
use crate::circuit::netlist::Circuit;
use crate::problem::Cost;
use crate::proof::checker::Theorem;
use crate::report::Decomposition;

/// `inputs` has the circuit input behind each input of the cone that `theorem` is of.
pub fn follows(
    result: &Decomposition,
    premises: Premises,
    theorem: &Theorem,
    circuit: &Circuit,
    inputs: &[usize],
) -> Result<(), Objection> {
    require(theorem.operator == result.op, || {
        format!("its proof is of the operator {}", theorem.operator)
    })?;
    let support = Vec::from_iter(theorem.support.iter().map(|&input| inputs[input]));
    consistency::check(circuit, &support, result, premises.objective)?;
    if result.status.has_partition() {
        let named = |side: &Vec<usize>| consistency::sorted(side.iter().map(|&at| support[at]));
        let proved = theorem
            .sides
            .as_ref()
            .map(|sides| sides.each_ref().map(named));
        let [a, b] = [&result.a, &result.b].map(|side| consistency::sorted(side.iter().copied()));
        require(
            [Some([a.clone(), b.clone()]), Some([b, a])].contains(&proved),
            || "its partition is not the one that its proof shows to be valid".into(),
        )?;
    }
    let excluded = premises.excluded_cost(result);
    let Some(excluded) = excluded.filter(|_| theorem.floor < Cost::MAX) else {
        return Ok(());
    };
    require(theorem.prices == premises.objective.prices(), || {
        "its proof is of another objective".into()
    })?;
    require(excluded < theorem.floor, || {
        let floor = premises.objective.in_variables(theorem.floor);
        format!(
            "it claims more than its proof shows, which is that no partition costs less than {floor}"
        )
    })
}
