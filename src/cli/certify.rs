//! `certify`

use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Args;

use super::objections::{Verdicts, tell_of_export};
use super::reading::Reading;
use super::{Exit, Failure, console, values};
use crate::external::Config;
use crate::format::read::ReadOptions;
use crate::lab::certify::{Certified, Request, certify};
use crate::lab::check_proofs::Attached;
use crate::report::table::{self, Rows};
use crate::report::text::counted;
use crate::system::destination;
use crate::verify::Auditor;

#[derive(Args)]
#[command(
    after_help = "Examples:\n  depqbf --qdo instances/alu_o0_or_disjointness_k3_paper.qdimacs > answer.txt\n  bidec-pipe certify instances/alu_o0_or_disjointness_k3_paper.qdimacs answer.txt\n  bidec-pipe certify instances"
)]
pub struct Arguments {
    /// A file that dump or suite wrote; with no ANSWER, also their folder
    instance: PathBuf,
    /// What a solver printed for it [default: check the attached proofs instead]
    answer: Option<PathBuf>,
    /// The circuit behind the instance; with no ANSWER, also a folder of circuits [default: the one in the manifest beside it]
    #[arg(long, value_name = "FILE")]
    circuit: Option<PathBuf>,
    /// The care circuit, if it is no longer where the manifest says
    #[arg(long, value_name = "FILE")]
    care: Option<PathBuf>,
    /// The solver that printed the answer [default: any whose dialect fits]
    #[arg(long, value_name = "NAME", requires = "answer")]
    solver: Option<String>,
    /// A solvers.yaml to lay over the embedded one
    #[arg(long, value_name = "FILE", requires = "answer")]
    config: Option<PathBuf>,
    /// Save the result as a report; with - it is all that goes to standard output
    #[arg(long, value_name = "FILE", requires = "answer")]
    json: Option<PathBuf>,
    /// Save each formula of the proofs and its checked refutation as NAME.cnf and NAME.lrat
    #[arg(long, value_name = "DIR", conflicts_with = "answer")]
    export: Option<PathBuf>,
    /// For the check of one proof
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = values::seconds, conflicts_with = "answer")]
    query_timeout: Duration,
    #[command(flatten)]
    reading: Reading,
}

impl Arguments {
    fn read_options(&self) -> Result<ReadOptions, Failure> {
        Ok(ReadOptions {
            care: self.care.clone(),
            ..self.reading.options()?
        })
    }
}

pub fn run(arguments: Arguments) -> Result<Exit, Failure> {
    match &arguments.answer {
        Some(answer) => check_answer(&arguments, answer),
        None => check_proofs(&arguments),
    }
}

fn check_proofs(arguments: &Arguments) -> Result<Exit, Failure> {
    let attached = Attached::at(&arguments.instance)?;
    let export = arguments.export.as_deref();
    export.map(destination::prepare_folder).transpose()?;
    console::catch_signals()?;
    let auditor = Auditor::new(&attached.proofs, export, arguments.query_timeout);
    let spinner = console::spinner().with_message("checking proofs");
    let findings = attached.check(
        &auditor,
        arguments.circuit.as_deref(),
        &arguments.read_options()?,
    )?;
    drop(spinner);
    let mut verdicts = Verdicts::default();
    console::print(|out| {
        for (file, objection) in &findings.objections {
            verdicts.write(&format!("{file:?}"), objection, out)?;
        }
        write!(out, "{}: ", counted(attached.count(), "instance"))?;
        verdicts.write_certified(attached.count(), findings.unanswered, out)
    })?;
    tell_of_export(auditor)?;
    Ok(verdicts.exit())
}

fn check_answer(arguments: &Arguments, answer: &PathBuf) -> Result<Exit, Failure> {
    let Arguments {
        instance,
        circuit,
        solver,
        config,
        json,
        ..
    } = arguments;
    let read_options = arguments.read_options()?;
    let inputs: Vec<&Path> = [instance, answer]
        .into_iter()
        .chain(circuit)
        .chain(config)
        .map(PathBuf::as_path)
        .chain(arguments.reading.inputs(&read_options))
        .collect();
    console::check_destinations(json.as_deref().as_slice(), &inputs)?;
    let config = Config::load(config.as_deref())?;
    let request = Request {
        instance,
        answer,
        circuit: circuit.as_deref(),
        read_options,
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
        Certified::Changed(objection) => {
            let subject = format!("{instance:?}");
            Verdicts::default().write(&subject, &objection, &mut io::stderr())?;
            Ok(Exit::Refuted)
        }
        Certified::Report(report) => {
            json.as_deref()
                .map(|path| console::save_report(&report, path))
                .transpose()?;
            if !json.as_deref().is_some_and(console::is_standard_stream) {
                console::print(|out| table::write(&report, Rows::All, usize::MAX, out).map(drop))?;
            }
            Ok(Exit::Finished)
        }
    }
}
