//! Feeding a solver small formulas whose answers are proved, and keeping one for each kind of fault.

mod questions;
#[cfg(test)]
mod tests;
mod variation;

use std::path::{Path, PathBuf};
use std::time::Duration;

use fastrand::Rng;

use self::questions::random_question;
use super::LabError;
use super::formula::Syntax;
use super::judge::{Defect, Judge, Run};
use super::shrink::{Arbiter, Encoded, Question, Shrinker, Witness};
use crate::encode::Preset;
use crate::problem::{BUILTIN, Fault};
use crate::system::budget::Budget;
use crate::system::destination;

/// So many tiny instances come first, since a fault that they show is the quickest to shrink.
const TINY_FIRST: usize = 50;
/// What a first run gets, beyond the time that the solver takes to start.
const BRIEF_LIMIT: Duration = Duration::from_millis(100);
/// Shrinking may go on for so long, even if the fault is found at the last moment.
const LEAST_SHRINK_TIME: Duration = Duration::from_secs(5);
/// A fault may depend on the variation, so a smaller circuit is tried in so many.
const VARIANTS: usize = 4;

pub struct Fuzzer<'a> {
    pub judge: Judge<'a>,
    pub folder: &'a Path,
    pub seed: u64,
    pub presets: &'a [Preset],
    pub corner_cases: bool,
    /// The most instances to try.
    pub count: usize,
    pub budget: Budget,
}

/// The first fault of its kind.
pub struct Finding {
    pub defect: Defect,
    /// The number of its instance, from 1.
    pub instance: usize,
    pub shrunk: PathBuf,
    pub lines: usize,
    /// Whether a second run on the shrunk formula showed it too.
    pub repeats: bool,
    /// The instances with a fault of this kind.
    pub count: usize,
}

#[derive(Default)]
pub struct Tally {
    pub instances: usize,
    pub true_instances: usize,
    /// The solver gave up, or ran out of time where that is no fault.
    pub unanswered: usize,
    pub findings: Vec<Finding>,
    /// The time of the fastest answer.
    quickest: Option<Duration>,
}

/// Whether a solver would finish at once even if it tried every value of the outer blocks.
fn is_tiny(formula: &Syntax) -> bool {
    // That is 4 inputs, or 2 if the copies of the inputs have a middle block.
    formula.outer_variables() <= if formula.prefix.len() <= 2 { 8 } else { 12 }
}

