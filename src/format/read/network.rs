//! Named nets and their drivers, in any order: what BLIF, BENCH and Yosys describe.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::error::Cause;
use super::limits::Limit;
use super::quote::Quoted;
use crate::circuit::black_box::BlackBox;
use crate::circuit::interface::Interface;
use crate::circuit::latch::Latch;

pub(super) type Net = u32;

/// The name of a net that has none in the source.
pub(super) const UNNAMED: &str = "";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Function {
    And,
    Or,
    Xor,
    /// The first fanin, and not the second.
    AndNot,
    /// The sum of the products of each two fanins.
    AndOr,
    /// The product of the sums of each two fanins.
    OrAnd,
    /// The fanins are the data, then this many selects, the least significant first.
    Select(u8),
    /// The fanins are the select, the value if it is 1, and the value if it is 0.
    Mux,
    /// Verilog's `x`. It has no fanins.
    Undefined,
    /// Verilog's `===` on each two fanins: whether all pairs are both 0, both 1 or both x.
    Identical,
    /// Rows of `0`, `1` and `-`, one symbol a fanin, from `start` in the file's tables.
    Cover {
        start: u32,
        rows: u32,
    },
    /// Hexadecimal digits from `start` in the file's tables, least significant first.
    Lut {
        start: u32,
        digits: u32,
    },
}

#[derive(Clone, Debug)]
pub(super) struct Gate {
    pub output: Net,
    pub function: Function,
    pub negated: bool,
    fanins: Range<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Driver {
    Nothing,
    /// A primary input, a latch or a black box.
    Port,
    Gate(u32),
}

#[derive(Clone, Debug)]
pub(super) struct NetLatch {
    pub next: Net,
    pub output: Net,
    pub latch: Latch<Net>,
}

/// A black box with the net on each of its connected pins.
#[derive(Clone, Debug)]
pub(super) struct NetBox {
    pub inputs: Vec<Net>,
    pub outputs: Vec<Net>,
    pub black_box: BlackBox,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct NetInfo<'a> {
    pub name: &'a str,
    /// Where it is driven, or else first mentioned.
    pub line: u32,
    pub driver: Driver,
}

/// The nets of one expanded `.subckt`: from `first_net` up to the next scope's.
pub(super) struct Scope<'a> {
    pub first_net: Net,
    pub model: &'a str,
}

#[derive(Default)]
pub(super) struct Network<'a> {
    by_name: FxHashMap<&'a str, Net>,
    pub nets: Vec<NetInfo<'a>>,
    pub gates: Vec<Gate>,
    fanins: Vec<Net>,
    pub inputs: Vec<Net>,
    pub outputs: Vec<Net>,
    pub latches: Vec<NetLatch>,
    pub boxes: Vec<NetBox>,
    /// The nets of `.clock` that nothing in the model drives.
    pub clocks: Vec<Net>,
    pub interface: Interface,
    pub scopes: Vec<Scope<'a>>,
}

impl<'a> Network<'a> {
    /// The net of this name, made on first mention.
    pub fn net(&mut self, name: &'a str, line: u32) -> Result<Net, Cause> {
        if let Some(net) = self.find(name) {
            return Ok(net);
        }
        let net = self.fresh_net(name, line)?;
        self.by_name.insert(name, net);
        Ok(net)
    }

    /// A net that `find` does not know.
    pub fn fresh_net(&mut self, name: &'a str, line: u32) -> Result<Net, Cause> {
        Limit::Nets.check(self.nets.len() + 1)?;
        let driver = Driver::Nothing;
        self.nets.push(NetInfo { name, line, driver });
        Ok(self.nets.len() as Net - 1)
    }

    pub fn find(&self, name: &str) -> Option<Net> {
        self.by_name.get(name).copied()
    }

    /// Frees the name index, the largest part, once no more names will come.
    pub fn drop_index(&mut self) {
        self.by_name = FxHashMap::default();
    }

