//! Which output a result says it is of, and which other it says has the same logic.

use super::objection::{Objection, require};
use crate::circuit::cone::OutputCutter;
use crate::circuit::function::Size;
use crate::circuit::netlist::Circuit;
use crate::report::Decomposition;

pub fn no_such_output() -> Objection {
    Objection::wrong("the circuit has no such output".into())
}

pub fn check_name(circuit: &Circuit, output: usize, stated: &str) -> Result<(), Objection> {
    let name = circuit.output_names().get(output);
    let name = name.ok_or_else(no_such_output)?;
    require(circuit.is_stored_name(stated, name), || {
        format!("the circuit calls this output {name:?}")
    })
}

pub fn check_same_as(cutter: &OutputCutter, result: &Decomposition) -> Result<(), Objection> {
    let Some(original) = result.same_as else {
        return Ok(());
    };
    let logic = |output| cutter.cut(output).map(|cone| cone.function);
    require(
        original < result.output && logic(original) == logic(result.output),
        || format!("same_as is wrong: {original} is no earlier output with the same gates"),
    )
}

/// Whether the sizes that the `results` state show that they were made from other gates. Those may
/// have the same functions, but then nothing can be said of `same_as`.
pub fn are_of_other_gates(cutter: &OutputCutter, results: &[Decomposition]) -> bool {
    results.chunk_by(|x, y| x.output == y.output).any(|alike| {
        let size = cutter
            .cut(alike[0].output)
            .map(|cone| Size::of(&cone.function));
        alike.iter().any(|it| it.cone.is_some() && it.cone != size)
    })
}