impl Fuzzer<'_> {
    /// `on_progress` is called after each instance. An interrupt ends the search, and is no error.
    pub fn run(&self, mut on_progress: impl FnMut(&Tally)) -> Result<Tally, LabError> {
        destination::prepare_folder(self.folder)?;
        let (mut tally, mut seeds) = (Tally::default(), Rng::with_seed(self.seed));
        while tally.instances < self.count && !self.budget.is_exhausted() {
            // Each instance has a generator of its own, so shrinking one does not change the next.
            match self.try_one(&mut Rng::with_seed(seeds.u64(..)), &mut tally) {
                Ok(()) | Err(LabError::Interrupted) => on_progress(&tally),
                Err(error) => return Err(error),
            }
        }
        Ok(tally)
    }

    fn varied(&self, mut encoded: Encoded, random: &mut Rng) -> Encoded {
        if self.corner_cases && random.bool() {
            encoded.truth = variation::add_corner_case(&mut encoded.formula, encoded.truth, random);
        }
        variation::vary(&mut encoded.formula, random);
        encoded
    }

    fn try_one(&self, random: &mut Rng, tally: &mut Tally) -> Result<(), LabError> {
        let question = random_question(self.presets, random);
        let Some(encoded) = question.encode(&self.judge.program.entry)? else {
            return Ok(());
        };
        if tally.instances < TINY_FIRST && !is_tiny(&encoded.formula) {
            return Ok(());
        }
        let has_hung = tally.findings.iter().any(|it| it.defect == Defect::Hang);
        let may_hang = is_tiny(&encoded.formula) && !has_hung;
        let encoded = self.varied(encoded, random);
        let text = encoded.formula.to_string();
        let run_within = |limit| (self.judge.within(limit)).run(&text, Some(encoded.truth));
        let brief = tally.quickest.map(|quickest| 2 * quickest + BRIEF_LIMIT);
        let mut run = run_within(brief.unwrap_or(Duration::MAX))?;
        if run.shows(&Defect::Hang) {
            match may_hang {
                true => run = run_within(Duration::MAX)?,
                false => run.defect = None,
            }
        }
        let time = run.verdict.map(|_| run.time);
        tally.quickest = tally.quickest.into_iter().chain(time).min();
        tally.instances += 1;
        tally.true_instances += usize::from(encoded.truth);
        let Some(defect) = &run.defect else {
            tally.unanswered += usize::from(run.verdict.is_none());
            return Ok(());
        };
        match (tally.findings.iter_mut()).find(|it| it.defect.kind() == defect.kind()) {
            Some(finding) => finding.count += 1,
            None => {
                let finding = self.record(&question, encoded, run, tally.instances, random)?;
                tally.findings.push(finding);
            }
        }
        Ok(())
    }

    /// Fills a folder for the fault that `run` has shown on the instance of this `number`.
    fn record(
        &self,
        question: &Question,
        encoded: Encoded,
        run: Run,
        number: usize,
        random: &mut Rng,
    ) -> Result<Finding, LabError> {
        let defect = run.defect.clone().expect("the run has a fault");
        let (program, text) = (self.judge.program, encoded.formula.to_string());
        let arbiter = Arbiter {
            format: program.entry.format,
            reference: None,
        };
        if arbiter.evaluated(&text)? == Some(!encoded.truth) {
            let cause = format!("evaluation refutes its answer to instance {number}");
            return Err(LabError::Refuted(Fault::wrong(BUILTIN, cause).into()));
        }
        let folder = self.new_folder(defect.kind())?;
        let [first_name, shrunk_name] =
            ["instance", "shrunk"].map(|stem| format!("{stem}.{}", arbiter.format.extension()));
        let write = |name: &str, text: &str| {
            destination::write(&folder.join(name), |out| out.write_all(text.as_bytes()))
        };
        let notes = format!(
            "{}: {defect}\nIt was instance {number} of seed {}: {}.\n\n== {first_name}\n{}",
            program.name(),
            self.seed,
            encoded.description,
            run.transcript.text(&first_name)
        );
        write(&first_name, &text)?;
        write("fault.txt", &notes)?;

        let (shrunk, formula) = (folder.join(&shrunk_name), encoded.formula);
        let budget = self
            .budget
            .share(0.5)
            .or_later(Budget::of_time(LEAST_SHRINK_TIME));
        let mut shrinker = Shrinker::new(
            self.judge,
            arbiter,
            Witness { formula, run },
            &shrunk,
            budget,
        )?;
        shrinker.shrink(Some(question), &mut |plain| {
            let varied = (1..VARIANTS).map(|_| self.varied(plain.clone(), random));
            [plain.clone()].into_iter().chain(varied).collect()
        })?;
        let transcript = shrinker.best.run.transcript.text(&shrunk_name);
        write(
            "fault.txt",
            &format!("{notes}\n== {shrunk_name}\n{transcript}"),
        )?;
        Ok(Finding {
            // An interrupt shows nothing to the contrary.
            repeats: !matches!(shrinker.repeats(), Ok(false)),
            lines: shrinker.best.formula.to_string().lines().count(),
            defect,
            instance: number,
            shrunk,
            count: 1,
        })
    }

    /// What earlier runs have found stays.
    fn new_folder(&self, kind: &str) -> Result<PathBuf, LabError> {
        let numbered = (2..).map(|number| format!("{kind}-{number}"));
        let mut folders =
            ([kind.into()].into_iter().chain(numbered)).map(|it| self.folder.join(it));
        let folder = (folders.find(|it| !it.exists())).expect("the numbers never end");
        destination::prepare_folder(&folder)?;
        Ok(folder)
    }
}
