//! The options that say which points of a function are left open.

use std::path::{Path, PathBuf};

use clap::{Arg, Args, ValueHint};

use super::reading::{Reading, read_and_warn};
use super::values::choice;
use super::{Failure, console};
use crate::circuit::care::{DontCares, Undefined};
use crate::circuit::netlist::Circuit;
use crate::format::read::ReadOptions;
use crate::lab::find_file;
use crate::report::Report;
use crate::system::budget::Budget;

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
    /// What the user asked for, if anything.
    fn choice(&self, options: &ReadOptions) -> Result<Option<DontCares>, Failure> {
        let source = match () {
            () if self.care.is_some() => "--care",
            () if options.verilog.frees_undefined() => "--undefined free",
            () => return Ok(self.dont_cares),
        };
        match self.dont_cares {
            Some(DontCares::Ignore) => Err(Failure::Usage(format!(
                "{source} gives don't-cares, so it does not go with --dont-cares ignore"
            ))),
            _ => Ok(Some(DontCares::Use)),
        }
    }

    /// Those of `reading`, with the don't-cares.
    pub fn options(&self, reading: &Reading, default: DontCares) -> Result<ReadOptions, Failure> {
        let options = reading.options()?;
        Ok(ReadOptions {
            dont_cares: self.choice(&options)?.unwrap_or(default),
            care: self.care.clone(),
            ..options
        })
    }

    /// Reads the circuit as the run that made `report` did, unless the user says otherwise.
    pub fn read_as_reported(
        &self,
        reading: &Reading,
        report: &Report,
        path: &Path,
        report_path: &Path,
    ) -> Result<Circuit, Failure> {
        let (given, file) = (reading.options()?, report_path.display());
        let dont_cares = self.choice(&given)?.unwrap_or(report.dont_cares);
        let undefined = given.verilog.undefined.unwrap_or(match dont_cares {
            DontCares::Use => report.undefined,
            DontCares::Ignore => Undefined::Zero,
        });
        let is_as_reported =
            self.dont_cares.is_none() && self.care.is_none() && undefined == report.undefined;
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
            ..given.with_undefined(undefined)
        };
        let circuit = read_and_warn(path, &options, Budget::UNLIMITED)?;
        match recorded {
            _ if circuit.care_checksum() == report.care_sha256 => {}
            Some(care) => {
                return Err(Failure::message(format!(
                    "{file}: it was made with other care sets than the circuit and {care:?} give now; to check it against those, name that file with --care"
                )));
            }
            None if is_as_reported && dont_cares == DontCares::Use => {
                return Err(Failure::message(format!(
                    "{file}: it was made with other care sets than the circuit gives now; give the options with which it was read, or --dont-cares use to check it against these"
                )));
            }
            None => console::warn(&format_args!(
                "{file} was made with other don't-cares than it is checked against"
            )),
        }
        Ok(circuit)
    }
}
