//! Copies every instance into the top model.

use std::mem;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Index, Instance, Model, Origin};
use crate::format::read::error::{Cause, Fault};
use crate::format::read::limits::Limit;
use crate::format::read::network::{Function, Net, NetBox, NetLatch, Network, Scope};

/// An instance with its names looked up.
struct Call {
    model: usize,
    line: u32,
    /// Pairs of a net inside and a net outside, inputs first.
    bindings: Vec<(Net, Net)>,
}

/// `used` lists `top` and the models under it, each before those that use it.
pub(super) fn flatten<'a>(
    mut models: Vec<Model<'a>>,
    by_name: &Index<'_>,
    used: &[usize],
    top: usize,
) -> Result<Network<'a>, Fault> {
    for &index in used {
        declare_clocks(&mut models[index])?;
    }
    check_expansion(&models, by_name, used)?;
    let calls = link(&models, by_name, used)?;

    let mut flat = mem::take(&mut models[top].network);
    flat.drop_index();
    let mut outside_clocks = FxHashMap::default();
    if models.iter().any(|model| !model.network.clocks.is_empty()) {
        let offered = flat.inputs.iter().chain(&flat.clocks);
        outside_clocks.extend(offered.map(|&net| (flat.info(net).name, net)));
    }
    // Each entry is an instance still to copy, with the flat net of each of its bindings.
    let mut pending = Vec::new();
    push_calls(&mut pending, &calls[top], |net| net);
    while let Some((call, outside)) = pending.pop() {
        let model = &models[call.model];
        let image = copy(&mut flat, model, call, &outside, &mut outside_clocks);
        let image = image.map_err(|cause| cause.at(call.line))?;
        push_calls(&mut pending, &calls[call.model], |net| image[net as usize]);
    }
    let mut clocks = mem::take(&mut flat.clocks);
    clocks.retain(|&net| !flat.is_driven(net));
    flat.clocks = clocks;
    Ok(flat)
}

/// This comes last so that `.clock` does not change the order in which nets are first mentioned.
fn declare_clocks(model: &mut Model<'_>) -> Result<(), Fault> {
    let mut declared = FxHashSet::default();
    for &(name, line) in &model.clocks {
        let net = (model.network.net(name, line)).map_err(|cause| cause.at(line))?;
        if !model.network.is_driven(net) && declared.insert(net) {
            model.network.clocks.push(net);
        }
    }
    Ok(())
}

fn push_calls<'c>(
    pending: &mut Vec<(&'c Call, Vec<Net>)>,
    calls: &'c [Call],
    image: impl Fn(Net) -> Net,
) {
    for call in calls.iter().rev() {
        let outside = call.bindings.iter().map(|&(_, net)| image(net));
        pending.push((call, outside.collect()));
    }
}

