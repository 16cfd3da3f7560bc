//! Joining the folders of shards into one.

use std::path::{Path, PathBuf};
use std::{fs, io};

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::folder::{Folder, KEPT, read_records};
use super::record::Record;
use super::scoring::Clock;
use super::settings::Shard;
use super::settings_file::SettingsFile;
use super::summary::Summary;
use super::summary_output::write_files;
use crate::lab::LabError;
use crate::lab::task::Task;
use crate::system::destination::{WriteError, same_file};

pub struct Merged {
    pub summary: Summary,
    /// Runs that no shard has, and runs that stand more than once.
    pub missing: Vec<String>,
    pub doubled: Vec<String>,
    /// A solver of which the shards ran different builds.
    pub mixed_builds: Option<String>,
}

/// The merged folder is that of an unsharded comparison, so `compare` can fill its gaps.
pub fn merge(shards: &[PathBuf], out: &Path, clock: Clock) -> Result<Merged, LabError> {
    let settings = SettingsFile::read(&shards[0])?.settings;
    let (mut parts, mut records) = (Vec::new(), Vec::new());
    for shard in shards {
        let settings_file = SettingsFile::read(shard)?;
        settings_file.require(&settings, shard)?;
        if same_file(&shard.join("results.jsonl"), &out.join("results.jsonl")) {
            return Err(LabError::unusable(
                out,
                "the merged folder cannot be one of the shards",
            ));
        }
        parts.push(settings_file);
        records.extend(read_records(shard)?.0);
    }
    let (mut folder, earlier) = Folder::open(out, &settings, Shard::WHOLE)?;
    let mut settings_file = SettingsFile::new(settings, Shard::WHOLE, Vec::new());
    let mut tasks: IndexMap<String, Task> = IndexMap::new();
    let mut mixed_builds = None;
    for part in parts.into_iter().chain(earlier) {
        for setup in &part.setups {
            mixed_builds =
                mixed_builds.or(setup.changed_solver(&settings_file.setups).map(Into::into));
            settings_file.add_setup(setup);
        }
        if settings_file.locations.is_empty() {
            settings_file.locations = part.locations;
        }
        for task in part.tasks {
            let support = task
                .support
                .or(tasks.get(&task.id()).and_then(|known| known.support));
            tasks.insert(task.id(), Task { support, ..task });
        }
    }
    settings_file.tasks = tasks.into_values().collect();
    folder.store_agenda(&settings_file)?;

    let mut present: FxHashSet<_> = folder.records.iter().map(Record::key).collect();
    let mut in_shards = FxHashSet::default();
    let mut doubles = Vec::new();
    for record in records {
        if !in_shards.insert(record.key()) {
            doubles.push(record);
        } else if present.insert(record.key()) {
            folder.append(record)?;
        }
    }
    for shard in shards {
        copy_tree(&shard.join(KEPT), &folder.kept()).map_err(WriteError::at(&folder.kept()))?;
    }
    let describe = |(task, contestant): (String, String)| format!("{contestant} on {task}");
    let planned = settings_file.tasks.iter().flat_map(|task| {
        settings_file
            .settings
            .solvers
            .iter()
            .map(|contestant| (task.id(), contestant.label()))
    });
    let missing = planned
        .filter(|key| !present.contains(key))
        .map(describe)
        .collect();
    let doubled = doubles.iter().map(Record::key).map(describe).collect();
    let summary = Summary::new(
        &settings_file,
        &[folder.records.clone(), doubles].concat(),
        clock,
    );
    write_files(&mut folder, &summary)?;
    Ok(Merged {
        summary,
        missing,
        doubled,
        mixed_builds,
    })
}

fn copy_tree(from: &Path, to: &Path) -> io::Result<()> {
    if !from.is_dir() {
        return Ok(());
    }
    fs::create_dir_all(to)?;
    for entry in fs::read_dir(from)? {
        let entry = entry?;
        let target = to.join(entry.file_name());
        if entry.file_type()?.is_dir() {
            copy_tree(&entry.path(), &target)?
        } else {
            fs::copy(entry.path(), target).map(drop)?
        }
    }
    Ok(())
}
