//! What a comparison consists of. Runs made under different settings never share a folder.

use std::path::Path;
use std::str::FromStr;
use std::time::Duration;
use std::{fmt, fs};

use serde::{Deserialize, Serialize};

use crate::circuit::care::Undefined;
use crate::encode::Preset;
use crate::external::{Config, ConfigError, InputFormat, Kind, Program};
use crate::lab::LabError;
use crate::lab::task::Task;
use crate::lab::task_selection::{Selection, Source, labels};
use crate::problem::{BUILTIN, BUILTIN_PLAIN};
use crate::system::checksum::sha256;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Mode {
    /// Every contestant answers the same bounds.
    Instances,
    /// Every contestant searches for each optimum.
    Optimise,
}

/// A solver with an encoding, or a built-in solver or method.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Contestant {
    pub solver: String,
    pub external: Option<External>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct External {
    pub arguments: Vec<String>,
    pub format: InputFormat,
    pub encoding: String,
    /// What the preset said when the comparison began.
    pub choices: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub preprocessor: Option<String>,
}

pub const HEURISTICS: [&str; 2] = ["mus", "ljh"];

impl Contestant {
    /// Each solver with each preset, or with its own if there are none, and the programs behind
    /// the external ones. All must be installed.
    pub fn all(
        solvers: &[String],
        presets: &[Preset],
        config: &Config,
    ) -> Result<(Vec<Contestant>, Vec<Program>), crate::decompose::Error> {
        let (mut contestants, mut programs) = (Vec::new(), Vec::<Program>::new());
        for solver in solvers {
            if [BUILTIN, BUILTIN_PLAIN]
                .iter()
                .chain(&HEURISTICS)
                .any(|name| name == solver)
            {
                contestants.push(Contestant {
                    solver: solver.clone(),
                    external: None,
                });
                continue;
            }
            let entry = config.named(solver, Some(Kind::Qbf))?;
            if programs.iter().any(|other| other.name() == entry.name()) {
                return Err(ConfigError::SameName(entry.name().into()).into());
            }
            programs.push(Program::find(&entry)?);
            for preset in if presets.is_empty() {
                std::slice::from_ref(&entry.encoding)
            } else {
                presets
            } {
                let external = External {
                    arguments: entry.solver.arguments.clone(),
                    format: entry.format,
                    encoding: preset.name.clone(),
                    choices: preset.choices(),
                    preprocessor: entry.preprocessor.as_ref().map(|first| first.name.clone()),
                };
                contestants.push(Contestant {
                    solver: entry.name().into(),
                    external: Some(external),
                });
            }
        }
        Ok((contestants, programs))
    }

    pub fn encoding(&self) -> Option<&str> {
        self.external
            .as_ref()
            .map(|external| external.encoding.as_str())
    }

    pub fn label(&self) -> String {
        label(&self.solver, self.encoding())
    }
}

pub fn label(solver: &str, encoding: Option<&str>) -> String {
    encoding.map_or(solver.into(), |encoding| format!("{solver}/{encoding}"))
}

