//! The symbol table of an AIGER file, and names for what it leaves out.

use std::mem;

use fixedbitset::FixedBitSet;
use nom::character::complete::{one_of, space1, usize as decimal};
use nom::combinator::eof;
use nom::{IResult, Parser, branch::alt};
use rustc_hash::FxHashSet;

use super::cursor::Cursor;
use super::sections::Header;
use crate::format::read::error::{Cause, Fault};
use crate::format::read::words::{self, default_name};
use crate::system::text;

const LETTERS: &str = "ilobcjf";

/// A list for each of `LETTERS`.
pub(super) struct Symbols([Vec<Option<String>>; 7]);

impl Symbols {
    pub fn read(cursor: &mut Cursor<'_>, header: &Header) -> Result<Symbols, Fault> {
        let counts = [
            header.inputs,
            header.latches,
            header.outputs,
            header.bad_states,
            header.constraints,
            header.justice,
            header.fairness,
        ];
        let mut symbols = Symbols(counts.map(|count| vec![None; count]));
        while let Some(line) = cursor.next_line() {
            // ABC puts binary extensions straight after the `c` that opens the comments.
            if matches!(line[0], b'c' | b'C') && !line.get(1).is_some_and(u8::is_ascii_digit) {
                break;
            }
            let parsed: IResult<_, _, ()> =
                (one_of("ilobcjfILOBCJF"), decimal, alt((space1, eof))).parse(line);
            let Ok((name, (letter, position, _))) = parsed else {
                let expected = "a symbol or a comment after the lines that the header declares";
                return Err(cursor.unexpected(expected, line));
            };
            let label = || format!("{letter}{position}").as_str().into();
            let Some(slot) = symbols.list(letter).get_mut(position) else {
                return Err(Cause::SymbolOutOfRange(label()).at(cursor.line));
            };
            if slot.is_some() {
                return Err(Cause::Repeated(label()).at(cursor.line));
            }
            let name = text::decode(name).map_err(|_| cursor.unexpected("a name", line))?;
            *slot = Some(name).filter(|name| !name.is_empty());
        }
        Ok(symbols)
    }

    fn list(&mut self, letter: char) -> &mut Vec<Option<String>> {
        let index = LETTERS.find(letter.to_ascii_lowercase());
        &mut self.0[index.expect("a symbol letter")]
    }

    pub fn take(&mut self, letter: char) -> Vec<Option<String>> {
        mem::take(self.list(letter))
    }

    /// The names of the inputs and the outputs, and which of them are made up.
    pub fn into_port_names(self) -> (Vec<String>, Vec<String>, FixedBitSet) {
        let [inputs, latches, mut outputs, bad_states, ..] = self.0;
        outputs.extend(bad_states);
        let lists = [("pi", &inputs), ("lo", &latches), ("po", &outputs)];
        let given = lists.iter().flat_map(|(_, list)| list.iter().flatten());
        let given: FxHashSet<&str> = given.map(String::as_str).collect();
        let unused = |name| words::unused(name, |name| given.contains(name));

        let mut names = Vec::new();
        let mut unnamed = FixedBitSet::new();
        for (prefix, list) in lists {
            for (index, symbol) in list.iter().enumerate() {
                let name = symbol.clone().unwrap_or_else(|| {
                    unnamed.grow_and_insert(names.len());
                    unused(default_name(prefix, index, list.len()))
                });
                names.push(name);
            }
        }
        let mut output_names = names.split_off(inputs.len() + latches.len());
        let latch_names = names[inputs.len()..].iter();
        output_names.extend(latch_names.map(|latch| unused(format!("{latch}_next"))));
        (names, output_names, unnamed)
    }
}