/// Sizes the result before making it: a few lines can describe 2^100 gates.
fn check_expansion(models: &[Model<'_>], by_name: &Index<'_>, used: &[usize]) -> Result<(), Fault> {
    const LIMITS: [Limit; 3] = [Limit::Nets, Limit::Connections, Limit::ExpandedSymbols];
    let mut sizes = vec![[0usize; 3]; models.len()];
    for &index in used {
        let model = &models[index];
        let network = &model.network;
        let mut size = [
            network.nets.len(),
            network.connection_count(),
            model.symbols,
        ];
        for instance in &model.instances {
            let [nets, connections, symbols] = sizes[by_name[instance.model]];
            // A bound port is no new net.
            let bound = instance.bindings.len();
            size[0] += nets.saturating_sub(bound) + 1;
            size[1] += connections + bound;
            size[2] += symbols;
            if let Some((&limit, _)) = LIMITS.iter().zip(size).find(|(l, n)| *n > l.maximum()) {
                return Err(Cause::ExpandsTooFar(limit).at(instance.line));
            }
        }
        sizes[index] = size;
    }
    Ok(())
}

/// For each model, its instances.
fn link(
    models: &[Model<'_>],
    by_name: &Index<'_>,
    used: &[usize],
) -> Result<Vec<Vec<Call>>, Fault> {
    let ports: Vec<Ports> = models.iter().map(Ports::of).collect();
    let mut calls: Vec<Vec<Call>> = models.iter().map(|_| Vec::new()).collect();
    for &caller in used {
        for instance in &models[caller].instances {
            let (model, line) = (by_name[instance.model], instance.line);
            let bindings = ports[model].bind(&models[model], instance);
            calls[caller].push(Call {
                model,
                line,
                bindings: bindings.map_err(|cause| cause.at(line))?,
            });
        }
    }
    Ok(calls)
}

struct Ports {
    inputs: FxHashSet<Net>,
    outputs: FxHashSet<Net>,
}

impl Ports {
    fn of(model: &Model<'_>) -> Ports {
        let inputs = model.network.inputs.iter().chain(&model.network.clocks);
        Ports {
            inputs: inputs.copied().collect(),
            outputs: model.network.outputs.iter().copied().collect(),
        }
    }

    fn bind(&self, model: &Model<'_>, instance: &Instance<'_>) -> Result<Vec<(Net, Net)>, Cause> {
        let (mut inputs, mut outputs) = (Vec::new(), Vec::new());
        let mut bound = FxHashSet::default();
        for &(port, outside) in &instance.bindings {
            match model.network.find(port) {
                // A port that is both is an input the first time it is bound.
                Some(net) if self.inputs.contains(&net) && bound.insert(net) => {
                    inputs.push((net, outside));
                }
                Some(net) if self.outputs.contains(&net) => outputs.push((net, outside)),
                Some(net) if self.inputs.contains(&net) => {
                    return Err(Cause::Repeated(port.into()));
                }
                _ => {
                    let (model, port) = (model.name.into(), port.into());
                    return Err(Cause::UnknownPort { model, port });
                }
            }
        }
        inputs.append(&mut outputs);
        Ok(inputs)
    }
}

/// Adds one instance's own gates, latches and boxes, and returns the flat net for each of its nets.
fn copy<'a>(
    flat: &mut Network<'a>,
    model: &Model<'a>,
    call: &Call,
    outside: &[Net],
    outside_clocks: &mut FxHashMap<&'a str, Net>,
) -> Result<Vec<Net>, Cause> {
    let inner = &model.network;
    let line = call.line;
    flat.scopes.push(Scope {
        first_net: flat.nets.len() as Net,
        model: model.name,
    });
    let mut bound = vec![None; inner.nets.len()];
    for (&(port, _), &net) in call.bindings.iter().zip(outside) {
        match bound[port as usize] {
            None => bound[port as usize] = Some(net),
            Some(first) => flat.add_gate(net, Function::And.plain(), [first].into_iter(), line)?,
        }
    }
    // A clock that the instance leaves unbound is the outside clock of that name.
    for &clock in &inner.clocks {
        let (name, place) = (inner.info(clock).name, &mut bound[clock as usize]);
        if place.is_none() && !outside_clocks.contains_key(name) {
            let net = flat.fresh_net(name, line)?;
            flat.clocks.push(net);
            outside_clocks.insert(name, net);
        }
        *place = place.or_else(|| outside_clocks.get(name).copied());
    }
    let image = bound.into_iter().zip(&inner.nets).map(|(bound, info)| {
        let is_foreign = model.origin == Origin::Library;
        let line = if is_foreign { line } else { info.line };
        bound.map_or_else(|| flat.fresh_net(info.name, line), Ok)
    });
    let image: Vec<Net> = image.collect::<Result<_, _>>()?;
    let flat_net = |&net: &Net| image[net as usize];

    for gate in &inner.gates {
        let fanins = inner.fanins(gate).iter().map(flat_net);
        let function = gate.function.negated_if(gate.negated);
        flat.add_gate(flat_net(&gate.output), function, fanins, line)?;
    }
    for latch in &inner.latches {
        let latch = NetLatch {
            next: flat_net(&latch.next),
            output: flat_net(&latch.output),
            latch: latch.latch.map(|net, _| flat_net(net)),
        };
        flat.add_latch(latch, line)?;
    }
    for inner_box in &inner.boxes {
        let net_box = NetBox {
            inputs: inner_box.inputs.iter().map(flat_net).collect(),
            outputs: inner_box.outputs.iter().map(flat_net).collect(),
            black_box: inner_box.black_box.clone(),
        };
        flat.add_box(net_box, line)?;
    }
    Ok(image)
}
