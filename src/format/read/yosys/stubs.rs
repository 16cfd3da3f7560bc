//! The pins of a library's cells, declared for Yosys. It never sees their logic.

use crate::circuit::interface::BitRange;
use crate::format::read::library::{Cell, Library, Pin, Role};

struct Stub<'l> {
    name: &'l str,
    cell: &'l Cell,
    /// Each with its direction and range. The power pins come last.
    pins: Vec<(&'l str, &'static str, Option<BitRange>)>,
}

/// A cell is left out if a name of it could be more than a name to Yosys.
fn stubs(library: &Library) -> impl Iterator<Item = Stub<'_>> {
    let stubs = library.cells().map(|(name, cell)| {
        let signals = cell.pins.iter().map(|Pin { name, role, range }| {
            let direction = match role {
                _ if cell.reads(*role) => "input",
                Role::Output => "output",
                _ => "inout",
            };
            (name.as_str(), direction, *range)
        });
        let power = library.power_pins(Some(cell)).filter(|it| is_plain(it));
        let pins = signals
            .chain(power.map(|pin| (pin, "input", None)))
            .collect();
        Stub { name, cell, pins }
    });
    stubs.filter(|stub| is_plain(stub.name) && stub.pins.iter().all(|pin| is_plain(pin.0)))
}

fn is_plain(name: &str) -> bool {
    let is_allowed = |c: char| c.is_ascii_graphic() && !"`\"\\".contains(c);
    !name.is_empty() && name.chars().all(is_allowed) && !name.contains("/*") && !name.contains("//")
}

/// Connections by position follow the order of the library.
pub(super) fn verilog(library: &Library) -> String {
    let module = |Stub { name, pins, .. }| {
        let ports = pins.iter().map(|(pin, direction, range)| {
            let range = range.map(|BitRange { most, least }| format!("[{most}:{least}]"));
            format!("{direction} {} \\{pin} ", range.unwrap_or_default())
        });
        format!(
            "module \\{name} ({}); endmodule\n",
            Vec::from_iter(ports).join(", ")
        )
    };
    stubs(library).map(module).collect()
}

/// The black boxes once more. Stored reports have their pins in the order that Yosys gives those of
/// a Liberty cell.
pub(super) fn liberty(library: &Library) -> String {
    let is_wanted = |it: &Stub| it.cell.is_black_box() && it.pins.iter().all(|pin| pin.2.is_none());
    let cell = |Stub { name, pins, .. }| {
        let pins = pins
            .iter()
            .map(|(pin, direction, _)| format!("pin(\"{pin}\") {{ direction : {direction}; }}\n"));
        format!("cell(\"{name}\") {{\n{}}}\n", String::from_iter(pins))
    };
    let cells = String::from_iter(stubs(library).filter(is_wanted).map(cell));
    format!("library(boxes) {{\n{cells}}}\n")
}
