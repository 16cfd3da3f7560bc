//! Steps through the lines and binary numbers of an AIGER file.

use nom::bytes::complete::{take, take_till, take_while_m_n};
use nom::character::complete::{char, space0, usize as decimal};
use nom::combinator::opt;
use nom::sequence::{preceded, terminated};
use nom::{IResult, Parser};

use crate::format::read::error::{Cause, Fault};

type Parsed<'a, T> = IResult<&'a [u8], T, ()>;

pub(super) struct Cursor<'a> {
    rest: &'a [u8],
    /// The number of the line last taken.
    pub line: u32,
}

impl<'a> Cursor<'a> {
    pub fn new(bytes: &'a [u8]) -> Cursor<'a> {
        Cursor {
            rest: bytes,
            line: 0,
        }
    }

    /// The next line that is not blank, trimmed.
    pub fn next_line(&mut self) -> Option<&'a [u8]> {
        while !self.rest.is_empty() {
            let parsed: Parsed<'a, _> =
                terminated(take_till(|byte| byte == b'\n'), opt(char('\n'))).parse(self.rest);
            let (rest, line) = parsed.ok()?;
            self.rest = rest;
            self.line += 1;
            if !line.trim_ascii().is_empty() {
                return Some(line.trim_ascii());
            }
        }
        None
    }

    /// A line of `required` to `N` numbers; those left out are 0.
    pub fn numbers<const N: usize>(
        &mut self,
        required: usize,
        expected: &'static str,
    ) -> Result<[usize; N], Fault> {
        let Some(line) = self.next_line() else {
            return Err(
                Cause::Truncated("it has fewer lines than its header declares").at(self.line),
            );
        };
        numbers(line, required).ok_or_else(|| self.unexpected(expected, line))
    }

    pub fn unexpected(&self, expected: &'static str, line: &[u8]) -> Fault {
        let start = &line[..line.len().min(400)];
        Cause::syntax(expected, &String::from_utf8_lossy(start)).at(self.line)
    }

    /// A number in groups of seven bits, low group first; the last byte lacks the top bit.
    pub fn delta(&mut self) -> Result<u64, Cause> {
        let parsed: Parsed<'a, (&[u8], &[u8])> =
            (take_while_m_n(0, 5, |byte| byte >= 0x80), take(1usize)).parse(self.rest);
        let (rest, (low, last)) =
            parsed.map_err(|_| Cause::Truncated("it ends within the AND gates"))?;
        self.rest = rest;
        self.line += u32::from(last == b"\n");
        let join = |high: u64, byte: &u8| high << 7 | u64::from(byte & 0x7f);
        Ok(low.iter().rev().fold(u64::from(last[0]), join))
    }
}

pub(super) fn numbers<const N: usize>(mut line: &[u8], required: usize) -> Option<[usize; N]> {
    let mut values = [0; N];
    for (index, value) in values.iter_mut().enumerate() {
        if line.is_empty() && index >= required {
            break;
        }
        let parsed: Parsed<'_, usize> = preceded(space0, decimal).parse(line);
        (line, *value) = parsed.ok()?;
    }
    line.is_empty().then_some(values)
}
