//! Tells the format of a text file from its content, and failing that from its name.

use std::path::Path;

use super::error::{Cause, Fault};
use super::words::{content_lines, count, first_word};
use super::{Format, bench, truth};

/// Enough to get past a title or a Verilog licence header.
const LINES_SEARCHED: usize = 500;

pub(super) fn format(text: &str, file_name: &str) -> Result<Format, Fault> {
    let (first_number, first_line) = content_lines(text).next().ok_or(Cause::Empty)?;
    if first_line.starts_with('<') {
        return Err(Cause::Markup.at(first_number));
    }
    // A PLA may start with `.model` too.
    let mut has_model = false;
    for (_, line) in content_lines(text).take(LINES_SEARCHED) {
        if let Some(format) = format_of_line(line) {
            return Ok(format);
        }
        if starts_verilog(line) {
            return Ok(Format::Verilog);
        }
        has_model |= first_word(line).0.eq_ignore_ascii_case(".model");
    }
    if has_model {
        return Ok(Format::Blif);
    }
    match extension(file_name).as_str() {
        "aig" | "aag" => Ok(Format::Aiger),
        "blif" | "eblif" => Ok(Format::Blif),
        "bench" => Ok(Format::Bench),
        "pla" => Ok(Format::Pla),
        "truth" => Ok(Format::Truth),
        "v" | "sv" => Ok(Format::Verilog),
        _ if truth::is_row(first_line) => Ok(Format::Truth),
        _ => Err(Cause::UnknownFormat(first_line.into()).at(first_number)),
    }
}

fn format_of_line(line: &str) -> Option<Format> {
    let (keyword, rest) = first_word(line);
    let is_any = |list: &[&str]| list.iter().any(|k| keyword.eq_ignore_ascii_case(k));
    if is_any(&["aag", "aig"]) && count(first_word(rest).0).is_some() {
        Some(Format::Aiger)
    } else if is_any(&[".inputs", ".outputs", ".names", ".latch", ".subckt"]) {
        Some(Format::Blif)
    } else if is_any(&[".i", ".o", ".ilb", ".ob", ".mv"]) {
        Some(Format::Pla)
    } else {
        bench::is_port(line).then_some(Format::Bench)
    }
}

/// Comments are not known yet, so this looks only for what no title of a PLA starts with.
fn starts_verilog(line: &str) -> bool {
    let directive = line.strip_prefix('`');
    first_word(line).0 == "module"
        || line.starts_with("(* ")
        || line.contains("*/ module ")
        || directive.is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_lowercase()))
}

/// In lower case, and before any `.gz`.
pub fn extension(file_name: &str) -> String {
    let extension = without_gz(file_name).extension().unwrap_or_default();
    extension.to_string_lossy().to_ascii_lowercase()
}

fn without_gz(file_name: &str) -> &Path {
    let packed = file_name.strip_suffix(".gz");
    Path::new(
        packed
            .or(file_name.strip_suffix(".GZ"))
            .unwrap_or(file_name),
    )
}

pub(super) fn stem(file_name: &str) -> String {
    let stem = without_gz(file_name).file_stem().and_then(|s| s.to_str());
    stem.unwrap_or("circuit").trim_matches(['<', '>']).into()
}
