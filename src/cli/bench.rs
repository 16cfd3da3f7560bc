//! `bench`

use std::io::Write;
use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use indicatif::ProgressBar;

use super::values::{self, Operators};
use super::{Exit, Failure, console};
use crate::lab::LabError;
use crate::lab::bench::{self, Audience, Job};
use crate::report::text::{Layout, for_terminal};

#[derive(Args)]
#[command(
    after_help = "Examples:\n  bidec-pipe bench circuits\n  bidec-pipe bench circuits --optima optima --solvers builtin --op or,and,xor --objective disjointness,sum"
)]
pub struct Arguments {
    /// A folder of circuits
    folder: PathBuf,
    /// The solvers; ratios are to the first
    #[arg(
        long,
        value_name = "NAMES",
        value_delimiter = ',',
        default_value = "builtin,builtin-plain"
    )]
    solvers: Vec<String>,
    /// A folder with CIRCUIT.tsv for each circuit; a result that contradicts one gives exit 3
    #[arg(long, value_name = "DIR")]
    optima: Option<PathBuf>,
    /// A table for each; all is one run with the three operators
    #[arg(long, value_delimiter = ',', default_value = "or", value_parser = values::operators())]
    op: Vec<Operators>,
    /// A table for each
    #[arg(long, value_delimiter = ',', default_value = "disjointness", value_parser = ["disjointness", "balancedness", "sum"])]
    objective: Vec<String>,
    /// The preset for the external solvers, by name or path [default: each one's own]
    #[arg(long, value_name = "PRESET")]
    encoding: Option<String>,
    /// Rebuild each circuit from its halves too, and say how its size changes
    #[arg(long)]
    halves: bool,
    /// For one call of an external solver or builtin-plain
    #[arg(long, value_name = "SECONDS", default_value = "4", value_parser = values::seconds)]
    query_timeout: Duration,
    /// For one output and operator
    #[arg(long, value_name = "SECONDS", default_value = "4", value_parser = values::seconds)]
    output_timeout: Duration,
    /// Outputs to work on at once
    #[arg(long, short, value_name = "N", default_value = "1", value_parser = values::jobs)]
    jobs: usize,
    /// A solvers.yaml to lay over the embedded one
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
}

struct Terminal {
    /// It goes above the first row, so that a run that cannot start prints nothing.
    title: Option<String>,
    spinner: ProgressBar,
}

impl Audience for Terminal {
    fn step(&mut self, description: &str) {
        self.spinner
            .set_message(for_terminal(description).into_owned());
    }

    fn row(&mut self, layout: &Layout, cells: &[String]) -> Result<(), LabError> {
        let title = self.title.take();
        let lines = |out: &mut dyn Write| {
            title
                .iter()
                .try_for_each(|title| writeln!(out, "{title}"))?;
            writeln!(out, "{}", layout.line(cells))
        };
        Ok(self.spinner.suspend(|| console::print(lines))?)
    }
}

pub fn run(arguments: Arguments) -> Result<Exit, Failure> {
    console::catch_signals()?;
    let mut exit = Exit::Finished;
    for objective in values::objectives(&arguments.objective, None)? {
        for operators in &arguments.op {
            let template = Job {
                circuit: PathBuf::new(),
                solver: String::new(),
                operators: operators.to_vec(),
                objective,
                jobs: arguments.jobs,
                query_timeout: arguments.query_timeout,
                output_timeout: arguments.output_timeout,
                halves: arguments.halves,
                encoding: arguments.encoding.clone(),
                config: arguments.config.clone(),
            };
            let names = Vec::from_iter(
                operators
                    .iter()
                    .map(|operator| operator.to_string().to_uppercase()),
            );
            let mut terminal = Terminal {
                title: Some(format!("{}, {objective}", names.join(" + "))),
                spinner: console::spinner(),
            };
            let benchmark = bench::run(
                &arguments.folder,
                arguments.optima.as_deref(),
                &arguments.solvers,
                &template,
                &mut terminal,
            )?;
            drop(terminal);
            console::print(|out| {
                benchmark
                    .remarks
                    .iter()
                    .try_for_each(|line| writeln!(out, "{}", for_terminal(line)))?;
                if arguments.optima.is_some() && benchmark.faults.is_empty() {
                    writeln!(out, "no result contradicts the reference optima")?;
                }
                writeln!(out)
            })?;
            for (kind, message) in &benchmark.faults {
                console::error(message);
                exit = exit.max(Exit::of_fault(*kind));
            }
        }
    }
    Ok(exit)
}
