//! Turns the modules of Yosys's netlist into models.
//!
//! A design has many files, so the "line" of a net or an instance is an index into [`Spots`].

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::json::{Bit, Cell, Module, Netlist, unescaped, values};
use super::names::Names;
use super::sources::Sources;
use crate::circuit::black_box::Annotations;
use crate::circuit::care::Undefined;
use crate::circuit::interface::{Direction, Interface, Pin, Port};
use crate::format::read::error::{Cause, Fault, Spot};
use crate::format::read::hierarchy::{Instance, Model, Origin};
use crate::format::read::network::{Function, Net, Network, UNNAMED};

/// Attributes that Yosys or our script put on a cell.
const OWN_ATTRIBUTES: [&str; 4] = ["src", "keep", "hdlname", "module_not_derived"];

pub(super) struct Spots<'p> {
    sources: &'p Sources<'p>,
    known: IndexSet<Spot>,
}

impl Spots<'_> {
    /// `src` lists the instances around a statement, the statement, and Yosys's own mapping rule.
    fn add(&mut self, src: Option<&str>) -> u32 {
        let places = src.unwrap_or_default().rsplit('|');
        let mut places = places.filter(|place| !place.contains("/techmap.v:"));
        let spot = places.find_map(|place| self.sources.spot(place));
        self.known.insert_full(spot.unwrap_or_default()).0 as u32
    }

    pub fn resolved(&self, index: Option<u32>) -> Spot {
        let spot = index.and_then(|index| self.known.get_index(index as usize));
        spot.cloned().unwrap_or_default()
    }
}

pub(super) struct Builder<'a, 'p> {
    netlist: &'a Netlist,
    names: &'a Names<'a>,
    pub spots: Spots<'p>,
    nets: FxHashMap<u32, Net>,
    undefined: Undefined,
}

impl<'a, 'p> Builder<'a, 'p> {
    pub fn new(
        netlist: &'a Netlist,
        names: &'a Names<'a>,
        sources: &'p Sources<'p>,
        undefined: Undefined,
    ) -> Self {
        let known = IndexSet::new();
        Builder {
            netlist,
            names,
            spots: Spots { sources, known },
            nets: FxHashMap::default(),
            undefined,
        }
    }

