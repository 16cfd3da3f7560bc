//! Where a circuit is written, and in what format.

use std::fmt;
use std::io::{self, IsTerminal};
use std::path::Path;

use clap::Args;

use super::values::choice;
use super::{Failure, console};
use crate::circuit::netlist::Circuit;
use crate::format::write::{self, FileFormat, OutputFormat};
use crate::system::budget::Work;
use crate::system::destination::{WriteError, is_stream};

#[derive(Args)]
pub struct Writing {
    /// The format of a circuit on standard output, or else of the files [default: by extension]
    #[arg(long, value_name = "FORMAT", help_heading = "Results", value_parser = choice(&[("aiger", OutputFormat::Aiger), ("aig", OutputFormat::Aiger), ("aag", OutputFormat::AsciiAiger), ("blif", OutputFormat::Blif), ("verilog", OutputFormat::Verilog), ("v", OutputFormat::Verilog)]))]
    output_format: Option<OutputFormat>,
}

/// A file, or standard output for `-`.
#[derive(Clone, Copy)]
pub struct CircuitDestination<'p> {
    pub path: &'p Path,
    format: FileFormat,
}

impl Writing {
    /// The destination of `path`, which is one of `all` the circuits that the command writes.
    pub fn destination<'p>(
        &self,
        path: &'p Path,
        all: &[&Path],
    ) -> Result<CircuitDestination<'p>, Failure> {
        let is_printed = console::is_standard_stream(path);
        let applies = is_printed || !all.iter().any(|path| console::is_standard_stream(path));
        let format = match self.output_format.filter(|_| applies) {
            None if is_printed => {
                return Err(Failure::Usage(
                    "a circuit on standard output needs --output-format: aig, aag, blif or verilog"
                        .into(),
                ));
            }
            Some(OutputFormat::Aiger) if is_printed && io::stdout().is_terminal() => {
                return Err(Failure::Usage(
                    "binary AIGER is not written to a terminal; use a pipe, or --output-format aag"
                        .into(),
                ));
            }
            Some(language) => FileFormat::with_language(path, language),
            None => FileFormat::of_path(path)?,
        };
        Ok(CircuitDestination { path, format })
    }

    pub fn is_given(&self) -> bool {
        self.output_format.is_some()
    }
}

impl CircuitDestination<'_> {
    /// The same format, at another `path`.
    pub fn at<'p>(&self, path: &'p Path) -> CircuitDestination<'p> {
        let format = self.format;
        CircuitDestination { path, format }
    }

    pub fn extension(&self) -> String {
        self.format.extension()
    }

    /// Whether it can be written more than once.
    pub fn is_a_file(&self) -> bool {
        !console::is_standard_stream(self.path) && !is_stream(self.path)
    }

    /// About what it takes to write a circuit of so many `gates`.
    pub fn work_to_write(&self, gates: usize) -> Work {
        self.format.work_per_gate() * gates as Work
    }

    /// Returns the writer's warnings, each starting with this destination.
    pub fn save(&self, circuit: &Circuit) -> Result<Vec<String>, WriteError> {
        let mut warnings = Vec::new();
        console::save(self.path, |out| {
            warnings = write::write(circuit, self.format, out)?;
            Ok(())
        })?;
        Ok(warnings
            .iter()
            .map(|warning| format!("{self}: {warning}"))
            .collect())
    }
}

impl fmt::Display for CircuitDestination<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match console::is_standard_stream(self.path) {
            true => out.write_str("standard output"),
            false => self.path.display().fmt(out),
        }
    }
}
