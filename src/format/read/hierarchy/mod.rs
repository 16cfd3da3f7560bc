//! Models that instantiate one another, from BLIF or from Yosys, and their flat network.

mod boxes;
mod cells;
mod flatten;
mod link;
mod top;

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) use top::{choose_top, source_module};

use self::cells::Cell;
use super::error::{Cause, Fault};
use super::network::{Net, Network};
use super::warning::Warnings;
use crate::circuit::black_box::{Annotations, TRISTATE};

#[derive(Default)]
pub(super) struct Design<'a> {
    pub models: Vec<Model<'a>>,
    /// The symbols that the covers of all models point into.
    pub tables: Vec<u8>,
}

#[derive(Default)]
pub(super) struct Model<'a> {
    pub name: &'a str,
    pub line: u32,
    pub origin: Origin,
    pub network: Network<'a>,
    pub instances: Vec<Instance<'a>>,
    /// The nets of `.clock`, with their lines.
    pub clocks: Vec<(&'a str, u32)>,
    /// Initial values that are given for a net, apart from the register that drives it.
    pub initial_values: Vec<(Net, bool)>,
    pub black_box: bool,
    /// The size of its covers.
    pub symbols: usize,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Origin {
    #[default]
    Blif,
    /// BLIF that Yosys wrote, which leaves black boxes undeclared unless asked.
    YosysBlif,
    Verilog,
    /// A cell of `--liberty`; its lines are none of the user's.
    Library,
}

pub(super) struct Instance<'a> {
    pub model: &'a str,
    pub line: u32,
    /// A port of `model`, and the net outside.
    pub bindings: Vec<(&'a str, Net)>,
    pub annotations: Option<Arc<Annotations>>,
}

type Index<'a> = FxHashMap<&'a str, usize>;

impl<'a> Design<'a> {
    fn index(&self) -> Result<Index<'a>, Fault> {
        let mut by_name = Index::default();
        for (index, model) in self.models.iter().enumerate() {
            if by_name.insert(model.name, index).is_some() {
                let directive = format!(".model {}", model.name);
                return Err(Cause::Repeated(directive.as_str().into()).at(model.line));
            }
        }
        Ok(by_name)
    }

    /// Refuses a `.gate` that names no known cell, which must not pass for a black box.
    pub fn check_gates(&self, gates: &IndexMap<&str, u32>, has_library: bool) -> Result<(), Fault> {
        let by_name = self.index()?;
        let instances = self.models.iter().flat_map(|model| &model.instances);
        let is_left = FxHashSet::from_iter(instances.map(|instance| instance.model));
        let is_known = |name| {
            by_name.contains_key(name)
                || name == TRISTATE
                || Cell::named(name).is_some()
                || !is_left.contains(name)
        };
        match gates.iter().find(|(name, _)| !is_known(name)) {
            Some((&name, &line)) if has_library => Err(Cause::NotInLibrary(name.into()).at(line)),
            Some((&name, &line)) => Err(Cause::NeedsLibrary(name.into()).at(line)),
            None => Ok(()),
        }
    }

    /// The network of the model `top` with every instance copied in, and the covers' symbols.
    pub fn flatten(
        mut self,
        top: usize,
        warnings: &mut Warnings,
    ) -> Result<(Network<'a>, Vec<u8>), Fault> {
        let by_name = self.index()?;
        let used = top::models_under(&self.models, &by_name, top)?;
        link::absorb_primitives(&mut self, &by_name, &used, warnings)?;
        let network = flatten::flatten(self.models, &by_name, &used, top)?;
        Ok((network, self.tables))
    }
}
