//! What a comparison consists of. Runs that cannot be compared never share a folder.

use serde::{Deserialize, Serialize};

use super::circuits::CircuitFile;
use super::contestant::Contestant;
use super::limits::Limits;
use crate::lab::task_selection::Selection;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Mode {
    /// Every contestant answers the same bounds, or files.
    Instances,
    /// Every contestant searches for each optimum.
    Optimise,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Settings {
    pub mode: Mode,
    pub circuits: Vec<CircuitFile>,
    pub selection: Selection,
    pub solvers: Vec<Contestant>,
    /// These three are as in [`Limits`].
    pub query_timeout: f64,
    pub memory_limit: Option<u64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cpu_limit: Option<f64>,
    /// How often each contestant runs on each benchmark.
    #[serde(default = "once", skip_serializing_if = "is_once")]
    pub repeats: usize,
}

pub(super) fn once() -> usize {
    1
}

pub(super) fn is_once(count: &usize) -> bool {
    *count == 1
}

impl Settings {
    pub fn limits(&self) -> Limits {
        Limits {
            query_timeout: self.query_timeout,
            output_timeout: self.selection.output_timeout,
            cpu_limit: self.cpu_limit,
            memory_limit: self.memory_limit,
        }
    }

    /// Those under which the built-in engine settles an answer that nothing else backs.
    pub fn settling_limits(&self) -> Limits {
        Limits {
            query_timeout: self.selection.output_timeout,
            cpu_limit: None,
            memory_limit: None,
            ..self.limits()
        }
    }

    /// The seconds on the wall clock after which a run is ended.
    pub fn wall_limit(&self) -> f64 {
        match self.mode {
            Mode::Instances => self.query_timeout,
            Mode::Optimise => self.selection.output_timeout,
        }
    }

    /// The seconds that a run may take to count as solved.
    pub fn time_limit(&self) -> f64 {
        self.cpu_limit.unwrap_or(self.wall_limit())
    }

    pub fn has_dont_cares(&self) -> bool {
        self.care_checksums().next().is_some()
    }

    fn care_checksums(&self) -> impl Iterator<Item = &String> {
        self.circuits.iter().flat_map(|file| &file.care_sha256)
    }

    pub fn has_solvers_of(&self, other: &Settings) -> bool {
        let has_all =
            |x: &Settings, y: &Settings| y.solvers.iter().all(|it| x.solvers.contains(it));
        has_all(self, other) && has_all(other, self)
    }

    /// Adds the `contestants` that it lacks. Fails with a label that would stand for two.
    pub fn add_solvers(&mut self, contestants: &[Contestant]) -> Result<(), String> {
        for new in contestants {
            match self.solvers.iter().find(|old| old.label() == new.label()) {
                None => self.solvers.push(new.clone()),
                Some(old) if old == new => {}
                Some(old) => return Err(old.label()),
            }
        }
        Ok(())
    }

    /// The first thing in which `other` differs, but for its solvers.
    pub fn difference(&self, other: &Settings) -> Option<&'static str> {
        let [own, theirs] = [self, other].map(Settings::limits);
        let circuits_differ = self.circuits != other.circuits;
        [
            (self.mode != other.mode, "another --mode"),
            (
                self.care_checksums().ne(other.care_checksums()),
                "other don't-cares",
            ),
            (circuits_differ, "other circuits or --outputs"),
            (own.cpu_limit != theirs.cpu_limit, "another --cpu-limit"),
            (
                own.query_timeout != theirs.query_timeout,
                "another --query-timeout",
            ),
            (
                own.output_timeout != theirs.output_timeout,
                "another --output-timeout",
            ),
            (
                own.memory_limit != theirs.memory_limit,
                "another --memory-limit",
            ),
            (self.repeats != other.repeats, "another --repeat"),
            (
                self.selection != other.selection,
                "other operators, objectives, bounds or filters",
            ),
        ]
        .into_iter()
        .find_map(|(differs, what)| differs.then_some(what))
    }

    /// Why a folder with these settings cannot be extended to `wider` ones, if it cannot.
    pub fn obstacle_to(&self, wider: &Settings) -> Option<String> {
        if self.mode != wider.mode {
            Some("--extend cannot change --mode".into())
        } else if self.cpu_limit.is_none() && wider.cpu_limit.is_some() {
            Some("its runs ended on the wall clock, so --extend cannot add --cpu-limit".into())
        } else {
            let fewer = (wider.repeats < self.repeats).then_some("--repeat");
            let lowered = wider.limits().lower_than(&self.limits()).or(fewer)?;
            Some(format!("--extend cannot lower {lowered}"))
        }
    }
}
