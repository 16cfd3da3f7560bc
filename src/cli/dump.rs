//! `dump`

use std::path::PathBuf;

use clap::Args;

use super::lab_args::{Attaching, Questions, presets, tell_left_out};
use super::values::{self, choice, distinct};
use super::{Exit, Failure, console};
use crate::decompose::with_threads;
use crate::external::InputFormat;
use crate::lab::dump::Dump;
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
    /// The file formats
    #[arg(long, value_delimiter = ',', default_value = "qdimacs", value_parser = choice(&[("qdimacs", InputFormat::Qdimacs), ("qcir", InputFormat::Qcir), ("gcnf", InputFormat::Gcnf)]))]
    format: Vec<InputFormat>,
    /// The presets, by name or path
    #[arg(
        long,
        value_name = "PRESET",
        value_delimiter = ',',
        default_value = "paper"
    )]
    encoding: Vec<String>,
    /// Compress each instance
    #[arg(long)]
    gzip: bool,
    /// Optima to find at once [default: all cores]
    #[arg(long, short, value_name = "N", value_parser = values::jobs)]
    jobs: Option<usize>,
    #[command(flatten)]
    attaching: Attaching,
    #[command(flatten)]
    questions: Questions,
}

pub fn run(arguments: Arguments) -> Result<Exit, Failure> {
    let (selection, presets) = (
        arguments.questions.selection(None)?,
        presets(&arguments.encoding)?,
    );
    let sources = arguments.questions.sources(&arguments.circuits)?;
    console::catch_signals()?;
    let dump = Dump {
        folder: &arguments.out,
        formats: &distinct(arguments.format),
        presets: &presets,
        gzip: arguments.gzip,
        proof_timeout: arguments.attaching.timeout(),
    };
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
    console::print(|out| {
        writeln!(
            out,
            "{} ({} KiB) written to {}",
            counted(dumped.written, "instance"),
            dumped.bytes.div_ceil(1024),
            arguments.out.display()
        )?;
        if catalog.duplicates + dumped.repeated_formulas > 0 {
            writeln!(
                out,
                "dropped as duplicates: {} and {}",
                counted(catalog.duplicates, "output"),
                counted(dumped.repeated_formulas, "formula")
            )?;
        }
        if dumped.earlier > 0 {
            writeln!(
                out,
                "the manifest also lists {} from before",
                counted(dumped.earlier, "instance")
            )?;
        }
        Ok(())
    })?;
    arguments.attaching.tell(dumped.proofs)?;
    Ok(Exit::Finished)
}
