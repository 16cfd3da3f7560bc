//! Turns a flat network of named nets into a circuit.

use super::Undriven;
use super::error::{Cause, Fault};
use super::limits::Limit;
use super::network::{Driver, Function, Net, Network};
use super::order::{OnCycle, children_first};
use super::warning::{Listed, Oddity, Warnings};
use crate::circuit::aig::{Aig, Lit};
use crate::circuit::netlist::{Circuit, Clock, Latch};

/// A network without cycles, and the nets in it that reach an output or a latch.
pub(super) struct Sorted<'a> {
    pub network: Network<'a>,
    /// Each after its fanins.
    live: Vec<Net>,
    /// In order of first mention.
    pub undriven: Vec<Net>,
}

pub(super) fn sort(mut network: Network<'_>) -> Result<Sorted<'_>, Fault> {
    network.drop_index();
    let fanin = |net, index| network.fanins(network.gate_of(net)?).get(index).copied();
    let cycle = |OnCycle(net)| Cause::Cycle(network.quoted(net)).at(network.info(net).line);
    let is_undriven = |net: &Net| network.info(*net).driver == Driver::Nothing;
    let count = network.nets.len();

    let clocks = network.latches.iter().filter_map(|latch| latch.clock);
    let roots = output_nets(&network).chain(clocks.filter(|net| !is_undriven(net)));
    let live = children_first(count, roots, fanin).map_err(cycle)?;
    if live.len() < count {
        // A cycle in dead logic changes no function, but it does mean a damaged file.
        children_first(count, 0..count as Net, fanin).map_err(cycle)?;
    }
    let mut undriven: Vec<Net> = live.iter().copied().filter(is_undriven).collect();
    undriven.sort_unstable();
    Ok(Sorted {
        network,
        live,
        undriven,
    })
}

fn output_nets(network: &Network<'_>) -> impl Iterator<Item = Net> {
    let next_states = network.latches.iter().map(|latch| latch.next);
    network.outputs.iter().copied().chain(next_states)
}

impl Sorted<'_> {
    /// `tables` holds the symbols that covers and LUTs point into.
    pub fn into_circuit(
        self,
        tables: &[u8],
        undriven: Undriven,
        warnings: &mut Warnings,
    ) -> Result<Circuit, Fault> {
        let network = &self.network;
        let mut inputs = network.inputs.clone();
        inputs.extend(self.extra_inputs(undriven, warnings)?);
        inputs.extend(network.latches.iter().map(|latch| latch.output));
        Limit::Ports.check(inputs.len())?;

        let mut aig = Aig::new(inputs.len());
        let mut values = vec![Lit::FALSE; network.nets.len()];
        for (index, &net) in inputs.iter().enumerate() {
            values[net as usize] = aig.input(index);
        }
        let mut operands = Vec::new();
        for gate in self.live.iter().filter_map(|&net| network.gate_of(net)) {
            operands.clear();
            operands.extend(network.fanins(gate).iter().map(|&net| values[net as usize]));
            let value = build(&mut aig, gate.function, &operands, tables)
                .map_err(|cause| cause.at(network.info(gate.output).line))?;
            values[gate.output as usize] = value.negate_if(gate.negated);
        }

        let mut name_bytes = 0;
        let mut name = |net| {
            let name = network.full_name(net);
            name_bytes += name.len();
            Limit::NameBytes.check(name_bytes).map(|()| name)
        };
        let input_names = inputs.iter().map(|&net| name(net));
        let input_names = input_names.collect::<Result<_, _>>()?;
        let outputs = output_nets(network).map(|net| Ok((name(net)?, values[net as usize])));
        let outputs = outputs.collect::<Result<_, Cause>>()?;
        let mut circuit = Circuit::combinational(String::new(), input_names, aig, outputs);
        for latch in &network.latches {
            let clock = latch.clock.map(|net| {
                let value = values[net as usize];
                let driven = network.info(net).driver != Driver::Nothing || value != Lit::FALSE;
                let signal = driven.then_some(value);
                name(net).map(|name| Clock { name, signal })
            });
            circuit.latches.push(Latch {
                reset: latch.reset,
                trigger: latch.trigger,
                clock: clock.transpose()?,
            });
        }
        Ok(circuit)
    }

    fn extra_inputs(&self, undriven: Undriven, warnings: &mut Warnings) -> Result<&[Net], Fault> {
        let Some(&first) = self.undriven.first() else {
            return Ok(&[]);
        };
        let line = self.network.info(first).line;
        let names = Listed::new(self.undriven.iter().map(|&net| self.network.quoted(net)));
        match undriven {
            Undriven::Error => Err(Cause::Undriven(self.network.quoted(first)).at(line)),
            Undriven::Zero => {
                warnings.add(line, Oddity::TiedToZero(names));
                Ok(&[])
            }
            Undriven::Input => {
                warnings.add(line, Oddity::MadeInputs(names));
                Ok(&self.undriven)
            }
        }
    }
}

fn build(aig: &mut Aig, function: Function, fanins: &[Lit], tables: &[u8]) -> Result<Lit, Cause> {
    let operands = fanins.iter().copied();
    let value = match function {
        Function::And => aig.and_all(operands),
        Function::Or => aig.or_all(operands),
        Function::Xor => {
            Limit::Nodes.check(aig.node_count() + 3 * fanins.len())?;
            aig.xor_all(operands)
        }
        Function::Mux => aig.mux(fanins[0], fanins[1], fanins[2]),
        Function::Cover { start, rows } => {
            let row = |index| &tables[start as usize + index * fanins.len()..][..fanins.len()];
            let cubes = (0..rows as usize).map(|index| cube(aig, row(index), fanins));
            let cubes: Vec<Lit> = cubes.collect::<Result<_, _>>()?;
            Limit::Nodes.check(aig.node_count() + cubes.len())?;
            aig.or_all(cubes)
        }
        Function::Lut { start, digits } => {
            lut(aig, &tables[start as usize..][..digits as usize], fanins)
        }
    };
    Limit::Nodes.check(aig.node_count())?;
    Ok(value)
}

/// The product that a row of `0`, `1` and `-` stands for.
pub(super) fn cube(aig: &mut Aig, row: &[u8], fanins: &[Lit]) -> Result<Lit, Cause> {
    let used = row.iter().zip(fanins).filter(|(s, _)| **s != b'-');
    let product = aig.and_all(used.map(|(symbol, fanin)| fanin.negate_if(*symbol == b'0')));
    Limit::Nodes.check(aig.node_count())?;
    Ok(product)
}

/// The first fanin is the least significant.
fn lut(aig: &mut Aig, digits: &[u8], fanins: &[Lit]) -> Lit {
    let bit = |index: usize| {
        digits
            .get(index / 4)
            .is_some_and(|d| d >> (index % 4) & 1 == 1)
    };
    let leaves = (0..1 << fanins.len()).map(|index| Lit::constant(bit(index)));
    multiplexer(aig, leaves.collect(), fanins)
}

/// The entry of `level` that `selects` number, the first being the least significant.
pub(super) fn multiplexer(aig: &mut Aig, mut level: Vec<Lit>, selects: &[Lit]) -> Lit {
    for &select in selects {
        let join = |pair: &[Lit]| match (pair[1], pair[0]) {
            (Lit::TRUE, low) if low != Lit::TRUE => aig.or(select, low),
            (high, Lit::TRUE) if high != Lit::TRUE => aig.or(!select, high),
            (high, low) => aig.mux(select, high, low),
        };
        level = level.chunks(2).map(join).collect();
    }
    level[0]
}
