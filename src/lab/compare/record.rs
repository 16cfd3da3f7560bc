//! One run of one contestant on one task, as a line of `results.jsonl`.

use std::io::{self, Write};

use serde::{Deserialize, Serialize};

use super::settings::{Contestant, label};
use super::setup::Setup;
use crate::lab::task::Task;
use crate::problem::Operator;
use crate::report::text::for_csv;
use crate::report::whole_if_possible;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// There is a partition within k.
    Partition,
    /// There is none within k, or none at all.
    None,
    Optimal,
    /// A partition, not proved optimal.
    Feasible,
    Timeout,
    Memout,
    /// No usable answer.
    Failed,
    /// An answer that a check refuted.
    Wrong,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Certificate {
    Valid,
    Invalid,
}

/// What a worker finds out.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Measurement {
    pub verdict: Verdict,
    /// `None` if the answer has nothing to check.
    pub certificate: Option<Certificate>,
    /// Of the checked partition.
    #[serde(serialize_with = "whole_if_possible")]
    pub cost: Option<f64>,
    /// The contestant says that no partition is cheaper; `None` if it says that there is none.
    #[serde(serialize_with = "whole_if_possible")]
    pub lower_bound: Option<f64>,
    pub wall_seconds: f64,
    pub cpu_seconds: Option<f64>,
    pub peak_memory_kib: Option<u64>,
    pub message: Option<String>,
    /// The conflicts from built-in code in an external solver's formula.
    #[serde(default)]
    pub hints: Option<usize>,
}

impl Measurement {
    pub fn without_answer(
        verdict: Verdict,
        wall_seconds: f64,
        message: Option<String>,
    ) -> Measurement {
        Measurement {
            verdict,
            certificate: None,
            cost: None,
            lower_bound: Some(0.0),
            wall_seconds,
            cpu_seconds: None,
            peak_memory_kib: None,
            message,
            hints: None,
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Record {
    /// The task's id.
    pub instance: String,
    pub circuit: String,
    pub output: usize,
    pub name: String,
    pub op: Operator,
    pub objective: String,
    #[serde(serialize_with = "whole_if_possible")]
    pub k: Option<f64>,
    pub solver: String,
    pub encoding: Option<String>,
    pub expected: Option<Verdict>,
    #[serde(flatten)]
    pub measured: Measurement,
    #[serde(default)]
    pub support: Option<usize>,
    /// The id of the set-up that it was made in.
    #[serde(default)]
    pub setup: Option<String>,
}

const COLUMNS: [&str; 21] = [
    "instance",
    "circuit",
    "output",
    "name",
    "op",
    "objective",
    "k",
    "solver",
    "encoding",
    "expected",
    "verdict",
    "certificate",
    "cost",
    "lower_bound",
    "wall_seconds",
    "cpu_seconds",
    "peak_memory_kib",
    "message",
    "hints",
    "support",
    "setup",
];

impl Record {
    pub fn new(
        task: &Task,
        contestant: &Contestant,
        setup: &Setup,
        measured: Measurement,
    ) -> Record {
        Record {
            instance: task.id(),
            circuit: task.circuit.clone(),
            output: task.output,
            name: task.name.clone(),
            op: task.op,
            objective: task.objective.to_string(),
            k: task.k(),
            solver: contestant.solver.clone(),
            encoding: contestant.encoding().map(Into::into),
            expected: task.has_partition().map(|exists| {
                if exists {
                    Verdict::Partition
                } else {
                    Verdict::None
                }
            }),
            measured,
            support: task.support,
            setup: Some(setup.id.clone()),
        }
    }

    pub fn contestant(&self) -> String {
        label(&self.solver, self.encoding.as_deref())
    }

    /// The task's id and the contestant's label.
    pub fn key(&self) -> (String, String) {
        (self.instance.clone(), self.contestant())
    }
}

pub fn write_csv(records: &[Record], out: &mut dyn Write) -> io::Result<()> {
    let mut csv = csv::Writer::from_writer(out);
    csv.write_record(COLUMNS)?;
    for record in records {
        let fields = serde_json::to_value(record)?;
        csv.write_record(COLUMNS.map(|column| match &fields[column] {
            serde_json::Value::Null => String::new(),
            serde_json::Value::String(text) => for_csv(text),
            number => number.to_string(),
        }))?;
    }
    csv.flush()
}
