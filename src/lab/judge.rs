//! One run of a QBF solver on a formula in memory, and what is wrong with its answer.

use std::fmt;
use std::io::Write;
use std::path::Path;
use std::time::{Duration, Instant};

use super::LabError;
use super::compare::Score;
use super::formula::{CertificateCheck, IN_MEMORY, Parsed};
use crate::external::{Answer, Program, Transcript};
use crate::problem::Stop;
use crate::report::rounded;
use crate::system::budget::Budget;

/// A certificate whose check takes longer is not held against the solver.
const CHECK_TIME: Duration = Duration::from_secs(1);

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Defect {
    WrongVerdict {
        said: bool,
    },
    /// The verdict is not known to be wrong, but its values do not bear it out.
    BadCertificate {
        said: bool,
    },
    /// Any end without a usable answer, other than "unknown". With the cause.
    Crash(String),
    Hang,
}

impl Defect {
    pub fn kind(&self) -> &'static str {
        match self {
            Defect::WrongVerdict { .. } => "wrong-verdict",
            Defect::BadCertificate { .. } => "bad-certificate",
            Defect::Crash(_) => "crash",
            Defect::Hang => "hang",
        }
    }

    /// The truth value that a formula has if this is what is wrong with the answer.
    pub fn truth(&self) -> Option<bool> {
        match *self {
            Defect::WrongVerdict { said } => Some(!said),
            Defect::BadCertificate { said } => Some(said),
            Defect::Crash(_) | Defect::Hang => None,
        }
    }

    /// Two crashes are the same if they end alike and have the same last words, numbers aside.
    fn is_same_as(&self, other: &Defect) -> bool {
        fn signature(cause: &str) -> (&str, String) {
            let (ending, last_words) = cause.split_once([';', ':']).unwrap_or((cause, ""));
            (
                ending,
                last_words.replace(|it: char| !it.is_alphabetic(), ""),
            )
        }
        match (self, other) {
            (Defect::Crash(own), Defect::Crash(other)) => signature(own) == signature(other),
            _ => self == other,
        }
    }
}

impl fmt::Display for Defect {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Defect::WrongVerdict { said } => {
                write!(out, "it says {said}, but the formula is {}", !said)
            }
            Defect::BadCertificate { said } => write!(
                out,
                "it says {said}, but under the values that it gives, the formula is {}",
                !said
            ),
            Defect::Crash(cause) => out.write_str(cause),
            Defect::Hang => out.write_str("it gives no answer in time"),
        }
    }
}

#[derive(Clone)]
pub struct Run {
    pub verdict: Option<bool>,
    pub defect: Option<Defect>,
    pub score: Score,
    pub time: Duration,
    pub transcript: Transcript,
}

impl Run {
    pub fn shows(&self, defect: &Defect) -> bool {
        self.defect
            .as_ref()
            .is_some_and(|own| own.is_same_as(defect))
    }
}

#[derive(Clone, Copy)]
pub struct Judge<'a> {
    pub program: &'a Program,
    /// For one run.
    pub limit: Duration,
}

impl<'a> Judge<'a> {
    pub fn new(program: &'a Program, limit: Duration) -> Judge<'a> {
        Judge { program, limit }
    }

    /// With a limit of at most `limit`.
    pub fn within(self, limit: Duration) -> Judge<'a> {
        Judge::new(self.program, self.limit.min(limit))
    }

    /// `text` is in the solver's format, and its `truth` may be known.
    pub fn run(&self, text: &str, truth: Option<bool>) -> Result<Run, LabError> {
        let (program, write) = (self.program, |out: &mut dyn Write| {
            out.write_all(text.as_bytes())
        });
        let mut call = (program.prepare_call(program.preprocessor.as_ref(), write))
            .map_err(|fault| LabError::Worker(fault.to_string()))?;
        let (started, budget) = (Instant::now(), Budget::of_time(self.limit));
        let answer = call.answer(budget);
        let time = started.elapsed();
        Budget::UNLIMITED.check()?;
        let (defect, score) = match &answer {
            Ok(answer) => match self.objection(text, answer, truth)? {
                None => (None, Score::Solved(rounded(time.as_secs_f64()))),
                defect => (defect, Score::Wrong),
            },
            Err(Stop::Undecided) => (
                budget.is_exhausted().then_some(Defect::Hang),
                Score::Timeout,
            ),
            Err(Stop::Fault(fault)) => (
                Some(Defect::Crash(fault.cause.clone())),
                if fault.out_of_memory {
                    Score::Memout
                } else {
                    Score::Failed
                },
            ),
        };
        Ok(Run {
            verdict: answer.ok().map(|answer| answer.sat),
            defect,
            score,
            time,
            transcript: call.transcript(),
        })
    }

    /// Whether another run on `text` shows the `defect` that one has shown.
    pub fn repeats(&self, text: &str, defect: &Defect) -> Result<bool, LabError> {
        Ok(self.run(text, defect.truth())?.shows(defect))
    }

    fn objection(
        &self,
        text: &str,
        answer: &Answer,
        truth: Option<bool>,
    ) -> Result<Option<Defect>, LabError> {
        let said = answer.sat;
        if truth == Some(!said) {
            return Ok(Some(Defect::WrongVerdict { said }));
        }
        // A preprocessor keeps the truth value, but need not keep the certificates.
        if answer.values.is_empty() || self.program.preprocessor.is_some() {
            return Ok(None);
        }
        let is_invalid = match Parsed::of(text, self.program.entry.format, Path::new(IN_MEMORY))? {
            Parsed::Prenex(qbf) if !qbf.is_renumbered => {
                qbf.check_exhaustively(answer, Budget::of_time(CHECK_TIME))
                    == CertificateCheck::Invalid
            }
            _ => false,
        };
        Ok(is_invalid.then_some(Defect::BadCertificate { said }))
    }
}
