//! `synth`: a circuit rebuilt by recursive bi-decomposition.

use std::io::{self, Write};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::{Args, ValueHint};
use serde::Serialize;

use super::circuit_destination::{CircuitDestination, Writing};
use super::dont_cares::{DontCareArguments, help_with_default};
use super::reading::{Reading, read_and_warn};
use super::values::{self, choice};
use super::{Exit, Failure, console, outputs};
use crate::circuit::care::DontCares;
use crate::circuit::function::Size;
use crate::circuit::nets::Nets;
use crate::problem::Method;
use crate::report::picture;
use crate::report::text::{counted, for_terminal};
use crate::synth::{Goal, Settings, Stage, SynthProgress, synthesise};
use crate::system::budget::{Budget, interrupted};
use crate::system::destination::write_json;

const SCHEMA: u32 = 1;

#[derive(Args)]
#[command(mut_arg("dont_cares", help_with_default("use")))]
pub struct Arguments {
    /// An AIGER, BLIF, BENCH, PLA, Verilog or IWLS truth-table file, gzipped or not; - for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    circuit: PathBuf,
    /// The rebuilt circuit (.aig, .aag, .blif, .eblif or .v); - for standard output
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// Fewer ANDs, in no more levels than the circuit has, or fewer levels
    #[arg(long, default_value = "area", value_parser = choice(&[("area", Goal::Area), ("depth", Goal::Depth)]))]
    goal: Goal,
    /// For area, the levels to use; for depth, those that are enough [default: for area, those of the shallowest small decomposition]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(..=1_000_000_000))]
    levels: Option<u32>,
    /// How each partition is found: the exact search, a group MUS, or Lee, Jiang and Hung's heuristic
    #[arg(long, default_value = "optimum", value_parser = values::method())]
    method: Method,

    /// A factor on the work, which is counted and not timed; with 0, the decomposition is not optimised
    #[arg(long, value_name = "FACTOR", default_value = "1", value_parser = effort, help_heading = "Limits")]
    effort: f64,
    /// For the whole run; then the best so far is written [default: none]
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds, help_heading = "Limits")]
    timeout: Option<Duration>,
    /// Threads; the result does not depend on them [default: all cores]
    #[arg(long, short, value_name = "N", value_parser = values::jobs, help_heading = "Limits")]
    jobs: Option<usize>,

    /// Save the sizes and settings; with - they are all that goes to standard output
    #[arg(long, value_name = "FILE", help_heading = "Results")]
    json: Option<PathBuf>,
    /// Save a Graphviz picture of the steps, with the operator and inputs of each
    #[arg(long, value_name = "FILE", help_heading = "Results")]
    dot: Option<PathBuf>,
    /// The outputs to draw: indices from 0, ranges and names, such as 0,4-7,carry [default: all]
    #[arg(long, value_name = "LIST", requires = "dot", help_heading = "Results")]
    outputs: Vec<String>,

    #[command(flatten)]
    writing: Writing,
    #[command(flatten)]
    dont_cares: DontCareArguments,
    #[command(flatten)]
    reading: Reading,
}

fn effort(text: &str) -> Result<f64, &'static str> {
    let effort = values::non_negative(text)
        .ok()
        .filter(|&effort| effort <= 1e6);
    effort.ok_or("expected a number from 0 to 1e6")
}

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "lowercase")]
enum Ending {
    Finished,
    Timeout,
    Interrupted,
}

#[derive(Serialize)]
struct Summary {
    schema: u32,
    #[serde(flatten)]
    settings: Settings,
    dont_cares: DontCares,
    before: Size,
    decomposed: Option<Size>,
    after: Size,
    ending: Ending,
    seconds: f64,
    warnings: Vec<String>,
}

