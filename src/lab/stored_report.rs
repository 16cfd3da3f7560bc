//! Reading a report in order to check it.

use std::path::Path;

use serde::de::IgnoredAny;
use serde::{Deserialize, Deserializer};

use super::{LabError, parse_json, read_text};
use crate::problem::Status;
use crate::report::{Report, SCHEMA};

#[derive(Deserialize)]
struct Keys {
    results: Vec<ResultKeys>,
}

#[derive(Deserialize)]
struct ResultKeys {
    #[serde(default, deserialize_with = "is_present")]
    lower_bound: bool,
}

fn is_present<'de, D: Deserializer<'de>>(value: D) -> Result<bool, D::Error> {
    IgnoredAny::deserialize(value).map(|_| true)
}

/// A lower bound of null says that no partition exists. One that is left out says nothing, so it
/// becomes what the status implies.
pub fn read_report(file: &Path) -> Result<Report, LabError> {
    let text = read_text(file)?;
    let mut report: Report = parse_json(&text, file, "schema", SCHEMA)?;
    let keys: Keys = parse_json(&text, file, "schema", SCHEMA)?;
    for (result, keys) in report.results.iter_mut().zip(keys.results) {
        if !keys.lower_bound {
            let optimum = result.cost.filter(|_| result.status == Status::Optimal);
            result.lower_bound = optimum.or(Some(0.0));
        }
    }
    Ok(report)
}
