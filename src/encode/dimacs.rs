//! The DIMACS family of files: CNF, QDIMACS 1.1 and group CNF.

use std::io::{self, Write};

use super::relaxed::GroupCnf;
use crate::sat::{Cnf, Literal};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantifier {
    Exists,
    ForAll,
}

/// A file's content, with the sizes that a manifest lists.
pub struct Text {
    pub bytes: Vec<u8>,
    pub variables: usize,
    /// For QCIR, gates.
    pub clauses: usize,
}

impl Text {
    /// `write` returns the number of clauses.
    pub(super) fn written(
        variables: usize,
        write: impl FnOnce(&mut dyn Write) -> io::Result<usize>,
    ) -> Text {
        let mut bytes = Vec::new();
        let clauses = write(&mut bytes).expect("writing to memory cannot fail");
        Text {
            bytes,
            variables,
            clauses,
        }
    }
}

/// `text` as one line of printable ASCII, whatever names it quotes.
pub fn as_comment(text: &str) -> String {
    let mut line = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            ' '..='~' => line.push(character),
            _ => line.extend(character.escape_default()),
        }
    }
    line
}

pub fn write_comments(marker: char, comments: &[String], out: &mut dyn Write) -> io::Result<()> {
    (comments.iter()).try_for_each(|comment| writeln!(out, "{marker} {}", as_comment(comment)))
}

fn write_line(start: &str, literals: &[Literal], out: &mut dyn Write) -> io::Result<()> {
    out.write_all(start.as_bytes())?;
    for literal in literals {
        write!(out, "{literal} ")?;
    }
    out.write_all(b"0\n")
}

pub fn write_dimacs(cnf: &Cnf, out: &mut dyn Write) -> io::Result<()> {
    write_qdimacs(&[], cnf, &[], out)
}

pub fn write_qdimacs(
    prefix: &[(Quantifier, Vec<Literal>)],
    cnf: &Cnf,
    comments: &[String],
    out: &mut dyn Write,
) -> io::Result<()> {
    write_comments('c', comments, out)?;
    writeln!(out, "p cnf {} {}", cnf.variable_count(), cnf.clause_count())?;
    for (quantifier, variables) in prefix {
        write_line(
            if *quantifier == Quantifier::Exists {
                "e "
            } else {
                "a "
            },
            variables,
            out,
        )?;
    }
    cnf.clauses()
        .try_for_each(|clause| write_line("", clause, out))
}

/// Comments stand before the header, the only place where picogcnf accepts them.
pub fn gcnf_text(groups: &GroupCnf, comments: &[String]) -> Text {
    let (variables, clauses) = (
        groups.hard.variable_count(),
        groups.hard.clause_count() + groups.units.len(),
    );
    Text::written(variables, |out| {
        write_comments('c', comments, out)?;
        writeln!(out, "p gcnf {variables} {clauses} {}", groups.units.len())?;
        groups
            .hard
            .clauses()
            .try_for_each(|clause| write_line("{0} ", clause, out))?;
        (1..)
            .zip(&groups.units)
            .try_for_each(|(group, &unit)| write_line(&format!("{{{group}}} "), &[unit], out))?;
        Ok(clauses)
    })
}
