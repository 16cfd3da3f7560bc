//! Decides how each named net is declared and referred to.

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::buses;
use super::identifier::{identifier, is_plain};
use crate::circuit::interface::{Direction, Interface, Pin, PinNames, Port};
use crate::circuit::netlist::Circuit;
use crate::format::write::names::Pool;
use crate::format::write::ports::Ports;

/// The text that refers to each net.
#[derive(Default)]
pub(super) struct Nets {
    bus_bits: FxHashMap<String, String>,
    /// A wire for each bit of a bus with an escaped name, which ABC cannot read in an expression.
    pub copies: IndexMap<String, String>,
}

impl Nets {
    fn add_buses(&mut self, ports: &[Port], pin_names: PinNames) {
        let buses = ports.iter().filter(|port| port.range.is_some());
        for (pin, text) in buses.flat_map(buses::references) {
            self.bus_bits.insert(pin.among(pin_names).to_owned(), text);
        }
    }

    fn add_copies(&mut self, ports: &[Port], pin_names: PinNames, pool: &mut Pool) {
        let is_escaped = |port: &&Port| port.range.is_some() && !is_plain(&port.name);
        for pin in ports.iter().filter(is_escaped).flat_map(|port| &port.bits) {
            let name = pin.among(pin_names);
            let copy = pool.claim(&format!("{name}_copy"));
            self.copies.insert(name.to_owned(), copy);
        }
    }

    /// The text for the right side of an `assign`.
    pub fn operand(&self, name: &str) -> String {
        self.text(self.copies.get(name).map_or(name, String::as_str))
    }

    pub fn text(&self, name: &str) -> String {
        let bit = self.bus_bits.get(name).cloned();
        bit.unwrap_or_else(|| identifier(name))
    }
}

pub(super) struct Layout {
    pub ports: Vec<Port>,
    /// The output ports that consist of latches alone, the stand-ins, and the other latches.
    pub variables: Vec<Port>,
    /// A variable for each latch that shares an output bus with logic.
    pub stand_ins: FxHashMap<String, String>,
    /// For ABC, a wire for each latch that has asynchronous controls.
    pub stepped: FxHashMap<String, String>,
    pub wires: Vec<String>,
    pub added_clock: Option<String>,
    pub nets: Nets,
}

impl Layout {
    pub fn of(circuit: &Circuit, names: &mut Ports) -> Layout {
        let inputs = names.primary_inputs().to_vec();
        let outputs: Vec<String> = names.outputs.iter().map(|s| s.name.clone()).collect();
        let is_unclocked = names.latches.iter().any(|latch| latch.clock.is_none());
        let added_clock = is_unclocked.then(|| names.pool.claim("clock"));
        let pin_names = PinNames {
            inputs: &inputs,
            outputs: &outputs,
        };
        let mut layout = Layout {
            ports: buses::ports(&circuit.interface, pin_names, &mut names.pool),
            variables: Vec::new(),
            stand_ins: FxHashMap::default(),
            stepped: FxHashMap::default(),
            wires: Vec::new(),
            added_clock,
            nets: Nets::default(),
        };
        layout.nets.add_buses(&layout.ports, pin_names);
        (layout.nets).add_copies(&layout.ports, pin_names, &mut names.pool);
        layout.wires.extend(layout.nets.copies.values().cloned());
        layout.place_latches(names, &outputs);
        let forced = names.registers().filter(|r| !r.0.overrides.is_empty());
        for state in forced.map(|r| r.1.clone()).collect::<Vec<_>>() {
            let wire = names.pool.claim(&format!("{state}_stepped"));
            layout.wires.push(wire.clone());
            layout.stepped.insert(state, wire);
        }

        let is_output: FxHashSet<&String> = outputs.iter().collect();
        let inner = names.inner_sinks().filter(|sink| sink.is_new_net);
        let (outside, driven): (Vec<_>, Vec<_>) = inner.partition(|sink| sink.literal.is_none());
        let from_boxes = names
            .box_outputs()
            .iter()
            .filter(|n| !is_output.contains(n));
        let wires = driven.iter().map(|sink| &sink.name).chain(from_boxes);
        layout.wires.extend(wires.cloned());
        // Added ports go last, so that connections by position still hold.
        let clocks = (names.declared_clocks().iter())
            .chain(outside.iter().map(|sink| &sink.name))
            .chain(&layout.added_clock);
        let clocks = (inputs.len()..).zip(clocks);
        (layout.ports).extend(clocks.map(|(at, name)| buses::single(name, Direction::Input, at)));
        layout
    }

    fn place_latches(&mut self, names: &mut Ports, outputs: &[String]) {
        let mut states: Vec<String> = names.registers().map(|(_, s, _)| s.clone()).collect();
        let mut unplaced: FxHashSet<String> = states.iter().cloned().collect();
        for port in &self.ports {
            let states = port.bits.iter().filter_map(|&pin| match pin {
                Pin::Output(index) => unplaced.take(&outputs[index]),
                Pin::Input(_) => None,
            });
            let states: Vec<String> = states.collect();
            if states.len() == port.bits.len() && port.direction == Direction::Output {
                self.variables.push(port.clone());
                continue;
            }
            for state in states {
                let stand_in = names.pool.claim(&format!("{state}_reg"));
                (self.variables).push(buses::single(&stand_in, Direction::Output, 0));
                self.stand_ins.insert(state, stand_in);
            }
        }

        states.retain(|state| unplaced.contains(state));
        let inner = buses::grouped(
            &states,
            Direction::Output,
            &Interface::Named,
            &mut names.pool,
        );
        self.nets.add_buses(
            &inner,
            PinNames {
                inputs: &[],
                outputs: &states,
            },
        );
        self.variables.extend(inner);
    }
}
