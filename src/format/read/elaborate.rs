//! Turns a flat network of named nets into a circuit.

use rustc_hash::FxHashSet;

use super::error::{Cause, Fault};
use super::limits::Limit;
use super::network::{Function, Net, NetLatch, Network, UNNAMED};
use super::order::{Cycle, children_first};
use super::quote::Listed;
use super::ternary::{self, Ternary};
use super::warning::{Oddity, Warnings};
use super::{Undriven, gates, words};
use crate::circuit::aig::{Aig, Lit};
use crate::circuit::care::Care;
use crate::circuit::latch::{Latch, Signal};
use crate::circuit::netlist::Circuit;

/// A network without cycles, and the nets in it that reach an output, a latch or a box.
pub(super) struct Sorted<'a> {
    pub network: Network<'a>,
    /// Each after its fanins.
    live: Vec<Net>,
    /// In order of first mention.
    pub undriven: Vec<Net>,
    /// The declared clocks that logic reads.
    read_clocks: Vec<Net>,
}

pub(super) fn sort(mut network: Network<'_>) -> Result<Sorted<'_>, Fault> {
    network.drop_index();
    let fanin = |net, index| network.fanins(network.gate_of(net)?).get(index).copied();
    let cycle = |Cycle(nets)| {
        let named = nets.iter().find(|&&net| network.info(net).name != UNNAMED);
        let net = *named.unwrap_or(&nets[0]);
        Cause::Cycle(network.quoted(net)).at(network.info(net).line)
    };
    let count = network.nets.len();

    let latches = || network.latches.iter().map(|net_latch| &net_latch.latch);
    let clocks = latches().filter_map(|latch| latch.clock);
    let roots = (network.cut_outputs())
        .chain(clocks.filter(|&net| network.is_driven(net)))
        .chain(latches().flat_map(Latch::override_signals).copied());
    let live = children_first(count, roots, fanin).map_err(cycle)?;
    if live.len() < count {
        // A cycle in dead logic changes no function, but it does mean a damaged file.
        children_first(count, 0..count as Net, fanin).map_err(cycle)?;
    }
    let declared: FxHashSet<&Net> = network.clocks.iter().collect();
    let loose = live.iter().filter(|&&net| !network.is_driven(net));
    let (read_clocks, mut undriven): (Vec<Net>, _) = loose.partition(|net| declared.contains(net));
    undriven.sort_unstable();
    Ok(Sorted {
        network,
        live,
        undriven,
        read_clocks,
    })
}

impl Sorted<'_> {
    /// `tables` holds the symbols that covers and LUTs point into.
    pub fn into_circuit(
        self,
        tables: &[u8],
        undriven: Undriven,
        warnings: &mut Warnings,
    ) -> Result<Circuit, Fault> {
        self.report_undriven(undriven, warnings)?;
        let network = &self.network;
        let (inputs, clock_count) = self.inputs(undriven);
        Limit::Ports.check(inputs.len().max(network.cut_outputs().count()))?;

        let mut aig = Aig::new(inputs.len());
        let mut values = vec![Lit::FALSE; network.nets.len()];
        for (index, &net) in inputs.iter().enumerate() {
            values[net as usize] = aig.input(index);
        }
        let unknowns = self.evaluate(&mut aig, &mut values, tables)?;

        let mut names = Names::default();
        let mut input_names = names.of(network, inputs.iter().copied())?;
        let mut output_names = names.of(network, network.cut_outputs())?;
        let box_output_count: usize = network.boxes.iter().map(|b| b.outputs.len()).sum();
        let first_state = inputs.len() - clock_count - box_output_count - network.latches.len();
        names.complete(network, first_state, &mut input_names, &mut output_names)?;
        let latches = network.latches.iter().zip(&input_names[first_state..]);
        let latches = latches.map(|(latch, state)| names.latch(network, latch, state, &values));
        let latches = latches.collect::<Result<_, _>>()?;

        let literals = network.cut_outputs().map(|net| values[net as usize]);
        let outputs = output_names.into_iter().zip(literals).collect();
        let care = unknowns.map(|is_x| Care {
            aig: aig.clone(),
            outputs: Vec::from_iter(network.cut_outputs().map(|net| !is_x[net as usize])),
        });
        let mut circuit = Circuit::combinational(String::new(), input_names.into(), aig, outputs);
        let boxes = self.network.boxes.into_iter().map(|b| b.black_box);
        circuit.cut_at(latches, boxes.collect(), clock_count);
        circuit.interface = self.network.interface;
        if let Some(care) = care {
            circuit.set_care(care);
        }
        Ok(circuit)
    }

    /// Completes the `values` of the nets. If any can be x, also returns where each one is.
    fn evaluate(
        &self,
        aig: &mut Aig,
        values: &mut [Lit],
        tables: &[u8],
    ) -> Result<Option<Vec<Lit>>, Fault> {
        let network = &self.network;
        let gates = || self.live.iter().filter_map(|&net| network.gate_of(net));
        let has_x = gates().any(|gate| gate.function == Function::Undefined);
        let mut unknowns = has_x.then(|| vec![Lit::FALSE; values.len()]);
        let mut operands = Vec::new();
        for gate in gates() {
            let (fanins, output) = (
                network.fanins(gate).iter().map(|&net| net as usize),
                gate.output as usize,
            );
            let value = if let Some(is_x) = &mut unknowns {
                let fanins = Vec::from_iter(fanins.map(|net| Ternary {
                    value: values[net],
                    is_x: is_x[net],
                }));
                ternary::build(aig, gate.function, &fanins, tables).map(|result| {
                    is_x[output] = result.is_x;
                    result.value
                })
            } else {
                operands.clear();
                operands.extend(fanins.map(|net| values[net]));
                gates::build(aig, gate.function, &operands, tables)
            };
            let value = value.map_err(|cause| cause.at(network.info(gate.output).line))?;
            values[output] = value.negate_if(gate.negated);
        }
        Ok(unknowns)
    }

    /// The nets that become inputs, and how many of the last ones are declared clocks.
    fn inputs(&self, undriven: Undriven) -> (Vec<Net>, usize) {
        let network = &self.network;
        let mut added = Vec::new();
        if undriven == Undriven::Input {
            // This option has always placed a clock that logic reads among the undriven nets.
            added.extend(self.undriven.iter().chain(&self.read_clocks));
            added.sort_unstable();
        }
        let clocks = network.clocks.iter().copied();
        let clocks: Vec<Net> = clocks.filter(|c| added.binary_search(c).is_err()).collect();
        let mut inputs = [network.inputs.as_slice(), &added].concat();
        inputs.extend(network.latches.iter().map(|latch| latch.output));
        inputs.extend(network.boxes.iter().flat_map(|b| &b.outputs));
        inputs.extend(&clocks);
        (inputs, clocks.len())
    }

    fn report_undriven(&self, undriven: Undriven, warnings: &mut Warnings) -> Result<(), Fault> {
        let Some(&first) = self.undriven.first() else {
            return Ok(());
        };
        let line = self.network.info(first).line;
        let names = Listed::new(self.undriven.iter().map(|&net| self.network.quoted(net)));
        match undriven {
            Undriven::Error => return Err(Cause::Undriven(self.network.quoted(first)).at(line)),
            Undriven::Zero => warnings.add(line, Oddity::TiedToZero(names)),
            Undriven::Input => warnings.add(line, Oddity::MadeInputs(names)),
        }
        Ok(())
    }
}

