//! The cells of a Liberty file.

use super::cell::{Cell, Logic, Pin, Register, Role};
use super::expression::{Dialect, Expression};
use super::groups::{self, Attribute, Group};
use super::{Entry, Flawed};
use crate::circuit::interface::BitRange;
use crate::format::read::error::{Cause, Fault};
use crate::format::read::flaw::Flaw;

/// Wider than any memory's port, and small enough that no file can exhaust ours with one.
const WIDEST_BUS: u64 = 1 << 16;

pub(super) fn parse(text: &str) -> Result<Vec<Entry>, Fault> {
    let file = groups::parse(text)?;
    let mut entries = Vec::new();
    file.all("library").next().ok_or(Cause::NoLibrary)?;
    for library in file.all("library") {
        if let Some((line, flaw)) = &library.damage {
            return Err(Cause::Library(flaw.clone()).at(*line));
        }
        for group in library.all("cell") {
            entries.extend(group.arguments.iter().map(|&name| Entry {
                name: name.into(),
                cell: cell(group, library),
            }));
        }
    }
    Ok(entries)
}

fn cell(group: &Group<'_>, library: &Group<'_>) -> Flawed<Cell> {
    group.damage.clone().map_or(Ok(()), Err)?;
    let mut cell = Cell::default();
    let (mut logic, mut is_known) = (Logic::default(), true);
    let states = group.all("ff").chain(group.all("latch"));
    let states = Vec::from_iter(states.flat_map(|register| &register.arguments));
    for part in &group.groups {
        let names = match (part.kind, part.value("members")) {
            ("bundle", Some(members)) => groups::list(members).collect(),
            _ => part.arguments.clone(),
        };
        match part.kind {
            "pg_pin" => cell.power_pins.extend(names.iter().map(|&it| it.into())),
            "ff" | "latch" => match register(part)? {
                Some(register) => logic.registers.push(register),
                None => is_known = false,
            },
            "pin" | "bus" | "bundle" => {
                let function = expression(part.attribute("function"))?;
                let role = role(part, function.is_some())?;
                let range = (part.kind == "bus").then(|| range(part, [group, library]));
                let range = range.transpose()?;
                is_known &= part.kind == "pin" && part.value("three_state").is_none();
                for name in names {
                    match (role, &function) {
                        (Some(Role::Input | Role::Passive), _) => {}
                        (None, _) if states.contains(&&name) => {}
                        (_, Some(function)) => {
                            logic.functions.push((name.into(), function.clone()))
                        }
                        (_, None) => is_known = false,
                    }
                    let name = name.into();
                    cell.pins.extend(role.map(|role| Pin { name, role, range }));
                }
            }
            _ => {}
        }
    }
    let checked = cell.with_logic(is_known.then_some(logic));
    checked.map_err(|flaw| (group.line, flaw))
}

/// `None` for an internal pin.
fn role(pin: &Group<'_>, has_function: bool) -> Flawed<Option<Role>> {
    let of_bit = || pin.all("pin").find_map(|bit| bit.value("direction"));
    match pin.value("direction").or_else(of_bit) {
        Some("input") => Ok(Some(Role::Input)),
        Some("output") => Ok(Some(Role::Output)),
        Some("inout") if has_function || pin.kind == "bus" => Ok(Some(Role::Bidirectional)),
        Some("inout") => Ok(Some(Role::Passive)),
        Some("internal") => Ok(None),
        _ => Err((pin.line, lacks(pin, "direction"))),
    }
}

fn lacks(group: &Group<'_>, attribute: &'static str) -> Flaw {
    let name = format!("{}({})", group.kind, group.arguments.join(", "));
    Flaw::Lacks(name.as_str().into(), attribute)
}

fn range(bus: &Group<'_>, scopes: [&Group<'_>; 2]) -> Flawed<BitRange> {
    let of_type = |name| {
        let mut types = scopes.iter().flat_map(|scope| scope.all("type"));
        let found = types.find(|it| it.arguments == [name])?;
        let number = |key| Some(i64::from(found.value(key)?.parse::<i32>().ok()?));
        let (most, least) = match (number("bit_from"), number("bit_to")) {
            (Some(from), Some(to)) => (from, to),
            _ => (number("bit_width")? - 1, 0),
        };
        (most.abs_diff(least) < WIDEST_BUS).then_some(BitRange { most, least })
    };
    let range = bus.value("bus_type").and_then(of_type);
    range.ok_or_else(|| (bus.line, lacks(bus, "bus_type that gives its bits")))
}

fn expression(attribute: Option<Attribute<'_>>) -> Flawed<Option<Expression>> {
    let parse = |it: Attribute<'_>| {
        Expression::parse(it.value, Dialect::Liberty).map_err(|flaw| (it.line, flaw))
    };
    attribute.map(parse).transpose()
}

/// `None` for one that is no plain flip-flop or latch, which makes its cell a black box.
fn register(group: &Group<'_>) -> Flawed<Option<Register>> {
    let is_latch = group.kind == "latch";
    let [clock, data] = match is_latch {
        true => ["enable", "data_in"],
        false => ["clocked_on", "next_state"],
    };
    let [clock, data, clear, preset] =
        [clock, data, "clear", "preset"].map(|key| expression(group.attribute(key)));
    let (clear, preset) = (clear?, preset?);
    let (Some(clock), Some(data), &[state, inverse]) = (clock?, data?, &group.arguments[..]) else {
        return Ok(None);
    };
    let has_both = clear.is_some() && preset.is_some();
    let under_both = ["clear_preset_var1", "clear_preset_var2"]
        .map(|key| group.value(key).filter(|&value| has_both && value != "X"));
    let is_level = |value: &Option<&str>| matches!(value, None | Some("L" | "H"));
    // Stored reports have a latch with a clear or a preset as a black box.
    let is_plain =
        under_both.iter().all(is_level) && !(is_latch && (clear.is_some() || preset.is_some()));
    Ok(is_plain.then(|| Register {
        is_latch,
        state: state.into(),
        inverse: inverse.into(),
        clock,
        data,
        clear,
        preset,
        state_under_both: under_both[0] == Some("H"),
        inverse_under_both: under_both[1].map(|value| value == "H"),
    }))
}
