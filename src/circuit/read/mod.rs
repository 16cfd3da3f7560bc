//! Reads AIGER, BLIF, BENCH and PLA files. `docs/formats.md` describes what is accepted.

mod aiger;
mod bench;
mod blif;
mod detect;
mod elaborate;
mod error;
mod limits;
mod network;
mod order;
mod pla;
mod source;
#[cfg(test)]
pub(super) mod tests;
mod truth;
mod warning;
mod words;

use std::io::{self, Read};
use std::path::Path;

pub use error::ReadError;
pub use warning::ReadWarning;

use super::netlist::Circuit;
use crate::text;
use error::{Cause, Fault};
use warning::Warnings;

/// How to read a circuit. Start from `ReadOptions::default()` and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The format; with `None` the content decides, and failing that the extension.
    pub format: Option<Format>,
    /// What an undriven net that reaches an output becomes.
    pub undriven: Undriven,
    /// How BENCH's multiplexers are read; `None` is ABC's order, with a warning.
    pub mux_order: Option<MuxOrder>,
}

/// A format that can be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// AIGER up to version 1.9, ASCII or binary.
    Aiger,
    /// The Berkeley Logic Interchange Format.
    Blif,
    /// The ISCAS netlist format, with ABC's additions.
    Bench,
    /// Espresso's two-level format.
    Pla,
    /// The truth tables of the IWLS programming contests.
    Truth,
}

/// Which data pin BENCH's `MUX(s, a, b)` selects; tools disagree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MuxOrder {
    /// `a` when `s` is 1.
    Abc,
    /// `a` when `s` is 0, as in logic-locking benchmarks.
    Locking,
}

/// The treatment of a net that reaches an output but that nothing drives.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Undriven {
    /// Tie it to 0, as ABC does, with a warning.
    #[default]
    Zero,
    /// Refuse the file.
    Error,
    /// Make it a primary input after the declared ones, with a warning.
    Input,
}

pub(super) fn from_path(path: &Path, options: &ReadOptions) -> Result<Circuit, ReadError> {
    if path == Path::new("-") {
        return from_stream(io::stdin().lock(), "<stdin>", options);
    }
    let file_name = path.display().to_string();
    let file = source::open(path).map_err(|cause| Fault::from(cause).in_file(&file_name))?;
    from_stream(file, &file_name, options)
}

pub(super) fn from_stream(
    stream: impl Read,
    file_name: &str,
    options: &ReadOptions,
) -> Result<Circuit, ReadError> {
    let mut warnings = Warnings::default();
    let mut circuit = parse(stream, file_name, options, &mut warnings)
        .map_err(|fault| fault.in_file(file_name))?;
    if circuit.name.is_empty() {
        circuit.name = detect::stem(file_name);
    }
    circuit.warnings = warnings.in_file(file_name);
    Ok(circuit)
}

fn parse(
    stream: impl Read,
    file_name: &str,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<Circuit, Fault> {
    let bytes = source::unpacked(stream)?;
    if bytes.starts_with(b"aig2 ") {
        return Err(Cause::CompactAiger.at(1));
    }
    if matches!(options.format, None | Some(Format::Aiger)) && aiger::is_binary(&bytes) {
        return aiger::parse(&bytes, warnings);
    }
    let text = text::decode_owned(bytes).map_err(Cause::Decode)?;
    if words::content_lines(&text).next().is_none() {
        return Err(Cause::Empty.into());
    }
    let format = match options.format {
        Some(format) => format,
        None => detect::format(&text, file_name)?,
    };
    match format {
        Format::Aiger => aiger::parse_text(&text, warnings),
        Format::Blif => blif::parse(&text, options.undriven, warnings),
        Format::Bench => bench::parse(&text, options, warnings),
        Format::Pla => pla::parse(&text, warnings),
        Format::Truth => truth::parse(&text),
    }
}
