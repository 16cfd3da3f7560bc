//! Finds the top model, and the models that it needs.

use super::{Design, Index, Model};
use crate::format::read::error::{Cause, Fault};
use crate::format::read::order::{Cycle, children_first};
use crate::format::read::quote::Listed;
use crate::format::read::warning::{Oddity, Warnings};

/// The model called `wanted`, or else one that nothing instantiates.
pub(in crate::format::read) fn choose_top(
    design: &Design<'_>,
    wanted: Option<&str>,
    warnings: &mut Warnings,
) -> Result<usize, Fault> {
    let (models, by_name) = (&design.models, design.index()?);
    let top = match wanted {
        None => likeliest_root(models, &by_name, warnings)?,
        Some(name) => *by_name.get(name).ok_or_else(|| {
            let with_logic = models.iter().filter(|model| !model.black_box);
            let names: Vec<_> = with_logic.map(|model| model.name.into()).collect();
            let (top, known) = (name.into(), Listed::new(names.into_iter()));
            Cause::UnknownTop { top, known }
        })?,
    };
    match &models[top] {
        model if model.black_box => Err(Cause::BlackBox(model.name.into()).at(model.line)),
        _ => Ok(top),
    }
}

/// The first model if nothing instantiates it, or else the first such one that has parts.
fn likeliest_root(
    models: &[Model<'_>],
    by_name: &Index<'_>,
    warnings: &mut Warnings,
) -> Result<usize, Fault> {
    models.first().ok_or(Cause::NoOutputs)?;
    let first = models.iter().position(|m| !m.black_box).unwrap_or(0);
    // A top that contains itself must not pass for a part of another model.
    models_under(models, by_name, first)?;

    let mut is_root: Vec<bool> = models.iter().map(|model| !model.black_box).collect();
    for instance in models.iter().flat_map(|model| &model.instances) {
        let names = [Some(instance.model), source_module(instance.model)];
        for &index in names.iter().flatten().filter_map(|name| by_name.get(name)) {
            is_root[index] = false;
        }
    }
    let roots = || (0..models.len()).filter(|&index| is_root[index]);
    let has_parts = |model: &Model<'_>| {
        model
            .instances
            .iter()
            .any(|i| by_name.contains_key(i.model))
    };
    let top = roots().find(|&root| root == first || has_parts(&models[root]));
    let top = top.unwrap_or(first);
    for model in roots().filter(|&i| i != top).map(|i| &models[i]) {
        let (unused, top) = (model.name.into(), models[top].name.into());
        warnings.add(model.line, Oddity::UnusedModel { unused, top });
    }
    Ok(top)
}

/// Yosys keeps a module beside its copies with other parameters, which are `$paramod…\module\…`.
pub(in crate::format::read) fn source_module(copy: &str) -> Option<&str> {
    copy.strip_prefix("$paramod")?.split('\\').nth(1)
}

/// `top` and the models with logic below it, each before those that use it.
pub(super) fn models_under(
    models: &[Model<'_>],
    by_name: &Index<'_>,
    top: usize,
) -> Result<Vec<usize>, Fault> {
    // Cells, boxes and undefined models share one extra node.
    let leaf = models.len();
    let child = |model: u32, index: usize| {
        let instance = models.get(model as usize)?.instances.get(index)?;
        let defined = by_name.get(instance.model);
        Some(*defined.filter(|&&m| !models[m].black_box).unwrap_or(&leaf) as u32)
    };
    let order = children_first(leaf + 1, [top as u32], child).map_err(|Cycle(cycle)| {
        let model = &models[cycle[0] as usize];
        Cause::RecursiveModel(model.name.into()).at(model.line)
    })?;
    let order = order.into_iter().map(|model| model as usize);
    Ok(order.filter(|&model| model != leaf).collect())
}
