//! Reads circuit files. `docs/formats.md` describes what is accepted.

mod aiger;
mod bench;
mod blif;
mod care;
mod detect;
mod elaborate;
mod error;
mod flaw;
mod gates;
mod hierarchy;
mod library;
mod limits;
mod network;
mod order;
mod pla;
mod quote;
mod source;
mod ternary;
#[cfg(test)]
pub(super) mod tests;
mod truth;
mod warning;
mod words;
mod yosys;

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::Duration;

pub use error::ReadError;
pub(crate) use yosys::{DEFAULT_TIMEOUT as YOSYS_TIMEOUT, Macro, Parameter, VerilogOptions};

pub use self::detect::extension;
use crate::circuit::care::{DontCares, Undefined};
use crate::circuit::netlist::Circuit;
use crate::system::text;
use error::{Cause, Fault, Spot};
use library::Library;
use warning::{Oddity, Warnings};

/// How to read a circuit. Start from `ReadOptions::default()` and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The format; with `None` the content decides, and failing that the extension.
    pub format: Option<Format>,
    /// What an undriven net that reaches an output becomes.
    pub undriven: Undriven,
    /// The top model or module; with `None`, one that nothing instantiates.
    pub top: Option<String>,
    /// The Liberty or genlib file with the cells of a mapped netlist in Verilog or BLIF.
    pub liberty: Option<PathBuf>,
    /// How long Yosys may take; `None` is five minutes.
    pub yosys_timeout: Option<Duration>,
    /// How BENCH's multiplexers are read; `None` is ABC's order, with a warning.
    pub mux_order: Option<MuxOrder>,
    /// Whether the don't-cares of a PLA, or of BLIF's `.exdc`, leave the outputs open.
    pub dont_cares: DontCares,
    /// A circuit on the same inputs, with one output or one for each, that is 1 where the value
    /// matters. It implies [`DontCares::Use`].
    pub care: Option<PathBuf>,
    /// Those after `liberty`.
    pub(crate) more_libraries: Vec<PathBuf>,
    pub(crate) verilog: VerilogOptions,
}

impl ReadOptions {
    fn choice(&self) -> DontCares {
        match self.care.is_some() || self.verilog.frees_undefined() {
            true => DontCares::Use,
            false => self.dont_cares,
        }
    }

    fn undefined(&self) -> Undefined {
        self.verilog.undefined.unwrap_or_default()
    }

    fn libraries(&self) -> impl Iterator<Item = &Path> {
        let all = self.liberty.iter().chain(&self.more_libraries);
        all.map(PathBuf::as_path)
    }

    /// The files that these options name.
    pub(crate) fn files(&self) -> impl Iterator<Item = &Path> {
        let others = self.care.iter().chain(&self.verilog.sources);
        self.libraries().chain(others.map(PathBuf::as_path))
    }

    /// These options, reading `x` as it was read when a file was stored.
    pub(crate) fn with_undefined(&self, undefined: Undefined) -> ReadOptions {
        let mut options = self.clone();
        options.verilog.undefined = Some(undefined);
        options
    }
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
    /// Verilog or SystemVerilog, which needs an installed Yosys.
    Verilog,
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

impl Circuit {
    /// Reads a file, which may be gzipped, with the default options.
    pub fn read(path: impl AsRef<Path>) -> Result<Circuit, ReadError> {
        Circuit::read_with(path, &ReadOptions::default())
    }

    /// Reads a file, or standard input if the path is `-`.
    pub fn read_with(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Circuit, ReadError> {
        from_path(path.as_ref(), options)
    }

    /// Reads a file's contents. `file_name` appears in messages and hints at the format.
    pub fn parse(
        bytes: &[u8],
        file_name: &str,
        options: &ReadOptions,
    ) -> Result<Circuit, ReadError> {
        from_stream(bytes, file_name, options)
    }
}

fn from_path(path: &Path, options: &ReadOptions) -> Result<Circuit, ReadError> {
    if path == Path::new("-") {
        return from_stream(io::stdin().lock(), "<stdin>", options);
    }
    let file_name = path.display().to_string();
    let file = source::open(path).map_err(|cause| Fault::from(cause).in_file(&file_name))?;
    from_stream(file, &file_name, options)
}

fn from_stream(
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
    circuit.dont_cares = options.choice();
    if let Some(path) = &options.care {
        add_care(&mut circuit, path, options)?;
    }
    Ok(circuit)
}

fn add_care(circuit: &mut Circuit, path: &Path, options: &ReadOptions) -> Result<(), ReadError> {
    // The format, the top and the library describe the circuit's own file.
    let options = ReadOptions {
        undriven: options.undriven,
        yosys_timeout: options.yosys_timeout,
        mux_order: options.mux_order,
        ..ReadOptions::default()
    };
    let (given, file_name) = (from_path(path, &options)?, path.display().to_string());
    let mut warnings = Warnings::default();
    let care = care::narrowed(circuit, &given, &mut warnings);
    circuit.set_care(care.map_err(|cause| Fault::from(cause).in_file(&file_name))?);
    circuit.warnings.extend(given.warnings);
    circuit.warnings.extend(warnings.in_file(&file_name));
    circuit.care_file = Some(file_name);
    Ok(())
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
        warn_of_ignored(Format::Aiger, options, warnings);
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
    warn_of_ignored(format, options, warnings);
    let library = || Library::read(options.libraries());
    let mut circuit = match format {
        Format::Aiger => aiger::parse_text(&text, warnings),
        Format::Blif => blif::parse(&text, library()?.as_ref(), options, warnings),
        Format::Bench => bench::parse(&text, options, warnings),
        Format::Pla => pla::parse(&text, options.choice(), warnings),
        Format::Truth => truth::parse(&text, warnings),
        Format::Verilog => yosys::parse(&text, file_name, library()?.as_ref(), options, warnings),
    }?;
    circuit.rests_on_more = match format {
        Format::Verilog => true,
        Format::Blif => options.top.is_some() || options.liberty.is_some(),
        _ => format == Format::Bench && options.mux_order == Some(MuxOrder::Locking),
    };
    Ok(circuit)
}

fn warn_of_ignored(format: Format, options: &ReadOptions, warnings: &mut Warnings) {
    let for_models = [
        options.top.as_ref().map(|_| "--top"),
        options.liberty.as_ref().map(|_| "--liberty"),
    ];
    let for_models = for_models
        .into_iter()
        .flatten()
        .filter(|_| format != Format::Blif);
    for option in for_models.chain(options.verilog.flags()) {
        if format != Format::Verilog {
            warnings.add_at(Spot::default(), Oddity::IgnoredOption(option));
        }
    }
}
