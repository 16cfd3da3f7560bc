//! The smallest published sizes: a table with the name of a circuit first, and a column `ands`.

use std::collections::HashMap;
use std::path::Path;

use crate::lab::{LabError, read_text};

pub fn read(file: &Path) -> Result<HashMap<String, usize>, LabError> {
    let text = read_text(file)?;
    let rows = (1..).zip(
        text.lines()
            .map(|line| Vec::from_iter(line.split_whitespace())),
    );
    let mut rows = rows.filter(|(_, cells)| !cells.is_empty());
    let (line, headings) = rows.next().unwrap_or((1, Vec::new()));
    let column = headings.iter().position(|&heading| heading == "ands");
    let column =
        column.ok_or_else(|| LabError::malformed(file, line, "no column is named `ands`"))?;
    let records = rows.map(|(line, cells)| {
        let ands = cells.get(column).and_then(|cell| cell.parse().ok());
        let ands = ands.filter(|_| cells.len() == headings.len());
        let cause = format!(
            "a row is {} cells, with a count under `ands`",
            headings.len()
        );
        Ok((
            cells[0].into(),
            ands.ok_or_else(|| LabError::malformed(file, line, cause))?,
        ))
    });
    records.collect()
}
