//! Espresso's PLA format: rows of `.i` input symbols and `.o` output symbols.

mod cubes;
mod meaning;

use rustc_hash::FxHashSet;

use self::meaning::{Kind, Rows};
use super::error::{Cause, Fault};
use super::limits::Limit;
use super::warning::{Oddity, Warnings};
use super::words::{before_hash, count, default_name, first_word, lines_cut_by, unused, words};
use crate::circuit::care::DontCares;
use crate::circuit::netlist::Circuit;

/// The input or the output side of the table.
#[derive(Default)]
struct Plane<'a> {
    width: Option<usize>,
    names: Vec<&'a str>,
    names_line: u32,
}

#[derive(Default)]
struct Table<'a> {
    name: &'a str,
    inputs: Plane<'a>,
    outputs: Plane<'a>,
    kind: Option<(Kind, u32)>,
    declared_rows: Option<(usize, u32)>,
    /// All rows end to end, with synonyms replaced.
    symbols: Vec<u8>,
    /// How many symbols the unfinished row has.
    column: usize,
    /// The line on which each row starts.
    row_lines: Vec<u32>,
    first_dash_line: Option<u32>,
    first_three_line: Option<u32>,
}

pub(super) fn parse(
    text: &str,
    dont_cares: DontCares,
    warnings: &mut Warnings,
) -> Result<Circuit, Fault> {
    let mut table = Table::default();
    let mut lines = lines_cut_by(text, without_comment).peekable();
    let is_title = |line: &str| !line.starts_with(['.', '<']) && !is_row(line);
    while let Some((number, title)) = lines.next_if(|(_, line)| is_title(line)) {
        warnings.add(number, Oddity::Title(title.into()));
    }
    let (mut ended, mut last_line) = (false, 1);
    while let Some((number, line)) = lines.next() {
        last_line = number;
        let located = |cause: Cause| cause.at(number);
        if !line.starts_with('.') {
            table.row_part(line, number).map_err(located)?;
            continue;
        }
        if table.column != 0 {
            return Err(table.wrong_width().at(table.row_line()));
        }
        let (keyword, rest) = first_word(line);
        let plane = match keyword.to_ascii_lowercase().as_str() {
            ".e" | ".end" => {
                ended = true;
                break;
            }
            ".ilb" => &mut table.inputs,
            ".ob" => &mut table.outputs,
            lower => {
                let outcome = table.directive(lower, rest, number, warnings);
                outcome.map_err(located)?;
                continue;
            }
        };
        plane.add_names(rest, number).map_err(located)?;
        // Espresso takes as many names as there are columns, wherever the lines break.
        let is_names = |line: &str| !line.starts_with('.') && !is_row(line);
        while plane.width.is_some_and(|width| plane.names.len() < width)
            && let Some((_, more)) = lines.next_if(|(_, line)| is_names(line))
        {
            plane.add_names(more, number).map_err(located)?;
        }
    }
    if let Some((number, _)) = lines.next() {
        warnings.add(number, Oddity::TextAfterEnd);
    }
    table.check_whole(ended, last_line, warnings)?;
    table.into_circuit(dont_cares, warnings)
}

/// Espresso and ABC let a name hold `#`, and Espresso reports the output phase as a comment.
fn without_comment(line: &str) -> &str {
    let code = before_hash(line).trim_start();
    let (keyword, _) = first_word(code);
    let is_names = |directive: &str| keyword.eq_ignore_ascii_case(directive);
    if line.trim_start().starts_with("#.phase ") {
        &line.trim_start()[1..]
    } else if is_names(".ilb") || is_names(".ob") || !(code.starts_with('.') || is_row(code)) {
        let mut hashes = line.match_indices('#').map(|(at, _)| at);
        let comment = hashes.find(|&at| line[..at].ends_with(char::is_whitespace));
        &line[..comment.unwrap_or(line.len())]
    } else {
        code
    }
}

fn is_separator(c: char) -> bool {
    c == '|' || c.is_whitespace()
}

