//! QDIMACS, QCIR and GCNF files from anywhere: reading them, and checking answers to them.

mod dimacs;
mod evaluate;
mod gcnf;
mod qbf;
mod qcir;
mod syntax;
#[cfg(test)]
mod tests;

use std::fs;
use std::path::Path;

pub use self::gcnf::Gcnf;
pub use self::qbf::{CertificateCheck, Qbf};
pub use self::syntax::{Connective, Line, Syntax};
use super::{LabError, gzip};
use crate::encode::{QbfFormat, Quantifier};
use crate::external::InputFormat;
use crate::sat::Literal;

type Prefix = Vec<(Quantifier, Vec<Literal>)>;

/// A solver keeps an array of that length, and so does a check.
const MOST_VARIABLES: usize = 200_000_000;

/// What is wrong with a text, and where.
#[derive(Debug, PartialEq, Eq)]
pub struct Malformed {
    line: usize,
    cause: String,
}

impl Malformed {
    fn at(line: usize, cause: impl Into<String>) -> Malformed {
        Malformed {
            line,
            cause: cause.into(),
        }
    }
}

pub enum Parsed {
    Prenex(Qbf),
    /// QCIR with quantifiers among its gates. Only a solver can work on it.
    NonPrenex,
    Groups(Gcnf),
}

/// The format that the name of `file` announces, packed or not.
pub fn format_of(file: &Path) -> Option<InputFormat> {
    let name = file.file_name()?.to_string_lossy().to_lowercase();
    let unpacked = name.strip_suffix(".gz").unwrap_or(&name);
    match unpacked.rsplit_once('.')?.1 {
        "qdimacs" | "qcnf" | "dimacs" | "cnf" => Some(InputFormat::Qdimacs),
        "qcir" => Some(InputFormat::Qcir),
        "gcnf" => Some(InputFormat::Gcnf),
        _ => None,
    }
}

/// What a message calls a formula that has no file.
pub const IN_MEMORY: &str = "instance";

/// The bytes of `file`, and the text that they hold: unpacked, in UTF-8 and with LF after each line.
pub fn read(file: &Path) -> Result<(Vec<u8>, String), LabError> {
    let bytes = fs::read(file).map_err(LabError::unreadable(file))?;
    let unpacked = gzip::unpacked(&bytes).map_err(LabError::unreadable(file))?;
    let mut text = crate::system::text::decode(unpacked.as_ref().unwrap_or(&bytes))
        .map_err(|error| LabError::unusable(file, error.to_string()))?;
    if !text.ends_with('\n') {
        text.push('\n');
    }
    Ok((bytes, text))
}

/// The `text` of `file` in the format `wanted`; `None` if it is in that already, or is no prenex QBF.
pub fn converted(
    text: &str,
    format: InputFormat,
    wanted: QbfFormat,
    file: &Path,
) -> Result<Option<String>, LabError> {
    if wanted == format.qbf() {
        return Ok(None);
    }
    let Parsed::Prenex(qbf) = Parsed::of(text, format, file)? else {
        return Ok(None);
    };
    let mut bytes = Vec::new();
    (qbf.write(wanted, &mut bytes)).expect("memory can be written");
    Ok(Some(String::from_utf8(bytes).expect("it is ASCII")))
}

impl Parsed {
    /// `text` is that of `file`.
    pub fn of(text: &str, format: InputFormat, file: &Path) -> Result<Parsed, LabError> {
        Parsed::of_text(text, format)
            .map_err(|Malformed { line, cause }| LabError::malformed(file, line, cause))
    }

    fn of_text(text: &str, format: InputFormat) -> Result<Parsed, Malformed> {
        match format {
            InputFormat::Qdimacs | InputFormat::Dimacs => dimacs::qdimacs(text).map(Parsed::Prenex),
            InputFormat::Qcir => qcir::parse(text),
            InputFormat::Gcnf => dimacs::gcnf(text).map(Parsed::Groups),
        }
    }
}

impl Syntax {
    /// `text` is that of `file`, in QDIMACS or QCIR.
    pub fn of(text: &str, format: InputFormat, file: &Path) -> Result<Syntax, LabError> {
        let syntax = match (Parsed::of(text, format, file)?, format) {
            (Parsed::Prenex(_), InputFormat::Qcir) => qcir::syntax(text),
            (Parsed::Prenex(_), _) => dimacs::syntax(text),
            _ => return Err(LabError::unusable(file, "this is no QBF in prenex form")),
        };
        syntax.map_err(|Malformed { line, cause }| LabError::malformed(file, line, cause))
    }
}

/// The lines of `text` that are not blank and do not start with `comment`, with their numbers.
fn statements(text: &str, comment: char) -> impl Iterator<Item = (usize, &str)> {
    let lines = (1..).zip(text.lines().map(str::trim));
    lines.filter(move |(_, line)| !line.is_empty() && !line.starts_with(comment))
}

fn last_line(text: &str) -> usize {
    text.lines().count().max(1)
}

/// The start of `text`, for a message.
fn quoted(text: &str) -> String {
    format!("{:?}", String::from_iter(text.chars().take(40)))
}
