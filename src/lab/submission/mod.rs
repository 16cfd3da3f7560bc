//! What the folders that are made for competitions share: hardness, credits and a description.
//!
//! In a description, users' text stands only in indented blocks, where it is no markup.

mod credits;
mod hardness;

use std::io::{self, Write};

pub use self::credits::Credits;
pub use self::hardness::{Candidate, Hardness, measured_columns};
use super::compare::Setup;
use crate::encode::{Form, Preset};
use crate::report::text::{Columns, for_terminal};

pub const DESCRIPTION: &str = "README.md";

pub const PROBLEM: &str = "\
Each formula asks whether one output f of a circuit can be written as f_A(A,C) op f_B(B,C), where op
is OR, AND or XOR, and A, B and C divide the inputs of f at a cost of at most k. The encoding is from
Huan Chen, Mikolas Janota and Joao Marques-Silva, *QBF-Based Boolean Function Bi-Decomposition*.";

/// Goes on from [`PROBLEM`].
pub fn describe_encoding(preset: &Preset, out: &mut dyn Write) -> io::Result<()> {
    let prefix = match preset.form {
        Form::Negated => {
            "This is its equation 9, a 2QBF with the prefix forall-exists. It is false exactly when such a\npartition exists."
        }
        Form::ThreeLevel => {
            "This is its equation 4, with the prefix exists-forall-exists. It is true exactly when such a\npartition exists."
        }
    };
    writeln!(out, "{prefix} The choices of the encoding are:\n")?;
    let name = for_terminal(&preset.name);
    writeln!(out, "    {name}: {}\n", preset.choices())
}

pub fn describe_setup(setup: &Setup, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "    {}\n", for_terminal(&setup.headline()))?;
    (setup.table()).map_or(Ok(()), |table| write_block(&table, out))
}

pub fn write_block(table: &Columns, out: &mut dyn Write) -> io::Result<()> {
    let mut text = Vec::new();
    table.write(&mut text)?;
    String::from_utf8_lossy(&text)
        .lines()
        .try_for_each(|line| writeln!(out, "    {line}"))?;
    writeln!(out)
}
