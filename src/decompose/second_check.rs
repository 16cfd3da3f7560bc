//! An external SAT solver's repeat of the check.

use crate::check::Checker;
use crate::encode::write_dimacs;
use crate::external::Program;
use crate::problem::{BUILTIN, Operator, Partition, Stop};
use crate::system::budget::Budget;

/// Has `solver` repeat the check of a partition that passed [`Checker::refute`].
pub fn confirm_with(
    solver: &Program,
    checker: &Checker,
    operator: Operator,
    partition: &Partition,
    budget: Budget,
) -> Result<(), Stop> {
    let cnf = checker.obligation(operator, partition);
    let (answer, call) = solver.call(|out| write_dimacs(&cnf, out), budget)?;
    if !answer.sat {
        return Ok(());
    }
    let is_model = cnf
        .clauses()
        .all(|clause| clause.iter().any(|literal| answer.values.contains(literal)));
    let mut fault = call.wrong("it rejects a partition that the built-in check accepts, with values that are no counterexample".into());
    if is_model {
        fault.solver = BUILTIN.into();
        fault.cause = format!(
            "{} refutes a partition that the built-in check accepts",
            solver.name()
        );
    }
    Err(fault.into())
}
