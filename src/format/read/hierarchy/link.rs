//! Finds what each instance refers to, and makes cells and boxes part of their model's network.

use std::mem;

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::boxes::BoxKind;
use super::cells::Cell;
use super::{Design, Index, Instance, Model, Origin};
use crate::circuit::black_box::TRISTATE;
use crate::circuit::interface::Interface;
use crate::circuit::latch::Reset;
use crate::format::read::error::{Cause, Fault};
use crate::format::read::network::{Function, Net, NetLatch, Network};
use crate::format::read::warning::{Oddity, Warnings};

/// What an instance can refer to. A model with logic comes first, then a cell, then a box.
struct Kinds<'a> {
    /// The output ports of each model with logic.
    models: FxHashMap<&'a str, FxHashSet<&'a str>>,
    boxes: FxHashMap<&'a str, BoxKind<'a>>,
}

enum Kind<'k, 'a> {
    Model(&'k FxHashSet<&'a str>),
    Cell(Cell<'a>),
    Box(&'k BoxKind<'a>),
}

impl<'a> Kinds<'a> {
    fn of(&self, name: &'a str) -> Option<Kind<'_, 'a>> {
        (self.models.get(name).map(Kind::Model))
            .or_else(|| Cell::named(name).map(Kind::Cell))
            .or_else(|| self.boxes.get(name).map(Kind::Box))
    }
}

impl Kind<'_, '_> {
    fn is_output(&self, pin: &str) -> bool {
        match self {
            Kind::Model(outputs) => outputs.contains(pin),
            Kind::Cell(cell) => cell.is_output(pin),
            Kind::Box(kind) => kind.is_output(pin),
        }
    }
}

/// Afterwards the `used` models instantiate only each other.
pub(super) fn absorb_primitives<'a>(
    design: &mut Design<'a>,
    by_name: &Index<'a>,
    used: &[usize],
    warnings: &mut Warnings,
) -> Result<(), Fault> {
    let used_models = || used.iter().map(|&index| &design.models[index]);
    let outputs = |Model { name, network, .. }: &Model<'a>| {
        let names = network.outputs.iter().map(|&net| network.info(net).name);
        (*name, names.collect())
    };
    let mut kinds = Kinds {
        models: used_models().map(outputs).collect(),
        boxes: FxHashMap::from_iter([(TRISTATE, BoxKind::tristate())]),
    };
    for instance in used_models().flat_map(|model| &model.instances) {
        if let (None, Some(&index)) = (kinds.of(instance.model), by_name.get(instance.model)) {
            let model = &design.models[index];
            if model.origin == Origin::Library {
                warnings.add(instance.line, Oddity::OpaqueCell(model.name.into()));
            }
            kinds.boxes.insert(model.name, BoxKind::declared(model));
        }
    }
    let inferred = infer_boxes(used_models(), &kinds, warnings)?;
    kinds.boxes.extend(inferred);

    for &index in used {
        let model = &mut design.models[index];
        release_pads(model, &kinds);
        let had_latches = !model.network.latches.is_empty();
        for instance in mem::take(&mut model.instances) {
            let added = match kinds.of(instance.model).expect("each name is known by now") {
                Kind::Cell(cell) => cell.add_to(&mut model.network, &instance),
                Kind::Box(kind) => kind.add_to(&mut model.network, &instance),
                Kind::Model(_) => {
                    model.instances.push(instance);
                    continue;
                }
            };
            added.map_err(|cause| cause.at(instance.line))?;
        }
        let network = &mut model.network;
        if had_latches {
            // Registers stand in the order of the file, whichever way they are written.
            let nets = &network.nets;
            (network.latches).sort_by_key(|latch| nets[latch.output as usize].line);
        }
        set_initial_values(network, &model.initial_values, &design.tables);
    }
    Ok(())
}

