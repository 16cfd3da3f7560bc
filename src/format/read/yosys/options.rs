//! What a Verilog design needs besides its own file.

use std::path::PathBuf;
use std::str::FromStr;

use crate::circuit::black_box::{string_literal, string_literal_length};
use crate::circuit::care::Undefined;

#[derive(Clone, Debug, Default)]
pub(crate) struct VerilogOptions {
    /// Read in this order, and before the circuit unless that is among them.
    pub sources: Vec<PathBuf>,
    pub include_folders: Vec<PathBuf>,
    /// Where a missing module is looked for, as `NAME.v` or `NAME.sv`.
    pub module_folders: Vec<PathBuf>,
    pub macros: Vec<Macro>,
    /// Those of the top module.
    pub parameters: Vec<Parameter>,
    /// `None` is zero, with a note.
    pub undefined: Option<Undefined>,
}

impl VerilogOptions {
    pub fn frees_undefined(&self) -> bool {
        self.undefined == Some(Undefined::Free)
    }

    /// The flags that were given, for the warning that another format ignores them.
    pub(in crate::format::read) fn flags(&self) -> impl Iterator<Item = &'static str> {
        let flags = [
            (!self.sources.is_empty(), "--source or -f"),
            (!self.include_folders.is_empty(), "-I"),
            (!self.macros.is_empty(), "-D"),
            (!self.parameters.is_empty(), "--parameter"),
            (self.frees_undefined(), "--undefined"),
        ];
        flags.into_iter().filter(|it| it.0).map(|it| it.1)
    }
}

pub(super) fn is_identifier(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && name
            .chars()
            .all(|c| c.is_ascii_alphanumeric() || "_$".contains(c))
}

/// `NAME` or `NAME=VALUE`. As for a C compiler, the value is 1 unless it is given.
#[derive(Clone, Debug)]
pub(crate) struct Macro {
    pub(super) name: String,
    pub(super) value: String,
}

impl FromStr for Macro {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Macro, &'static str> {
        let (name, value) = text.split_once('=').unwrap_or((text, "1"));
        let is_one_line = !value.contains(['\n', '\r']) && !value.ends_with('\\');
        if !is_identifier(name) || !is_one_line {
            return Err("NAME or NAME=VALUE, with a Verilog identifier and one line of text");
        }
        let [name, value] = [name, value].map(String::from);
        Ok(Macro { name, value })
    }
}

/// `NAME=VALUE`, where the value is a Verilog literal.
#[derive(Clone, Debug)]
pub(crate) struct Parameter {
    pub(super) name: String,
    pub(super) literal: String,
}

impl FromStr for Parameter {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Parameter, &'static str> {
        let pair = text.split_once('=').filter(|(name, _)| is_identifier(name));
        let (name, value) = pair.ok_or("NAME=VALUE, with a Verilog identifier")?;
        let literal = if is_number(value) {
            value.to_owned()
        } else if string_literal_length(value) == Some(value.len()) {
            // Spelled anew, it can hold no line end and no directive.
            string_literal(&value[1..value.len() - 1]).replace('`', "\\140")
        } else {
            return Err(r#"a number such as 8, 0.5 or 4'hA, or text in quotes: NAME='"text"'"#);
        };
        let name = name.to_owned();
        Ok(Parameter { name, literal })
    }
}

fn is_number(text: &str) -> bool {
    let consists_of = |text: &str, digits: &str| {
        !text.starts_with('_') && text.chars().all(|c| c == '_' || digits.contains(c))
    };
    let text = text.strip_prefix('-').unwrap_or(text).to_ascii_lowercase();
    let Some((size, based)) = text.split_once('\'') else {
        let is_digit = |c: char| c.is_ascii_digit();
        return text.split('.').all(|part| part.starts_with(is_digit))
            && text.replace('_', "").parse::<f64>().is_ok();
    };
    let (base, digits) = based.trim_start_matches('s').split_at_checked(1).unzip();
    let allowed = match base {
        Some("b") => "01xz",
        Some("o") => "01234567xz",
        Some("d") => "0123456789",
        Some("h") => "0123456789abcdefxz",
        _ => return false,
    };
    consists_of(size, "0123456789")
        && digits.is_some_and(|it| !it.is_empty() && consists_of(it, allowed))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_parameter_is_one_literal_and_nothing_more() {
        let literal = |value: &str| Some(format!("P={value}").parse::<Parameter>().ok()?.literal);
        for value in [
            "8",
            "-3",
            "1_000",
            "0.5",
            "1e3",
            "4'hA",
            "'sb1x",
            "\"rom.mem\"",
        ] {
            assert_eq!(literal(value).as_deref(), Some(value));
        }
        for value in [
            "",
            "wide",
            "1)) u(); //",
            "4'b2",
            "4'h",
            "1.",
            "0x10",
            "\"a\"b\"",
        ] {
            assert_eq!(literal(value), None, "{value}");
        }
        assert_eq!(literal("\"`a\n\"").unwrap(), r#""\140a\012""#);
    }
}
