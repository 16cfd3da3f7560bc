//! Who says what a formula's truth value is, once no circuit stands behind it.

use std::path::Path;
use std::time::Duration;

use crate::external::InputFormat;
use crate::lab::LabError;
use crate::lab::formula::{self, IN_MEMORY, Parsed};
use crate::lab::judge::Judge;
use crate::system::budget::Budget;

/// A formula is small if exhaustive evaluation takes no longer: alone, and before a reference.
const EVALUATION_TIME: Duration = Duration::from_secs(2);
const BRIEF_EVALUATION_TIME: Duration = Duration::from_millis(30);

#[derive(Clone, Copy)]
pub struct Arbiter<'a> {
    /// That of the formulas.
    pub format: InputFormat,
    pub reference: Option<Judge<'a>>,
}

impl Arbiter<'_> {
    /// `None` if the formula is not small, and no reference answers.
    pub fn truth(&self, text: &str) -> Result<Option<bool>, LabError> {
        let Some(reference) = self.reference else {
            return self.evaluated(text);
        };
        if let Some(truth) = self.evaluated_within(text, BRIEF_EVALUATION_TIME)? {
            return Ok(Some(truth));
        }
        let wanted = reference.program.entry.qbf_format();
        let converted = formula::converted(text, self.format, wanted, Path::new(IN_MEMORY))?;
        let run = reference.run(converted.as_deref().unwrap_or(text), None)?;
        Ok(run.verdict.filter(|_| run.defect.is_none()))
    }

    /// By exhaustive evaluation; `None` if the formula is not small.
    pub fn evaluated(&self, text: &str) -> Result<Option<bool>, LabError> {
        self.evaluated_within(text, EVALUATION_TIME)
    }

    fn evaluated_within(&self, text: &str, time: Duration) -> Result<Option<bool>, LabError> {
        let truth = match Parsed::of(text, self.format, Path::new(IN_MEMORY))? {
            Parsed::Prenex(qbf) => qbf.truth(Budget::of_time(time)).ok(),
            _ => None,
        };
        Budget::UNLIMITED.check()?;
        Ok(truth)
    }
}
