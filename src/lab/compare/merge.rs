//! Joining folders into one: the shards of a comparison, or different solvers on the same instances.

use std::path::{Path, PathBuf};
use std::{fs, io};

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::comparison::Comparison;
use super::folder::{Folder, KEPT, OUTPUTS, Printed, RESULTS, Runs, SETTLED};
use super::journal;
use super::record::Record;
use super::settings_file::SettingsFile;
use super::shard::Shard;
use crate::lab::LabError;
use crate::lab::task::Task;
use crate::system::destination::{WriteError, same_file};

/// Folders that fit together. Nothing is written yet.
pub struct Merger<'a> {
    parts: Vec<(&'a Path, Runs)>,
    out: &'a Path,
    existing: Option<Folder>,
    /// That of an unsharded comparison, so `compare` can fill its gaps.
    pub settings_file: SettingsFile,
    /// The solvers of which the folders ran different builds.
    pub mixed_builds: Vec<String>,
    /// Some folders have other solvers than others, so a run may well be in two.
    pub joins_solvers: bool,
}

impl<'a> Merger<'a> {
    pub fn new(folders: &'a [PathBuf], out: &'a Path) -> Result<Merger<'a>, LabError> {
        if (folders.iter()).any(|it| same_file(&it.join(RESULTS), &out.join(RESULTS))) {
            let cause = "the merged folder cannot be one of those that are merged";
            return Err(LabError::unusable(out, cause));
        }
        let first = SettingsFile::read(&folders[0])?;
        let mut merger = Merger {
            parts: Vec::new(),
            out,
            existing: None,
            settings_file: SettingsFile::new(first.settings, Shard::WHOLE),
            mixed_builds: Vec::new(),
            joins_solvers: false,
        };
        merger.settings_file.files = first.files;
        for folder in folders {
            let part = SettingsFile::read(folder)?;
            merger.joins_solvers |= !part.settings.has_solvers_of(&merger.settings_file.settings);
            merger.parts.push((folder, Runs::read(folder, &part)?));
            merger.add(part, folder)?;
        }
        merger.existing = Folder::existing(out)?;
        if let Some(earlier) = merger.existing.as_mut().and_then(|it| it.stored.take()) {
            if earlier.shard != Shard::WHOLE {
                return Err(other_settings(out, &format!("--shard {}", earlier.shard)));
            }
            merger.settings_file.first_limits = earlier.first_limits;
            merger.add(earlier, out)?;
        }
        Ok(merger)
    }

    fn add(&mut self, part: SettingsFile, folder: &Path) -> Result<(), LabError> {
        let whole = &mut self.settings_file;
        if let Some(difference) = whole.settings.difference(&part.settings) {
            return Err(other_settings(folder, difference));
        }
        let files_of = |it: &SettingsFile| {
            FxHashSet::from_iter(
                it.files
                    .iter()
                    .map(|it| (it.id.clone(), it.copies[0].sha256.clone())),
            )
        };
        if files_of(whole) != files_of(&part) {
            return Err(other_settings(folder, "other instance files"));
        }
        (whole.settings.add_solvers(&part.settings.solvers)).map_err(|label| {
            other_settings(
                folder,
                &format!("other arguments or another encoding for {label}"),
            )
        })?;
        for setup in &part.setups {
            self.mixed_builds
                .extend(setup.changed_solvers(&whole.setups).map(String::from));
            whole.add_setup(setup);
        }
        part.locations
            .into_iter()
            .for_each(|it| whole.add_location(it));
        let mut tasks: IndexMap<String, Task> = IndexMap::new();
        for task in whole.tasks.drain(..).chain(part.tasks) {
            let known = tasks.get(&task.id()).and_then(|known| known.support);
            let support = task.support.or(known);
            tasks.insert(task.id(), Task { support, ..task });
        }
        whole.tasks = tasks.into_values().collect();
        Ok(())
    }

    /// Also returns the runs that stand in more than one folder.
    pub fn write(self) -> Result<(Comparison, Vec<String>), LabError> {
        let folder = self.existing.map_or_else(|| Folder::create(self.out), Ok)?;
        let mut comparison = Comparison::open(folder, self.settings_file)?;
        comparison.settings_file.write(self.out)?;
        let (mut all, mut printed) = (Runs::default(), Vec::<Printed>::new());
        for (part, runs) in self.parts {
            all.of_contestants.extend(runs.of_contestants);
            all.settled.extend(runs.settled);
            printed.extend(journal::read(&part.join(OUTPUTS))?);
            let kept = comparison.folder.kept();
            copy_tree(&part.join(KEPT), &kept).map_err(WriteError::at(&kept))?;
        }
        let mut done = comparison.runs();
        let (new, doubles) = sorted_out(all.of_contestants, &done.of_contestants);
        let (settled, _) = sorted_out(all.settled, &done.settled);
        let is_new =
            FxHashSet::from_iter(new.iter().map(|it| (it.instance.clone(), it.contestant())));
        printed.retain(|it| is_new.contains(&(it.instance.clone(), it.contestant.clone())));
        journal::append(&self.out.join(OUTPUTS), &printed)?;
        journal::append(&self.out.join(SETTLED), &settled)?;
        journal::append(&self.out.join(RESULTS), &new)?;
        let doubled = doubles.iter().map(|it| it.key().to_string()).collect();
        done.of_contestants.extend(new);
        done.settled.extend(settled);
        done.doubles = doubles;
        drop(done);
        Ok((comparison, doubled))
    }
}

fn other_settings(folder: &Path, difference: &str) -> LabError {
    let cause = format!("the folder was made with other settings ({difference})");
    LabError::unusable(folder, cause)
}

/// Of `records`, those that are not `present` yet, and those that repeat an earlier one of them.
fn sorted_out(records: Vec<Record>, present: &[Record]) -> (Vec<Record>, Vec<Record>) {
    let present = FxHashSet::from_iter(present.iter().map(Record::key));
    let (mut seen, mut new, mut doubles) = (FxHashSet::default(), Vec::new(), Vec::new());
    for record in &records {
        if !seen.insert(record.key()) {
            doubles.push(record.clone());
        } else if !present.contains(&record.key()) {
            new.push(record.clone());
        }
    }
    (new, doubles)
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
