//! `tables`

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;

use super::values::{self, Operators};
use super::{Exit, Failure, console};
use crate::decompose::Options;
use crate::lab::tables;
use crate::report::text::for_terminal;

#[derive(Args)]
#[command(after_help = "Example:\n  bidec-pipe tables circuits --op or")]
pub struct Arguments {
    /// A folder of circuits
    folder: PathBuf,
    /// The operators to make tables for
    #[arg(long, default_value = "all", value_parser = values::operators())]
    op: Operators,
    /// The solver of the exact models, which is never replaced
    #[arg(long, value_name = "NAME", default_value = "builtin")]
    solver: String,
    /// The extractor of STEP-MG
    #[arg(long, value_name = "NAME", default_value = "builtin")]
    mus_solver: String,
    /// For one call of an external solver or builtin-plain
    #[arg(long, value_name = "SECONDS", default_value = "4", value_parser = values::seconds)]
    query_timeout: Duration,
    /// For one output and model
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = values::seconds)]
    output_timeout: Duration,
    /// Outputs to work on at once [default: all cores]
    #[arg(long, short, value_name = "N", value_parser = values::jobs)]
    jobs: Option<usize>,
    /// A solvers.yaml to lay over the embedded one
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
}

pub fn run(arguments: Arguments) -> Result<Exit, Failure> {
    let Arguments {
        folder,
        op,
        solver,
        mus_solver,
        query_timeout,
        output_timeout,
        jobs,
        config,
    } = arguments;
    let options = Options {
        solver,
        mus_solver,
        sat_solver: "builtin".into(),
        fallback: false,
        query_timeout,
        output_timeout,
        jobs: jobs.unwrap_or(0),
        config,
        ..Options::default()
    };
    console::catch_signals()?;
    let mut exit = Exit::Finished;
    for &operator in op {
        let spinner = console::spinner();
        let tables = tables::run(&folder, operator, &options, &|step| {
            spinner.set_message(for_terminal(step).into_owned())
        })?;
        drop(spinner);
        console::print(|out| {
            tables.titled.iter().try_for_each(|(title, table)| {
                writeln!(out, "{title}")
                    .and_then(|()| table.write(out))
                    .and_then(|()| writeln!(out))
            })
        })?;
        for (kind, message) in &tables.faults {
            console::error(message);
            exit = exit.max(Exit::of_fault(*kind));
        }
    }
    Ok(exit)
}
