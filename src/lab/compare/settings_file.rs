//! `settings.json`: what a comparison is to do.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::settings::{Location, Settings, Shard};
use super::setup::Setup;
use crate::lab::task::Task;
use crate::lab::{LabError, read_json};

pub const AGENDA: &str = "settings.json";
const FORMAT: u32 = 1;
/// A reader of format 1 would miss the don't-cares, so only a folder that has some gets this one.
const FORMAT_WITH_DONT_CARES: u32 = 2;

/// All that a comparison is to do, of which a folder may hold one shard.
#[derive(Serialize, Deserialize)]
pub struct SettingsFile {
    format: u32,
    pub shard: Shard,
    pub settings: Settings,
    #[serde(default)]
    pub setups: Vec<Setup>,
    #[serde(default)]
    pub locations: Vec<Location>,
    pub tasks: Vec<Task>,
}

impl SettingsFile {
    pub fn new(settings: Settings, shard: Shard, tasks: Vec<Task>) -> SettingsFile {
        SettingsFile {
            format: if settings.has_dont_cares() {
                FORMAT_WITH_DONT_CARES
            } else {
                FORMAT
            },
            shard,
            settings,
            setups: Vec::new(),
            locations: Vec::new(),
            tasks,
        }
    }

    pub fn read(folder: &Path) -> Result<SettingsFile, LabError> {
        read_json(&folder.join(AGENDA), "format", FORMAT_WITH_DONT_CARES)
    }

    pub fn add_setup(&mut self, setup: &Setup) {
        if !self.setups.contains(setup) {
            self.setups.push(setup.clone());
        }
    }

    pub fn own_tasks(&self) -> impl Iterator<Item = &Task> {
        self.tasks.iter().filter(|task| self.shard.has(task))
    }

    pub fn require(&self, settings: &Settings, folder: &Path) -> Result<(), LabError> {
        match self.settings.difference(settings) {
            Some(difference) => Err(LabError::unusable(
                folder,
                format!("the folder was made with other settings ({difference})"),
            )),
            None => Ok(()),
        }
    }
}
