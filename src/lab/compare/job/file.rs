//! A run on a file, whose answer is checked against the formula alone.

use std::io::Write;

use super::{Job, PREPROCESSED, UNCHECKED};
use crate::encode::QbfFormat;
use crate::external::{Answer, Kind, Program};
use crate::lab::LabError;
use crate::lab::compare::benchmark::FormulaFile;
use crate::lab::compare::record::{Certificate, Measurement, Verdict};
use crate::lab::formula::{self, CertificateCheck, Parsed};
use crate::problem::{BUILTIN, Claim, Fault, Stop};
use crate::system::checksum::sha256;

/// A file as a solver gets it.
pub struct Instance {
    pub bytes: Vec<u8>,
    is_converted: bool,
    /// That of the file.
    text: String,
}

/// `file` unpacked, and converted if a QBF solver reads it in another `format`.
pub fn instance_for(file: &FormulaFile, format: Option<QbfFormat>) -> Result<Instance, LabError> {
    let (bytes, text) = formula::read(&file.path)?;
    if sha256(&bytes) != file.sha256 {
        let cause = "it has changed since it joined the comparison";
        return Err(LabError::unusable(&file.path, cause));
    }
    let converted = match format {
        Some(format) => formula::converted(&text, file.format, format, &file.path)?,
        None => None,
    };
    Ok(Instance {
        is_converted: converted.is_some(),
        bytes: converted.unwrap_or_else(|| text.clone()).into(),
        text,
    })
}

impl Job {
    /// With no `program`, the file is a group CNF for the built-in extractor.
    pub(super) fn answer(
        &self,
        file: &FormulaFile,
        program: Option<&Program>,
    ) -> Result<Measurement, LabError> {
        let instance = instance_for(file, program.map(|program| program.entry.qbf_format()))?;
        let parse = || Parsed::of(&instance.text, file.format, &file.path);
        let Some(program) = program else {
            let parsed = parse()?;
            let Parsed::Groups(gcnf) = &parsed else {
                return Err(LabError::unusable(
                    &file.path,
                    "built-in code reads no QBF file",
                ));
            };
            let (answer, used) = self.measure(None, |budget| gcnf.extract(budget));
            let blame = |cause| Fault::wrong(BUILTIN, cause);
            let checked = answer
                .map_err(Stop::from)
                .and_then(|it| self.checked_on(&parsed, &it, blame));
            return Ok(self.measurement(checked, used));
        };
        let write = |out: &mut dyn Write| out.write_all(&instance.bytes);
        let (called, used) = self.measure(Some(program), |budget| program.call(write, budget));
        let (answer, call) = match called {
            Ok(answered) => answered,
            Err(stop) => return Ok(self.measurement(Err(stop), used)),
        };
        let unchecked = Measurement {
            message: call.decided_by_preprocessor.then(|| PREPROCESSED.into()),
            ..Measurement::of(Verdict::of_truth(answer.sat))
        };
        let is_bare = answer.values.is_empty() && file.format.kind() == Kind::Qbf;
        let checked = match (!is_bare).then(parse).transpose()? {
            None => Ok(unchecked),
            // Its values are those of other variables than the check has.
            Some(Parsed::Prenex(qbf)) if qbf.is_renumbered && !instance.is_converted => {
                Ok(unchecked)
            }
            // A preprocessor keeps the truth value, but need not keep the certificates.
            Some(parsed) if program.preprocessor.is_some() => {
                let unblamed = |cause| Fault::wrong(program.name(), cause);
                self.checked_on(&parsed, &answer, unblamed)
                    .or(Ok(unchecked))
            }
            Some(parsed) => self.checked_on(&parsed, &answer, |cause| call.wrong(cause)),
        };
        Ok(self.measurement(checked, used))
    }

    fn checked_on(
        &self,
        formula: &Parsed,
        answer: &Answer,
        blame: impl FnOnce(String) -> Fault,
    ) -> Result<Measurement, Stop> {
        let budget = self.check_budget();
        // `None` if the check shows nothing.
        let objection = match formula {
            Parsed::NonPrenex => None,
            Parsed::Groups(gcnf) => gcnf.objection(answer, budget).ok(),
            Parsed::Prenex(qbf) => match qbf.check(answer, budget) {
                CertificateCheck::Valid => Some(None),
                CertificateCheck::Invalid => Some(Some(format!(
                    "it says {}, but under the values that it gives, the formula is {}",
                    answer.sat, !answer.sat
                ))),
                CertificateCheck::Inconclusive => None,
            },
        };
        match objection {
            Some(Some(cause)) => Err(Stop::Fault(Fault {
                claim: Some(Claim::Partition),
                ..blame(cause)
            })),
            checked => Ok(Measurement {
                certificate: checked.as_ref().map(|_| Certificate::Valid),
                message: (checked.is_none() && budget.is_exhausted()).then(|| UNCHECKED.into()),
                ..Measurement::of(Verdict::of_truth(answer.sat))
            }),
        }
    }
}
