//! The names under which black boxes, their models and their pins are written.

use indexmap::IndexMap;

use super::names::{Pool, Rules};
use super::ports::Ports;
use crate::circuit::black_box::{BlackBox, BoxModel};
use crate::circuit::interface::{Pin, PinNames};
use crate::circuit::netlist::Circuit;

pub(super) struct Boxes<'a> {
    /// The circuit's own model.
    pub top: String,
    /// By their names in the source.
    pub models: IndexMap<&'a str, Model<'a>>,
    pub instances: Vec<Instance<'a>>,
}

pub(super) struct Model<'a> {
    pub source: &'a BoxModel,
    pub name: String,
    pub inputs: Vec<String>,
    pub outputs: Vec<String>,
}

impl Model<'_> {
    pub fn pin_names(&self) -> PinNames<'_> {
        PinNames {
            inputs: &self.inputs,
            outputs: &self.outputs,
        }
    }
}

pub(super) struct Instance<'a> {
    pub source: &'a BlackBox,
    /// Each connected pin with its net.
    pub nets: Vec<(Pin, String)>,
}

impl<'a> Boxes<'a> {
    /// `rules` holds for the names of models and pins.
    pub fn of(circuit: &'a Circuit, ports: &Ports, rules: Rules) -> Boxes<'a> {
        let mut model_names = Pool::new(rules, []);
        let top = model_names.claim(circuit.name());
        let mut read = ports.box_inputs.iter().map(|sink| sink.name.clone());
        let mut driven = ports.box_outputs().iter().cloned();
        let mut models = IndexMap::new();
        let instance = |source: &'a BlackBox| {
            let model = &*source.model;
            models.entry(model.name.as_str()).or_insert_with(|| {
                let pins: Vec<&String> = model.inputs.iter().chain(&model.outputs).collect();
                let mut inputs = Pool::scope(rules, &pins);
                Model {
                    source: model,
                    name: model_names.claim(&model.name),
                    outputs: inputs.split_off(model.inputs.len()),
                    inputs,
                }
            });
            let inputs = source.inputs.iter().copied().map(Pin::Input);
            let outputs = source.outputs.iter().copied().map(Pin::Output);
            let nets = inputs.zip(&mut read).chain(outputs.zip(&mut driven));
            let nets = nets.collect();
            Instance { source, nets }
        };
        let instances = circuit.boxes.iter().map(instance).collect();
        Boxes {
            top,
            models,
            instances,
        }
    }

    pub fn model_of(&self, instance: &Instance<'_>) -> &Model<'a> {
        &self.models[instance.source.model.name.as_str()]
    }

    /// The models that the file must declare: every tool that knows the tri-state buffer has its own.
    pub fn declared_models(&self) -> impl Iterator<Item = &Model<'a>> {
        self.models.values().filter(|m| !m.source.is_tristate())
    }
}
