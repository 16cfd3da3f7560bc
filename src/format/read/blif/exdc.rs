//! The network after `.exdc`: it is 1 where the output of the same name does not matter.

use rustc_hash::FxHashMap;

use crate::circuit::care::Care;
use crate::circuit::netlist::Circuit;
use crate::format::read::error::{Cause, Fault};
use crate::format::read::network::{Driver, Net, Network};
use crate::format::read::warning::Warnings;
use crate::format::read::{Undriven, elaborate};

/// Its lists of ports may be left out, and then the names of its nets decide.
pub(super) fn care(
    mut network: Network<'_>,
    tables: &[u8],
    circuit: &Circuit,
) -> Result<Care, Fault> {
    let inputs = circuit.input_names().iter().map(String::as_str);
    let inputs: FxHashMap<&str, usize> = inputs.zip(0..).collect();
    let mut outputs: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
    for (index, name) in circuit.output_names().iter().enumerate() {
        // A latch or a box that reads the net of a primary output needs its exact value.
        let places = outputs.entry(name).or_default();
        if places.is_empty() || index < circuit.first_next_state() {
            places.push(index);
        }
    }
    let stranger = |network: &Network<'_>, net, port| {
        let (name, line) = (network.quoted(net), network.info(net).line);
        Cause::ForeignToModel { name, port }.at(line)
    };
    let nets = 0..network.nets.len() as Net;
    let is_output = |net: &Net| outputs.contains_key(network.info(*net).name);
    if let Some(&net) = network.outputs.iter().find(|net| !is_output(net)) {
        return Err(stranger(&network, net, "output"));
    }
    let mut roots = match network.outputs.is_empty() {
        true => nets.clone().filter(is_output).collect(),
        false => network.outputs.clone(),
    };
    roots.retain(|&net| network.gate_of(net).is_some());
    network.outputs = roots;
    for net in nets {
        let info = *network.info(net);
        if info.driver == Driver::Nothing && inputs.contains_key(info.name) {
            network.make_input(net, info.line)?;
        }
    }
    let place = |&net: &Net| {
        let place = inputs.get(network.info(net).name).copied();
        place.ok_or_else(|| stranger(&network, net, "input"))
    };
    let places: Vec<usize> = network.inputs.iter().map(place).collect::<Result<_, _>>()?;
    let sorted = elaborate::sort(network)?;
    if let Some(&net) = sorted.undriven.first() {
        return Err(stranger(&sorted.network, net, "input"));
    }
    let open = sorted.into_circuit(tables, Undriven::Error, &mut Warnings::default())?;

    let mut care = Care::everywhere(circuit.input_names().len(), circuit.output_names().len());
    let image = care.import(open.aig(), &places);
    for (name, literal) in open.output_names().iter().zip(open.output_literals()) {
        for &output in &outputs[name.as_str()] {
            care.narrow(output, !literal.mapped(&image));
        }
    }
    Ok(care)
}
