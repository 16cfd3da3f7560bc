//! A run on one bound of an output whose circuit is at hand.

use super::file::instance_for;
use super::{Job, PREPROCESSED, Question, UNCHECKED};
use crate::decompose::{Bounds, Plan, QbfSolver};
use crate::engine::plain::Plain;
use crate::engine::{ConflictFinder, Engine, Hints};
use crate::external::QbfOracle;
use crate::lab::LabError;
use crate::lab::compare::benchmark::FormulaFile;
use crate::lab::compare::record::{Certificate, Measurement, Verdict};
use crate::lab::task::Task;
use crate::problem::{Cost, Oracle, Reply, Stop};
use crate::support::Reduced;
use crate::system::budget::Budget;

impl Job {
    /// An external solver gets `file` if there is one, and else a formula that is encoded for it.
    ///
    /// Finding the support, writing the instance and checking the answer are not measured.
    pub(super) fn decide(
        &self,
        Question { cone, task }: &Question,
        plan: &Plan,
        file: Option<&FormulaFile>,
    ) -> Result<Measurement, LabError> {
        let bound = task.bound.expect("the task has a bound");
        let (reduced, prices) = (
            Reduced::of(cone, Budget::UNLIMITED)?,
            task.objective.prices(),
        );
        let ask = |oracle: &mut dyn Oracle| {
            let (reply, used) = self.measure(plan.external_qbf(), |it| oracle.within(bound, it));
            let checked =
                reply.and_then(|reply| self.checked(&reduced, task, oracle, bound, reply));
            self.measurement(checked, used)
        };
        let program = match &plan.qbf {
            QbfSolver::External(chosen) => &chosen.program,
            QbfSolver::Plain => return Ok(ask(&mut Plain::new(&reduced, task.op, prices))),
            QbfSolver::Engine => {
                let mut conflict_finder = ConflictFinder::new(&reduced);
                return Ok(ask(&mut Engine::new(&mut conflict_finder, task.op, prices)));
            }
        };
        let hints = Hints::find(
            &reduced,
            task.op,
            &program.entry.encoding,
            Budget::UNLIMITED,
        )?;
        let mut oracle = QbfOracle::new(program, &reduced, task.op, task.objective, &hints);
        match file {
            Some(file) => oracle.prepare_with(
                bound,
                instance_for(file, Some(program.entry.qbf_format()))?.bytes,
            ),
            None => oracle.prepare(bound, task.has_partition())?,
        }
        let mut measured = ask(&mut oracle);
        measured.hints = oracle.hint_count();
        if oracle.decided_by_preprocessor() {
            measured.message.get_or_insert(PREPROCESSED.into());
        }
        Ok(measured)
    }

    /// A verdict counts without a certificate, so none is recovered.
    fn checked(
        &self,
        reduced: &Reduced,
        &Task { op, objective, .. }: &Task,
        oracle: &dyn Oracle,
        bound: Cost,
        reply: Reply,
    ) -> Result<Measurement, Stop> {
        let (checker, inputs) = (reduced.checker(), reduced.support.len());
        let mut bounds = Bounds::new(&checker, inputs, op, objective, self.check_budget());
        let verdict = match reply {
            Reply::Denial => Verdict::None,
            _ => Verdict::Partition,
        };
        let message = match bounds.take_reply(oracle, bound, reply) {
            Ok(()) => None,
            Err(Stop::Undecided) => Some(UNCHECKED.into()),
            Err(fault) => return Err(fault),
        };
        let in_variables = |cost| objective.in_variables(cost);
        Ok(Measurement {
            certificate: bounds.best.as_ref().map(|_| Certificate::Valid),
            cost: bounds.cost().map(in_variables),
            lower_bound: bounds.least_possible().map(in_variables),
            message,
            ..Measurement::of(verdict)
        })
    }
}
