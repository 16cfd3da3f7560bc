//! Delta debugging: a smaller formula takes the place of the last if the solver's fault stays.

use std::path::Path;
use std::time::Duration;

use rustc_hash::FxHashSet;

use super::edits::{self, Edit, oddities, size};
use super::question::{Encoded, Question};
use super::truth::Arbiter;
use crate::lab::LabError;
use crate::lab::formula::Syntax;
use crate::lab::judge::{Defect, Judge, Run};
use crate::system::budget::Budget;
use crate::system::checksum::sha256;
use crate::system::destination;

/// Each step that keeps a hang costs the whole limit, so steps are first taken under this one.
const SHORT_LIMIT: Duration = Duration::from_millis(100);

/// A formula, and a run on it that shows the fault.
#[derive(Clone)]
pub struct Witness {
    pub formula: Syntax,
    pub run: Run,
}

pub struct Shrinker<'a> {
    judge: Judge<'a>,
    arbiter: Arbiter<'a>,
    defect: Defect,
    /// It always holds `best`.
    file: &'a Path,
    /// Looked at between runs, so that it makes no run seem to hang.
    budget: Budget,
    pub best: Witness,
    /// Smaller than `best`, but so far it hangs only under the short limit.
    tentative: Option<Syntax>,
    /// Whether a hang is first tried under the short limit.
    uses_short_limit: bool,
    /// The checksums of the formulas that have been run.
    tried: FxHashSet<String>,
    pub runs: usize,
    /// The formula is too large for its truth value to be found, so only edits that keep it are made.
    pub lacks_truth: bool,
}

