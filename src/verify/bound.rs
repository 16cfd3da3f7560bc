//! A result's lower bound, put to a second solver.

use super::Verifier;
use super::objection::{Objection, unfinished};
use super::output::{ReportedOutput, names};
use crate::decompose::{BoundOrder, BoundSearch, Bounds, SolverTurn, Strategy, search_and_recover};
use crate::engine::Hints;
use crate::engine::plain::Plain;
use crate::external::QbfOracle;
use crate::problem::Cost;
use crate::report::{Decomposition, circuit_inputs};
use crate::system::budget::Budget;

impl Verifier<'_> {
    pub(super) fn verify_bound(
        &self,
        reported: &ReportedOutput,
        result: &Decomposition,
        bound: Cost,
    ) -> Result<(), Objection> {
        let prices = self.premises.objective.prices();
        let inputs = reported.support.len();
        let mut bounds = Bounds::new(
            reported.checker,
            inputs,
            result.op,
            self.premises.objective,
            Budget::UNLIMITED,
        );
        bounds.check_timeout = self.timeout;
        // With this target, one answer ends the search.
        bounds.target = Some(bound);
        let bound_search = BoundSearch {
            strategy: Strategy::Md,
            query_timeout: self.timeout,
            persistent: false,
            budget: Budget::UNLIMITED,
            turn: SolverTurn::ENDLESS,
        };
        match self.plan.external_qbf() {
            Some(program) => {
                let (reduced, preset) = (reported.reduced, &program.entry.encoding);
                Hints::find(reduced, result.op, preset, bound_search.query_budget()).and_then(
                    |hints| {
                        let mut oracle =
                            QbfOracle::new(program, reduced, result.op, bounds.objective, &hints);
                        search_and_recover(
                            bound_search,
                            &mut BoundOrder::default(),
                            &mut bounds,
                            &mut oracle,
                        )
                    },
                )
            }
            None => bound_search.run(
                &mut bounds,
                &mut Plain::new(reported.reduced, result.op, prices),
            ),
        }
        .map_err(unfinished("the lower bound"))?;
        let Some(found) = &bounds.best else {
            return Ok(());
        };
        let sets = circuit_inputs(&found.partition, &reported.support);
        Err(Objection::Wrong {
            cause: format!(
                "{} finds a partition of cost {}, which the report rules out",
                found.by,
                self.premises
                    .objective
                    .in_variables(prices.of(&found.partition))
            ),
            evidence: ["A", "B", "C"]
                .iter()
                .zip(sets)
                .map(|(label, inputs)| format!("{label}: {}", names(self.circuit, inputs)))
                .collect(),
        })
    }
}
