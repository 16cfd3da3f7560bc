//! What `solvers.yaml` says of one solver, once all files are laid over each other.

use std::fmt;
use std::path::PathBuf;

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::answer::{Dialect, Verdict};
use crate::encode::{Preset, QbfFormat};

/// In an argument, these stand for the instance, and for the file that the program is to write.
pub const INPUT: &str = "{input}";
pub const OUTPUT: &str = "{output}";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum InputFormat {
    Qdimacs,
    Qcir,
    Gcnf,
    Dimacs,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Qbf,
    Mus,
    Sat,
}

impl fmt::Display for Kind {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.pad(match self {
            Kind::Qbf => "QBF",
            Kind::Mus => "MUS",
            Kind::Sat => "SAT",
        })
    }
}

impl InputFormat {
    pub fn kind(self) -> Kind {
        match self {
            InputFormat::Qdimacs | InputFormat::Qcir => Kind::Qbf,
            InputFormat::Gcnf => Kind::Mus,
            InputFormat::Dimacs => Kind::Sat,
        }
    }

    /// The format of a QBF solver's input.
    pub fn qbf(self) -> QbfFormat {
        if self == InputFormat::Qcir {
            QbfFormat::Qcir
        } else {
            QbfFormat::Qdimacs
        }
    }

    pub fn extension(self) -> &'static str {
        match self {
            InputFormat::Qdimacs | InputFormat::Qcir => self.qbf().extension(),
            InputFormat::Gcnf => "gcnf",
            InputFormat::Dimacs => "cnf",
        }
    }
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct ExitCodes {
    pub sat: Vec<i32>,
    pub unsat: Vec<i32>,
    pub unknown: Vec<i32>,
}

impl Default for ExitCodes {
    fn default() -> ExitCodes {
        ExitCodes {
            sat: vec![10],
            unsat: vec![20],
            unknown: vec![0],
        }
    }
}

impl ExitCodes {
    /// The verdicts that `code` may go with.
    pub fn verdicts(&self, code: i32) -> Vec<Verdict> {
        [
            (&self.sat, Verdict::Sat),
            (&self.unsat, Verdict::Unsat),
            (&self.unknown, Verdict::Unknown),
        ]
        .into_iter()
        .filter_map(|(codes, verdict)| codes.contains(&code).then_some(verdict))
        .collect()
    }
}

/// How to run a solver or a preprocessor.
#[derive(Clone, Debug)]
pub struct Invocation {
    pub name: String,
    pub executable: PathBuf,
    pub arguments: Vec<String>,
    /// What makes it print its version; empty if nothing does.
    pub version_arguments: Vec<String>,
    /// Arguments that go first if the version contains their key.
    pub arguments_by_version: IndexMap<String, Vec<String>>,
    pub exit_codes: ExitCodes,
    pub install: Option<String>,
}

impl Invocation {
    pub fn mentions(&self, placeholder: &str) -> bool {
        self.arguments
            .iter()
            .any(|argument| argument.contains(placeholder))
    }
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub solver: Invocation,
    pub preprocessor: Option<Invocation>,
    pub format: InputFormat,
    /// A QCIR prefix starts with an empty `free()` block.
    pub free_block: bool,
    pub dialect: Dialect,
    pub encoding: Preset,
    /// The user gave the path of its program, and no file has it.
    pub is_by_path: bool,
}

impl Entry {
    pub fn name(&self) -> &str {
        &self.solver.name
    }

    /// What selects it on the command line.
    pub fn choice(&self) -> String {
        let (name, path) = (self.name(), &self.solver.executable);
        match self.is_by_path {
            true if path.file_name() == Some(name.as_ref()) => path.to_string_lossy().into(),
            true => format!("{name}={}", path.display()),
            false => name.into(),
        }
    }

    /// The format of a QBF solver's input.
    pub fn qbf_format(&self) -> QbfFormat {
        match self.format.qbf() {
            QbfFormat::Qcir if self.free_block => QbfFormat::QcirWithFreeBlock,
            format => format,
        }
    }
}
