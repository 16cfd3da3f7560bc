//! Whether what a command wants begins a comparison, carries one on or extends it.

use std::path::Path;

use super::benchmark::FileTask;
use super::instance_files::update_files;
use super::settings::Settings;
use super::settings_file::SettingsFile;
use super::shard::Shard;
use crate::lab::LabError;

pub struct Wanted {
    /// If it `extends`, these include all that the folder has.
    pub settings: Settings,
    pub shard: Option<Shard>,
    pub files: Vec<FileTask>,
    pub extends: bool,
}

impl Wanted {
    /// What becomes of the settings that are `stored` in `folder`, and whether tasks are to be chosen.
    pub fn applied_to(
        self,
        stored: Option<SettingsFile>,
        folder: &Path,
    ) -> Result<(SettingsFile, bool), LabError> {
        let Some(mut file) = stored else {
            let mut file = SettingsFile::new(self.settings, self.shard.unwrap_or(Shard::WHOLE));
            update_files(&mut file.files, self.files);
            return Ok((file, true));
        };
        let refuse = |difference: &str, advice: &str| {
            let cause = format!("the folder was made with other settings ({difference}); {advice}");
            Err(LabError::unusable(folder, cause))
        };
        let unsaid = if self.extends {
            file.shard
        } else {
            Shard::WHOLE
        };
        if self.shard.unwrap_or(unsaid) != file.shard {
            return refuse(
                &format!("--shard {}", file.shard),
                "give each shard its own --out",
            );
        }
        let (old, new) = (&file.settings, &self.settings);
        let counts = [file.files.len(), self.files.len()];
        let has_same_files = counts == [update_files(&mut file.files, self.files); 2];
        let difference = (old.difference(new))
            .or((!old.has_solvers_of(new))
                .then_some("other solvers, solver arguments or encodings"))
            .or((!has_same_files).then_some("other instance files"));
        match (difference, self.extends, old.obstacle_to(new)) {
            (None, ..) => Ok((file, false)),
            (Some(difference), false, _) => refuse(
                difference,
                "add to it with --extend, or give this one its own --out",
            ),
            (Some(difference), true, Some(obstacle)) => refuse(difference, &obstacle),
            (Some(_), true, None) => {
                let has_new_tasks = old.circuits != new.circuits || old.selection != new.selection;
                if old.limits() != new.limits() {
                    file.first_limits.get_or_insert(old.limits());
                }
                file.settings = self.settings;
                Ok((file, has_new_tasks))
            }
        }
    }
}
