//! Proofs of the expected answers of instances.

use std::path::Path;
use std::time::Duration;

use super::LabError;
use super::manifest::{PROOF_FOLDER, Row};
use super::task::Task;
use crate::engine::Engine;
use crate::problem::{BUILTIN, Fault, Oracle, Partition, Reply};
use crate::proof::producer::{Assertion, Folder, Producer, Unproved};
use crate::report::text::for_csv;
use crate::system::budget::Budget;

/// What an instance's answer says of its task.
#[derive(Clone, Copy)]
pub enum Expected {
    /// Whether there is a partition within the bound.
    Bound(bool),
    /// These two inputs alone in A and B are valid.
    Seed([usize; 2]),
}

pub struct Attacher {
    folder: Folder,
    /// For each proof.
    timeout: Duration,
}

impl Attacher {
    /// For the instances in `out`.
    pub fn new(out: &Path, timeout: Duration) -> Result<Attacher, LabError> {
        Ok(Attacher {
            folder: Folder::create(&out.join(PROOF_FOLDER))?,
            timeout,
        })
    }

    /// Saves one proof for `rows`, which are all of `task`, and has them name it or say why not.
    pub fn attach(
        &self,
        producer: &mut Producer,
        task: &Task,
        expected: Expected,
        rows: &mut [Row],
    ) -> Result<(), LabError> {
        if rows.is_empty() {
            return Ok(());
        }
        let cells = match self.prove(producer, task, expected) {
            Ok(proof) => {
                let name = self.folder.save(&task.output_id(), &proof)?;
                (format!("{PROOF_FOLDER}/{name}"), String::new())
            }
            Err(Unproved::Fault(fault)) => return Err(LabError::Refuted(fault.into())),
            Err(Unproved::Cheaper(_)) => return Err(LabError::Refuted(wrong_answer(task).into())),
            Err(cause) => (String::new(), for_csv(&cause.to_string())),
        };
        for row in rows {
            (row.proof, row.proof_missing) = cells.clone();
        }
        Ok(Budget::UNLIMITED.check()?)
    }

    fn prove(
        &self,
        producer: &mut Producer,
        task: &Task,
        expected: Expected,
    ) -> Result<Vec<u8>, Unproved> {
        let (budget, prices) = (Budget::of_time(self.timeout), task.objective.prices());
        let bound = || task.bound.expect("the task has a bound");
        let (partition, floor) = match expected {
            Expected::Seed(seed) => {
                let inputs = producer.conflict_finder.specification().input_count();
                (Some(Partition::of_pair(inputs, seed)), 0)
            }
            Expected::Bound(false) => (None, bound().saturating_add(1)),
            Expected::Bound(true) => {
                match Engine::new(&mut producer.conflict_finder, task.op, prices)
                    .within(bound(), budget)?
                {
                    Reply::Partition(partition) => (Some(partition), 0),
                    _ => return Err(Unproved::Fault(wrong_answer(task))),
                }
            }
        };
        let assertion = Assertion {
            operator: task.op,
            partition: partition.as_ref(),
            prices,
            floor,
        };
        producer.prove(assertion, budget)
    }
}

fn wrong_answer(task: &Task) -> Fault {
    let source = task.optimum.map_or("a solver", |_| BUILTIN);
    Fault::wrong(
        source,
        format!(
            "the expected answer of {} is not that which its proof finds",
            task.id()
        ),
    )
}
