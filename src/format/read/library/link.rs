//! Gives a design the models of the library cells that it uses.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxHashMap, FxHashSet};

use super::cell::{Cell, Pin, Role};
use super::{Library, model};
use crate::circuit::interface::Interface;
use crate::format::read::error::Fault;
use crate::format::read::hierarchy::{Design, Model, Origin};
use crate::format::read::warning::{Oddity, Warnings};

/// Stored reports have the pins of a black box in this order: these names, then those of the cells
/// with logic as the library first mentions them, and then the others.
const FIRST_PINS: &str = "A AD ADDR ALOAD ARST B BI C CI CLK CLR CO D DAT DATA DST E EN F G H I \
    INIT J K L M N O P Q R S SET SRC SRST T U V X Y";

impl Library {
    /// Adds each cell whose logic the design does not give itself, and disconnects its power pins.
    pub fn link<'a>(
        &'a self,
        design: &mut Design<'a>,
        warnings: &mut Warnings,
    ) -> Result<(), Fault> {
        let places = design.models.iter().map(|model| model.name).zip(0..);
        let places: FxHashMap<&str, usize> = places.collect();
        let mut used = IndexMap::new();
        for instance in design.models.iter().flat_map(|model| &model.instances) {
            used.entry(instance.model).or_insert(instance.line);
        }
        used.retain(|name, _| {
            places
                .get(name)
                .is_none_or(|&at| design.models[at].black_box)
        });

        let (order, mut power_pins) = (self.pin_order(), FxHashMap::default());
        for (name, line) in used {
            let Some(cell) = self.cell(name)? else {
                continue;
            };
            let definition = &self.definitions[name];
            if let Some(rival) = &definition.rival {
                let [cell, taken, other] = [name, &definition.file, rival].map(Into::into);
                warnings.add(line, Oddity::RivalCell { cell, taken, other });
            }
            power_pins.insert(name, FxHashSet::from_iter(self.power_pins(Some(cell))));
            let bits = definition.bits.get_or_init(|| bits_in(&order, cell));
            let bits = Vec::from_iter(bits.iter().map(|(name, role)| (name.as_str(), *role)));
            let mut model = Model {
                name,
                origin: Origin::Library,
                network: model::network(cell, &bits).map_err(|cause| cause.at(line))?,
                black_box: cell.is_black_box(),
                ..Model::default()
            };
            model.network.interface = Interface::NamedFromLowBit;
            match places.get(name).map(|&at| &mut design.models[at]) {
                None => design.models.push(model),
                Some(stub) if model.black_box => stub.origin = Origin::Library,
                Some(stub) => *stub = model,
            }
        }
        for instance in design.models.iter_mut().flat_map(|it| &mut it.instances) {
            if let Some(pins) = power_pins.get(instance.model) {
                instance.bindings.retain(|(pin, _)| !pins.contains(pin));
            }
        }
        self.drop_fillers(design, warnings);
        Ok(())
    }

    /// Tap and fill cells are in no library, and have no signal pin.
    fn drop_fillers(&self, design: &mut Design<'_>, warnings: &mut Warnings) {
        let defined = FxHashSet::from_iter(design.models.iter().map(|model| model.name));
        let mut dropped = Vec::new();
        for model in &mut design.models {
            dropped.extend(model.instances.extract_if(.., |instance| {
                let mut pins = instance.bindings.iter();
                !defined.contains(instance.model)
                    && !instance.model.starts_with('$')
                    && pins.all(|(pin, _)| self.power_pins.contains(*pin))
            }));
        }
        if let Some(first) = dropped.first() {
            let oddity = Oddity::fillers(dropped.iter().map(|instance| instance.model));
            warnings.add(first.line, oddity);
        }
    }

    fn pin_order(&self) -> IndexSet<&str> {
        let mut cells = Vec::from_iter(self.cells().map(|(_, cell)| cell));
        cells.sort_by_key(|cell| cell.is_black_box());
        let pins = cells.into_iter().flat_map(|cell| &cell.pins);
        let names = FIRST_PINS.split_whitespace();
        names.chain(pins.map(|pin| pin.name.as_str())).collect()
    }
}

/// The bits of a bus are named as in BLIF, the least significant first.
fn bits_in(order: &IndexSet<&str>, cell: &Cell) -> Vec<(String, Role)> {
    let mut pins = Vec::from_iter(&cell.pins);
    pins.sort_by_key(|pin| order.get_index_of(pin.name.as_str()));
    let mut bits = Vec::new();
    for Pin { name, role, range } in pins {
        let Some(range) = range else {
            bits.push((name.clone(), *role));
            continue;
        };
        let positions = 0..=range.most.abs_diff(range.least) as usize;
        bits.extend(positions.map(|at| (format!("{name}[{}]", range.index(at)), *role)));
    }
    bits
}
