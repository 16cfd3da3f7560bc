//! One call of an installed solver: the instance goes in, a verdict that its exit code confirms comes out.

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::answer::{Answer, Verdict};
use super::entry::{InputFormat, OUTPUT};
use super::installed::Installed;
use super::program::Program;
use crate::deadline::{Deadline, Expired};
use crate::process::{self, Consumption, Ending, OUTPUT_LIMIT};
use crate::solver::{Fault, Stop};

/// The most of each output stream that is kept for a bug report.
const KEPT_BYTES: usize = 1 << 20;

/// A finished call, with what a bug report needs. Its files go when it is dropped.
pub struct Call<'p> {
    program: &'p Program,
    preprocessor: Option<&'p Installed>,
    folder: TempDir,
    /// These three are of the last executable that ran.
    stdout: Vec<u8>,
    stderr: Vec<u8>,
    used: Consumption,
    /// The solver was not needed.
    pub decided_by_preprocessor: bool,
}

enum NoAnswer {
    OutOfTime,
    /// The solver said "unknown".
    GaveUp,
    Failed(String),
}

impl From<Expired> for NoAnswer {
    fn from(_: Expired) -> NoAnswer {
        NoAnswer::OutOfTime
    }
}

impl From<String> for NoAnswer {
    fn from(cause: String) -> NoAnswer {
        NoAnswer::Failed(cause)
    }
}

pub(super) fn temporary_folder() -> io::Result<TempDir> {
    tempfile::Builder::new().prefix("bidec-pipe-").tempdir()
}

/// The files of a call.
struct Files {
    instance: PathBuf,
    preprocessed: PathBuf,
    answer: PathBuf,
}

impl Program {
    /// Runs the solver on the instance that `write` produces. The deadline covers its preprocessor too.
    pub fn call(
        &self,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
        deadline: Deadline,
    ) -> Result<(Answer, Call<'_>), Stop> {
        self.call_behind(self.preprocessor.as_ref(), write, deadline)
    }

    pub(super) fn call_behind<'p>(
        &'p self,
        preprocessor: Option<&'p Installed>,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
        deadline: Deadline,
    ) -> Result<(Answer, Call<'p>), Stop> {
        let prepare = || -> io::Result<TempDir> {
            let folder = temporary_folder()?;
            let mut file = BufWriter::new(File::create(self.files_in(folder.path()).instance)?);
            write(&mut file)?;
            file.flush()?;
            Ok(folder)
        };
        let folder = prepare().map_err(|error| {
            Fault::failed(
                self.name(),
                format!("its instance could not be written: {error}"),
            )
        })?;
        let mut call = Call {
            program: self,
            preprocessor,
            folder,
            stdout: Vec::new(),
            stderr: Vec::new(),
            used: Consumption::default(),
            decided_by_preprocessor: false,
        };
        let cause = match call.run(deadline) {
            Ok(answer) => return Ok((answer, call)),
            Err(NoAnswer::Failed(cause)) => cause,
            // MiniSat and its offspring say "unknown" when an allocation fails.
            Err(NoAnswer::GaveUp)
                if self.memory_limit.is_some() && call.used.exhausts(self.memory_limit) =>
            {
                "it gave up".into()
            }
            Err(NoAnswer::GaveUp | NoAnswer::OutOfTime) => return Err(Stop::Undecided),
        };
        let fault = Fault {
            out_of_memory: call.used.exhausts(self.memory_limit),
            ..Fault::failed(self.name(), cause)
        };
        Err(call.keep(fault).into())
    }

    fn files_in(&self, folder: &Path) -> Files {
        let named = |stem: &str| {
            folder
                .join(stem)
                .with_extension(self.entry.format.extension())
        };
        Files {
            instance: named("instance"),
            preprocessed: named("preprocessed"),
            answer: folder.join("answer"),
        }
    }
}

/// The truth value of a QDIMACS formula without clauses or with an empty one.
///
/// The grammar has neither, so a solver may do anything with them.
fn evident_truth(formula: &str) -> Option<bool> {
    let mut lines = formula.lines().map(str::trim_start);
    let header = lines.find(|line| line.starts_with("p "))?;
    let mut literals = lines
        .filter(|line| !line.starts_with(['c', 'a', 'e']))
        .flat_map(str::split_ascii_whitespace)
        .peekable();
    if literals.peek().is_none() {
        return (header.split_ascii_whitespace().nth(3) == Some("0")).then_some(true);
    }
    let mut previous = "0";
    literals
        .any(|literal| std::mem::replace(&mut previous, literal) == "0" && literal == "0")
        .then_some(false)
}

