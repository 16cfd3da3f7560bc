//! Writes a circuit as AIGER, BLIF or structural Verilog, with its ports, latches and boxes as read.

mod aiger;
mod blif;
mod blif_luts;
mod boxes;
mod names;
mod ports;
mod synchronous;
#[cfg(test)]
mod tests;
mod verilog;

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use flate2::Compression;
use flate2::write::GzEncoder;
use thiserror::Error;

use crate::circuit::interface::{Direction, Interface};
use crate::circuit::netlist::Circuit;
use crate::system::budget::Work;
use crate::system::destination;

/// A format that can be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum OutputFormat {
    /// Binary AIGER, as in `.aig`.
    Aiger,
    /// ASCII AIGER, as in `.aag`.
    AsciiAiger,
    /// The Berkeley Logic Interchange Format.
    Blif,
    /// Structural Verilog.
    Verilog,
}

/// What a file's extension asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FileFormat {
    language: OutputFormat,
    gzip: bool,
}

/// A file name whose extension picks no [`FileFormat`].
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[error(
    "{}: the extension must be .aig, .aag, .blif, .eblif or .v, each with or without .gz",
    path.display()
)]
pub struct UnknownExtension {
    path: PathBuf,
}

impl FileFormat {
    /// The format for `.aig`, `.aag`, `.blif`, `.eblif` or `.v`, each with or without `.gz`.
    pub fn of_path(path: &Path) -> Result<FileFormat, UnknownExtension> {
        let name = path.file_name().unwrap_or_default();
        let name = name.to_string_lossy().to_ascii_lowercase();
        let language = match name.strip_suffix(".gz").unwrap_or(&name).rsplit_once('.') {
            Some((_, "aig")) => OutputFormat::Aiger,
            Some((_, "aag")) => OutputFormat::AsciiAiger,
            Some((_, "blif" | "eblif")) => OutputFormat::Blif,
            Some((_, "v")) => OutputFormat::Verilog,
            _ => return Err(UnknownExtension { path: path.into() }),
        };
        Ok(FileFormat::with_language(path, language))
    }

    pub fn extension(self) -> String {
        let language = match self.language {
            OutputFormat::Aiger => "aig",
            OutputFormat::AsciiAiger => "aag",
            OutputFormat::Blif => "blif",
            OutputFormat::Verilog => "v",
        };
        format!("{language}{}", if self.gzip { ".gz" } else { "" })
    }

    /// About what it takes to write one gate.
    pub fn work_per_gate(self) -> Work {
        let [text, packing] = match self.language {
            OutputFormat::Aiger => [100, 200],
            OutputFormat::AsciiAiger | OutputFormat::Blif => [250, 1200],
            OutputFormat::Verilog => [400, 1700],
        };
        text + if self.gzip { packing } else { 0 }
    }

    /// `language` whatever the extension, and gzipped if that is `.gz`.
    pub fn with_language(path: &Path, language: OutputFormat) -> FileFormat {
        let gzip = path
            .extension()
            .is_some_and(|last| last.eq_ignore_ascii_case("gz"));
        FileFormat { language, gzip }
    }
}

impl Circuit {
    /// Writes the circuit, whole or not at all, as `.aig`, `.aag`, `.blif`, `.eblif` or `.v`, each with or without `.gz`.
    ///
    /// Returns warnings about renamed ports and about what the format cannot hold.
    pub fn write(&self, path: impl AsRef<Path>) -> io::Result<Vec<String>> {
        let path = path.as_ref();
        let format = FileFormat::of_path(path)
            .map_err(|error| io::Error::new(io::ErrorKind::InvalidInput, error))?;
        destination::write(path, |out| write(self, format, out))
            .map_err(|error| io::Error::new(error.cause.kind(), error))
    }

    /// Writes the circuit to `out`, and flushes it. Returns the warnings of [`Circuit::write`].
    pub fn write_to(&self, mut out: impl Write, format: OutputFormat) -> io::Result<Vec<String>> {
        write_unpacked(self, format, &mut out)
    }
}

/// Writes the logic that reaches an output, and flushes `out`.
///
/// Returns warnings about ports that were renamed and about what the format cannot hold.
pub fn write(
    circuit: &Circuit,
    format: FileFormat,
    out: &mut dyn Write,
) -> io::Result<Vec<String>> {
    if !format.gzip {
        return write_unpacked(circuit, format.language, out);
    }
    let mut encoder = GzEncoder::new(out, Compression::default());
    let warnings = write_unpacked(circuit, format.language, &mut encoder)?;
    encoder.finish()?.flush()?;
    Ok(warnings)
}

fn write_unpacked(
    circuit: &Circuit,
    language: OutputFormat,
    out: &mut dyn Write,
) -> io::Result<Vec<String>> {
    let mut out = BufWriter::new(out);
    let mut warnings = match language {
        OutputFormat::Aiger => aiger::write(circuit, true, &mut out)?,
        OutputFormat::AsciiAiger => aiger::write(circuit, false, &mut out)?,
        OutputFormat::Blif => blif::write(circuit, &mut out)?,
        OutputFormat::Verilog => verilog::write(circuit, &mut out)?,
    };
    out.flush()?;
    if let Interface::Declared(ports) = &circuit.interface
        && language != OutputFormat::Verilog
    {
        let two_way = ports.iter().filter(|p| p.direction == Direction::Inout);
        warnings.extend(names::listed(two_way.map(|port| &port.name)).map(|names| {
            format!("only Verilog holds inout ports; each bit of {names} is an output if the circuit drives it, and else an input")
        }));
    }
    if matches!(language, OutputFormat::Blif | OutputFormat::Verilog) {
        if circuit.bad_state_count > 0 {
            warnings.push("bad states are written as ordinary outputs".into());
        }
        if !circuit.properties.is_empty() {
            warnings.push(
                "only AIGER holds constraints, justice and fairness; they are left out".into(),
            );
        }
    }
    Ok(warnings)
}
