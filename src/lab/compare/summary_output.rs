//! A summary, shown: in the folder's files, and on a terminal.

use std::io::{self, Write};

use super::breakdown::{self, Grouping};
use super::folder::{Folder, PAGE, RUNS_TABLE, SUMMARY_TABLE};
use super::summary::Summary;
use super::{page, record};
use crate::lab::LabError;
use crate::report::text::for_terminal;
use crate::system::destination;

/// Problems listed on a terminal; the page has all.
const PROBLEMS_SHOWN: usize = 20;

/// Writes the CSV files and the page.
pub fn write_files(folder: &mut Folder, summary: &Summary) -> Result<(), LabError> {
    let Folder { path, records, .. } = folder;
    records.sort_by_cached_key(|record| (record.circuit.clone(), record.output, record.key()));
    destination::write(&path.join(RUNS_TABLE), |out| {
        record::write_csv(records, out)
    })?;
    destination::write(&path.join(SUMMARY_TABLE), |out| {
        breakdown::write_csv(summary, out)
    })?;
    Ok(destination::write(&path.join(PAGE), |out| {
        page::write(summary, out)
    })?)
}

pub fn write_overview(
    summary: &Summary,
    groupings: &[Grouping],
    out: &mut dyn Write,
) -> io::Result<()> {
    for (title, lines) in summary.problems() {
        writeln!(out, "{title}: {}", lines.len())?;
        lines
            .iter()
            .take(PROBLEMS_SHOWN)
            .try_for_each(|line| writeln!(out, "  {}", for_terminal(line)))?;
        if lines.len() > PROBLEMS_SHOWN {
            writeln!(
                out,
                "  and {} more, listed on the page",
                lines.len() - PROBLEMS_SHOWN
            )?;
        }
        writeln!(out)?;
    }
    writeln!(out, "{}", summary.headline)?;
    summary.table().write(out)?;
    for &grouping in groupings {
        writeln!(out, "\nBy {grouping}: solved (PAR-2 s)")?;
        grouping.table(summary).write(out)?;
    }
    Ok(())
}
