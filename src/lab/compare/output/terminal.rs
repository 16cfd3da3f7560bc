//! A summary on a terminal.

use std::io::{self, Write};

use super::tables;
use crate::lab::compare::breakdown::Grouping;
use crate::lab::compare::summary::Summary;
use crate::report::text::for_terminal;

/// So many entries of a list are shown: of problems, and of changes against the baseline.
const PROBLEMS_SHOWN: usize = 20;
const CHANGES_SHOWN: usize = 3;

pub fn write(summary: &Summary, groupings: &[Grouping], out: &mut dyn Write) -> io::Result<()> {
    for (title, lines) in summary.problems() {
        write_list(&title, &lines, PROBLEMS_SHOWN, out)?;
        writeln!(out)?;
    }
    writeln!(out, "{}", summary.headline())?;
    tables::standings(summary).write(out)?;
    if let Some(baseline) = summary.baseline() {
        writeln!(out, "\nAgainst {}", for_terminal(&baseline.label))?;
        tables::differences(summary).write(out)?;
    }
    for (title, lines) in (summary.differences.iter()).flat_map(|it| tables::changes(summary, it)) {
        write_list(&title, &lines, CHANGES_SHOWN, out)?;
    }
    for &grouping in groupings {
        writeln!(out, "\nBy {grouping}: solved (PAR-2 s)")?;
        tables::breakdown(summary, grouping).write(out)?;
    }
    Ok(())
}

fn write_list(
    title: &str,
    lines: &[impl AsRef<str>],
    most: usize,
    out: &mut dyn Write,
) -> io::Result<()> {
    writeln!(out, "{}: {}", for_terminal(title), lines.len())?;
    for line in lines.iter().take(most) {
        writeln!(out, "  {}", for_terminal(line.as_ref()))?;
    }
    match lines.len().saturating_sub(most) {
        0 => Ok(()),
        more => writeln!(out, "  and {more} more, in {}", super::JSON),
    }
}
