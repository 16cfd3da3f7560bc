//! What the syntax trees of a design show before any module is elaborated.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashSet;

use super::sources::Sources;
use super::syntax::Node;
use crate::format::read::error::Spot;

/// A statement: its file and first line, and its lines and columns as Yosys prints them.
pub(super) type Span = (Spot, String);

pub(super) fn span(place: &str, sources: &Sources<'_>) -> Option<Span> {
    Some((sources.spot(place)?, place.rsplit(':').next()?.into()))
}

#[derive(Default)]
struct Module {
    is_in_circuit: bool,
    /// Whether it has more than declarations, and so is no black box.
    has_body: bool,
    instantiates: IndexSet<String>,
}

#[derive(Default)]
pub(super) struct Outline {
    modules: IndexMap<String, Module>,
    /// Once it is elaborated, a `casex` looks like a `casez`.
    pub casex_statements: FxHashSet<Span>,
}

impl Outline {
    /// `item` is a module, or else a part of the last one.
    pub fn add(&mut self, item: Node<'_>, is_in_circuit: bool, sources: &Sources<'_>) {
        if item.is_module() {
            let module = Module {
                is_in_circuit: is_in_circuit && item.kind() == "MODULE",
                ..Module::default()
            };
            self.modules.shift_remove(item.name());
            self.modules.insert(item.name().into(), module);
        }
        let Some((_, module)) = self.modules.last_mut() else {
            return;
        };
        for node in item.descendants() {
            match node.kind() {
                "CELLTYPE" => module.instantiates.extend([node.name().into()]),
                "CELL" | "ALWAYS" | "ASSIGN" | "PRIMITIVE" => module.has_body = true,
                "CASE" if node.children().any(|item| item.kind() == "CONDX") => {
                    self.casex_statements.extend(span(node.place(), sources));
                }
                _ => {}
            }
        }
    }

    pub fn undefined_modules(&self) -> IndexSet<&str> {
        let used = self
            .modules
            .values()
            .flat_map(|module| &module.instantiates);
        let undefined = used.filter(|name| !self.modules.contains_key(*name));
        undefined.map(String::as_str).collect()
    }

    /// The modules under `root`, a level of the hierarchy at a time.
    fn levels_under<'s>(&'s self, root: &'s str) -> Vec<Vec<&'s str>> {
        let (mut levels, mut seen) = (vec![vec![root]], FxHashSet::from_iter([root]));
        while let Some(level) = levels.last().filter(|level| !level.is_empty()) {
            let modules = level.iter().filter_map(|&name| self.modules.get(name));
            let parts = modules.flat_map(|module| &module.instantiates);
            levels.push(
                parts
                    .map(String::as_str)
                    .filter(|it| seen.insert(it))
                    .collect(),
            );
        }
        levels.split_off(1)
    }

    /// The modules with logic in the circuit's file that no other of them needs, the likeliest top
    /// last. If that file has none, all files count.
    pub fn roots(&self) -> Vec<String> {
        let has_own = self
            .modules
            .values()
            .any(|it| it.is_in_circuit && it.has_body);
        let candidates = (self.modules.iter())
            .filter(|(_, module)| module.has_body && (module.is_in_circuit || !has_own))
            .map(|(name, _)| (name, self.levels_under(name)));
        let mut candidates = Vec::from_iter(candidates);
        let needed = candidates.iter().flat_map(|(_, levels)| levels.concat());
        let needed = FxHashSet::from_iter(needed);
        candidates.retain(|(name, _)| !needed.contains(name.as_str()));
        candidates.sort_by_key(|(_, levels)| levels.len());
        candidates
            .into_iter()
            .map(|(name, _)| name.clone())
            .collect()
    }
}