pub fn run(arguments: Arguments) -> Result<Exit, Failure> {
    let started = Instant::now();
    let budget = arguments.timeout.map_or(Budget::UNLIMITED, Budget::of_time);
    let Arguments {
        circuit: path,
        out,
        json,
        dot,
        reading,
        dont_cares,
        ..
    } = &arguments;
    let is_printed = console::is_any_printed(&[
        ("--out", Some(out)),
        ("--json", json.as_deref()),
        ("--dot", dot.as_deref()),
    ])?;
    let destination = arguments.writing.destination(out, &[out])?;
    let extras = Vec::from_iter([json, dot].into_iter().flatten().map(PathBuf::as_path));
    let read_options = dont_cares.options(reading, DontCares::Use)?;
    let inputs = Vec::from_iter(reading.inputs(&read_options).chain([path.as_path()]));
    console::check_destinations(&[&[out.as_path()], &extras[..]].concat(), &inputs)?;

    let circuit = read_and_warn(path, &read_options, budget)?;
    let drawn = outputs::select(&arguments.outputs, circuit.output_names(), path)?;
    if dot.is_some() {
        picture::check_prospect(&circuit, &drawn)?;
    }
    console::catch_signals()?;
    let nets = Nets::of(&circuit);
    let (logic, care) = (nets.logic(), nets.care());
    let settings = Settings {
        goal: arguments.goal,
        levels: arguments.levels.map(|levels| levels as usize),
        method: arguments.method,
        effort: arguments.effort,
        jobs: arguments.jobs.unwrap_or(0),
    };
    let (spinner, before) = (console::spinner(), logic.size());
    let outcome = synthesise(&logic, care.as_ref(), settings, budget, &|progress| {
        let SynthProgress { stage, best } = progress;
        let stage = match stage {
            Stage::Decomposing => "decomposing",
            Stage::SavingGates => "saving gates",
            Stage::SavingLevels => "saving levels",
        };
        spinner.set_message(format!("{stage}: {}", change(before, best)));
    })?;
    drop(spinner);

    // One file that cannot be written must not cost the user the others.
    let (rebuilt, after) = (nets.circuit_with(&outcome.logic), outcome.logic.size());
    let written = destination.save(&rebuilt);
    let mut warnings = Vec::from_iter(written.iter().flatten().cloned());
    if let Some(levels) = settings.levels.filter(|&levels| after.depth > levels) {
        warnings.push(format!(
            "the result has {}, and --levels asks for {levels}",
            counted(after.depth, "level")
        ));
    }
    warnings.iter().for_each(|warning| console::warn(warning));
    let summary = Summary {
        schema: SCHEMA,
        settings,
        dont_cares: circuit.dont_cares,
        before,
        decomposed: outcome.decomposed,
        after,
        ending: match () {
            () if interrupted() => Ending::Interrupted,
            () if outcome.is_cut_short => Ending::Timeout,
            () => Ending::Finished,
        },
        seconds: started.elapsed().as_secs_f64(),
        warnings: circuit
            .warnings()
            .iter()
            .map(ToString::to_string)
            .chain(warnings)
            .collect(),
    };
    let saved = [
        json.as_deref()
            .map(|path| console::save(path, |out| write_json(&summary, out))),
        dot.as_deref()
            .map(|path| console::save(path, |out| picture::write(&rebuilt, &drawn, out))),
        (written.is_ok() && !is_printed)
            .then(|| console::print(|to| summary.tell(destination, care.is_some(), to))),
    ];
    if written.is_ok() && console::is_standard_stream(out) {
        let _ = summary.tell(destination, care.is_some(), &mut io::stderr());
    }
    let unsaved = saved.into_iter().flatten().filter_map(Result::err);
    let mut exit = Exit::Finished;
    for error in written.err().into_iter().chain(unsaved) {
        console::error(&error);
        exit = Exit::Failed;
    }
    if outcome.refuted > 0 {
        console::error(&format_args!(
            "the check refuted {}, which the result is without; this is a bug in bidec-pipe",
            counted(outcome.refuted, "change")
        ));
        exit = Exit::Refuted;
    }
    Ok(exit)
}

fn change(before: Size, after: Size) -> String {
    format!(
        "{} → {} ANDs, {} → {} levels",
        before.ands, after.ands, before.depth, after.depth
    )
}

impl Summary {
    fn tell(
        &self,
        file: CircuitDestination,
        has_care: bool,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let (file, change) = (file.to_string(), change(self.before, self.after));
        writeln!(out, "{}: {change}", for_terminal(&file))?;
        let scope = if has_care { " on its care set" } else { "" };
        let ending = match self.ending {
            Ending::Finished => "",
            Ending::Timeout => "; the time-out struck, so this is the best so far",
            Ending::Interrupted => "; interrupted, so this is the best so far",
        };
        writeln!(
            out,
            "proved equal to the input{scope}, in {:.1} s{ending}",
            self.seconds
        )
    }
}
