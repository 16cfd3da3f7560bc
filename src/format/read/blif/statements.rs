//! Joins BLIF's continued lines into statements.

use std::ops::Range;

use crate::circuit::black_box::string_literal_length;
use crate::format::read::error::{Cause, Fault};
use crate::format::read::limits::Limit;
use crate::format::read::words::{before_hash, first_word, lines_cut_by, words};

/// Calls `visit` with the words, never none, and the first line of each statement.
///
/// Returns the number of the last line that holds anything.
pub(super) fn for_each<'a>(
    text: &'a str,
    mut visit: impl FnMut(&[&'a str], u32) -> Result<(), Cause>,
) -> Result<u32, Fault> {
    let mut lines = lines_cut_by(text, without_comment).peekable();
    let mut statement = Vec::new();
    let (mut first_line, mut last_line) = (0, 0);
    while let Some((number, line)) = lines.next() {
        if statement.is_empty() {
            first_line = number;
        }
        last_line = number;
        let continued = line.strip_suffix('\\');
        let code = continued.unwrap_or(line);
        let (plain, quoted) = code.split_at(quoted_value(code).map_or(code.len(), |at| at.start));
        for word in words(plain).chain(Some(quoted).filter(|quoted| !quoted.is_empty())) {
            let room = Limit::Nets.check(statement.len() + 1);
            room.map_err(|cause| cause.at(number))?;
            statement.push(word);
        }
        if continued.is_some() {
            match lines.peek() {
                None => return Err(Cause::Truncated("it ends in a backslash").at(number)),
                // A stray backslash before an empty line must not swallow the next directive.
                Some((next, line)) if *next > number + 1 && line.starts_with('.') => {}
                Some(_) => continue,
            }
        }
        if !statement.is_empty() {
            visit(&statement, first_line).map_err(|cause| cause.at(first_line))?;
            statement.clear();
        }
    }
    Ok(last_line)
}

/// Where the string of a `.param` or `.attr` is, which may hold blanks and `#`.
fn quoted_value(line: &str) -> Option<Range<usize>> {
    let start = line.find('"')?;
    let (keyword, key) = first_word(&line[..start]);
    let takes_value = [".param", ".attr"].map(|k| keyword.eq_ignore_ascii_case(k));
    let length = string_literal_length(&line[start..])?;
    (takes_value.contains(&true) && !key.is_empty() && !key.contains('#'))
        .then_some(start..start + length)
}

fn without_comment(line: &str) -> &str {
    quoted_value(line).map_or_else(|| before_hash(line), |value| &line[..value.end])
}

/// The text as the BLIF manual reads it, if that differs: a backslash within a word joins its parts.
///
/// Blank lines make up for the joined ones, so that statements keep their line numbers.
pub(super) fn with_words_joined(text: &str) -> Option<String> {
    let is_in_word = |c: char| !c.is_whitespace();
    let mut lines = text.lines().peekable();
    let (mut joined, mut missing, mut differs) = (String::new(), 0, false);
    while let Some(line) = lines.next() {
        let goes_on = lines.peek().is_some_and(|n| n.starts_with(is_in_word));
        let start = line
            .strip_suffix('\\')
            .filter(|s| goes_on && !s.contains('#'));
        missing += 1;
        match start.filter(|start| start.ends_with(is_in_word)) {
            Some(start) => {
                joined.push_str(start);
                differs = true;
            }
            None => {
                joined.push_str(line);
                joined.extend(std::iter::repeat_n('\n', std::mem::take(&mut missing)));
            }
        }
    }
    differs.then_some(joined)
}