impl<'a> Shrinker<'a> {
    /// The run of `first` has a defect.
    pub fn new(
        judge: Judge<'a>,
        arbiter: Arbiter<'a>,
        first: Witness,
        file: &'a Path,
        budget: Budget,
    ) -> Result<Shrinker<'a>, LabError> {
        let defect = first.run.defect.clone().expect("there is a fault to keep");
        let shrinker = Shrinker {
            uses_short_limit: defect == Defect::Hang && judge.limit > SHORT_LIMIT,
            judge,
            arbiter,
            defect,
            file,
            budget,
            best: first,
            tentative: None,
            tried: FxHashSet::default(),
            runs: 0,
            lacks_truth: false,
        };
        shrinker.save().map(|()| shrinker)
    }

    /// Shrinks the circuit of `question`, if there is one, and then the formula. `variants` gives
    /// the formulas to try for a smaller circuit. An interrupt, or the end of the budget, is no error.
    pub fn shrink(
        &mut self,
        question: Option<&Question>,
        variants: &mut dyn FnMut(Encoded) -> Vec<Encoded>,
    ) -> Result<(), LabError> {
        let mut stages = || loop {
            let used_short_limit = self.uses_short_limit;
            question.map_or(Ok(()), |it| self.shrink_circuit(it.clone(), variants))?;
            self.shrink_formula()?;
            self.confirm()?;
            if self.uses_short_limit == used_short_limit {
                return Ok(());
            }
        };
        match stages() {
            Err(LabError::Interrupted) => Ok(()),
            outcome => outcome,
        }
    }

    /// Whether one more run on the smallest formula ends as the last did.
    pub fn repeats(&self) -> Result<bool, LabError> {
        self.judge
            .repeats(&self.best.formula.to_string(), &self.defect)
    }

    fn current(&self) -> &Syntax {
        self.tentative.as_ref().unwrap_or(&self.best.formula)
    }

    /// A smaller formula can be far harder, and is then not worth the wait.
    fn step_limit(&self) -> Duration {
        match self.uses_short_limit {
            true => SHORT_LIMIT,
            false => (self.judge.limit / 20).max(4 * self.best.run.time),
        }
    }

    fn shrink_circuit(
        &mut self,
        mut question: Question,
        variants: &mut dyn FnMut(Encoded) -> Vec<Encoded>,
    ) -> Result<(), LabError> {
        loop {
            let mut kept = None;
            'steps: for smaller in question.smaller() {
                self.budget.check()?;
                let encoded = smaller.encode(&self.judge.program.entry)?;
                for variant in encoded.map_or(Vec::new(), &mut *variants) {
                    if self.offer(variant.formula, Some(variant.truth))? {
                        kept = Some(smaller);
                        break 'steps;
                    }
                }
            }
            match kept {
                Some(smaller) => question = smaller,
                None => return Ok(()),
            }
        }
    }

    /// Tries all edits on halves of the formula, then on quarters, and so on to single places.
    fn shrink_formula(&mut self) -> Result<(), LabError> {
        let (truth, mut last_size) = (self.defect.truth(), None);
        while last_size.replace(size(self.current())) != Some(size(self.current())) {
            self.lacks_truth =
                truth.is_some() && self.arbiter.truth(&self.current().to_string())?.is_none();
            let tidy = edits::without_unused(self.current().clone());
            // If the fault needs something unused, then that must stay through every edit.
            let drops_unused = tidy == *self.current() || self.offer_edited(tidy, truth)?;
            let mut parts = 2;
            while parts / 2 < size(self.current()).into_iter().take(3).max().unwrap_or(0) {
                (Edit::ALL.into_iter()).try_for_each(|it| self.sweep(it, parts, drops_unused))?;
                parts *= 2;
            }
            self.offer_edited(edits::renumbered(self.current().clone()), truth)?;
        }
        Ok(())
    }

    fn sweep(&mut self, edit: Edit, parts: usize, drops_unused: bool) -> Result<(), LabError> {
        let mut places = edit.places(self.current());
        let (mut start, length) = (0, places.div_ceil(parts));
        while start < places {
            self.budget.check()?;
            let range = start..places.min(start + length);
            let kept = edit.keeps(self.current(), range.clone());
            let truth = self.defect.truth().filter(|&it| kept == Some(it));
            let edited = match truth.is_none() && self.lacks_truth {
                true => None,
                false => edit.apply(self.current(), range),
            };
            let tidied = |it| {
                if drops_unused {
                    edits::without_unused(it)
                } else {
                    it
                }
            };
            match edited.map_or(Ok(false), |it| self.offer_edited(tidied(it), truth))? {
                true => places = edit.places(self.current()),
                false => start += length,
            }
        }
        Ok(())
    }

    fn offer_edited(&mut self, edited: Syntax, truth: Option<bool>) -> Result<bool, LabError> {
        let counts = oddities(&edited).into_iter().zip(oddities(self.current()));
        match counts.into_iter().all(|(now, before)| now <= before) {
            true => self.offer(edited, truth),
            false => Ok(false),
        }
    }

    /// Takes `formula` if it is smaller and shows the fault. Its `truth` may be known.
    fn offer(&mut self, formula: Syntax, truth: Option<bool>) -> Result<bool, LabError> {
        let text = formula.to_string();
        if size(&formula) >= size(self.current()) || !self.tried.insert(sha256(text.as_bytes())) {
            return Ok(false);
        }
        let Some(run) = self.faulty_run(&text, truth, self.step_limit())? else {
            return Ok(false);
        };
        if !self.uses_short_limit {
            self.best = Witness { formula, run };
            self.save()?;
        } else {
            let is_far_ahead = 4 * size(&formula)[0] <= size(&self.best.formula)[0];
            self.tentative = Some(formula);
            if is_far_ahead {
                self.confirm()?;
            }
        }
        Ok(true)
    }

    /// Holds the tentative formula to the whole limit. If it fails that, so must all later steps.
    fn confirm(&mut self) -> Result<(), LabError> {
        let Some(formula) = self.tentative.take() else {
            return Ok(());
        };
        match self.faulty_run(&formula.to_string(), None, self.judge.limit)? {
            Some(run) => self.best = Witness { formula, run },
            None => {
                self.uses_short_limit = false;
                self.tried.clear();
            }
        }
        self.save()
    }

    fn faulty_run(
        &mut self,
        text: &str,
        known: Option<bool>,
        limit: Duration,
    ) -> Result<Option<Run>, LabError> {
        self.budget.check()?;
        self.runs += 1;
        let needed = self.defect.truth();
        let run = self.judge.within(limit).run(text, known.or(needed))?;
        // Evaluation may take far longer than the solver, so it comes last.
        let is_faulty = run.shows(&self.defect)
            && (known.is_some() || needed.is_none() || self.arbiter.truth(text)? == needed);
        Ok(is_faulty.then_some(run))
    }

    fn save(&self) -> Result<(), LabError> {
        Ok(destination::write(self.file, |out| {
            write!(out, "{}", self.best.formula)
        })?)
    }
}
