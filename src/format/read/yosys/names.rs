//! Chooses a name for each signal and port bit of Yosys's netlist.

use rustc_hash::FxHashMap;

use super::json::{Bit, Module, Netlist, Wire};
use crate::circuit::interface::Direction;

pub(super) struct Names<'n> {
    signals: FxHashMap<u32, SignalName<'n>>,
    /// By module and port, the least significant bit first.
    pins: FxHashMap<(&'n str, &'n str), Vec<String>>,
}

pub(super) struct SignalName<'n> {
    pub text: String,
    pub wire: &'n Wire,
    /// Sorts by wire, and within a wire by bit.
    pub order: (usize, usize),
}

impl<'n> Names<'n> {
    pub fn of(netlist: &'n Netlist, top: &'n Module) -> Names<'n> {
        // A parameter may make an instance's port wider than the black box declares it.
        let mut widths = FxHashMap::default();
        for cell in top.cells.values().filter(|c| !c.kind.starts_with('$')) {
            for (port, bits) in &cell.connections {
                let width = widths.entry((&cell.kind, port)).or_insert(0);
                *width = bits.len().max(*width);
            }
        }
        let mut pins = FxHashMap::default();
        for (module_name, module) in &netlist.modules {
            for (name, port) in &module.ports {
                let connected = widths.get(&(module_name, name)).copied();
                let width = port.bits.len().max(connected.unwrap_or(0));
                let bits = (0..width).map(|position| port.bit_name(name, position, width));
                pins.insert((module_name.as_str(), name.as_str()), bits.collect());
            }
        }
        let signals = signal_names(top);
        Names { signals, pins }
    }

    pub fn signal(&self, signal: u32) -> Option<&SignalName<'n>> {
        self.signals.get(&signal)
    }

    /// `None` for the pins of Yosys's own cells.
    pub fn pins(&self, module: &'n str, port: &'n str) -> Option<&[String]> {
        self.pins.get(&(module, port)).map(Vec::as_slice)
    }
}

/// A port's name comes first, then that of a variable that holds state, then the outermost.
fn signal_names(top: &Module) -> FxHashMap<u32, SignalName<'_>> {
    let wires = top.netnames.iter().enumerate();
    // Yosys names the variables of a function after the file and line of its call.
    let is_named = |name: &str, wire: &Wire| wire.hide_name == 0 && !name.contains("$func$");
    let mut wires: Vec<_> = wires
        .filter(|(_, (name, wire))| is_named(name, wire))
        .collect();
    wires.sort_by_cached_key(|&(_, (name, wire))| {
        let direction = top.ports.get(name).and_then(|port| port.direction);
        let is_state = wire.attributes.bidec_pipe_state.is_some();
        let rank = [
            direction != Some(Direction::Input),
            direction.is_none(),
            !is_state,
        ];
        (rank, name.matches('.').count())
    });
    let mut signals = FxHashMap::default();
    for (index, (name, wire)) in wires {
        for (position, &bit) in wire.bits.iter().enumerate() {
            if let Bit::Signal(signal) = bit {
                signals.entry(signal).or_insert_with(|| SignalName {
                    text: wire.bit_name(name, position, wire.bits.len()),
                    wire,
                    order: (index, position),
                });
            }
        }
    }
    signals
}
