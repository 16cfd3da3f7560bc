//! Prenex QCIR-G14.
//!
//! Qute misjudges gates that read one variable twice, which [`Formula`] never has. Qute and QFUN
//! both need the output to be a gate, so the root is written with the sign that makes it one.

use std::io::{self, Write};

use super::dimacs::{Quantifier, write_comments};
use super::formula::{Formula, index};
use crate::sat::Literal;

fn list(literals: impl Iterator<Item = Literal>) -> String {
    literals
        .map(|literal| literal.to_string())
        .collect::<Vec<_>>()
        .join(", ")
}

/// Returns the number of gates written.
pub fn write_qcir(
    free_block: bool,
    prefix: &[(Quantifier, Vec<Literal>)],
    formula: &Formula,
    root: Literal,
    comments: &[String],
    out: &mut dyn Write,
) -> io::Result<usize> {
    let fanouts = formula.fanouts(root);
    let gates: Vec<usize> = (formula.variable_count() + 1..formula.end())
        .filter(|&gate| fanouts[gate] > 0)
        .collect();
    let mut numbers: Vec<Literal> = (0..formula.end() as Literal).collect();
    for (number, &gate) in (formula.variable_count() as Literal + 1..).zip(&gates) {
        numbers[gate] = number;
    }

    writeln!(out, "#QCIR-G14 {}", formula.variable_count() + gates.len())?;
    write_comments('#', comments, out)?;
    if free_block {
        writeln!(out, "free()")?;
    }
    for (quantifier, variables) in prefix {
        let keyword = if *quantifier == Quantifier::Exists {
            "exists"
        } else {
            "forall"
        };
        writeln!(out, "{keyword}({})", list(variables.iter().copied()))?;
    }
    writeln!(out, "output({})", numbers[index(root)])?;
    for &gate in &gates {
        let (keyword, sign) = if gate as Literal == -root {
            ("or", -1)
        } else {
            ("and", 1)
        };
        let operands = formula
            .operands(gate)
            .iter()
            .map(|&operand| sign * operand.signum() * numbers[index(operand)]);
        writeln!(out, "{} = {keyword}({})", numbers[gate], list(operands))?;
    }
    Ok(gates.len())
}
