//! `shrink`

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;

use super::lab_args::qbf_program;
use super::reading::Reading;
use super::{Exit, Failure, console, values};
use crate::external::Config;
use crate::lab::compare::CircuitSearch;
use crate::lab::format_of;
use crate::lab::judge::Judge;
use crate::lab::shrink::{Request, Shrunk, shrink_file};
use crate::report::text::counted;
use crate::system::budget::Budget;

#[derive(Args)]
#[command(
    after_help = "Examples:\n  bidec-pipe shrink crash.qdimacs --solver ./my-solver --out small.qdimacs\n  bidec-pipe shrink wrong.qcir --solver qute --reference caqe --out small.qcir"
)]
pub struct Arguments {
    /// A QDIMACS or QCIR file, gzipped or not, on which the solver goes wrong
    instance: PathBuf,
    /// A QBF solver, by name or by the path of its program
    #[arg(long, value_name = "NAME")]
    solver: String,
    /// The file that holds the smallest formula so far, in the solver's format
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// The solver that gives the truth value of a formula that is too large to evaluate
    #[arg(long, value_name = "NAME")]
    reference: Option<String>,
    /// For all the steps [default: no limit]
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds)]
    timeout: Option<Duration>,
    /// For one run; a solver that takes longer hangs
    #[arg(long, value_name = "SECONDS", default_value = "4", value_parser = values::seconds)]
    query_timeout: Duration,
    /// The circuit of a dumped instance, or its folder, if it has moved
    #[arg(long, value_name = "PATH", num_args = 1..)]
    circuits: Vec<PathBuf>,
    /// A solvers.yaml to lay over the embedded one
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(arguments: Arguments) -> Result<Exit, Failure> {
    let config = Config::load(arguments.config.as_deref())?;
    let program = qbf_program(&arguments.solver, &config)?;
    let reference = (arguments.reference.as_deref()).map(|name| qbf_program(name, &config));
    let (reference, format) = (reference.transpose()?, program.entry.format);
    if console::is_standard_stream(&arguments.out)
        || format_of(&arguments.out).is_some_and(|named| named != format)
    {
        let (solver, extension) = (program.name(), format.extension());
        return Err(Failure::Usage(format!(
            "--out must be a .{extension} file, as that is what {solver} reads"
        )));
    }
    console::check_destinations(&[&arguments.out], &[&arguments.instance])?;
    console::catch_signals()?;
    let spinner = console::spinner();
    let request = Request {
        instance: &arguments.instance,
        out: &arguments.out,
        judge: Judge::new(&program, arguments.query_timeout),
        reference: (reference.as_ref()).map(|it| Judge::new(it, arguments.query_timeout)),
        circuits: &CircuitSearch::new(&arguments.circuits, arguments.reading.options()?)?,
        budget: arguments.timeout.map_or(Budget::UNLIMITED, Budget::of_time),
        on_defect: &|defect| {
            spinner.suspend(|| console::note(&format_args!("{}: {defect}", defect.kind())));
            spinner.set_message("shrinking");
        },
    };
    let Shrunk {
        lines: [before, after],
        runs,
        warnings,
    } = shrink_file(&request)?;
    spinner.finish_and_clear();
    warnings.iter().for_each(|warning| console::warn(warning));
    console::print(|out| {
        let (before, runs) = (counted(before, "line"), counted(runs, "run"));
        writeln!(
            out,
            "{before} shrunk to {after} in {runs}: {}",
            arguments.out.display()
        )
    })?;
    Ok(Exit::Finished)
}