    pub fn info(&self, net: Net) -> &NetInfo<'a> {
        &self.nets[net as usize]
    }

    /// Instances are numbered through, as a path would grow with the depth of the hierarchy.
    pub fn full_name(&self, net: Net) -> String {
        let name = self.info(net).name;
        match self.scopes.partition_point(|scope| scope.first_net <= net) {
            number @ 1.. if name != UNNAMED => {
                format!("{}_{number}.{name}", self.scopes[number - 1].model)
            }
            _ => name.to_owned(),
        }
    }

    pub fn quoted(&self, net: Net) -> Quoted {
        match self.full_name(net).as_str() {
            UNNAMED => "(unnamed)".into(),
            name => name.into(),
        }
    }

    pub fn fanins(&self, gate: &Gate) -> &[Net] {
        &self.fanins[gate.fanins.start as usize..gate.fanins.end as usize]
    }

    pub fn gate_of(&self, net: Net) -> Option<&Gate> {
        match self.info(net).driver {
            Driver::Gate(index) => Some(&self.gates[index as usize]),
            _ => None,
        }
    }

    pub fn is_driven(&self, net: Net) -> bool {
        self.info(net).driver != Driver::Nothing
    }

    /// The nets that are outputs once latches and boxes are cut.
    pub fn cut_outputs(&self) -> impl Iterator<Item = Net> {
        let next_states = self.latches.iter().map(|latch| latch.next);
        let box_inputs = self.boxes.iter().flat_map(|b| b.inputs.iter().copied());
        let primary = self.outputs.iter().copied();
        primary.chain(next_states).chain(box_inputs)
    }

    pub fn connection_count(&self) -> usize {
        // A pin is stored twice, as a net and as an index, in a list of its own.
        let pins = |b: &NetBox| 4 * (b.inputs.len() + b.outputs.len());
        self.fanins.len() + self.boxes.iter().map(pins).sum::<usize>()
    }

    pub fn add_input(&mut self, name: &'a str, line: u32) -> Result<(), Cause> {
        let net = self.net(name, line)?;
        self.make_input(net, line)
    }

    pub fn make_input(&mut self, net: Net, line: u32) -> Result<(), Cause> {
        Limit::Ports.check(self.inputs.len() + self.latches.len() + 1)?;
        self.inputs.push(net);
        self.drive(net, Driver::Port, line)
    }

    /// Those of `nets` that are inputs become free for another driver.
    pub fn remove_inputs(&mut self, nets: &FxHashSet<Net>) {
        for net in self.inputs.extract_if(.., |net| nets.contains(net)) {
            self.nets[net as usize].driver = Driver::Nothing;
        }
    }

    pub fn add_output(&mut self, name: &'a str, line: u32) -> Result<(), Cause> {
        Limit::Ports.check(self.outputs.len() + self.latches.len() + 1)?;
        let net = self.net(name, line)?;
        self.outputs.push(net);
        Ok(())
    }

    pub fn add_latch(&mut self, latch: NetLatch, line: u32) -> Result<(), Cause> {
        let ports = self.inputs.len().max(self.outputs.len());
        Limit::Ports.check(ports + self.latches.len() + 1)?;
        self.drive(latch.output, Driver::Port, line)?;
        self.latches.push(latch);
        Ok(())
    }

    pub fn add_box(&mut self, black_box: NetBox, line: u32) -> Result<(), Cause> {
        Limit::Boxes.check(self.boxes.len() + 1)?;
        for &net in &black_box.outputs {
            self.drive(net, Driver::Port, line)?;
        }
        self.boxes.push(black_box);
        Ok(())
    }

    pub fn add_gate(
        &mut self,
        output: Net,
        GateKind { function, negated }: GateKind,
        fanins: impl ExactSizeIterator<Item = Net>,
        line: u32,
    ) -> Result<(), Cause> {
        Limit::Connections.check(self.fanins.len() + fanins.len())?;
        self.drive(output, Driver::Gate(self.gates.len() as u32), line)?;
        let start = self.fanins.len() as u32;
        self.fanins.extend(fanins);
        self.gates.push(Gate {
            output,
            function,
            negated,
            fanins: start..self.fanins.len() as u32,
        });
        Ok(())
    }

    /// A gate that drives a net of its own.
    pub fn add_fresh_gate(
        &mut self,
        name: &'a str,
        function: GateKind,
        fanins: &[Net],
        line: u32,
    ) -> Result<Net, Cause> {
        let output = self.fresh_net(name, line)?;
        self.add_gate(output, function, fanins.iter().copied(), line)?;
        Ok(output)
    }

    pub fn constant(&mut self, value: bool, line: u32) -> Result<Net, Cause> {
        self.add_fresh_gate(UNNAMED, Function::Or.negated_if(value), &[], line)
    }

    pub fn add_named_gate(
        &mut self,
        output: &'a str,
        function: GateKind,
        fanins: &[&'a str],
        line: u32,
    ) -> Result<(), Cause> {
        let fanins = fanins.iter().map(|name| self.net(name, line));
        let fanins: Vec<Net> = fanins.collect::<Result<_, _>>()?;
        let output = self.net(output, line)?;
        self.add_gate(output, function, fanins.into_iter(), line)
    }

    /// Gives `name` a constant value if the file uses it without defining it.
    pub fn imply_constant(&mut self, name: &str, value: bool) -> Result<(), Cause> {
        match self.find(name).map(|net| (net, *self.info(net))) {
            Some((net, info)) if info.driver == Driver::Nothing => self.add_gate(
                net,
                Function::Or.negated_if(value),
                [].into_iter(),
                info.line,
            ),
            _ => Ok(()),
        }
    }

    fn drive(&mut self, net: Net, driver: Driver, line: u32) -> Result<(), Cause> {
        if self.is_driven(net) {
            return Err(Cause::TwoDrivers {
                net: self.quoted(net),
                other_line: self.info(net).line,
            });
        }
        let info = &mut self.nets[net as usize];
        (info.driver, info.line) = (driver, line);
        Ok(())
    }
}

/// What a gate computes: a function, or its negation.
#[derive(Clone, Copy)]
pub struct GateKind {
    function: Function,
    negated: bool,
}

impl Function {
    pub const fn plain(self) -> GateKind {
        self.negated_if(false)
    }

    pub const fn negated_if(self, negated: bool) -> GateKind {
        GateKind {
            function: self,
            negated,
        }
    }
}
