//! Where a design has the constants `x` and `z`, for a reading in which each net is 0 or 1.
//!
//! Such a net never matches a `case` item that has one of them, and is never equal to one. Yosys
//! takes them for wildcards in some passes and for 0 in others, so we rewrite those comparisons.

use rustc_hash::FxHashMap;

use super::writer::Writer;
use crate::format::read::yosys::rtlil::{
    self, Statement, has_constant, indentation, keyword, operands, statements,
};

const UNDEFINED: [char; 2] = ['x', 'z'];

fn is_never_equal(cell: &Statement<'_>) -> bool {
    let mut signals = cell.entries("connect");
    matches!(cell.kind(), Some("$eq" | "$ne" | "$eqx" | "$nex"))
        && signals.any(|it| has_constant(it.1, &UNDEFINED))
}

fn has_unmatchable_item(line: &str) -> bool {
    keyword(line) == "case" && has_constant(operands(line), &UNDEFINED)
}

/// Each line of a process, with the place of the innermost statement that has one.
fn placed_lines<'a>(process: Statement<'a>) -> impl Iterator<Item = (&'a str, Option<&'a str>)> {
    let (mut open, mut pending) = (vec![(0, process.source_place())], None);
    process.body.lines().map(move |line| {
        while open
            .pop_if(|(depth, _)| *depth >= indentation(line))
            .is_some()
        {}
        match keyword(line) {
            "attribute" => pending = rtlil::source_place(line).or(pending),
            "switch" => open.push((indentation(line), pending.take())),
            _ => pending = None,
        }
        (line, open.iter().rev().find_map(|(_, place)| *place))
    })
}

/// The places of the `case` statements with an item that never matches.
pub fn unmatchable_items(design: &str) -> impl Iterator<Item = Option<&str>> {
    let lines = statements(design).flat_map(placed_lines);
    lines
        .filter(|(line, _)| has_unmatchable_item(line))
        .map(|(_, place)| place)
}

/// The place of such a statement whose selector is constant. Yosys takes the item for a wildcard
/// while it elaborates, and drops the items after it.
pub fn unmatchable_item_under_constant(design: &str) -> Option<Option<&str>> {
    let mut is_constant = FxHashMap::default();
    let mut lines = statements(design).flat_map(placed_lines);
    let found = lines.find(|&(line, _)| {
        if keyword(line) == "switch" {
            is_constant.insert(indentation(line) + 2, !line.contains(['\\', '$']));
        }
        has_unmatchable_item(line) && is_constant[&indentation(line)]
    });
    found.map(|(_, place)| place)
}

pub fn needs_rewriting(design: &str) -> bool {
    unmatchable_items(design).next().is_some() || statements(design).any(|it| is_never_equal(&it))
}

/// `design` without the comparisons that are always false.
pub fn rewritten(design: &str) -> String {
    let mut new = Writer::new("comparison");
    for statement in statements(design) {
        new.note(&statement);
        if is_never_equal(&statement) {
            let value = match statement.kind() {
                Some("$nex") => rtlil::constant('1', 1),
                Some("$ne") => known_bits_differ(statement, &mut new),
                _ => rtlil::constant('0', 1),
            };
            new.replace_comparison(statement, value);
        } else if statement.keyword() == "process" {
            let body = &without_unmatchable_items(statement.body);
            Statement { body, ..statement }.write(&mut new.out);
        } else {
            statement.write(&mut new.out);
        }
    }
    new.out
}

/// Where they do not, `!=` gives x, and that is 0.
fn known_bits_differ(cell: Statement<'_>, new: &mut Writer<'_>) -> rtlil::Signal {
    let [a, b] = new.compared_by(cell);
    let is_known = |bit: &str| !has_constant(bit, &UNDEFINED);
    let known = a
        .into_iter()
        .zip(b)
        .filter(|(x, y)| is_known(x) && is_known(y));
    match known.unzip() {
        (a, _) if Vec::is_empty(&a) => rtlil::constant('0', 1),
        (a, b) => new.operator("$ne", &[&a, &b], 1),
    }
}

fn without_unmatchable_items(process: &str) -> String {
    let (mut kept, mut dropped_at) = (Vec::new(), None);
    for line in process.lines() {
        dropped_at.take_if(|depth| indentation(line) <= *depth);
        if dropped_at.is_some() {
            continue;
        }
        if !has_unmatchable_item(line) {
            kept.push(line.to_owned());
            continue;
        }
        let items = operands(line).split(" , ");
        let items = Vec::from_iter(items.filter(|item| !has_constant(item, &UNDEFINED)));
        if items.is_empty() {
            dropped_at = Some(indentation(line));
            while kept.pop_if(|last| keyword(last) == "attribute").is_some() {}
        } else {
            kept.push(format!("case {}", items.join(" , ")));
        }
    }
    kept.join("\n") + "\n"
}

/// The place of an `x` that the design assigns, rather than Yosys on its behalf.
pub fn assigned_x(design: &str) -> Option<Option<&str>> {
    let is_assigned = |line: &str| {
        let is_of_memory = keyword(operands(line)).contains("$mem");
        matches!(keyword(line), "assign" | "connect") && has_constant(line, &['x']) && !is_of_memory
    };
    statements(design).find_map(|statement| match (statement.keyword(), statement.kind()) {
        ("connect", _) => is_assigned(statement.head).then_some(None),
        ("process", _) if !statement.body.contains("    sync init\n") => {
            let line = placed_lines(statement).find(|(line, _)| is_assigned(line));
            line.map(|(_, place)| place)
        }
        (_, Some(kind)) if !kind.starts_with("$mem") && !is_never_equal(&statement) => {
            let has_x = statement.body.lines().any(is_assigned);
            has_x.then(|| statement.source_place())
        }
        _ => None,
    })
}
