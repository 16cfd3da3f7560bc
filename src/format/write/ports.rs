//! Gives ports names that a format allows, changing as few as it can.

use rustc_hash::{FxHashMap, FxHashSet};

use super::names::{NAMES_SHOWN, Pool, Rules};
use crate::circuit::aig::Lit;
use crate::circuit::interface::{Interface, Pin};
use crate::circuit::latch::Latch;
use crate::circuit::netlist::Circuit;

/// A named use of a signal: an output, a next state, a box input, a clock or a control.
#[derive(Clone)]
pub(super) struct Sink {
    pub name: String,
    /// `None` for a clock that the source neither declares nor drives.
    pub literal: Option<Lit>,
    /// False if an input or an earlier sink is this very net.
    pub is_new_net: bool,
}

pub(super) struct Ports {
    /// All of the circuit's, in its order.
    pub inputs: Vec<String>,
    /// The primary outputs, then the bad states.
    pub outputs: Vec<Sink>,
    pub next_states: Vec<Sink>,
    pub box_inputs: Vec<Sink>,
    pub latches: Vec<Latch<Sink>>,
    pub warnings: Vec<String>,
    pub pool: Pool,
    first_state: usize,
    first_clock: usize,
}

/// A net of the source: a name together with the logic it had when it was read.
type SourceNet<'a> = (&'a str, Option<Lit>);

/// The bits of declared buses. In Verilog, bit 1 of `a` does not clash with a port `\a[1] `, though
/// both are called `a[1]` here.
#[derive(Default)]
struct BusBits<'a> {
    pins: FxHashSet<Pin>,
    nets: FxHashSet<SourceNet<'a>>,
    /// The ports that are single wires.
    wires: FxHashMap<&'a str, Pin>,
}

impl<'a> BusBits<'a> {
    fn of(circuit: &'a Circuit, rules: Rules) -> BusBits<'a> {
        let mut bits = BusBits::default();
        let (Interface::Declared(ports), true) = (&circuit.interface, rules.has_buses) else {
            return bits;
        };
        for port in ports {
            for &pin in &port.bits {
                if port.range.is_none() {
                    bits.wires.insert(&port.name, pin);
                    continue;
                }
                bits.pins.insert(pin);
                if let Pin::Output(at) = pin {
                    let name = &circuit.output_names()[at];
                    bits.nets.insert((name, Some(circuit.original_outputs[at])));
                }
            }
        }
        bits
    }

    /// The output of a register counts if a bus shows it.
    fn has(&self, pin: Option<Pin>, net: SourceNet<'_>) -> bool {
        let is_wire = pin.is_some() && self.wires.get(net.0).copied() == pin;
        pin.is_some_and(|pin| self.pins.contains(&pin)) || !is_wire && self.nets.contains(&net)
    }

    /// The name to claim for a net. That of a bus's bit is never written, so it gives way.
    fn label(&self, pin: Option<Pin>, net: SourceNet<'_>) -> String {
        match self.wires.contains_key(net.0) && self.has(pin, net) {
            true => format!("{}_bit", net.0),
            false => net.0.to_owned(),
        }
    }
}

impl Ports {
    pub fn of(circuit: &Circuit, rules: Rules) -> Ports {
        let own_names = circuit.input_names().iter().chain(circuit.output_names());
        let mut pool = Pool::new(rules, own_names);
        let mut nets: FxHashMap<SourceNet<'_>, Sink> = FxHashMap::default();
        let bus_bits = BusBits::of(circuit, rules);
        let mut inputs = Vec::new();
        for (index, wanted) in circuit.input_names().iter().enumerate() {
            let literal = Some(circuit.aig().input(index));
            let name = pool.claim(&bus_bits.label(Some(Pin::Input(index)), (wanted, literal)));
            inputs.push(name.clone());
            let is_new_net = false;
            nets.insert(
                (wanted, literal),
                Sink {
                    name,
                    literal,
                    is_new_net,
                },
            );
        }

        let rebuilt = rebuilt_nets(circuit);
        let mut sink = |net, pin: Option<Pin>, may_share: bool| {
            if may_share && let Some(known) = nets.get(&net) {
                return known.clone();
            }
            let name = pool.claim(&bus_bits.label(pin, net));
            let literal = rebuilt.get(&net).copied().or(net.1);
            let made = |is_new_net| Sink {
                name: name.clone(),
                literal,
                is_new_net,
            };
            nets.entry(net).or_insert_with(|| made(false));
            made(true)
        };
        let mut sources = source_nets(circuit);
        let mut listed = FxHashSet::default();
        let mut outputs = Vec::new();
        for net in sources.by_ref().take(circuit.first_next_state()) {
            let may_share = (listed.insert(net) || rules.output_may_repeat)
                && (rules.output_may_be_input || !is_from_outside(circuit, net));
            outputs.push(sink(net, Some(Pin::Output(outputs.len())), may_share));
        }
        let next_states = sources.by_ref().take(circuit.latches.len());
        let next_states = next_states.map(|net| sink(net, None, true)).collect();
        let box_inputs = sources.map(|net| sink(net, None, true)).collect();
        let latches = circuit.latches.iter();
        let latches = latches.map(|latch| latch.map(|s, _| sink((&s.name, s.literal), None, true)));
        Ports {
            latches: latches.collect(),
            box_inputs,
            first_state: circuit.primary_input_count(),
            first_clock: circuit.inputs_before_clocks().len(),
            warnings: renames(circuit, &inputs, &outputs, &bus_bits),
            inputs,
            outputs,
            next_states,
            pool,
        }
    }

