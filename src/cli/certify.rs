//! `certify`

use std::path::{Path, PathBuf};

use clap::Args;

use super::values::Reading;
use super::{Exit, Failure, console};
use crate::external::Config;
use crate::lab::certify::{Certified, Request, certify};
use crate::report::table;

#[derive(Args)]
#[command(
    after_help = "Example:\n  depqbf --qdo instances/alu_o0_or_disjointness_k3_paper.qdimacs > answer.txt\n  bidec-pipe certify instances/alu_o0_or_disjointness_k3_paper.qdimacs answer.txt"
)]
pub struct Arguments {
    /// A file that dump wrote
    instance: PathBuf,
    /// What a solver printed for it
    answer: PathBuf,
    /// The circuit behind the instance [default: the one in the manifest beside it]
    #[arg(long, value_name = "FILE")]
    circuit: Option<PathBuf>,
    /// The solver that printed the answer [default: any whose dialect fits]
    #[arg(long, value_name = "NAME")]
    solver: Option<String>,
    /// A solvers.yaml to lay over the embedded one
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Save the result as a report; with - it is all that goes to standard output
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(arguments: Arguments) -> Result<Exit, Failure> {
    let Arguments {
        instance,
        answer,
        circuit,
        solver,
        config,
        json,
        reading,
    } = &arguments;
    let inputs: Vec<&Path> = [instance, answer]
        .into_iter()
        .chain(circuit)
        .chain(config)
        .map(PathBuf::as_path)
        .collect();
    console::check_destinations(json.as_deref().as_slice(), &inputs)?;
    let config = Config::load(config.as_deref())?;
    let request = Request {
        instance,
        answer,
        circuit: circuit.as_deref(),
        read_options: reading.options(),
        solver: solver.as_deref(),
        config: &config,
    };
    match certify(&request)? {
        Certified::Wrong(cause) => {
            console::error(&format_args!(
                "{}: the solver gave a wrong answer: {cause}",
                answer.display()
            ));
            Ok(Exit::Refuted)
        }
        Certified::Report(report) => {
            json.as_deref()
                .map(|path| console::save_report(&report, path))
                .transpose()?;
            if !json.as_deref().is_some_and(console::is_standard_stream) {
                console::print(|out| table::write_results(&report, true, out))?;
            }
            Ok(Exit::Finished)
        }
    }
}