/// A row may have `x` for `-`, but a line of names such as `x0 x1` is none.
fn is_row(line: &str) -> bool {
    let mut words = line.split(is_separator);
    let is_symbol = |c| "01234-~xX".contains(c);
    words.clone().all(|word| word.chars().all(is_symbol))
        && (line.is_empty() || words.any(|word| !word.is_empty() && !word.starts_with(['x', 'X'])))
}

impl<'a> Plane<'a> {
    fn set_width(&mut self, keyword: &str, argument: &str) -> Result<(), Cause> {
        let width = count(argument).ok_or_else(|| Cause::syntax("a number", argument))?;
        Limit::Ports.check(width)?;
        match self.width.replace(width) {
            Some(earlier) if earlier != width => Err(Cause::Repeated(keyword.into())),
            _ => Ok(()),
        }
    }

    fn add_names(&mut self, names: &'a str, line: u32) -> Result<(), Cause> {
        self.names_line = line;
        // Words beyond the last column show that a `#` within a word did start a comment.
        let total = self.names.len() + words(names).count();
        let names = match self.width.is_some_and(|width| total > width) {
            true => before_hash(names),
            false => names,
        };
        for name in words(names.trim_end_matches('\\')) {
            Limit::Ports.check(self.names.len() + 1)?;
            self.names.push(name);
        }
        Ok(())
    }

    fn all_names(
        &self,
        directive: &'static str,
        kind: &'static str,
        prefix: &str,
        taken: &FxHashSet<&str>,
        warnings: &mut Warnings,
    ) -> Result<Vec<String>, Fault> {
        let (expected, found) = (self.width.unwrap_or(0), self.names.len());
        if found > expected {
            let cause = Cause::TooManyNames {
                directive,
                expected,
                found,
            };
            return Err(cause.at(self.names_line));
        }
        if (1..expected).contains(&found) {
            let missing = expected - found;
            warnings.add(self.names_line, Oddity::FewNames { missing, kind });
        }
        let given = self.names.iter().map(|&name| name.to_owned());
        let defaults = (found..expected).map(|index| default_name(prefix, index, expected));
        let defaults = defaults.map(|name| unused(name, |name| taken.contains(name)));
        Ok(given.chain(defaults).collect())
    }
}

impl<'a> Table<'a> {
    fn directive(
        &mut self,
        keyword: &str,
        argument: &'a str,
        line: u32,
        warnings: &mut Warnings,
    ) -> Result<(), Cause> {
        match keyword {
            ".model" => self.name = argument,
            ".i" => self.inputs.set_width(keyword, argument)?,
            ".o" => self.outputs.set_width(keyword, argument)?,
            ".p" => {
                let rows = count(argument).ok_or_else(|| Cause::syntax("a number", argument))?;
                self.declared_rows = Some((rows, line));
            }
            ".type" => {
                let kind = match argument.to_ascii_lowercase().as_str() {
                    "f" => Kind::On,
                    "fd" => Kind::OnAndDontCare,
                    "fr" => Kind::OnAndOff,
                    "fdr" => Kind::AllThree,
                    "r" => Kind::Off,
                    "dr" => Kind::OffAndDontCare,
                    "esop" => Kind::ExclusiveSum,
                    _ => return Err(Cause::syntax("f, fd, fr, fdr, r, dr or esop", argument)),
                };
                if self.kind.replace((kind, line)).is_some_and(|k| k.0 != kind) {
                    return Err(Cause::Repeated(keyword.into()));
                }
            }
            // These steer Espresso's minimisation and leave the function as it is.
            ".phase" | ".pair" => warnings.add(line, Oddity::Ignored(keyword.into())),
            ".mv" | ".kiss" | ".symbolic" | ".symbolic-output" | ".label" | ".s" | ".r" => {
                return Err(Cause::Unsupported {
                    directive: keyword.into(),
                    reason: "belongs to a multi-valued or state table, which is not read",
                });
            }
            _ => return Err(Cause::UnknownDirective(keyword.into())),
        }
        Ok(())
    }

    fn widths(&self) -> Option<(usize, usize)> {
        self.inputs.width.zip(self.outputs.width)
    }

