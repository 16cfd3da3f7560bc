//! `fuzz`

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;

use super::lab_args::{presets, qbf_program};
use super::{Exit, Failure, console, values};
use crate::encode::Preset;
use crate::external::Config;
use crate::lab::fuzz::{Finding, Fuzzer, Tally};
use crate::lab::judge::Judge;
use crate::report::text::{counted, for_terminal};
use crate::system::budget::{Budget, interrupted};

#[derive(Args)]
#[command(
    after_help = "Examples:\n  bidec-pipe fuzz --solver ./my-solver --out faults\n  bidec-pipe fuzz --solver depqbf --out faults --seed 7 --timeout 600 --corner-cases\n\nIt exits with 3 if it finds a fault."
)]
pub struct Arguments {
    /// A QBF solver, by name or by the path of its program
    #[arg(long, value_name = "NAME")]
    solver: String,
    /// The folder that gets a folder for each kind of fault
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// For the whole search
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = values::seconds)]
    timeout: Duration,
    /// Stop after N instances, if that comes first
    #[arg(long, value_name = "N")]
    count: Option<usize>,
    /// Another stream of instances
    #[arg(long, value_name = "S", default_value = "0")]
    seed: u64,
    /// A solver that takes longer on a tiny instance hangs
    #[arg(long, value_name = "SECONDS", default_value = "4", value_parser = values::seconds)]
    query_timeout: Duration,
    /// The presets, by name or path [default: all]
    #[arg(long, value_name = "PRESET", value_delimiter = ',')]
    encoding: Vec<String>,
    /// Also add tautologies, all-universal clauses, and gates that read a variable twice
    #[arg(long)]
    corner_cases: bool,
    /// A solvers.yaml to lay over the embedded one
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
}

pub fn run(mut arguments: Arguments) -> Result<Exit, Failure> {
    if arguments.encoding.is_empty() {
        arguments.encoding.extend(Preset::names().map(String::from));
    }
    let program = qbf_program(
        &arguments.solver,
        &Config::load(arguments.config.as_deref())?,
    )?;
    console::catch_signals()?;
    let fuzzer = Fuzzer {
        judge: Judge::new(&program, arguments.query_timeout),
        folder: &arguments.out,
        seed: arguments.seed,
        presets: &presets(&arguments.encoding)?,
        corner_cases: arguments.corner_cases,
        count: arguments.count.unwrap_or(usize::MAX),
        budget: Budget::of_time(arguments.timeout),
    };
    let (spinner, mut told) = (console::spinner(), 0);
    let tally = fuzzer.run(|tally| {
        spinner.set_message(counted(tally.instances, "instance"));
        for finding in &tally.findings[told..] {
            // If that fails, so does the summary below.
            let _ = spinner.suspend(|| tell(finding));
        }
        told = tally.findings.len();
    })?;
    drop(spinner);
    console::print(|out| writeln!(out, "{}", summary(&tally)))?;
    Ok(if !tally.findings.is_empty() {
        Exit::Refuted
    } else if tally.unanswered == tally.instances && !interrupted() {
        console::error(&"the solver answered no instance, so nothing was tested");
        Exit::Failed
    } else {
        Exit::Finished
    })
}

fn tell(finding: &Finding) -> Result<(), Failure> {
    let (kind, cause) = (finding.defect.kind(), finding.defect.to_string());
    console::print(|out| {
        writeln!(
            out,
            "{kind} on instance {}: {}",
            finding.instance,
            for_terminal(&cause)
        )?;
        writeln!(
            out,
            "  shrunk to {}: {}",
            counted(finding.lines, "line"),
            finding.shrunk.display()
        )?;
        match finding.repeats {
            true => Ok(()),
            false => writeln!(out, "  the fault did not repeat in a second run"),
        }
    })?;
    Ok(())
}

fn summary(tally: &Tally) -> String {
    let count = |it: &Finding| format!("{} on {}", it.defect.kind(), it.count);
    let faults = match tally.findings.is_empty() {
        true => "no fault".into(),
        false => Vec::from_iter(tally.findings.iter().map(count)).join(", "),
    };
    format!(
        "{} ({} true, {} false), {} left unanswered: {faults}",
        counted(tally.instances, "instance"),
        tally.true_instances,
        tally.instances - tally.true_instances,
        tally.unanswered
    )
}
