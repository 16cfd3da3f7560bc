//! Objections, as `verify` and `certify` print and count them.

use std::fmt;
use std::io::{self, Write};

use super::{Exit, Failure, console};
use crate::report::text::{counted, for_terminal};
use crate::verify::{Auditor, Objection};

#[derive(Default)]
pub struct Verdicts {
    refuted: usize,
    unchecked: usize,
    unproved: usize,
    pub missing: usize,
}

impl Verdicts {
    pub fn write(
        &mut self,
        subject: &str,
        objection: &Objection,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let (verdict, count, cause, evidence) = match objection {
            Objection::Wrong { cause, evidence } => {
                ("WRONG", &mut self.refuted, cause, &evidence[..])
            }
            Objection::SolverWrong(cause) => ("DISPUTED", &mut self.refuted, cause, &[][..]),
            Objection::Unchecked(cause) => ("NOT CHECKED", &mut self.unchecked, cause, &[][..]),
            Objection::Unproved(cause) => ("NO PROOF", &mut self.unproved, cause, &[][..]),
        };
        *count += 1;
        writeln!(out, "{verdict}: {subject}: {}", for_terminal(cause))?;
        evidence
            .iter()
            .try_for_each(|line| writeln!(out, "  {}", for_terminal(line)))
    }

    /// The counts after a check of proofs, of `all` claims of which some were `empty`.
    pub fn write_certified(&self, all: usize, empty: usize, out: &mut dyn Write) -> io::Result<()> {
        let certified = all.saturating_sub(empty + self.refuted + self.unchecked + self.unproved);
        write!(out, "{certified} certified")?;
        if self.exit() != Exit::Finished {
            write!(out, ", {self}")?;
        }
        if empty > 0 {
            write!(out, ", {empty} with nothing to prove")?;
        }
        writeln!(out)
    }

    pub fn exit(&self) -> Exit {
        match (self.refuted + self.missing, self.unchecked + self.unproved) {
            (1.., _) => Exit::Refuted,
            (_, 1..) => Exit::Failed,
            _ => Exit::Finished,
        }
    }
}

impl fmt::Display for Verdicts {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(
            out,
            "{} refuted, {} not fully checked",
            self.refuted, self.unchecked
        )?;
        for (count, what) in [
            (self.unproved, "without a proof"),
            (self.missing, "missing"),
        ] {
            if count > 0 {
                write!(out, ", {count} {what}")?;
            }
        }
        Ok(())
    }
}

pub fn tell_of_export(auditor: Auditor) -> Result<(), Failure> {
    if let Some(count) = auditor.finish()? {
        let formulas = counted(count, "formula");
        console::print(|out| writeln!(out, "{formulas} exported, each with its refutation"))?;
    }
    Ok(())
}
