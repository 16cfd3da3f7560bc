//! The formulas and refutations of a proof as text, for a checker of LRAT.

use std::io::{self, Write};
use std::path::Path;

use crate::circuit::function::Function;
use crate::proof::checker::{self, Formula, Obligation, Proof, Step, steps};
use crate::system::destination::{self, WriteError};

/// Writes a pair of files for each obligation of a proof that was accepted, and returns how many.
pub fn export(
    cone: &Function,
    name: &str,
    bytes: &[u8],
    folder: &Path,
) -> Result<usize, WriteError> {
    let proof = Proof::read(cone, bytes).expect("the proof was accepted");
    let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
    let mut pairs = 0;
    for obligation in Obligation::ALL {
        if let Ok(Some(formula)) = checker::formula(cone, &proof, obligation) {
            let path = |extension| folder.join(format!("{stem}_{obligation}.{extension}"));
            destination::write(&path("lrat"), |out| {
                write_lrat(&formula, proof.refutation(obligation), out)
            })?;
            destination::write(&path("cnf"), |out| write_cnf(&formula, out))?;
            pairs += 1;
        }
    }
    Ok(pairs)
}

fn write_cnf(formula: &Formula, out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        "p cnf {} {}",
        formula.variables,
        formula.clause_count()
    )?;
    for index in 0..formula.clause_count() {
        formula
            .clause(index)
            .iter()
            .try_for_each(|literal| write!(out, "{literal} "))?;
        writeln!(out, "0")?;
    }
    Ok(())
}

fn write_lrat(formula: &Formula, refutation: &[u8], out: &mut dyn Write) -> io::Result<()> {
    let given = formula.clause_count();
    let steps = steps(refutation, formula.variables, given).map_while(Result::ok);
    for (number, Step { lemma, hints }) in (given + 1..).zip(steps) {
        write!(out, "{number} ")?;
        lemma
            .iter()
            .try_for_each(|literal| write!(out, "{literal} "))?;
        write!(out, "0 ")?;
        hints
            .iter()
            .try_for_each(|hint| write!(out, "{} ", hint + 1))?;
        writeln!(out, "0")?;
        if lemma.is_empty() {
            break;
        }
    }
    Ok(())
}
