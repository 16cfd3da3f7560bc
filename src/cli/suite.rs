//! `suite`

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::Args;

use super::instance_args::{Attaching, Crediting};
use super::reading::Reading;
use super::values;
use super::{Exit, Failure, console};
use crate::format::read::ReadOptions;
use crate::lab::compare::Clock;
use crate::lab::suite::{self, Request};
use crate::report::text::counted;

#[derive(Args)]
#[command(
    after_help = "Example:\n  bidec-pipe compare *.blif --solvers caqe,depqbf --query-timeout 60 --out results\n  bidec-pipe suite results --out submission --count 60"
)]
pub struct Arguments {
    /// The folder that compare or merge wrote
    results: PathBuf,
    /// The folder for the instances, manifest.csv and README.md
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// The number of instances, half of them true as far as the comparison allows
    #[arg(long, value_name = "N", default_value = "100")]
    count: NonZeroUsize,
    /// Leave out what every external solver finished within this
    #[arg(long, value_name = "S", default_value = "1", value_parser = values::non_negative)]
    min_seconds: f64,
    /// The time that counts
    #[arg(long, default_value = "wall", value_parser = values::clock())]
    clock: Clock,
    /// One of the comparison's presets, by name [default: paper, or else its first]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// The circuits, or their folders, if they are no longer where the comparison found them
    #[arg(long, value_name = "PATH", num_args = 1..)]
    circuits: Vec<PathBuf>,
    /// The care circuit, if it is no longer where the comparison found it
    #[arg(long, value_name = "FILE")]
    care: Option<PathBuf>,
    #[command(flatten)]
    attaching: Attaching,
    #[command(flatten)]
    crediting: Crediting,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(arguments: Arguments) -> Result<Exit, Failure> {
    let request = Request {
        results: &arguments.results,
        out: &arguments.out,
        count: arguments.count.into(),
        min_seconds: arguments.min_seconds,
        clock: arguments.clock,
        encoding: arguments.encoding.as_deref(),
        circuits: &arguments.circuits,
        read_options: ReadOptions {
            care: arguments.care.clone(),
            ..arguments.reading.options()?
        },
        proof_timeout: arguments.attaching.timeout(),
        credits: &arguments.crediting.credits()?,
    };
    console::catch_signals()?;
    let spinner = console::spinner().with_message("writing instances");
    let suite = suite::write(&request)?;
    drop(spinner);
    let ([true_ones, false_ones], left_out) = (suite.truth_counts(), &suite.left_out);
    let instances = counted(true_ones + false_ones, "instance");
    if true_ones + false_ones < request.count {
        console::warn(&format_args!(
            "{} were asked for, but the comparison has only {instances} to give",
            request.count
        ));
    } else if true_ones.abs_diff(false_ones) > 1 {
        let scarce = true_ones < false_ones;
        console::warn(&format_args!(
            "the comparison has too few {scarce} instances to make up half"
        ));
    }
    if left_out.unmeasured > 0 {
        console::warn(&format_args!(
            "the comparison is unfinished: some solver has not run on {}",
            counted(left_out.unmeasured, "instance")
        ));
    }
    console::print(|out| {
        writeln!(
            out,
            "{instances} written to {}: {true_ones} true, {false_ones} false, {} that no external solver finished",
            request.out.display(),
            suite.open_count()
        )?;
        writeln!(
            out,
            "left out: {} that every external solver finished within {} s, and {} with no known answer",
            left_out.easy, request.min_seconds, left_out.unknown
        )
    })?;
    arguments.attaching.tell(suite.proof_counts())?;
    Ok(Exit::Finished)
}
