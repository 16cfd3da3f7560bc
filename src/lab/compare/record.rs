//! One run of one contestant on one benchmark, as a line of `results.jsonl`.

use std::borrow::Cow;
use std::fmt;

use serde::{Deserialize, Serialize};

use super::benchmark::Benchmark;
use super::contestant::{Contestant, label};
use super::limits::Limits;
use super::settings::{is_once, once};
use super::setup::Setup;
use crate::lab::task::Task;
use crate::problem::Operator;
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
    /// The truth value of a file. A group CNF is false if it has a core.
    True,
    False,
    Timeout,
    Memout,
    /// No usable answer.
    Failed,
    /// An answer that a check refuted.
    Wrong,
}

impl Verdict {
    pub fn of_truth(truth: bool) -> Verdict {
        if truth { Verdict::True } else { Verdict::False }
    }

    /// The truth value that it gives a file, or the equation 9 of a task.
    pub fn truth(self) -> Option<bool> {
        match self {
            Verdict::None | Verdict::True => Some(true),
            Verdict::Partition | Verdict::False => Some(false),
            _ => None,
        }
    }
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
    /// With no time, and no claim beyond the verdict.
    pub fn of(verdict: Verdict) -> Measurement {
        Measurement {
            verdict,
            certificate: None,
            cost: None,
            lower_bound: Some(0.0),
            wall_seconds: 0.0,
            cpu_seconds: None,
            peak_memory_kib: None,
            message: None,
            hints: None,
        }
    }

    /// Whether a run that had the limits `then` could end otherwise under those of `now`.
    pub fn may_change(&self, then: &Limits, now: &Limits, is_whole_search: bool) -> bool {
        // One that gave up before half its time would do so again.
        let was_short_of = |used: f64, then: f64, now: f64| now > then && used >= then / 2.0;
        let (wall, cpu) = (self.wall_seconds, self.cpu_seconds.unwrap_or(f64::MAX));
        let cpu_limits = then.cpu_limit.zip(now.cpu_limit);
        match self.verdict {
            Verdict::Memout => then.has_less_memory_than(now),
            Verdict::Timeout | Verdict::Feasible => {
                was_short_of(wall, then.query_timeout, now.query_timeout)
                    || is_whole_search
                        && was_short_of(wall, then.output_timeout, now.output_timeout)
                    || cpu_limits.is_some_and(|(then, now)| was_short_of(cpu, then, now))
            }
            _ => false,
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Record {
    /// The benchmark's id.
    pub instance: String,
    /// A file from elsewhere has none of these six.
    pub circuit: Option<String>,
    pub output: Option<usize>,
    pub name: Option<String>,
    pub op: Option<Operator>,
    pub objective: Option<String>,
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
    /// From 1.
    #[serde(default = "once", skip_serializing_if = "is_once")]
    pub repeat: usize,
    #[serde(default)]
    pub limits: Option<Limits>,
}

impl Record {
    pub fn new(run: Run, limits: Limits, setup: &Setup, measured: Measurement) -> Record {
        let Run {
            benchmark,
            contestant,
            repeat,
        } = run;
        let task = benchmark.task();
        let verdict_of = |truth| match (benchmark, truth) {
            (Benchmark::Task(_), true) => Verdict::None,
            (Benchmark::Task(_), false) => Verdict::Partition,
            (Benchmark::File(_), truth) => Verdict::of_truth(truth),
        };
        Record {
            instance: benchmark.id(),
            circuit: task.map(|task| task.circuit.clone()),
            output: task.map(|task| task.output),
            name: task.map(|task| task.name.clone()),
            op: task.map(|task| task.op),
            objective: (task.filter(|_| !benchmark.is_group_cnf()))
                .map(|task| task.objective.to_string()),
            k: task.and_then(Task::k),
            solver: contestant.solver.clone(),
            encoding: contestant.encoding().map(Into::into),
            expected: benchmark.expected().map(verdict_of),
            measured,
            support: task.and_then(|task| task.support),
            setup: Some(setup.id.clone()),
            repeat,
            limits: Some(limits),
        }
    }

    pub fn contestant(&self) -> String {
        label(&self.solver, self.encoding.as_deref())
    }

    pub fn key(&self) -> RunKey<'_> {
        RunKey {
            instance: self.instance.as_str().into(),
            solver: &self.solver,
            encoding: self.encoding.as_deref(),
            repeat: self.repeat,
        }
    }
}

/// A run that is to be made.
#[derive(Clone, Copy)]
pub struct Run<'a> {
    pub benchmark: Benchmark<'a>,
    pub contestant: &'a Contestant,
    pub repeat: usize,
}

impl<'a> Run<'a> {
    pub fn key(self) -> RunKey<'a> {
        RunKey {
            instance: self.benchmark.id().into(),
            solver: &self.contestant.solver,
            encoding: self.contestant.encoding(),
            repeat: self.repeat,
        }
    }
}

/// What tells a run from the others of its comparison.
#[derive(PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RunKey<'a> {
    instance: Cow<'a, str>,
    solver: &'a str,
    encoding: Option<&'a str>,
    repeat: usize,
}

impl fmt::Display for RunKey<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(
            out,
            "{} on {}",
            label(self.solver, self.encoding),
            self.instance
        )?;
        match self.repeat {
            1 => Ok(()),
            repeat => write!(out, ", repeat {repeat}"),
        }
    }
}
