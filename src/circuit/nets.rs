//! All the logic of a circuit as one graph, and the circuit with other logic in its place.

use indexmap::IndexSet;

use super::aig::{Aig, Lit};
use super::graph::Graph;
use super::latch::{Latch, Signal};
use super::netlist::Circuit;

/// A net is known by its name and its logic. One that is listed twice has to stay one net.
type Net<'c> = (&'c str, Lit);

/// The nets that logic drives: the outputs, the properties, and those that steer latches.
pub struct Nets<'c> {
    circuit: &'c Circuit,
    nets: IndexSet<Net<'c>>,
}

fn outputs(circuit: &Circuit) -> impl Iterator<Item = Net<'_>> {
    let names = circuit.output_names().iter().map(String::as_str);
    names.zip(circuit.output_literals().iter().copied())
}

fn others(circuit: &Circuit) -> impl Iterator<Item = Net<'_>> {
    let properties = circuit.roots().skip(circuit.output_literals().len());
    let steering = circuit.latches.iter().flat_map(Latch::steering_signals);
    let steering = steering.filter_map(|signal| Some((signal.name.as_str(), signal.literal?)));
    properties.map(|literal| ("", literal)).chain(steering)
}

impl<'c> Nets<'c> {
    pub fn of(circuit: &'c Circuit) -> Nets<'c> {
        let nets = outputs(circuit).chain(others(circuit)).collect();
        Nets { circuit, nets }
    }

    /// It has a root for each net.
    pub fn logic(&self) -> Graph {
        let roots = Vec::from_iter(self.nets.iter().map(|net| net.1));
        Graph::under(self.circuit.aig(), &roots)
    }

    /// For each net, where any of its uses cares for its value.
    pub fn care(&self) -> Option<Graph> {
        let care = self.circuit.care()?;
        let (mut aig, mut roots) = (care.aig.clone(), vec![Lit::FALSE; self.nets.len()]);
        let outputs = outputs(self.circuit).zip(care.outputs.iter().copied());
        for (net, cared) in outputs.chain(others(self.circuit).map(|net| (net, Lit::TRUE))) {
            // A wire from an input may bear its name, which other logic could not.
            let is_wire = self.circuit.aig().fanins(net.1.node()).is_none();
            let root = &mut roots[self.position(net)];
            *root = if is_wire {
                Lit::TRUE
            } else {
                aig.or(*root, cared)
            };
        }
        Some(Graph::under(&aig, &roots))
    }

    fn position(&self, net: Net) -> usize {
        self.nets.get_index_of(&net).expect("every net is listed")
    }

    pub fn circuit_with(&self, logic: &Graph) -> Circuit {
        let mut aig = Aig::with_capacity(logic.input_count(), logic.gates().len());
        let roots = logic.copy_into(&mut aig);
        let rebuilt = |net: Net| roots[self.position(net)];
        let mut circuit = self.circuit.clone();
        *circuit.aig_mut() = aig;
        for (output, net) in outputs(self.circuit).enumerate() {
            circuit.set_output(output, rebuilt(net));
            circuit.original_outputs[output] = rebuilt(net);
        }
        let properties = &mut circuit.properties;
        let sections = [
            &mut properties.constraints,
            &mut properties.justice,
            &mut properties.fairness,
        ];
        for literal in sections
            .into_iter()
            .flatten()
            .flat_map(|property| &mut property.literals)
        {
            *literal = rebuilt(("", *literal));
        }
        for latch in &mut circuit.latches {
            *latch = latch.map(|Signal { name, literal }, _| Signal {
                literal: literal.map(|literal| rebuilt((name, literal))),
                name: name.clone(),
            });
        }
        circuit
    }
}
