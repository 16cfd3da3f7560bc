//! `summary.tex`: tables to `\input`, which need no package.

use std::io::{self, Write};

use super::tables;
use crate::lab::compare::summary::Summary;
use crate::report::text::{Columns, for_latex};

/// The columns that fit the width of a paper's page. The others are left out.
const STANDINGS: [&str; 9] = [
    "solver",
    "solved",
    "true solved",
    "false solved",
    "cheapest partition",
    "unconfirmed",
    "wrong",
    "PAR-2 s",
    "spread %",
];
const DIFFERENCES: [&str; 7] = [
    "solver",
    "gained",
    "lost",
    "much slower",
    "PAR-2 ratio",
    "95% interval",
    "p",
];

pub fn write(summary: &Summary, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "% {}", summary.headline())?;
    write_table(&tables::standings(summary), &STANDINGS, out)?;
    if let Some(baseline) = summary.baseline() {
        writeln!(out, "\n% Against {}\n\\medskip", for_latex(&baseline.label))?;
        write_table(&tables::differences(summary), &DIFFERENCES, out)?;
    }
    Ok(())
}

fn write_table(table: &Columns, wanted: &[&str], out: &mut dyn Write) -> io::Result<()> {
    let position = |heading: &&str| table.headings.iter().position(|own| own == heading);
    let columns = Vec::from_iter(wanted.iter().filter_map(position));
    let row = |cell: &dyn Fn(usize) -> String| {
        Vec::from_iter(columns.iter().map(|&at| cell(at))).join(" & ")
    };
    let alignments = columns
        .iter()
        .map(|&at| if table.to_the_right[at] { 'r' } else { 'l' });
    writeln!(
        out,
        "\\noindent\\begin{{tabular}}{{{}}}\n\\hline",
        String::from_iter(alignments)
    )?;
    // "true solved" is wide, and under "solved" it is clear without that word.
    let heading = |at: usize| for_latex(table.headings[at].trim_end_matches(" solved"));
    writeln!(out, "{} \\\\\n\\hline", row(&heading))?;
    for cells in &table.rows {
        writeln!(out, "{} \\\\", row(&|at| for_latex(&cells[at])))?;
    }
    writeln!(out, "\\hline\n\\end{{tabular}}")
}
