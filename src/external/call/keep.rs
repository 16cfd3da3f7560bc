//! Keeping the files of a call that went wrong, for a bug report.

use std::path::{Path, PathBuf};
use std::{fs, io};

use super::Call;
use crate::external::entry::INPUT;
use crate::external::transcript::{Transcript, command_lines};
use crate::problem::Fault;

/// The most of each output stream that is kept for a bug report.
const KEPT_BYTES: usize = 1 << 20;

impl Call<'_> {
    /// The fault of having answered this call wrongly.
    pub fn wrong(&self, cause: String) -> Fault {
        self.keep(Fault::wrong(self.program.name(), cause))
    }

    pub(super) fn keep(&self, mut fault: Fault) -> Fault {
        if let Some(parent) = &self.program.keep_failed {
            match self.copy_into(parent, &fault) {
                Ok(folder) => fault.kept = Some(folder),
                Err(error) => fault.cause += &format!(" (its instance could not be kept: {error})"),
            }
        }
        fault
    }

    pub fn transcript(&self) -> Transcript {
        Transcript::new(self.command_for(INPUT.as_ref()), &self.stdout, &self.stderr)
    }

    fn command_for(&self, instance: &Path) -> String {
        let preprocessed = self.program.files_in(Path::new(".")).preprocessed;
        command_lines(
            &self.program.solver,
            self.preprocessor,
            instance,
            &preprocessed,
        )
    }

    fn copy_into(&self, parent: &Path, fault: &Fault) -> io::Result<PathBuf> {
        fs::create_dir_all(parent)?;
        let folder = tempfile::Builder::new()
            .prefix("fault-")
            .tempdir_in(parent)?;
        let [own, kept, listed] = [self.folder.path(), folder.path(), Path::new(".")]
            .map(|path| self.program.files_in(path));
        fs::copy(own.instance, kept.instance)?;
        if own.preprocessed.exists() {
            fs::copy(own.preprocessed, kept.preprocessed)?;
        }
        for (name, bytes) in [("stdout.txt", &self.stdout), ("stderr.txt", &self.stderr)] {
            fs::write(
                folder.path().join(name),
                &bytes[..bytes.len().min(KEPT_BYTES)],
            )?;
        }
        let text = format!(
            "{fault}\n\ncommand:\n{}\n",
            self.command_for(&listed.instance)
        );
        fs::write(folder.path().join("fault.txt"), text)?;
        Ok(folder.keep())
    }
}