    /// The model of `top`, and then those of the black boxes.
    pub fn models(&mut self, top: &'a str) -> Result<Vec<Model<'a>>, Fault> {
        let mut models = vec![self.top(top, &self.netlist.modules[top])?];
        for (name, module) in &self.netlist.modules {
            if module.attributes.blackbox.is_some() {
                let mut model = self.empty_model(name, module);
                model.black_box = true;
                self.add_ports(name, module, &mut model.network, |_, network, port| {
                    let (name, line) = (port.name, port.line);
                    match (network.find(name), port.direction) {
                        (Some(_), _) => Err(Cause::Repeated(name.into())),
                        (_, Direction::Input) => network.add_input(name, line),
                        _ => network.add_output(name, line),
                    }
                })?;
                models.push(model);
            }
        }
        Ok(models)
    }

    fn empty_model(&mut self, name: &'a str, module: &Module) -> Model<'a> {
        Model {
            name: unescaped(name),
            line: self.spots.add(module.attributes.src.as_deref()),
            origin: Origin::Verilog,
            ..Model::default()
        }
    }

    fn top(&mut self, name: &'a str, module: &'a Module) -> Result<Model<'a>, Fault> {
        let mut model = self.empty_model(name, module);
        let network = &mut model.network;
        let mut driven = self.driven_inside(module);
        self.add_ports(name, module, network, |builder, network, port| {
            let is_free = match port.bit {
                Some(Bit::Signal(signal)) if port.direction != Direction::Output => {
                    port.direction == Direction::Input || driven.insert(signal)
                }
                _ => false,
            };
            let (name, line) = (port.name, port.line);
            let source = builder.net(network, port.bit.unwrap_or(Bit::Constant('z')), line)?;
            if port.direction == Direction::Input && network.is_driven(source) {
                return Err(Cause::SeveralDrivers(name.into()));
            }
            if is_free {
                return network.make_input(source, line);
            }
            let buffer = network.add_fresh_gate(name, Function::And.plain(), &[source], line)?;
            network.outputs.push(buffer);
            Ok(())
        })?;

        let mut cells: Vec<(&String, &Cell)> = module.cells.iter().collect();
        let state = |cell: &Cell| match cell.bits("Q") {
            &[Bit::Signal(state)] => self.names.signal(state).map(|name| name.order),
            _ => None,
        };
        cells.sort_by_cached_key(|(_, cell)| state(cell));
        for (name, cell) in cells {
            let line = self
                .spots
                .add(cell.attributes.get("src").map(String::as_str));
            if cell.kind == "$eqx" {
                self.case_equality(network, cell, line)
                    .map_err(|c| c.at(line))?;
                continue;
            }
            let instance = self.instance(network, name, cell, line);
            model.instances.push(instance.map_err(|c| c.at(line))?);
        }
        for wire in module.netnames.values() {
            let values = wire
                .attributes
                .init
                .iter()
                .flat_map(|init| init.chars().rev());
            for (bit, value) in wire.bits.iter().zip(values) {
                if let (Bit::Signal(signal), '0' | '1') = (bit, value) {
                    let net = self.nets.get(signal);
                    model.initial_values.extend(net.map(|&n| (n, value == '1')));
                }
            }
        }
        Ok(model)
    }

    /// The signals that a cell or an input drives: an inout port with any other is an input.
    fn driven_inside(&self, module: &'a Module) -> FxHashSet<u32> {
        let is_output = |cell: &Cell, port: &str| match self.netlist.modules.get(&cell.kind) {
            Some(callee) => {
                (callee.ports.get(port)).is_some_and(|p| p.direction != Some(Direction::Input))
            }
            None => matches!(port, "Y" | "Q"),
        };
        let from_cells = module.cells.values().flat_map(|cell| {
            let connections = cell.connections.iter();
            connections.filter_map(move |(port, bits)| is_output(cell, port).then_some(bits))
        });
        let inputs = module.ports.values();
        let inputs = inputs.filter(|port| port.direction == Some(Direction::Input));
        let bits = from_cells.chain(inputs.map(|port| &port.bits)).flatten();
        bits.filter_map(|bit| bit.signal()).collect()
    }

    /// `add` must give the network one more input or one more output.
    fn add_ports(
        &mut self,
        module_name: &'a str,
        module: &'a Module,
        network: &mut Network<'a>,
        mut add: impl FnMut(&mut Self, &mut Network<'a>, PortBit<'a>) -> Result<(), Cause>,
    ) -> Result<(), Fault> {
        let mut ports = Vec::new();
        for (name, wire) in &module.ports {
            let src = module
                .netnames
                .get(name)
                .and_then(|w| w.attributes.src.as_deref());
            let line = self.spots.add(src);
            let direction = wire.direction.unwrap_or(Direction::Inout);
            let names = self.names.pins(module_name, name).unwrap_or_default();
            let mut bits = Vec::new();
            for (position, name) in names.iter().enumerate() {
                let (inputs, outputs) = (network.inputs.len(), network.outputs.len());
                let port_bit = PortBit {
                    name,
                    direction,
                    bit: wire.bits.get(position).copied(),
                    line,
                };
                add(self, network, port_bit).map_err(|cause| cause.at(line))?;
                bits.push(match network.inputs.len() > inputs {
                    true => Pin::Input(inputs),
                    false => Pin::Output(outputs),
                });
            }
            ports.push(Port {
                name: unescaped(name).to_owned(),
                direction,
                range: wire.range(bits.len()),
                signed: wire.signed != 0,
                bits,
            });
        }
        network.interface = Interface::Declared(ports);
        Ok(())
    }

    fn instance(
        &mut self,
        network: &mut Network<'a>,
        name: &str,
        cell: &'a Cell,
        line: u32,
    ) -> Result<Instance<'a>, Cause> {
        let mut bindings = Vec::with_capacity(cell.connections.len());
        for (port, bits) in &cell.connections {
            let pins = self.names.pins(&cell.kind, port);
            for (position, &bit) in bits.iter().enumerate() {
                let pin = match pins.and_then(|pins| pins.get(position)) {
                    Some(_) if bit == Bit::Constant('z') => continue,
                    Some(pin) => pin,
                    None => port,
                };
                bindings.push((pin.as_str(), self.net(network, bit, line)?));
            }
        }
        let annotations = (!cell.kind.starts_with('$')).then(|| Annotations {
            name: Some(unescaped(name).to_owned()),
            parameters: values(&cell.parameters, &[]),
            attributes: values(&cell.attributes, &OWN_ATTRIBUTES),
        });
        Ok(Instance {
            model: unescaped(&cell.kind),
            line,
            bindings,
            annotations: annotations.map(Arc::new),
        })
    }

    fn case_equality(
        &mut self,
        network: &mut Network<'a>,
        cell: &Cell,
        line: u32,
    ) -> Result<(), Cause> {
        let pairs = cell.bits("A").iter().zip(cell.bits("B"));
        let fanins = pairs
            .flat_map(|(&a, &b)| [a, b])
            .map(|bit| self.net(network, bit, line));
        let fanins: Vec<Net> = fanins.collect::<Result<_, _>>()?;
        let output = self.net(network, cell.bit("Y"), line)?;
        network.add_gate(
            output,
            Function::Identical.plain(),
            fanins.into_iter(),
            line,
        )
    }

    /// `z` is a net that nothing drives.
    fn net(&mut self, network: &mut Network<'a>, bit: Bit, line: u32) -> Result<Net, Cause> {
        let signal = match bit {
            Bit::Constant('z') => return network.net("1'bz", line),
            Bit::Constant('x') if self.undefined == Undefined::Free => {
                return network.add_fresh_gate(UNNAMED, Function::Undefined.plain(), &[], line);
            }
            Bit::Constant(value) => return network.constant(value == '1', line),
            Bit::Signal(signal) => signal,
        };
        if let Some(&net) = self.nets.get(&signal) {
            return Ok(net);
        }
        let net = match self.names.signal(signal) {
            Some(name) => {
                let line = self.spots.add(name.wire.attributes.src.as_deref());
                network.fresh_net(&name.text, line)?
            }
            None => network.fresh_net(UNNAMED, line)?,
        };
        self.nets.insert(signal, net);
        Ok(net)
    }
}

struct PortBit<'a> {
    name: &'a str,
    direction: Direction,
    /// `None` where an instance has widened a black box's port.
    bit: Option<Bit>,
    line: u32,
}