    /// The nets that logic drives.
    pub fn sinks(&self) -> impl Iterator<Item = &Sink> {
        self.outputs.iter().chain(self.inner_sinks())
    }

    /// The sinks besides the primary outputs.
    pub fn inner_sinks(&self) -> impl Iterator<Item = &Sink> {
        let steering = self.latches.iter();
        let steering = steering.flat_map(|latch| latch.steering_signals());
        self.next_states
            .iter()
            .chain(&self.box_inputs)
            .chain(steering)
    }

    /// Each latch with the names of its output and its next state.
    pub fn registers(&self) -> impl Iterator<Item = (&Latch<Sink>, &String, &String)> {
        let nets = self.inputs[self.first_state..]
            .iter()
            .zip(&self.next_states);
        let registers = self.latches.iter().zip(nets);
        registers.map(|(latch, (state, next))| (latch, state, &next.name))
    }

    pub fn box_outputs(&self) -> &[String] {
        &self.inputs[self.first_state + self.latches.len()..self.first_clock]
    }

    pub fn primary_inputs(&self) -> &[String] {
        &self.inputs[..self.first_state]
    }

    pub fn declared_clocks(&self) -> &[String] {
        &self.inputs[self.first_clock..]
    }
}

/// The gates that `roots` read, in order, each with its node.
pub(super) fn live_gates(
    circuit: &Circuit,
    roots: impl IntoIterator<Item = Lit>,
) -> Vec<(usize, [Lit; 2])> {
    let aig = circuit.aig();
    let reached = aig.reachable(roots);
    let gates = aig.numbered();
    gates.filter(|&(node, _)| reached[node]).collect()
}

fn source_nets(circuit: &Circuit) -> impl Iterator<Item = SourceNet<'_>> {
    let outputs = circuit.output_names().iter().zip(&circuit.original_outputs);
    outputs.map(|(name, &literal)| (name.as_str(), Some(literal)))
}

/// A net that is listed twice stays one net, with its new logic if either listing got any.
fn rebuilt_nets(circuit: &Circuit) -> FxHashMap<SourceNet<'_>, Lit> {
    let outputs = source_nets(circuit).zip(circuit.output_literals().iter().copied());
    outputs.filter(|(net, now)| net.1 != Some(*now)).collect()
}

fn is_from_outside(circuit: &Circuit, (name, literal): SourceNet<'_>) -> bool {
    let index = literal.and_then(|literal| literal.node().checked_sub(1));
    let cut = circuit.primary_input_count()..circuit.inputs_before_clocks().len();
    index.is_some_and(|i| {
        !cut.contains(&i) && circuit.input_names().get(i).is_some_and(|n| n == name)
    })
}

fn renames(
    circuit: &Circuit,
    inputs: &[String],
    outputs: &[Sink],
    bus_bits: &BusBits,
) -> Vec<String> {
    let inputs = (0..).zip(circuit.input_names().iter().zip(inputs));
    let outputs = (0..).zip(circuit.output_names().iter().zip(outputs));
    let inputs = inputs.filter(|&(at, (name, _))| {
        !bus_bits.has(Some(Pin::Input(at)), (name, Some(circuit.aig().input(at))))
    });
    let outputs = outputs.filter(|&(at, _)| !bus_bits.pins.contains(&Pin::Output(at)));
    let mut changed = inputs
        .map(|(_, (old, new))| ("input", old, new))
        .chain(outputs.map(|(_, (old, sink))| ("output", old, &sink.name)))
        .filter(|(_, old, new)| old != new);
    let shown = changed.by_ref().take(NAMES_SHOWN).map(|(kind, old, new)| {
        format!("{kind} {old:?} is written as {new:?}: the name is taken or the format forbids it")
    });
    let mut warnings: Vec<String> = shown.collect();
    if let more @ 1.. = changed.count() {
        warnings.push(format!("{more} more ports are renamed"));
    }
    warnings
}
