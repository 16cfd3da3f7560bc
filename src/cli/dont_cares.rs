//! The options that say which points of a function are left open.

use std::path::{Path, PathBuf};

use clap::{Arg, Args, ValueHint};

use super::values::{Reading, choice, read_and_warn};
use super::{Failure, console};
use crate::circuit::care::DontCares;
use crate::circuit::netlist::Circuit;
use crate::format::read::ReadOptions;
use crate::lab::find_file;
use crate::report::Report;
use crate::system::deadline::Deadline;

const HELP: &str = "Whether the don't-cares of a PLA or of BLIF's .exdc leave the function open";

/// For `mut_arg("dont_cares", …)` in a command whose default is not `ignore`.
pub fn help_with_default(default: &str) -> impl FnOnce(Arg) -> Arg {
    move |argument| argument.help(format!("{HELP} [default: {default}]"))
}

#[derive(Args)]
pub struct DontCareArguments {
    #[arg(long, help = format!("{HELP} [default: ignore]"), value_name = "WHAT", value_parser = choice(&[("ignore", DontCares::Ignore), ("use", DontCares::Use)]), help_heading = "Don't-cares")]
    dont_cares: Option<DontCares>,
    /// A circuit on the same inputs that is 1 where the value matters, with one output or one for each; implies --dont-cares use
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = "Don't-cares")]
    care: Option<PathBuf>,
}

impl DontCareArguments {
    pub fn care_file(&self) -> Option<&Path> {
        self.care.as_deref()
    }

    /// What the user asked for, if anything.
    pub fn choice(&self) -> Result<Option<DontCares>, Failure> {
        match (self.dont_cares, &self.care) {
            (Some(DontCares::Ignore), Some(_)) => Err(Failure::Usage(
                "--care gives don't-cares, so it does not go with --dont-cares ignore".into(),
            )),
            (_, Some(_)) => Ok(Some(DontCares::Use)),
            (choice, None) => Ok(choice),
        }
    }

    /// Reads the circuit with its care sets, and prints its warnings. Yosys is ended at `deadline`.
    pub fn read(
        &self,
        reading: &Reading,
        path: &Path,
        default: DontCares,
        deadline: Deadline,
    ) -> Result<Circuit, Failure> {
        let options = ReadOptions {
            dont_cares: self.choice()?.unwrap_or(default),
            care: self.care.clone(),
            ..reading.options_before(deadline)
        };
        Ok(read_and_warn(path, &options)?)
    }

    /// Reads the circuit as the run that made `report` did, unless the user says otherwise.
    pub fn read_as_reported(
        &self,
        reading: &Reading,
        report: &Report,
        [path, report_path]: [&Path; 2],
    ) -> Result<Circuit, Failure> {
        let (dont_cares, file) = (
            self.choice()?.unwrap_or(report.dont_cares),
            report_path.display(),
        );
        let recorded =
            (report.care.as_ref()).filter(|_| dont_cares == DontCares::Use && self.care.is_none());
        let find = |care: &String| {
            find_file(Path::new(care), &[report_path, path]).ok_or_else(|| {
                Failure::message(format!(
                    "{file}: its care circuit {care:?} is not there; name it with --care"
                ))
            })
        };
        let options = ReadOptions {
            dont_cares,
            care: recorded.map(find).transpose()?.or(self.care.clone()),
            ..reading.options()
        };
        let circuit = read_and_warn(path, &options)?;
        match recorded {
            _ if circuit.care_checksum() == report.care_sha256 => {}
            Some(care) => {
                return Err(Failure::message(format!(
                    "{file}: it was made with other care sets than the circuit and {care:?} give now; to check it against those, name that file with --care"
                )));
            }
            None if self.choice()?.is_none() && dont_cares == DontCares::Use => {
                return Err(Failure::message(format!(
                    "{file}: it was made with other care sets than the circuit gives now; to check it against those, give --dont-cares use"
                )));
            }
            None => console::warn(&format_args!(
                "{file} was made with other don't-cares than it is checked against"
            )),
        }
        Ok(circuit)
    }
}
