//! The lines and words that the text formats are made of.

use nom::bytes::complete::{take_till1, take_while};
use nom::character::complete::digit1;
use nom::combinator::{all_consuming, iterator};
use nom::sequence::preceded;
use nom::{IResult, Parser};

pub(super) type Parsed<'a, T> = IResult<&'a str, T, ()>;

/// Numbered lines, trimmed and without `#` comments; those left empty are dropped.
pub(super) fn content_lines(text: &str) -> impl Iterator<Item = (u32, &str)> {
    lines_cut_by(text, before_hash)
}

/// As [`content_lines`], for a format in which `code` knows better where a comment starts.
pub(super) fn lines_cut_by(
    text: &str,
    code: fn(&str) -> &str,
) -> impl Iterator<Item = (u32, &str)> {
    let lines = text.lines().map(move |line| code(line).trim());
    (1..).zip(lines).filter(|(_, line)| !line.is_empty())
}

pub(super) fn before_hash(line: &str) -> &str {
    line.split_once('#').map_or(line, |(code, _)| code)
}

pub(super) fn blanks(input: &str) -> Parsed<'_, &str> {
    take_while(char::is_whitespace).parse(input)
}

fn word(input: &str) -> Parsed<'_, &str> {
    preceded(blanks, take_till1(char::is_whitespace)).parse(input)
}

pub(super) fn words(line: &str) -> impl Iterator<Item = &str> {
    iterator(line, word)
}

/// The first word, empty if there is none, and the trimmed rest.
pub(super) fn first_word(line: &str) -> (&str, &str) {
    word(line).map_or(("", ""), |(rest, first)| (first, rest.trim()))
}

/// A whole word of digits. One too large to hold saturates, and so fails every limit.
pub(super) fn count(word: &str) -> Option<usize> {
    let parsed: Parsed<'_, &str> = all_consuming(digit1).parse(word);
    let (_, digits) = parsed.ok()?;
    Some(digits.parse().unwrap_or(usize::MAX))
}

/// The name that ABC gives an unnamed port, padded alike so that its `cec` can pair them.
pub(super) fn default_name(prefix: &str, index: usize, total: usize) -> String {
    let width = total.saturating_sub(1).max(1).ilog10() as usize + 1;
    format!("{prefix}{index:0width$}")
}

/// A made-up name, lengthened until it is none of those that the file gives.
pub(super) fn unused(mut name: String, is_given: impl Fn(&str) -> bool) -> String {
    while is_given(&name) {
        name.push('_');
    }
    name
}
