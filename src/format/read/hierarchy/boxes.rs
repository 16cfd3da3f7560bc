//! Black boxes: the pins of their models, declared or inferred, and their instances.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::{Instance, Model};
use crate::circuit::black_box::{BlackBox, BoxModel, TRISTATE};
use crate::circuit::interface::{Interface, Pin};
use crate::format::read::error::Cause;
use crate::format::read::network::{Net, NetBox, Network};

/// VTR's net for pins that are left open.
const OPEN: &str = "unconn";

pub(super) struct BoxKind<'a> {
    model: Arc<BoxModel>,
    pins: FxHashMap<&'a str, Pin>,
}

impl<'a> BoxKind<'a> {
    fn new(name: &str, inputs: &[&'a str], outputs: &[&'a str], interface: Interface) -> Self {
        let owned = |pins: &[&str]| pins.iter().map(|&pin| pin.to_owned()).collect();
        let places = (0..inputs.len()).map(Pin::Input);
        let places = places.chain((0..outputs.len()).map(Pin::Output));
        BoxKind {
            model: Arc::new(BoxModel {
                name: name.into(),
                inputs: owned(inputs),
                outputs: owned(outputs),
                interface,
            }),
            pins: inputs.iter().chain(outputs).copied().zip(places).collect(),
        }
    }

    /// A pin that is listed on both sides is bidirectional, and counts as an output.
    pub fn declared(model: &Model<'a>) -> BoxKind<'a> {
        let network = &model.network;
        let mut is_output = IndexMap::new();
        for (nets, side) in [(&network.inputs, false), (&network.outputs, true)] {
            is_output.extend(nets.iter().map(|&net| (network.info(net).name, side)));
        }
        BoxKind::with_sides(model.name, &is_output, network.interface.clone())
    }

    /// `is_output` lists the pins.
    pub fn with_sides(name: &str, is_output: &IndexMap<&'a str, bool>, ports: Interface) -> Self {
        let side = |side| is_output.keys().filter(move |&pin| is_output[pin] == side);
        let [inputs, outputs] = [false, true].map(|s| side(s).copied().collect::<Vec<_>>());
        BoxKind::new(name, &inputs, &outputs, ports)
    }

    pub fn tristate() -> BoxKind<'a> {
        BoxKind::new(TRISTATE, &["A", "E"], &["Y"], Interface::Named)
    }

    pub fn is_output(&self, pin: &str) -> bool {
        matches!(self.pins.get(pin), Some(Pin::Output(_)))
    }

    pub fn add_to(&self, network: &mut Network<'_>, instance: &Instance<'_>) -> Result<(), Cause> {
        let (mut inputs, mut outputs) = (Vec::new(), Vec::new());
        for &(port, net) in &instance.bindings {
            let is_open = network.info(net).name == OPEN;
            match self.pins.get(port) {
                Some(&Pin::Input(_)) if is_open && !network.is_driven(net) => {}
                Some(&Pin::Output(_)) if is_open => {}
                Some(&Pin::Input(pin)) => inputs.push((pin, net)),
                Some(&Pin::Output(pin)) => outputs.push((pin, net)),
                None => {
                    let (model, port) = (instance.model.into(), port.into());
                    return Err(Cause::UnknownPort { model, port });
                }
            }
        }
        let (input_pins, inputs) = in_order(inputs, &self.model.inputs)?;
        let (output_pins, outputs) = in_order(outputs, &self.model.outputs)?;
        let black_box = BlackBox {
            model: self.model.clone(),
            inputs: input_pins,
            outputs: output_pins,
            annotations: instance.annotations.clone(),
        };
        if self.model.is_tristate() && inputs.len() + outputs.len() < self.pins.len() {
            return Err(Cause::syntax("the pins A, E and Y", TRISTATE));
        }
        let net_box = NetBox {
            inputs,
            outputs,
            black_box,
        };
        network.add_box(net_box, instance.line)
    }
}

fn in_order(
    mut bound: Vec<(usize, Net)>,
    pins: &[String],
) -> Result<(Vec<usize>, Vec<Net>), Cause> {
    bound.sort_unstable();
    match bound.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        Some(pair) => Err(Cause::Repeated(pins[pair[0].0].as_str().into())),
        None => Ok(bound.into_iter().unzip()),
    }
}
