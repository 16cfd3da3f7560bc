//! Keeping the files of a call that went wrong, for a bug report.

use std::path::{Path, PathBuf};
use std::{fs, io};

use super::Call;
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
        let mut text = format!("{fault}\n");
        let preprocessing = self
            .preprocessor
            .into_iter()
            .map(|first| (first, &*listed.instance, &listed.preprocessed));
        for (executable, input, output) in preprocessing.chain([(
            &self.program.solver,
            self.formula_among(&listed),
            &listed.answer,
        )]) {
            let arguments = executable.filled_arguments(input, output);
            text += &format!("program: {:?}\narguments: {arguments:?}\n", executable.path);
        }
        fs::write(folder.path().join("fault.txt"), text)?;
        Ok(folder.keep())
    }
}
