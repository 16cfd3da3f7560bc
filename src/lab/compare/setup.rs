//! Where and with what the runs of a comparison were made.

use std::{fmt, fs, thread};

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use crate::external::{Identity, Program};
use crate::report::text::{Columns, counted};
use crate::system::budget::Budget;
use crate::system::checksum::sha256;
use crate::system::process::machine_memory_kib;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Machine {
    processor: String,
    cores: usize,
    memory_gib: Option<u64>,
    system: String,
}

impl Machine {
    fn this() -> Machine {
        let read = |file| fs::read_to_string(file).unwrap_or_default();
        let processors = read("/proc/cpuinfo");
        let model = processors
            .lines()
            .find_map(|line| line.strip_prefix("model name")?.split_once(':'));
        let (system, architecture) = (std::env::consts::OS, std::env::consts::ARCH);
        let release = read("/proc/sys/kernel/osrelease");
        Machine {
            processor: model.map_or(architecture, |(_, model)| model.trim()).into(),
            cores: thread::available_parallelism().map_or(1, usize::from),
            memory_gib: machine_memory_kib().map(|kib| kib.div_ceil(1 << 20)),
            system: format!("{system} {} {architecture}", release.trim()),
        }
    }
}

impl fmt::Display for Machine {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}, {}", self.processor, counted(self.cores, "core"))?;
        self.memory_gib
            .iter()
            .try_for_each(|gib| write!(out, ", {gib} GiB"))?;
        write!(out, ", {}", self.system)
    }
}

/// A folder has several if its shards, or its sittings, differ.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Setup {
    /// A checksum of the rest, by which runs refer to it.
    pub id: String,
    version: String,
    machine: Machine,
    /// The runs that were made at once.
    jobs: usize,
    /// Each external solver's executable, and then its preprocessor's.
    solvers: IndexMap<String, Vec<Identity>>,
}

impl Setup {
    pub fn here(programs: &[Program], jobs: usize) -> Setup {
        let identities = |program: &Program| {
            let executables = program.executables();
            (
                program.name().into(),
                executables
                    .map(|found| found.identity(Budget::UNLIMITED))
                    .collect(),
            )
        };
        let setup = Setup {
            id: String::new(),
            version: crate::system::VERSION.into(),
            machine: Machine::this(),
            jobs,
            solvers: programs.iter().map(identities).collect(),
        };
        let id = sha256(&serde_json::to_vec(&setup).expect("plain data serialises"))[..8].into();
        Setup { id, ..setup }
    }

    pub fn executables(&self, solver: &str) -> &[Identity] {
        self.solvers.get(solver).map_or(&[], Vec::as_slice)
    }

    /// Its solvers that some of `earlier` have, but none in this build.
    pub fn changed_solvers<'s>(&'s self, earlier: &'s [Setup]) -> impl Iterator<Item = &'s str> {
        let is_changed = |(name, own): &(&String, &Vec<Identity>)| {
            let builds = || earlier.iter().filter_map(|setup| setup.solvers.get(*name));
            let is_same = |theirs: &Vec<Identity>| own.iter().zip(theirs).all(|(x, y)| x.may_be(y));
            builds().next().is_some() && !builds().any(is_same)
        };
        let changed = self.solvers.iter().filter(is_changed);
        changed.map(|(name, _)| name.as_str())
    }

    pub fn headline(&self) -> String {
        format!(
            "{} on {}; {} at a time",
            self.version,
            self.machine,
            counted(self.jobs, "run")
        )
    }

    /// `None` without external solvers.
    pub fn table(&self) -> Option<Columns> {
        let mut table = Columns::new(["solver", "version", "arguments", "SHA-256"]);
        for (solver, executables) in &self.solvers {
            for Identity {
                name,
                version,
                sha256,
                arguments,
            } in executables
            {
                table.row([
                    if name == solver {
                        name.clone()
                    } else {
                        format!("{solver}: {name}")
                    },
                    version.clone().unwrap_or_default(),
                    arguments.join(" "),
                    sha256.clone().unwrap_or_default(),
                ]);
            }
        }
        (!self.solvers.is_empty()).then_some(table)
    }
}
