//! Whether a report has all the results that it should.

use std::collections::BTreeSet;

use super::Report;
use crate::problem::Operator;

impl Report {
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