/// Spells out names, within the limit on their total size.
#[derive(Default)]
struct Names {
    bytes: usize,
}

impl Names {
    fn counted(&mut self, name: String) -> Result<String, Cause> {
        self.bytes += name.len();
        Limit::NameBytes.check(self.bytes).map(|()| name)
    }

    fn of(
        &mut self,
        network: &Network<'_>,
        nets: impl Iterator<Item = Net>,
    ) -> Result<Vec<String>, Cause> {
        nets.map(|net| self.counted(network.full_name(net)))
            .collect()
    }

    /// Names each port that has no name after the latch or the box pin that it stands for.
    fn complete(
        &mut self,
        network: &Network<'_>,
        first_state: usize,
        inputs: &mut [String],
        outputs: &mut [String],
    ) -> Result<(), Cause> {
        if !inputs.iter().chain(&*outputs).any(String::is_empty) {
            return Ok(());
        }
        let given: FxHashSet<String> = inputs.iter().chain(&*outputs).cloned().collect();
        let mut fill = |name: &mut String, made: &dyn Fn() -> String| {
            if name.is_empty() {
                *name = self.counted(words::unused(made(), |name| given.contains(name)))?;
            }
            Ok::<(), Cause>(())
        };
        let (primary, cut) = inputs.split_at_mut(first_state);
        for (index, name) in primary.iter_mut().enumerate() {
            fill(name, &|| format!("undriven{index}"))?;
        }
        let mut inputs = cut.iter_mut();
        let mut outputs = outputs[network.outputs.len()..].iter_mut();
        for (index, (state, next)) in
            (0..network.latches.len()).zip((&mut inputs).zip(&mut outputs))
        {
            fill(state, &|| format!("state{index}"))?;
            fill(next, &|| format!("{state}_next"))?;
        }
        for (number, black_box) in (1..).zip(network.boxes.iter().map(|b| &b.black_box)) {
            let model = &black_box.model;
            let driven = black_box.outputs.iter().map(|&pin| &model.outputs[pin]);
            let read = black_box.inputs.iter().map(|&pin| &model.inputs[pin]);
            for (pin, name) in driven.zip(&mut inputs).chain(read.zip(&mut outputs)) {
                fill(name, &|| format!("{}.{pin}", black_box.name(number)))?;
            }
        }
        Ok(())
    }

    fn latch(
        &mut self,
        network: &Network<'_>,
        NetLatch { latch, .. }: &NetLatch,
        state: &str,
        values: &[Lit],
    ) -> Result<Latch, Cause> {
        let mut latch = latch.map(|&net, role| {
            let value = values[net as usize];
            let known = role != "clock" || network.is_driven(net) || value != Lit::FALSE;
            let name = match network.full_name(net) {
                name if name == UNNAMED => format!("{state}_{role}"),
                name => name,
            };
            self.bytes += name.len();
            let literal = known.then_some(value);
            Signal { name, literal }
        });
        // Libraries give every flip-flop a set and a clear, which netlists tie off.
        (latch.overrides).retain(|o| o.control.literal != Some(Lit::constant(!o.level)));
        Limit::NameBytes.check(self.bytes).map(|()| latch)
    }
}
