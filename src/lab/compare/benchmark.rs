//! What the contestants run on: questions about circuits, and files of formulas.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::external::{InputFormat, Kind};
use crate::lab::manifest::CircuitAsRead;
use crate::lab::task::Task;

#[derive(Clone, Copy)]
pub enum Benchmark<'a> {
    Task(&'a Task),
    File(&'a FileTask),
}

/// A formula that lies on the disk.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct FileTask {
    /// Its path from the folder that was given, or else its name.
    pub id: String,
    /// It has several if a manifest lists it in several formats.
    pub copies: Vec<FormulaFile>,
    /// Its truth value, as a manifest gives it.
    pub expected: Option<bool>,
    pub origin: Option<Origin>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct FormulaFile {
    /// Where it was when a command last named it.
    pub path: PathBuf,
    pub format: InputFormat,
    pub sha256: String,
    /// Changes with its size, its time and its row in the manifest. While it stays, so does the file.
    pub stamp: String,
    /// It is QCIR with quantifiers among its gates, and has no form in QDIMACS.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_non_prenex: bool,
}

/// The question behind a dumped file, on the word of its manifest.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Origin {
    /// For a group CNF it has no bound, and its objective means nothing.
    pub task: Task,
    pub encoding: String,
    /// The truth value of the file if a partition exists.
    pub partition_if: bool,
    /// The fingerprint of the output's function.
    pub function: String,
    pub circuit: CircuitAsRead,
}

impl FormulaFile {
    /// What it is known by, wherever it has moved.
    pub fn identity(&self) -> (&Path, &str) {
        let name = self.path.file_name().unwrap_or_default();
        (name.as_ref(), &self.sha256)
    }
}

impl FileTask {
    pub fn kind(&self) -> Kind {
        self.copies[0].format.kind()
    }

    /// The copy in `format`, or else one to convert.
    pub fn copy_for(&self, format: Option<InputFormat>) -> &FormulaFile {
        let fitting = self.copies.iter().find(|copy| Some(copy.format) == format);
        fitting.unwrap_or(&self.copies[0])
    }
}

impl<'a> Benchmark<'a> {
    pub fn id(self) -> String {
        match self {
            Benchmark::Task(task) => task.id(),
            Benchmark::File(file) => file.id.clone(),
        }
    }

    /// The question about a circuit that it asks, if that is known.
    pub fn task(self) -> Option<&'a Task> {
        match self {
            Benchmark::Task(task) => Some(task),
            Benchmark::File(file) => file.origin.as_ref().map(|origin| &origin.task),
        }
    }

    /// The truth value that is known before any run. That of a task is the one of equation 9.
    pub fn expected(self) -> Option<bool> {
        match self {
            Benchmark::Task(task) => task.has_partition().map(|exists| !exists),
            Benchmark::File(file) => file.expected,
        }
    }

    /// The truth value that it has if a partition exists.
    pub fn partition_if(self) -> bool {
        matches!(self, Benchmark::File(FileTask { origin: Some(origin), .. }) if origin.partition_if)
    }

    pub fn is_group_cnf(self) -> bool {
        matches!(self, Benchmark::File(file) if file.kind() == Kind::Mus)
    }
}
