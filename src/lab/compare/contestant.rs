//! Who takes part in a comparison.

use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::encode::Preset;
use crate::external::{Entry, InputFormat};
use crate::lab::LabError;
use crate::problem::{BUILTIN, BUILTIN_PLAIN, Method};

pub const MUS: &str = "mus";
pub const LJH: &str = "ljh";

/// A solver with an encoding, a MUS extractor, or a built-in solver or method.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Contestant {
    pub solver: String,
    pub external: Option<External>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct External {
    pub arguments: Vec<String>,
    pub format: InputFormat,
    /// `None` for an extractor, and for a solver that began with files alone.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub encoding: Option<String>,
    /// What the preset said when the comparison began.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub choices: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub preprocessor: Option<String>,
    /// The program behind `mus`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub extractor: Option<String>,
}

pub fn is_built_in(solver: &str) -> bool {
    [BUILTIN, BUILTIN_PLAIN, MUS, LJH].contains(&solver)
}

pub fn label(solver: &str, encoding: Option<&str>) -> String {
    encoding.map_or(solver.into(), |encoding| format!("{solver}/{encoding}"))
}

impl Contestant {
    pub fn built_in(solver: &str) -> Contestant {
        Contestant {
            solver: solver.into(),
            external: None,
        }
    }

    /// The program of `entry`, which takes part as `solver`.
    pub fn external(solver: &str, entry: &Entry, preset: Option<&Preset>) -> Contestant {
        let external = External {
            arguments: entry.solver.arguments.clone(),
            format: entry.format,
            encoding: preset.map(|preset| preset.name.clone()),
            choices: preset.map(Preset::choices).unwrap_or_default(),
            preprocessor: entry.preprocessor.as_ref().map(|first| first.name.clone()),
            extractor: (solver != entry.name()).then(|| entry.name().into()),
        };
        Contestant {
            solver: solver.into(),
            external: Some(external),
        }
    }

    pub fn encoding(&self) -> Option<&str> {
        self.external.as_ref()?.encoding.as_deref()
    }

    /// What its program reads.
    pub fn format(&self) -> Option<InputFormat> {
        self.external.as_ref().map(|external| external.format)
    }

    pub fn label(&self) -> String {
        label(&self.solver, self.encoding())
    }

    /// The name of the program that it runs, if it runs one.
    pub fn program(&self) -> Option<&str> {
        let extractor = self.external.as_ref()?.extractor.as_deref();
        Some(extractor.unwrap_or(&self.solver))
    }

    /// How it goes about a whole optimisation.
    pub fn method(&self) -> Method {
        match (self.format(), self.solver.as_str()) {
            (Some(InputFormat::Gcnf), _) | (None, MUS) => Method::Mus,
            (None, LJH) => Method::Ljh,
            _ => Method::Optimum,
        }
    }

    pub fn is_heuristic(&self) -> bool {
        self.method() != Method::Optimum
    }

    /// The preset of the instances that it gets from circuits.
    pub fn preset(&self) -> Result<Preset, LabError> {
        let (Some(external), Some(name)) = (&self.external, self.encoding()) else {
            return Ok(Preset::paper());
        };
        let preset = crate::system::yaml::parse(&external.choices, Path::new(name))
            .map_err(|error| crate::decompose::Error::Encoding(error.into()))?;
        Ok(Preset {
            name: name.into(),
            ..preset
        })
    }
}