impl Call<'_> {
    fn run(&mut self, deadline: Deadline) -> Result<Answer, NoAnswer> {
        let Program { entry, solver, .. } = self.program;
        let files = self.program.files_in(self.folder.path());
        if let Some(preprocessor) = self.preprocessor {
            let decided =
                self.preprocess(preprocessor, &files, deadline)
                    .map_err(|stop| match stop {
                        NoAnswer::Failed(cause) => format!(
                            "in its preprocessor {}, {cause}",
                            preprocessor.invocation.name
                        )
                        .into(),
                        stop => stop,
                    })?;
            if let Some(sat) = decided {
                self.decided_by_preprocessor = true;
                return Ok(Answer {
                    sat,
                    values: Default::default(),
                });
            }
        }
        let (code, claimed) =
            self.execute(solver, self.formula_among(&files), &files.answer, deadline)?;
        if solver.invocation.mentions(OUTPUT) {
            self.stdout.clear();
            File::open(&files.answer)
                .and_then(|file| file.take(OUTPUT_LIMIT as u64).read_to_end(&mut self.stdout))
                .map_err(|error| format!("its answer file could not be read: {error}"))?;
        }
        let (printed, values) = entry
            .dialect
            .read(&String::from_utf8_lossy(&self.stdout))
            .map_err(|error| error.to_string())?;
        match printed {
            None => Err(format!(
                "it exited with code {code} and printed no verdict{}",
                self.last_words()
            )
            .into()),
            Some(printed) if !claimed.contains(&printed) => {
                Err(format!("its exit code {code} contradicts the verdict that it printed").into())
            }
            Some(Verdict::Unknown) => Err(NoAnswer::GaveUp),
            Some(printed) => Ok(Answer {
                sat: printed == Verdict::Sat,
                values,
            }),
        }
    }

    /// The file that the solver reads.
    fn formula_among<'f>(&self, files: &'f Files) -> &'f Path {
        self.preprocessor
            .map_or(&files.instance, |_| &files.preprocessed)
    }

    /// The truth value, if the preprocessor finds it. Otherwise its formula is left for the solver.
    fn preprocess(
        &mut self,
        preprocessor: &Installed,
        files: &Files,
        deadline: Deadline,
    ) -> Result<Option<bool>, NoAnswer> {
        let (code, claimed) =
            self.execute(preprocessor, &files.instance, &files.preprocessed, deadline)?;
        let formula = if preprocessor.invocation.mentions(OUTPUT) {
            fs::read(&files.preprocessed).unwrap_or_default()
        } else {
            fs::write(&files.preprocessed, &self.stdout)
                .map_err(|error| format!("its formula could not be written: {error}"))?;
            self.stdout.clone()
        };
        let formula = String::from_utf8_lossy(&formula);
        let qdimacs = self.program.entry.format == InputFormat::Qdimacs;
        let start = if qdimacs { "p " } else { "output" };
        let has_formula = formula
            .lines()
            .any(|line| line.trim_start().starts_with(start));
        let by_code = match claimed[..] {
            [Verdict::Sat] => Some(true),
            [Verdict::Unsat] => Some(false),
            _ => None,
        };
        match (by_code, qdimacs.then(|| evident_truth(&formula)).flatten()) {
            (Some(by_code), Some(by_formula)) if by_code != by_formula => {
                Err(format!("its exit code {code} contradicts the formula that it left").into())
            }
            (None, None) if !has_formula => Err(format!(
                "it exited with code {code} and left no formula{}",
                self.last_words()
            )
            .into()),
            (by_code, by_formula) => Ok(by_code.or(by_formula)),
        }
    }

    /// The exit code, and the verdicts that it may go with.
    fn execute(
        &mut self,
        executable: &Installed,
        input: &Path,
        output: &Path,
        deadline: Deadline,
    ) -> Result<(i32, Vec<Verdict>), NoAnswer> {
        deadline.check()?;
        let mut command = executable.command(input, output, deadline)?;
        // Its own temporary files go with ours, even if it is killed.
        command.env("TMPDIR", self.folder.path());
        let finished = process::run(&mut command, self.program.memory_limit, deadline)
            .map_err(|error| format!("{} could not be run: {error}", executable.path.display()))?;
        (self.stdout, self.stderr, self.used) = (finished.stdout, finished.stderr, finished.used);
        self.program.charge(finished.used);
        let status = match finished.ending {
            Ending::Exited(status) => status,
            Ending::OutOfTime => return Err(NoAnswer::OutOfTime),
            Ending::Flooded => {
                return Err(format!(
                    "it flooded its output with more than {} MiB",
                    OUTPUT_LIMIT >> 20
                )
                .into());
            }
        };
        let Some(code) = status.code() else {
            let signal = status.signal().unwrap_or_default();
            return Err(format!("it crashed with signal {signal}{}", self.last_words()).into());
        };
        let verdicts = executable.invocation.exit_codes.verdicts(code);
        if verdicts.is_empty() {
            return Err(format!("it exited with code {code}{}", self.last_words()).into());
        }
        Ok((code, verdicts))
    }

    fn last_words(&self) -> String {
        let last_line = |bytes: &[u8]| {
            let text = String::from_utf8_lossy(
                bytes
                    .trim_ascii_end()
                    .rsplit(|&byte| byte == b'\n')
                    .next()?,
            );
            let text = text.replace(&*self.folder.path().to_string_lossy(), "");
            (!text.is_empty()).then(|| text.chars().take(120).collect::<String>())
        };
        last_line(&self.stderr)
            .or_else(|| last_line(&self.stdout))
            .map_or(String::new(), |line| {
                format!("; its last line was {line:?}")
            })
    }

    /// The fault of having answered this call wrongly.
    pub fn wrong(&self, cause: String) -> Fault {
        self.keep(Fault::wrong(self.program.name(), cause))
    }

    fn keep(&self, mut fault: Fault) -> Fault {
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

#[cfg(test)]
mod tests {
    use super::evident_truth;

    #[test]
    fn only_a_formula_without_clauses_or_with_an_empty_one_is_evident() {
        for (formula, truth) in [
            ("c x\np cnf 5 0\n", Some(true)),
            ("p cnf 5 0\na 1 0\n", Some(true)),
            ("p cnf 5 1\n0\n", Some(false)),
            ("p cnf 5 2\ne 1 2 0\n1 2 0 0\n", Some(false)),
            ("p cnf 5 1\ne 1 2 0\n1 2\n0\n", None),
            ("p cnf 5 3\ne 1 2 0\n", None),
            ("", None),
        ] {
            assert_eq!(evident_truth(formula), truth, "{formula}");
        }
    }
}
