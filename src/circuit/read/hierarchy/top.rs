//! Finds the top model, and the models that it needs.

use super::{Design, Index, Model};
use crate::circuit::read::error::{Cause, Fault};
use crate::circuit::read::order::{Cycle, children_first};
use crate::circuit::read::warning::{Listed, Oddity, Warnings};

/// The model called `wanted`, or else one that nothing instantiates.
pub(in crate::circuit::read) fn choose_top(
    design: &Design<'_>,
    wanted: Option<&str>,
    warnings: &mut Warnings,
) -> Result<usize, Fault> {
    let (models, by_name) = (&design.models, design.index()?);
    let with_logic = || (0..models.len()).filter(|&index| !models[index].black_box);
    let top = match wanted {
        Some(name) => *by_name.get(name).ok_or_else(|| {
            let names: Vec<_> = with_logic().map(|i| models[i].name.into()).collect();
            let (top, known) = (name.into(), Listed::new(names.into_iter()));
            Cause::UnknownTop { top, known }
        })?,
        None => {
            let first = with_logic().next().unwrap_or(0);
            models.first().ok_or(Cause::NoOutputs)?;
            // A top that contains itself must not pass for a part of another model.
            models_under(models, &by_name, first)?;
            let mut instantiated = vec![false; models.len()];
            let instances = models.iter().flat_map(|model| &model.instances);
            for &index in instances.filter_map(|instance| by_name.get(instance.model)) {
                instantiated[index] = true;
            }
            let roots: Vec<usize> = with_logic().filter(|&i| !instantiated[i]).collect();
            let likely = |&&root: &&usize| root == first || !models[root].instances.is_empty();
            let top = *roots.iter().find(likely).unwrap_or(&first);
            for model in roots.iter().filter(|&&i| i != top).map(|&i| &models[i]) {
                let (unused, top) = (model.name.into(), models[top].name.into());
                warnings.add(model.line, Oddity::UnusedModel { unused, top });
            }
            top
        }
    };
    match &models[top] {
        model if model.black_box => Err(Cause::BlackBox(model.name.into()).at(model.line)),
        _ => Ok(top),
    }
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
