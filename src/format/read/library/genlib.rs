//! The gates of a genlib file, as SIS and ABC have them: `GATE name area output=function;`.

use indexmap::{IndexMap, IndexSet};

use super::Entry;
use super::cell::{Cell, Logic, Pin, Role};
use super::expression::{Dialect, Expression};
use crate::format::read::error::{Cause, Fault};
use crate::format::read::flaw::Flaw;
use crate::format::read::words::{content_lines, words};

const STARTS: [&str; 2] = ["GATE", "LATCH"];

pub(super) fn is_genlib(text: &str) -> bool {
    let first = content_lines(text).flat_map(|(_, line)| words(line)).next();
    first.is_some_and(|word| STARTS.contains(&word))
}

pub(super) fn parse(text: &str) -> Result<Vec<Entry>, Fault> {
    let numbered = |(number, line)| words(line).map(move |word| (number, word));
    let all = Vec::from_iter(content_lines(text).flat_map(numbered));
    // A gate with several outputs is listed once for each.
    let mut gates: IndexMap<&str, (u32, Result<Logic, Flaw>)> = IndexMap::new();
    for statement in all.chunk_by(|_, (_, word)| !STARTS.contains(word)) {
        let &[(line, keyword), (_, name), _area, ref rest @ ..] = statement else {
            return Err(Cause::Truncated("a gate has no function").at(statement[0].0));
        };
        let empty = || (line, Ok(Logic::default()));
        let (_, gate) = gates.entry(name.trim_matches('"')).or_insert_with(empty);
        let text = Vec::from_iter(rest.iter().map(|&(_, word)| word)).join(" ");
        match (function(keyword, &text), &mut *gate) {
            (Ok(function), Ok(logic)) if logic.functions.contains(&function) => {}
            (Ok(function), Ok(logic)) => logic.functions.push(function),
            (Err(flaw), Ok(_)) => *gate = Err(flaw),
            (_, Err(_)) => {}
        }
    }
    let entry = |(name, (line, logic)): (&str, (u32, Result<Logic, Flaw>))| Entry {
        name: name.into(),
        cell: logic.and_then(cell).map_err(|flaw| (line, flaw)),
    };
    Ok(gates.into_iter().map(entry).collect())
}

fn function(keyword: &str, text: &str) -> Result<(String, Expression), Flaw> {
    if keyword == "LATCH" {
        return Err(Flaw::GenlibLatch);
    }
    let equation = text.split_once(';').and_then(|(it, _)| it.split_once('='));
    let (output, function) = equation.ok_or_else(|| Flaw::Statement(text.into()))?;
    let function = Expression::parse(function, Dialect::Genlib)?;
    Ok((output.trim().into(), function))
}

fn cell(logic: Logic) -> Result<Cell, Flaw> {
    let inputs = logic.functions.iter().flat_map(|(_, it)| it.names());
    let inputs = IndexSet::<&str>::from_iter(inputs).into_iter();
    let outputs = logic
        .functions
        .iter()
        .map(|(it, _)| (it.as_str(), Role::Output));
    let pins = inputs.map(|name| (name, Role::Input)).chain(outputs);
    let pin = |(name, role): (&str, Role)| Pin {
        name: name.into(),
        role,
        range: None,
    };
    let cell = Cell {
        pins: pins.map(pin).collect(),
        ..Cell::default()
    };
    cell.with_logic(Some(logic))
}
