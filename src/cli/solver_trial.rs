//! Trying a solver on tiny instances, and what to tell the user whose program cannot be understood.

use std::path::Path;
use std::time::Duration;

use super::{Failure, console};
use crate::circuit::aig::Aig;
use crate::circuit::netlist::Circuit;
use crate::decompose::{Options, decompose};
use crate::external::{Config, Kind, Program};
use crate::problem::{BUILTIN, BUILTIN_PLAIN, Fault, Method, Operator, Status};

/// The last so many lines of a program's output are shown, each up to so many characters.
const LINES_SHOWN: usize = 12;
const LINE_CHARACTERS: usize = 160;

pub enum TrialOutcome {
    Working,
    NoAnswer,
    Broken(Fault),
}

pub struct Trial<'a> {
    pub config: Option<&'a Path>,
    pub query_timeout: Duration,
}

/// A multiplexer: as an OR it must share its select input, so it takes both a yes and a no.
fn trial_circuit() -> Circuit {
    let mut aig = Aig::new(3);
    let output = aig.mux(aig.input(0), aig.input(1), aig.input(2));
    Circuit::combinational(
        "trial".into(),
        ["s", "a", "b"].map(String::from).into(),
        aig,
        vec![("f".into(), output)],
    )
}

impl Trial<'_> {
    /// Runs the solver that `choice` selects in its place in the pipeline.
    pub fn run(&self, choice: &str, kind: Kind) -> Result<TrialOutcome, Failure> {
        let chosen = |own: Kind| if own == kind { choice } else { BUILTIN }.to_string();
        let options = Options {
            operators: vec![Operator::Or],
            method: if kind == Kind::Mus {
                Method::Mus
            } else {
                Method::Optimum
            },
            solver: chosen(Kind::Qbf),
            mus_solver: chosen(Kind::Mus),
            sat_solver: chosen(Kind::Sat),
            fallback: false,
            query_timeout: self.query_timeout,
            jobs: 1,
            config: self.config.map(Into::into),
            ..Options::default()
        };
        let result = decompose(&trial_circuit(), &options)?.results.remove(0);
        let extras = result.extras();
        let answered = match kind {
            Kind::Qbf => {
                let has_said_yes =
                    result.found_by.as_ref() == Some(&result.solver) || extras.tied_by.is_some();
                // A built-in solver starts from the bootstrap's partition, and may never be asked for one.
                result.status == Status::Optimal && (has_said_yes || choice == BUILTIN_PLAIN)
            }
            Kind::Mus => result.found_by.as_deref() == Some(choice),
            Kind::Sat => extras.confirmed_by.is_some(),
        };
        Ok(match extras.faults.first() {
            Some(fault) => TrialOutcome::Broken(fault.clone()),
            None if answered => TrialOutcome::Working,
            None => TrialOutcome::NoAnswer,
        })
    }

    /// For a `program` that has failed. If it was given by its path and fails on a tiny instance
    /// too, it probably has conventions of its own: shows its output, and the entry to write.
    pub fn advise(&self, program: &Program) -> Result<(), Failure> {
        if !program.entry.is_by_path {
            return Ok(());
        }
        let choice = program.entry.choice();
        let TrialOutcome::Broken(Fault {
            printed: Some(printed),
            ..
        }) = self.run(&choice, Kind::Qbf)?
        else {
            return Ok(());
        };
        let lines = Vec::from_iter(printed.lines().filter(|line| !line.trim().is_empty()));
        let shown = lines[lines.len().saturating_sub(LINES_SHOWN)..].iter();
        let shown = shown.map(|line| String::from_iter(line.chars().take(LINE_CHARACTERS)));
        let output = match lines.is_empty() {
            true => "printed nothing.\n".into(),
            false => format!("printed:\n{}", indented(shown)),
        };
        let file = Config::load(self.config)?.suggested_file(&program.solver, &printed);
        console::note(&format_args!(
            "{choice} does not follow QDIMACS's conventions: to read the file that is its argument, \
             print `s cnf 1` or `s cnf 0`, and exit with 10, 20 or 0.\n\
             On a tiny instance it {output}\
             To use it as it is, complete this entry in a solvers.yaml, and run with --config FILE --solver {}:\n{}",
            program.name(),
            indented(file.lines().map(String::from))
        ));
        Ok(())
    }
}

fn indented(lines: impl Iterator<Item = String>) -> String {
    lines.map(|line| format!("    {line}\n")).collect()
}
