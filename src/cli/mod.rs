//! The command line: a file for each command.

mod bench;
mod certify;
mod circuit_destination;
mod compare;
mod console;
mod decompose;
mod diagnostics;
mod dont_cares;
mod dump;
mod fuzz;
mod generate;
mod instance_args;
mod lab_args;
mod manual;
mod objections;
mod outputs;
mod progress;
mod reading;
mod shrink;
mod size_change;
mod solver_trial;
mod solvers;
mod suite;
mod synth;
mod tables;
mod values;
mod verify;
mod worker;
mod written_circuit;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::lab::LabError;
use crate::problem::FaultKind;
use crate::system::budget::interrupted;

const EXAMPLES: &str = "\
Examples:
  bidec-pipe circuit.aig
      The best OR, AND and XOR partition of every output
  bidec-pipe --solver caqe --op or --objective sum --json report.json circuit.blif
      With CAQE, saving the report
  bidec-pipe circuit.blif --write rebuilt.blif --write-parts halves.v
      The decomposed circuit, and f_A and f_B on their own
  bidec-pipe synth circuit.pla --out small.aig --timeout 20
      A smaller circuit, by recursive bi-decomposition with the don't-cares
  bidec-pipe verify circuit.blif report.json --optimality --solver depqbf
      Check a report, optima included
  bidec-pipe circuit.blif --json report.json --proofs proofs
  bidec-pipe verify circuit.blif report.json --proofs proofs
      Save a proof of each result, and check those with no solver
  bidec-pipe dump circuit.aig --out instances
      QDIMACS files with known answers
  bidec-pipe compare circuit.aig --solvers builtin,caqe,depqbf --out results
      Race solvers on the same instances
  bidec-pipe suite results --out submission --count 60
      The instances of that race that are worth submitting to a competition
  bidec-pipe generate planted --size 4,8,16 --out family
      Instances that need no circuit of yours
  bidec-pipe fuzz --solver ./my-solver --out faults
      Find a solver's bugs, and shrink an instance for each

Exit codes:
  0 finished, whatever the statuses; 1 bad input, configuration or I/O, or a failed solver that
  nothing replaced; 2 usage; 3 a check failed or solvers disagree; 130 interrupted";

/// Finds the provably best split f = f_A(A,C) op f_B(B,C) of each output of a circuit
#[derive(Parser)]
#[command(name = "bidec-pipe", version, args_conflicts_with_subcommands = true, subcommand_negates_reqs = true, arg_required_else_help = true, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    decompose: decompose::Arguments,
}

#[derive(Subcommand)]
enum Command {
    /// Rebuild a circuit in fewer gates or levels, by recursive bi-decomposition
    Synth(synth::Arguments),
    /// Check a report again: with solvers, or from its proofs with none
    Verify(verify::Arguments),
    /// Write QDIMACS, QCIR or GCNF instances, with a manifest
    Dump(dump::Arguments),
    /// Turn a solver's saved output for a dumped instance into a checked partition, or check attached proofs
    Certify(certify::Arguments),
    /// Run solvers against each other on circuits or instance files, with tables and plots
    Compare(compare::Arguments),
    /// Join the folders of comparisons: shards, or different solvers on the same instances
    Merge(compare::merge::Arguments),
    /// Choose a competition set from the folder of a comparison
    Suite(suite::Arguments),
    /// Write a scalable family of circuits and instances, with known answers
    Generate(generate::Arguments),
    /// Look for a QBF solver's wrong answers, crashes and hangs on small instances
    Fuzz(fuzz::Arguments),
    /// Reduce an instance on which a QBF solver goes wrong
    Shrink(shrink::Arguments),
    /// Time whole runs on a folder of circuits, and check them against reference optima
    Bench(bench::Arguments),
    /// Make the paper's tables for a folder of circuits
    Tables(tables::Arguments),
    /// Try solvers on tiny instances: all that are configured, or those named
    Solvers(solvers::Arguments),
    /// Print a completion script for a shell
    Completions(manual::CompletionArguments),
    /// Print the man page
    Man(manual::ManArguments),
    #[command(name = crate::lab::worker::COMMAND, hide = true)]
    Worker(worker::Arguments),
}

/// How a command ends; of several, the greatest counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Exit {
    Finished = 0,
    Failed = 1,
    Refuted = 3,
    Interrupted = 130,
}

impl Exit {
    /// For a fault that nothing made good.
    fn of_fault(kind: FaultKind) -> Exit {
        match kind {
            FaultKind::Failed => Exit::Failed,
            FaultKind::Wrong => Exit::Refuted,
        }
    }
}

/// Why a command stops short.
enum Failure {
    /// Arguments that are each valid, but not together.
    Usage(String),
    Error(Box<dyn std::error::Error + Send + Sync>),
}

impl<E: std::error::Error + Send + Sync + 'static> From<E> for Failure {
    fn from(error: E) -> Failure {
        Failure::Error(error.into())
    }
}

impl Failure {
    fn message(text: String) -> Failure {
        Failure::Error(text.into())
    }
}

/// Runs the command that the process's arguments give.
pub fn main() -> ExitCode {
    let cli = Cli::parse();
    let outcome = match cli.command {
        None => decompose::run(cli.decompose),
        Some(Command::Synth(arguments)) => synth::run(arguments),
        Some(Command::Verify(arguments)) => verify::run(arguments),
        Some(Command::Dump(arguments)) => dump::run(arguments),
        Some(Command::Certify(arguments)) => certify::run(arguments),
        Some(Command::Compare(arguments)) => compare::run(arguments),
        Some(Command::Merge(arguments)) => compare::merge::run(arguments),
        Some(Command::Suite(arguments)) => suite::run(arguments),
        Some(Command::Generate(arguments)) => generate::run(arguments),
        Some(Command::Fuzz(arguments)) => fuzz::run(arguments),
        Some(Command::Shrink(arguments)) => shrink::run(arguments),
        Some(Command::Bench(arguments)) => bench::run(arguments),
        Some(Command::Tables(arguments)) => tables::run(arguments),
        Some(Command::Solvers(arguments)) => solvers::run(arguments),
        Some(Command::Completions(arguments)) => manual::completions(arguments),
        Some(Command::Man(arguments)) => manual::man(arguments),
        Some(Command::Worker(arguments)) => worker::run(arguments),
    };
    let exit = match outcome {
        Ok(exit) => exit,
        Err(Failure::Usage(cause)) => Cli::command()
            .error(clap::error::ErrorKind::ArgumentConflict, cause)
            .exit(),
        Err(Failure::Error(error)) => {
            console::error(&error);
            match error.downcast_ref() {
                Some(LabError::Interrupted) => Exit::Interrupted,
                Some(LabError::Refuted(_)) => Exit::Refuted,
                _ => Exit::Failed,
            }
        }
    };
    ExitCode::from(if interrupted() {
        Exit::Interrupted
    } else {
        exit
    } as u8)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_argument_definitions_are_consistent() {
        Cli::command().debug_assert();
    }
}
