//! One call of an installed solver: the instance goes in, a verdict that its exit code confirms comes out.

mod keep;
mod preprocess;

use std::fs::File;
use std::io::{self, BufWriter, Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::answer::{Answer, Verdict};
use super::entry::OUTPUT;
use super::installed::Installed;
use super::program::Program;
use crate::problem::{Fault, Stop};
use crate::system::budget::{Budget, Exhausted};
use crate::system::destination::temporary_folder;
use crate::system::process::{self, Consumption, Ending, OUTPUT_LIMIT};

/// How much of each stream a fault carries.
const END_BYTES: usize = 2048;

/// A call, with what a bug report needs. Its files go when it is dropped.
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

impl From<Exhausted> for NoAnswer {
    fn from(_: Exhausted) -> NoAnswer {
        NoAnswer::OutOfTime
    }
}

impl From<String> for NoAnswer {
    fn from(cause: String) -> NoAnswer {
        NoAnswer::Failed(cause)
    }
}

/// The files of a call.
struct Files {
    instance: PathBuf,
    preprocessed: PathBuf,
    answer: PathBuf,
}

impl Program {
    /// Runs the solver on the instance that `write` produces. The budget covers its preprocessor
    /// too.
    pub fn call(
        &self,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
        budget: Budget,
    ) -> Result<(Answer, Call<'_>), Stop> {
        self.call_behind(self.preprocessor.as_ref(), write, budget)
    }

    pub(super) fn call_behind<'p>(
        &'p self,
        preprocessor: Option<&'p Installed>,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
        budget: Budget,
    ) -> Result<(Answer, Call<'p>), Stop> {
        let mut call = self.prepare_call(preprocessor, write)?;
        let answer = call.answer(budget)?;
        self.note_answer(call.transcript());
        Ok((answer, call))
    }

    /// Writes the instance of a call that has yet to run.
    pub fn prepare_call<'p>(
        &'p self,
        preprocessor: Option<&'p Installed>,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<Call<'p>, Fault> {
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
        Ok(Call {
            program: self,
            preprocessor,
            folder,
            stdout: Vec::new(),
            stderr: Vec::new(),
            used: Consumption::default(),
            decided_by_preprocessor: false,
        })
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

impl Call<'_> {
    /// Runs the solver. It is undecided if it gives up, or if the budget ends.
    pub fn answer(&mut self, budget: Budget) -> Result<Answer, Stop> {
        let (outcome, memory_limit) = (self.run(budget), self.program.memory_limit);
        let out_of_memory = self.used.exhausts(memory_limit);
        let cause = match outcome {
            Ok(answer) => return Ok(answer),
            Err(NoAnswer::Failed(cause)) => cause,
            // MiniSat and its offspring say "unknown" when an allocation fails.
            Err(NoAnswer::GaveUp) if memory_limit.is_some() && out_of_memory => "it gave up".into(),
            Err(NoAnswer::GaveUp | NoAnswer::OutOfTime) => return Err(Stop::Undecided),
        };
        let fault = Fault {
            out_of_memory,
            printed: Some(self.end_of_output().into()),
            ..Fault::failed(self.program.name(), cause)
        };
        Err(self.keep(fault).into())
    }

    fn run(&mut self, budget: Budget) -> Result<Answer, NoAnswer> {
        let Program { entry, solver, .. } = self.program;
        let files = self.program.files_in(self.folder.path());
        if let Some(preprocessor) = self.preprocessor {
            let decided =
                self.preprocess(preprocessor, &files, budget)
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
        let formula = (self.preprocessor).map_or(&files.instance, |_| &files.preprocessed);
        let (code, claimed) = self.execute(solver, formula, &files.answer, budget)?;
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

    /// The exit code, and the verdicts that it may go with.
    fn execute(
        &mut self,
        executable: &Installed,
        input: &Path,
        output: &Path,
        budget: Budget,
    ) -> Result<(i32, Vec<Verdict>), NoAnswer> {
        budget.check()?;
        let mut command = executable.command(input, output, budget)?;
        // Its own temporary files go with ours, even if it is killed.
        command.env("TMPDIR", self.folder.path());
        let finished = process::run(&mut command, self.program.memory_limit, budget)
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

    fn end_of_output(&self) -> String {
        let ends = [&self.stdout, &self.stderr]
            .map(|bytes| String::from_utf8_lossy(&bytes[bytes.len().saturating_sub(END_BYTES)..]));
        ends.join("\n")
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
}
