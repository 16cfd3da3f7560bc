//! The options that say which points of a function are left open.

use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};

use super::Failure;
use super::values::{Reading, choice, read_and_warn};
use crate::circuit::care::DontCares;
use crate::circuit::netlist::Circuit;
use crate::format::read::ReadOptions;
use crate::system::deadline::Deadline;

#[derive(Args)]
pub struct DontCareArguments {
    /// Whether the don't-cares of a PLA or of BLIF's .exdc leave the function open [default: ignore]
    #[arg(long, value_name = "WHAT", value_parser = choice(&[("ignore", DontCares::Ignore), ("use", DontCares::Use)]), help_heading = "Don't-cares")]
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
}