/// The boxes that Yosys left undeclared: a pin is an input if anything else drives its net.
fn infer_boxes<'m, 'a: 'm>(
    models: impl Iterator<Item = &'m Model<'a>> + Clone,
    kinds: &Kinds<'a>,
    warnings: &mut Warnings,
) -> Result<Vec<(&'a str, BoxKind<'a>)>, Fault> {
    let unknown = |model: &'m Model<'a>| {
        let instances = model.instances.iter();
        instances.filter(|instance| kinds.of(instance.model).is_none())
    };
    let models = models.filter(|model| unknown(model).next().is_some());
    let mut is_output: IndexMap<&str, IndexMap<&str, bool>> = IndexMap::new();
    for model in models.clone() {
        let driven = driven_by(model, kinds, |_| true);
        for instance in unknown(model) {
            check_inferable(model, instance).map_err(|cause| cause.at(instance.line))?;
            warnings.add(instance.line, Oddity::InferredBox(instance.model.into()));
            let pins = is_output.entry(instance.model).or_default();
            for &(pin, net) in &instance.bindings {
                let is_free = !model.network.is_driven(net) && !driven.contains(&net);
                *pins.entry(pin).or_insert(true) &= is_free;
            }
        }
    }
    for model in models {
        let mut driven = FxHashSet::default();
        for instance in unknown(model) {
            let mut bindings = instance.bindings.iter();
            if bindings.any(|&(pin, net)| is_output[instance.model][pin] && !driven.insert(net)) {
                return Err(Cause::UnknownDirections(instance.model.into()).at(instance.line));
            }
        }
    }
    let kind = |name, pins| BoxKind::with_sides(name, pins, Interface::NamedFromLowBit);
    let inferred = is_output
        .iter()
        .map(|(&name, pins)| (name, kind(name, pins)));
    Ok(inferred.collect())
}

fn check_inferable(model: &Model<'_>, instance: &Instance<'_>) -> Result<(), Cause> {
    let name = instance.model.into();
    match (model.origin, instance.model.starts_with('$')) {
        (Origin::YosysBlif, false) => Ok(()),
        (_, false) => Err(Cause::UnknownModel(name)),
        (Origin::Verilog, true) => Err(Cause::NotSynthesisable(name)),
        (_, true) => Err(Cause::UnknownCell(name)),
    }
}

/// BLIF lists an `inout` port on both sides. If a box drives it, it is an output alone.
fn release_pads<'a>(model: &mut Model<'a>, kinds: &Kinds<'a>) {
    let from_boxes = driven_by(model, kinds, |kind| matches!(kind, Kind::Box(_)));
    let outputs = model.network.outputs.iter().copied();
    let pads = outputs.filter(|net| from_boxes.contains(net)).collect();
    model.network.remove_inputs(&pads);
}

/// The nets that the instances of the `wanted` kinds drive.
fn driven_by<'a>(
    model: &Model<'a>,
    kinds: &Kinds<'a>,
    wanted: fn(&Kind<'_, '_>) -> bool,
) -> FxHashSet<Net> {
    let mut driven = FxHashSet::default();
    for instance in &model.instances {
        if let Some(kind) = kinds.of(instance.model).filter(wanted) {
            let outputs = instance.bindings.iter().filter(|(p, _)| kind.is_output(p));
            driven.extend(outputs.map(|&(_, net)| net));
        }
    }
    driven
}

/// Yosys may give the value for any name of the register's output, so buffers are followed.
fn set_initial_values(network: &mut Network<'_>, values: &[(Net, bool)], tables: &[u8]) {
    let buffered = |&net: &Net| {
        let gate = network.gate_of(net).filter(|gate| !gate.negated)?;
        match (gate.function, network.fanins(gate)) {
            (Function::And, &[fanin]) => Some(fanin),
            (Function::Cover { start, rows: 1 }, &[fanin]) if tables[start as usize] == b'1' => {
                Some(fanin)
            }
            _ => None,
        }
    };
    let mut by_net = FxHashMap::default();
    for &(net, value) in values {
        for alias in std::iter::successors(Some(net), buffered) {
            if by_net.insert(alias, value).is_some() {
                break;
            }
        }
    }
    for NetLatch { output, latch, .. } in &mut network.latches {
        if let Some(&value) = by_net.get(output) {
            latch.reset = if value { Reset::One } else { Reset::Zero };
        }
    }
}
