//! Checking a report against its circuit, trusting nothing in it.

mod audit;
mod bound;
mod certified;
mod figures;
mod objection;
mod subject;
mod whole;

use std::time::Duration;

pub use self::audit::{Audit, Auditor};
pub use self::objection::Objection;
pub use self::objection::require;
use self::objection::unfinished;
use self::subject::Subject;
pub use self::whole::overall_objections;
use crate::circuit::cone::ConeCutter;
use crate::circuit::netlist::Circuit;
use crate::engine::support::Reduced;
use crate::problem::{Objective, Partition};
use crate::report::Decomposition;
use crate::search::{Chosen, Plan, confirm_with};
use crate::system::deadline::Deadline;

pub struct Verifier<'a> {
    pub circuit: &'a Circuit,
    pub cutter: ConeCutter<'a>,
    pub objective: Objective,
    pub target: Option<f64>,
    /// Its SAT solver repeats each check, and its QBF solver confirms lower bounds.
    pub plan: &'a Plan,
    pub optimality: bool,
    /// For each check and each solver call.
    pub timeout: Duration,
}

impl Verifier<'_> {
    /// The objections to `results`, which are all of one output, each with its position.
    pub fn objections(&self, results: &[Decomposition]) -> Vec<(usize, Objection)> {
        let output = results[0].output;
        let to_all = |objection: &dyn Fn() -> Objection| {
            (0..results.len())
                .map(|position| (position, objection()))
                .collect()
        };
        let Some(&root) = self.circuit.output_literals().get(output) else {
            return to_all(&|| Objection::wrong("the circuit has no such output".into()));
        };
        if results.iter().all(Decomposition::claims_nothing) {
            return Vec::new();
        }
        let cone = self.cutter.cut(root);
        let reduced = match Reduced::of(&cone.function, self.deadline()) {
            Ok(reduced) => reduced,
            Err(stop) => return to_all(&|| unfinished("the support")(stop.clone())),
        };
        let checker = reduced.checker();
        let support = reduced
            .support
            .iter()
            .map(|&input| cone.inputs[input])
            .collect();
        let subject = Subject {
            circuit: self.circuit,
            output,
            cone: &cone,
            reduced: &reduced,
            checker: &checker,
            support,
        };
        let claims = results
            .iter()
            .enumerate()
            .filter(|(_, result)| !result.claims_nothing());
        claims
            .filter_map(|(position, result)| Some((position, self.verify(&subject, result).err()?)))
            .collect()
    }

    fn deadline(&self) -> Deadline {
        Deadline::after(self.timeout)
    }

    fn verify(&self, subject: &Subject, result: &Decomposition) -> Result<(), Objection> {
        let name = &self.circuit.output_names()[subject.output];
        require(result.name == *name, || {
            format!("the circuit calls this output {name:?}")
        })?;
        let refuted = subject
            .checker
            .refute_support(self.deadline())
            .map_err(|expired| unfinished("the support")(expired.into()))?;
        refuted.map_or(Ok(()), |refutation| {
            Err(subject.refuted("the support is wrong", &refutation))
        })?;
        if result.status.has_partition() {
            // Inputs that the report leaves out count as shared, so that vectors can refute it before bookkeeping does.
            let sides = Partition::new(
                subject.support.len(),
                |at| result.a.contains(&subject.support[at]),
                |at| result.b.contains(&subject.support[at]),
            );
            sides.as_ref().map_or(Ok(()), |partition| {
                self.verify_split(subject, result, partition)
            })?;
        }
        figures::check(self.circuit, &subject.support, result, self.objective)?;
        match self.excluded_cost(result).filter(|_| self.optimality) {
            Some(bound) => self.verify_bound(subject, result, bound),
            None => Ok(()),
        }
    }

    fn verify_split(
        &self,
        subject: &Subject,
        result: &Decomposition,
        partition: &Partition,
    ) -> Result<(), Objection> {
        let stopped = unfinished("the partition");
        if let Some(refutation) = subject
            .checker
            .refute(result.op, partition, self.deadline())
            .map_err(|expired| stopped(expired.into()))?
        {
            return Err(subject.refuted("the partition is not valid", &refutation));
        }
        let confirm = |sat: &Chosen| {
            confirm_with(
                &sat.program,
                subject.checker,
                result.op,
                partition,
                self.deadline(),
            )
        };
        self.plan
            .sat
            .as_ref()
            .map_or(Ok(()), confirm)
            .map_err(stopped)
    }
}
