//! `bench`

use std::io::Write;
use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use indicatif::ProgressBar;

use super::values::{self, Operators, choice};
use super::{Exit, Failure, console};
use crate::lab::LabError;
use crate::lab::bench::{self, Audience, Benchmark, Job};
use crate::lab::synth_bench::{self, Peer, Setup};
use crate::report::text::{Layout, for_terminal};
use crate::synth::CostModel;

#[derive(Args)]
#[command(
    after_help = "Examples:\n  bidec-pipe bench circuits\n  bidec-pipe bench circuits --optima optima --solvers builtin --op or,and,xor --objective disjointness,sum\n  bidec-pipe bench tables --synth deepsyn,rewire --records records.tsv"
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

    /// Measure `synth` instead, against these commands of ABC
    #[arg(
        long,
        value_name = "PEERS",
        value_delimiter = ',',
        value_parser = choice(&[("deepsyn", Peer::Deepsyn), ("rewire", Peer::Rewire)]),
        conflicts_with_all = ["solvers", "optima", "op", "objective", "encoding", "halves", "query_timeout", "output_timeout", "jobs", "config"],
        help_heading = "Synthesis"
    )]
    synth: Vec<Peer>,
    /// What is counted; LUTs are those of ABC's mapper, after each tool
    #[arg(
        long,
        default_value = "aig",
        value_parser = choice(&[("aig", CostModel::Aig), ("lut4", CostModel::Lut4), ("lut6", CostModel::Lut6)]),
        requires = "synth",
        help_heading = "Synthesis"
    )]
    cost: CostModel,
    /// For each tool and circuit
    #[arg(long, value_name = "N", default_value = "10", value_parser = clap::value_parser!(u64).range(1..=1_000_000), requires = "synth", help_heading = "Synthesis")]
    seconds: u64,
    /// The program of ABC
    #[arg(
        long,
        value_name = "PROGRAM",
        default_value = "yosys-abc",
        requires = "synth",
        help_heading = "Synthesis"
    )]
    abc: PathBuf,
    /// A tab-separated table with the names of the circuits first, and their smallest known sizes under `ands`
    #[arg(
        long,
        value_name = "FILE",
        requires = "synth",
        conflicts_with = "cost",
        help_heading = "Synthesis"
    )]
    records: Option<PathBuf>,
}

struct Terminal {
    /// It goes above the first row, so that a run that cannot start prints nothing.
    title: Option<String>,
    spinner: ProgressBar,
}

impl Terminal {
    fn titled(title: String) -> Terminal {
        Terminal {
            title: Some(title),
            spinner: console::spinner(),
        }
    }

    /// Prints what goes under the table.
    fn close(self, benchmark: &Benchmark) -> Result<Exit, Failure> {
        drop(self);
        console::print(|out| {
            let mut lines = benchmark.remarks.iter();
            lines.try_for_each(|line| writeln!(out, "{}", for_terminal(line)))?;
            writeln!(out)
        })?;
        let mut exit = Exit::Finished;
        for (kind, message) in &benchmark.faults {
            console::error(message);
            exit = exit.max(Exit::of_fault(*kind));
        }
        Ok(exit)
    }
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
    match arguments.synth.is_empty() {
        true => run_solvers(arguments),
        false => run_synth(arguments),
    }
}

fn run_synth(arguments: Arguments) -> Result<Exit, Failure> {
    let setup = Setup {
        peers: values::distinct(arguments.synth),
        abc: arguments.abc,
        cost: arguments.cost,
        seconds: arguments.seconds,
        records: arguments.records,
    };
    let unit = setup
        .cost
        .lut_inputs()
        .map_or("ANDs".into(), |inputs| format!("LUT{inputs}s"));
    let mut terminal = Terminal::titled(format!("{unit} after {} s on one thread", setup.seconds));
    let benchmark = synth_bench::run(&arguments.folder, &setup, &mut terminal)?;
    terminal.close(&benchmark)
}

fn run_solvers(arguments: Arguments) -> Result<Exit, Failure> {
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
            let mut terminal = Terminal::titled(format!("{}, {objective}", names.join(" + ")));
            let mut benchmark = bench::run(
                &arguments.folder,
                arguments.optima.as_deref(),
                &arguments.solvers,
                &template,
                &mut terminal,
            )?;
            if arguments.optima.is_some() && benchmark.faults.is_empty() {
                (benchmark.remarks).push("no result contradicts the reference optima".into());
            }
            exit = exit.max(terminal.close(&benchmark)?);
        }
    }
    Ok(exit)
}
