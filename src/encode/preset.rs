//! Named encoding choices: the files in `encodings/`, or a user's own.

use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::counter::Counter;
use crate::system::yaml::{self, FormatVersion, YamlError};

macro_rules! embedded {
    ($($name:literal),*) => {
        [$(($name, include_str!(concat!("../../encodings/", $name, ".yaml")))),*]
    };
}

const EMBEDDED: [(&str, &str); 9] = embedded!(
    "paper",
    "tseitin",
    "one-sided",
    "pairs",
    "pairs-deep",
    "pairs-totalizer",
    "pairs-symmetry",
    "pairs-two-sided",
    "three-level"
);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Form {
    /// Equation 9, ∀∃: false when a partition exists.
    Negated,
    /// Equation 4, ∃∀∃: true when a partition exists.
    ThreeLevel,
}

impl Form {
    pub fn of_truth_with_partition(truth: bool) -> Form {
        if truth {
            Form::ThreeLevel
        } else {
            Form::Negated
        }
    }

    /// The truth value of an instance that has a partition within its bound.
    pub fn truth_with_partition(self) -> bool {
        self == Form::ThreeLevel
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Sidedness {
    OneSided,
    TwoSided,
}

/// A key left out of a file has the value that `paper` gives it.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(deny_unknown_fields, default = "Preset::paper")]
pub struct Preset {
    #[serde(skip)]
    pub name: String,
    pub version: FormatVersion,
    pub description: String,
    pub form: Form,
    pub side_constraints: Sidedness,
    pub counter: Counter,
    /// f_N forbids (α,β) = (1,1).
    pub exclusive: bool,
    /// f_N demands |A| ≥ |B|.
    pub symmetry_breaking: bool,
    /// f_N forbids the conflict pairs that simulation finds.
    pub conflict_pairs: bool,
    /// With those, the pairs that short SAT calls find, and those that the bound then implies.
    pub deep_pairs: bool,
}

#[derive(Debug, thiserror::Error)]
pub enum PresetError {
    #[error("no encoding preset or file is called {0:?}; the presets are {names}", names = Preset::names().collect::<Vec<_>>().join(", "))]
    Unknown(String),
    #[error("{}: the file is empty", .0.display())]
    Empty(PathBuf),
    #[error(transparent)]
    Yaml(#[from] YamlError),
}

impl Preset {
    pub fn paper() -> Preset {
        Preset {
            name: "paper".into(),
            version: FormatVersion,
            description: String::new(),
            form: Form::Negated,
            side_constraints: Sidedness::OneSided,
            counter: Counter::Sequential,
            exclusive: true,
            symmetry_breaking: true,
            conflict_pairs: false,
            deep_pairs: false,
        }
    }

    /// The keys that shape a formula, in the syntax of a preset file.
    pub fn choices(&self) -> String {
        let form = if self.form == Form::Negated {
            "negated"
        } else {
            "three-level"
        };
        let sides = if self.side_constraints == Sidedness::OneSided {
            "one-sided"
        } else {
            "two-sided"
        };
        let counter = if self.counter == Counter::Sequential {
            "sequential"
        } else {
            "totalizer"
        };
        let Preset {
            exclusive,
            symmetry_breaking,
            conflict_pairs,
            deep_pairs,
            ..
        } = self;
        format!(
            "{{form: {form}, side_constraints: {sides}, counter: {counter}, exclusive: {exclusive}, symmetry_breaking: {symmetry_breaking}, conflict_pairs: {conflict_pairs}, deep_pairs: {deep_pairs}}}"
        )
    }

    pub fn names() -> impl Iterator<Item = &'static str> {
        EMBEDDED.iter().map(|&(name, _)| name)
    }

    /// The embedded preset of this name, else the file at this path.
    pub fn load(name_or_path: &str) -> Result<Preset, PresetError> {
        let path = Path::new(name_or_path);
        let mut preset: Preset = match EMBEDDED.iter().find(|&&(name, _)| name == name_or_path) {
            Some((name, text)) => yaml::parse(text, Path::new(name))?,
            None if path.exists() => {
                let text = yaml::read_text(path)?;
                if text.trim().is_empty() {
                    return Err(PresetError::Empty(path.into()));
                }
                yaml::parse(&text, path)?
            }
            None => return Err(PresetError::Unknown(name_or_path.into())),
        };
        preset.name = path
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned();
        Ok(preset)
    }
}