    fn row_line(&self) -> u32 {
        self.row_lines.last().copied().unwrap_or(0)
    }

    fn wrong_width(&self) -> Cause {
        let (inputs, outputs) = self.widths().unwrap_or_default();
        Cause::RowWidth { inputs, outputs }
    }

    fn row_part(&mut self, text: &str, line: u32) -> Result<(), Cause> {
        let Some((inputs, outputs @ 1..)) = self.widths() else {
            return Err(Cause::syntax(".i and a positive .o before any row", text));
        };
        for word in text.trim_end_matches('\\').split(is_separator) {
            // A row ends where a word does; otherwise wrong widths would shift all later rows.
            if self.column + word.chars().count() > inputs + outputs {
                return Err(self.wrong_width());
            }
            if self.column == 0 && !word.is_empty() {
                self.row_lines.push(line);
            }
            for symbol in word.bytes() {
                let in_outputs = self.column >= inputs;
                let symbol = match symbol {
                    b'0' | b'1' => symbol,
                    b'-' | b'2' | b'x' | b'X' => b'-',
                    b'4' => b'1',
                    b'~' if in_outputs => b'~',
                    // As in Espresso's code; its manual says `~`.
                    b'3' if in_outputs => {
                        self.first_three_line.get_or_insert(line);
                        b'0'
                    }
                    _ => return Err(Cause::syntax("a row of 0, 1, - and, for outputs, ~", text)),
                };
                if in_outputs && symbol == b'-' {
                    self.first_dash_line.get_or_insert(line);
                }
                self.symbols.push(symbol);
                self.column += 1;
            }
            self.column %= inputs + outputs;
        }
        Ok(())
    }

    fn check_whole(&self, ended: bool, line: u32, warnings: &mut Warnings) -> Result<(), Fault> {
        let Some((inputs, outputs @ 1..)) = self.widths() else {
            return Err(Cause::MissingWidths.at(line));
        };
        if self.column != 0 {
            return Err(Cause::Truncated("the last row is incomplete").at(self.row_line()));
        }
        let found = self.symbols.len() / (inputs + outputs);
        match self.declared_rows {
            Some((declared, _)) if found < declared && !ended => {
                return Err(Cause::MissingRows { declared, found }.at(line));
            }
            Some((declared, line)) if found != declared => {
                warnings.add(line, Oddity::RowCount { declared, found });
            }
            None if found == 0 && !ended => {
                return Err(Cause::Truncated("it has no rows and no .e").at(line));
            }
            _ => {}
        }
        Ok(())
    }

    fn into_circuit(
        self,
        dont_cares: DontCares,
        warnings: &mut Warnings,
    ) -> Result<Circuit, Fault> {
        let given = self.inputs.names.iter().chain(&self.outputs.names);
        let given = given.copied().collect();
        let input_names = (self.inputs).all_names(".ilb", "inputs", "x", &given, warnings)?;
        let output_names = (self.outputs).all_names(".ob", "outputs", "z", &given, warnings)?;
        let (kind, kind_line) = self.kind.unwrap_or_default();
        if let Some(line) = self.first_three_line.filter(|_| kind.lists_off()) {
            warnings.add(line, Oddity::OutputThree);
        }
        let rows = Rows {
            kind,
            inputs: input_names.len(),
            outputs: output_names.len(),
            symbols: &self.symbols,
            lines: &self.row_lines,
        };
        let (aig, values) = rows.functions()?;
        let outputs = output_names.into_iter().zip(values).collect();
        let mut circuit =
            Circuit::combinational(self.name.into(), input_names.into(), aig, outputs);
        circuit.inputs_are_unnamed = self.inputs.names.is_empty();
        let marked = self.first_dash_line.filter(|_| kind.marks_dont_cares());
        match marked.or(kind.lists_on_and_off().then_some(kind_line)) {
            Some(_) if dont_cares == DontCares::Use => {
                circuit.set_care(rows.care(circuit.output_names())?);
            }
            Some(line) => warnings.add(line, Oddity::PlaDontCares),
            None => {}
        }
        Ok(circuit)
    }
}