impl External {
    pub fn preset(&self) -> Result<Preset, LabError> {
        let preset = crate::system::yaml::parse(&self.choices, Path::new(&self.encoding))
            .map_err(|error| crate::decompose::Error::Encoding(error.into()))?;
        Ok(Preset {
            name: self.encoding.clone(),
            ..preset
        })
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CircuitFile {
    pub name: String,
    pub sha256: String,
    /// For a circuit that also rests on other files or on options.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub logic_sha256: Option<String>,
    /// For one whose don't-cares are in use.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub care_sha256: Option<String>,
    #[serde(default, skip_serializing_if = "Undefined::is_zero")]
    pub undefined: Undefined,
    pub inputs: usize,
    outputs: Vec<usize>,
}

impl CircuitFile {
    pub fn all(sources: &[Source]) -> Result<Vec<CircuitFile>, LabError> {
        let describe = |(name, source): (String, &Source)| {
            let bytes = fs::read(&source.path).map_err(LabError::unreadable(&source.path))?;
            Ok(CircuitFile {
                name,
                sha256: sha256(&bytes),
                logic_sha256: source.circuit.logic_checksum(),
                care_sha256: source.circuit.care_checksum(),
                undefined: source.circuit.undefined,
                inputs: source.circuit.inputs_before_clocks().len(),
                outputs: source.outputs.clone(),
            })
        };
        labels(sources)
            .into_iter()
            .zip(sources)
            .map(describe)
            .collect()
    }
}

/// Where a circuit was when the comparison began. It is no setting: the file may move.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Location {
    pub name: String,
    pub given: String,
    pub absolute: String,
    /// That of its care circuit.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub care: Option<Box<Location>>,
}

impl Location {
    pub fn of(name: &str, source: &Source) -> Location {
        let at = |path: &Path, care| Location {
            name: name.into(),
            given: path.to_string_lossy().into(),
            absolute: std::path::absolute(path)
                .unwrap_or_default()
                .to_string_lossy()
                .into(),
            care,
        };
        let care = source.circuit.care_file.as_ref();
        at(
            &source.path,
            care.map(|file| at(Path::new(file), None).into()),
        )
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Settings {
    pub mode: Mode,
    pub circuits: Vec<CircuitFile>,
    pub selection: Selection,
    pub solvers: Vec<Contestant>,
    /// In seconds.
    pub query_timeout: f64,
    /// In mebibytes of address space.
    pub memory_limit: Option<u64>,
}

impl Settings {
    /// The seconds that one run may take.
    pub fn time_limit(&self) -> f64 {
        match self.mode {
            Mode::Instances => self.query_timeout,
            Mode::Optimise => self.selection.output_timeout,
        }
    }

    pub fn has_dont_cares(&self) -> bool {
        self.care_checksums().next().is_some()
    }

    fn care_checksums(&self) -> impl Iterator<Item = &String> {
        self.circuits.iter().flat_map(|file| &file.care_sha256)
    }

    /// The first thing in which `other` differs.
    pub fn difference(&self, other: &Settings) -> Option<&'static str> {
        [
            (self.mode != other.mode, "another --mode"),
            (
                self.care_checksums().ne(other.care_checksums()),
                "other don't-cares",
            ),
            (
                self.circuits != other.circuits,
                "other circuits or --outputs",
            ),
            (
                self.solvers != other.solvers,
                "other solvers, solver arguments or encodings",
            ),
            (
                self.query_timeout != other.query_timeout,
                "another --query-timeout",
            ),
            (
                self.selection.output_timeout != other.selection.output_timeout,
                "another --output-timeout",
            ),
            (
                self.memory_limit != other.memory_limit,
                "another --memory-limit",
            ),
            (
                self != other,
                "other operators, objectives, bounds or filters",
            ),
        ]
        .into_iter()
        .find_map(|(differs, what)| differs.then_some(what))
    }
}

pub fn duration(seconds: f64) -> Duration {
    Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)
}

/// Part I of N. Counting from 0 and from 1 both work, as 0/N is N/N.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shard {
    index: u64,
    count: u64,
}

impl Shard {
    pub const WHOLE: Shard = Shard { index: 1, count: 1 };

    /// Decided by the task alone, so shards agree even if a time-out drops a task from one's list.
    pub fn has(self, task: &Task) -> bool {
        let hash = u64::from_str_radix(&sha256(task.id().as_bytes())[..15], 16)
            .expect("a checksum is hexadecimal");
        hash.checked_rem(self.count) == self.index.checked_sub(1)
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Shard, Self::Err> {
        match text
            .split_once('/')
            .map(|(index, count)| (index.parse(), count.parse()))
        {
            Some((Ok(index), Ok(count @ 1..))) if index <= count => Ok(Shard {
                index: if index == 0 { count } else { index },
                count,
            }),
            _ => Err("expected I/N with I from 1 to N, such as 3/8"),
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}/{}", self.index, self.count)
    }
}
