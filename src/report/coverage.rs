//! Whether a report has the results that it should, and no others.

use std::collections::BTreeSet;

use super::{Decomposition, Report, Selection};
use crate::problem::Operator;

impl Report {
    /// The results of outputs or operators that were not selected.
    pub(crate) fn unselected_results(&self) -> Vec<&Decomposition> {
        let Some(Selection { outputs, operators }) = &self.selection else {
            return Vec::new();
        };
        let outputs = BTreeSet::from_iter(outputs);
        let is_selected =
            |it: &Decomposition| outputs.contains(&it.output) && operators.contains(&it.op);
        self.results.iter().filter(|it| !is_selected(it)).collect()
    }

    /// The outputs and operators that were selected and have no result.
    ///
    /// A report need not state its selection. It is then taken to be every output that has a result,
    /// under every operator that has one.
    pub(crate) fn missing_results(&self) -> Vec<(usize, Operator)> {
        let present: BTreeSet<(usize, Operator)> = self
            .results
            .iter()
            .map(|result| (result.output, result.op))
            .collect();
        let (outputs, operators): (BTreeSet<usize>, BTreeSet<Operator>) = match &self.selection {
            Some(selection) => (
                selection.outputs.iter().copied().collect(),
                selection.operators.iter().copied().collect(),
            ),
            None => present.iter().copied().unzip(),
        };
        outputs
            .into_iter()
            .flat_map(|output| operators.iter().map(move |&operator| (output, operator)))
            .filter(|selected| !present.contains(selected))
            .collect()
    }
}
