//! `dump`

use std::path::PathBuf;

use clap::Args;

use super::instance_args::Writing;
use super::lab_args::{Questions, tell_left_out};
use super::{Exit, Failure, console, values};
use crate::decompose::with_threads;
use crate::lab::task_selection::Catalog;
use crate::report::text::counted;

#[derive(Args)]
#[command(
    after_help = "Examples:\n  bidec-pipe dump circuit.aig --out instances\n  bidec-pipe dump *.blif --out track --op or --min-support 20 --format qdimacs,qcir --gzip\n  bidec-pipe dump circuit.aig --out k3 --outputs carry -k 3"
)]
pub struct Arguments {
    /// AIGER, BLIF, BENCH, PLA, Verilog or IWLS truth-table files
    #[arg(required = true, value_name = "CIRCUIT")]
    circuits: Vec<PathBuf>,
    /// The folder for the instances and manifest.csv
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    writing: Writing,
    /// Optima to find at once [default: all cores]
    #[arg(long, short, value_name = "N", value_parser = values::jobs)]
    jobs: Option<usize>,
    #[command(flatten)]
    questions: Questions,
}

pub fn run(arguments: Arguments) -> Result<Exit, Failure> {
    let selection = arguments.questions.selection(None)?;
    let dump = arguments.writing.dump(&arguments.out)?;
    let sources = arguments.questions.sources(&arguments.circuits)?;
    console::catch_signals()?;
    let mut catalog = Catalog::new(&sources, &selection);
    let spinner = console::spinner().with_message("writing instances");
    let dumped = with_threads(arguments.jobs.unwrap_or(0), || dump.run(&mut catalog))?;
    drop(spinner);
    tell_left_out(&catalog);
    let dumped = dumped?;
    if dumped.without_seed > 0 {
        console::note(&format_args!(
            "{} with no partition gave no GCNF file",
            counted(dumped.without_seed, "result")
        ));
    }
    arguments
        .writing
        .tell(&dumped, catalog.duplicates, &arguments.out)?;
    Ok(Exit::Finished)
}
