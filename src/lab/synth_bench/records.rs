//! The smallest published sizes: a tab-separated table with the name of a circuit first, and a
//! column `ands`.

use std::collections::HashMap;
use std::path::Path;

use crate::lab::{LabError, read_text};

/// It must have one of the circuits of these `names`.
pub fn read(file: &Path, names: &[String]) -> Result<HashMap<String, usize>, LabError> {
    let text = read_text(file)?;
    let lines = (1..).zip(text.lines());
    let mut rows = lines
        .filter(|(_, line)| !line.trim().is_empty())
        .map(|(number, line)| (number, Vec::from_iter(line.split('\t').map(str::trim))));
    let (line, headings) = rows.next().unwrap_or((1, Vec::new()));
    let column = (headings.iter()).position(|heading| heading.eq_ignore_ascii_case("ands"));
    let cause = "no column is named `ands`; columns are separated by tabs";
    let column = column.ok_or_else(|| LabError::malformed(file, line, cause))?;
    let mut records = HashMap::new();
    for (line, cells) in rows {
        let ands = cells.get(column).and_then(|cell| cell.parse().ok());
        let Some(ands) = ands.filter(|_| cells.len() == headings.len()) else {
            let cause = format!(
                "a row is {} cells, with a count under `ands`",
                headings.len()
            );
            return Err(LabError::malformed(file, line, cause));
        };
        records.insert(cells[0].to_owned(), ands);
    }
    if !names.iter().any(|name| records.contains_key(name)) {
        let cause = "its first column names none of the circuits";
        return Err(LabError::unusable(file, cause));
    }
    Ok(records)
}
