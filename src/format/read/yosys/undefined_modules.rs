//! Instances of modules that no file and no library defines.

use rustc_hash::FxHashSet;

use super::json::unescaped;
use super::options::is_identifier;
use super::rtlil::{Statement, Wires, statements};
use super::sources::Sources;
use crate::format::read::error::{Cause, Fault};
use crate::format::read::library::Library;
use crate::format::read::quote::Quoted;
use crate::format::read::warning::{Oddity, Warnings};

/// The pins that a message shows in a declaration.
const MOST_PINS: usize = 24;
const CLOCKS: [&str; 5] = ["ck", "clk", "c", "cp", "clock"];
const OUTPUTS: [&str; 11] = [
    "q", "qn", "y", "z", "zn", "x", "o", "out", "dout", "rdata", "result",
];

/// One without a signal pin, such as a tap or a fill cell, has no logic. Any other is refused.
pub(super) fn check(
    design: &str,
    library: Option<&Library>,
    sources: &Sources<'_>,
    warnings: &mut Warnings,
) -> Result<(), Fault> {
    let modules = statements(design).filter(|it| it.keyword() == "module");
    let defined = FxHashSet::from_iter(modules.map(|module| module.name()));
    let power_pins = FxHashSet::from_iter(library.iter().flat_map(|it| it.power_pins(None)));
    let (mut wires, mut fillers) = (Wires::default(), Vec::new());
    for cell in statements(design) {
        wires.note(&cell);
        let Some(kind) = cell
            .kind()
            .filter(|it| !it.starts_with('$') && !defined.contains(it))
        else {
            continue;
        };
        let module = unescaped(kind);
        let spot = sources.spot_of(cell.source_place());
        let mut pins = cell.entries("connect").map(|(pin, _)| unescaped(pin));
        if pins.all(|pin| power_pins.contains(pin)) {
            fillers.push((spot, module));
            continue;
        }
        library.map(|library| library.cell(module)).transpose()?;
        let cause = Cause::UnknownModule {
            module: module.into(),
            declaration: declaration(module, &cell, &wires),
        };
        return Err(Fault { spot, cause });
    }
    fillers.sort();
    if let Some((spot, _)) = fillers.first() {
        warnings.add_at(spot.clone(), Oddity::fillers(fillers.iter().map(|it| it.1)));
    }
    Ok(())
}

fn identifier(name: &str) -> String {
    match is_identifier(name) {
        true => name.into(),
        false => format!("\\{} ", Quoted::from(name).bare()),
    }
}

/// A guess from the names of the pins: a flip-flop, or else a black box.
fn declaration(module: &str, instance: &Statement<'_>, wires: &Wires<'_>) -> String {
    let pins = instance.entries("connect");
    let mut pins = Vec::from_iter(pins.map(|(pin, signal)| (pin, wires.signal(signal).len())));
    pins.sort_by_key(|&(pin, _)| (pin.starts_with('$').then_some(pin.len()), pin));
    let is_positional = pins[0].0.starts_with('$');
    let names = match pins.len() {
        // The order of the ISCAS'89 netlists.
        3 if is_positional && module.to_lowercase().contains("dff") => {
            ["CK", "Q", "D"].map(String::from).into()
        }
        count if is_positional => Vec::from_iter((1..=count).map(|at| format!("pin{at}"))),
        _ => Vec::from_iter(pins.iter().map(|(pin, _)| identifier(unescaped(pin)))),
    };
    let behaviour = flip_flop(&names).filter(|_| pins.iter().all(|&(_, width)| width <= 1));
    let ports = names
        .iter()
        .zip(&pins)
        .take(MOST_PINS)
        .map(|(name, &(_, width))| {
            let kind = match (OUTPUTS.contains(&name.to_lowercase().as_str()), &behaviour) {
                (true, Some(_)) => "output reg",
                (true, None) => "output",
                (false, _) => "input",
            };
            match width {
                0 | 1 => format!("{kind} {name}"),
                _ => format!("{kind} [{}:0] {name}", width - 1),
            }
        });
    let more = (pins.len() > MOST_PINS).then(|| "...".to_owned());
    let ports = Vec::from_iter(ports.chain(more)).join(", ");
    let (module, body) = (identifier(module), behaviour.unwrap_or_default());
    format!("  module {module}({ports});\n{body}  endmodule")
}

/// The statement of a flip-flop, if that accounts for all the `pins`.
fn flip_flop(pins: &[String]) -> Option<String> {
    let pin = |names: &[&str]| {
        pins.iter()
            .find(|pin| names.contains(&pin.to_lowercase().as_str()))
    };
    let (clock, d, q) = (pin(&CLOCKS)?, pin(&["d"])?, pin(&["q"])?);
    let controls = [
        pin(&["rn", "rst_n"]).zip(Some(0)),
        pin(&["sn"]).zip(Some(1)),
    ];
    let (mut events, mut branches) = (format!("posedge {clock}"), String::new());
    for (control, value) in controls.iter().flatten() {
        events += &format!(", negedge {control}");
        branches += &format!("if (!{control}) {q} <= 1'b{value}; else ");
    }
    let is_all = pins.len() == 3 + controls.iter().flatten().count();
    is_all.then(|| format!("    always @({events}) {branches}{q} <= {d};\n"))
}
