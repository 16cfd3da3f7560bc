//! `settings.json`: what a comparison is to do.

use std::path::Path;

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::benchmark::{Benchmark, FileTask};
use super::circuits::{CircuitSearch, Location};
use super::limits::Limits;
use super::settings::{Mode, Settings};
use super::setup::Setup;
use super::shard::Shard;
use crate::lab::task::Task;
use crate::lab::task_selection::{Catalog, Source};
use crate::lab::{LabError, read_json};
use crate::system::destination::{self, write_json};

pub const SETTINGS: &str = "settings.json";
const LATEST_FORMAT: u32 = 3;

/// All that a comparison is to do, of which a folder may hold one shard.
#[derive(Clone, Serialize, Deserialize)]
pub struct SettingsFile {
    format: u32,
    pub shard: Shard,
    pub settings: Settings,
    /// If the limits have been raised, those of the runs that do not state their own.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub first_limits: Option<Limits>,
    #[serde(default)]
    pub setups: Vec<Setup>,
    #[serde(default)]
    pub locations: Vec<Location>,
    pub tasks: Vec<Task>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub files: Vec<FileTask>,
}

impl SettingsFile {
    /// It has no benchmarks yet.
    pub fn new(settings: Settings, shard: Shard) -> SettingsFile {
        SettingsFile {
            format: LATEST_FORMAT,
            shard,
            settings,
            first_limits: None,
            setups: Vec::new(),
            locations: Vec::new(),
            tasks: Vec::new(),
            files: Vec::new(),
        }
    }

    pub fn read(folder: &Path) -> Result<SettingsFile, LabError> {
        let path = folder.join(SETTINGS);
        let read: SettingsFile = read_json(&path, "format", LATEST_FORMAT)?;
        if read.settings.repeats == 0 || read.files.iter().any(|file| file.copies.is_empty()) {
            return Err(LabError::unusable(
                &path,
                "it has no repeats, or an instance with no file",
            ));
        }
        Ok(read)
    }

    pub fn write(&mut self, folder: &Path) -> Result<(), LabError> {
        self.format = self.least_format();
        let path = folder.join(SETTINGS);
        Ok(destination::write(&path, |out| write_json(self, out))?)
    }

    /// The first format whose readers would miss nothing, so that older versions open what they can.
    fn least_format(&self) -> u32 {
        let settings = &self.settings;
        let mut externals = settings.solvers.iter().flat_map(|it| &it.external);
        let needs_third = !self.files.is_empty()
            || self.first_limits.is_some()
            || settings.cpu_limit.is_some()
            || settings.repeats > 1
            || settings.selection.undecomposable
            || externals.any(|external| external.encoding.is_none());
        match needs_third {
            true => 3,
            false => 1 + u32::from(settings.has_dont_cares()),
        }
    }

    /// Adds the tasks of `catalog` that it lacks.
    pub fn add_tasks(&mut self, catalog: &mut Catalog) -> Result<(), LabError> {
        catalog.choose_outputs()?;
        let mut tasks = match self.settings.mode {
            Mode::Instances => catalog.instances(&self.tasks)?,
            Mode::Optimise => catalog.optimisations(),
        };
        let known = FxHashSet::from_iter(self.tasks.iter().map(Task::id));
        tasks.retain(|task| !known.contains(&task.id()));
        self.tasks.append(&mut tasks);
        Ok(())
    }

    pub fn add_setup(&mut self, setup: &Setup) {
        if !self.setups.contains(setup) {
            self.setups.push(setup.clone());
        }
    }

    /// Notes where a circuit is, unless that is known.
    pub fn add_location(&mut self, location: Location) {
        if self.location_of(&location.name).is_none() {
            self.locations.push(location);
        }
    }

    pub fn location_of(&self, circuit: &str) -> Option<&Location> {
        self.locations.iter().find(|it| it.name == circuit)
    }

    /// Reads the circuit that the comparison in `folder` calls `name`.
    pub fn source(
        &self,
        name: &str,
        search: &CircuitSearch,
        folder: &Path,
    ) -> Result<Source, LabError> {
        let described = self.settings.circuits.iter().find(|it| it.name == name);
        let described = described.ok_or_else(|| {
            let cause = format!("it has tasks of a circuit {name:?} that it does not list");
            LabError::unusable(folder, cause)
        })?;
        search.find(described, self.location_of(name), folder)
    }

    /// Those of its shard.
    pub fn benchmarks(&self) -> impl Iterator<Item = Benchmark<'_>> {
        let tasks = self.tasks.iter().map(Benchmark::Task);
        let all = tasks.chain(self.files.iter().map(Benchmark::File));
        all.filter(|&benchmark| self.shard.has(benchmark))
    }
}
