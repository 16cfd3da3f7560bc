//! `synth`: a circuit rebuilt at a lower cost, or in fewer levels.

mod checkpoints;
mod front;
mod summary;

use std::path::PathBuf;
use std::sync::{Arc, Mutex, OnceLock, mpsc};
use std::time::{Duration, Instant};
use std::{io, thread};

use clap::{Args, ValueHint};

use self::summary::{Ending, SCHEMA, Summary, change};
use super::circuit_destination::{CircuitDestination, Writing};
use super::dont_cares::{DontCareArguments, help_with_default};
use super::reading::{Reading, read_and_warn};
use super::values::{self, choice};
use super::{Exit, Failure, console, outputs};
use crate::circuit::care::DontCares;
use crate::circuit::nets::Nets;
use crate::decompose::Cancel;
use crate::problem::Method;
use crate::report::picture;
use crate::report::text::counted;
use crate::synth::{self, CostModel, Goal, Listener, Solution, SynthOptions};
use crate::system::budget::{Budget, interrupted};
use crate::system::destination::{prepare_folder, write_json};

#[derive(Args)]
#[command(mut_arg("dont_cares", help_with_default("use")))]
pub struct Arguments {
    /// An AIGER, BLIF, BENCH, PLA, Verilog or IWLS truth-table file, gzipped or not; - for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    circuit: PathBuf,
    /// The rebuilt circuit (.aig, .aag, .blif, .eblif or .v); - for standard output
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// A lower cost, in no more levels than the circuit has, or fewer levels
    #[arg(long, default_value = "area", value_parser = choice(&[("area", Goal::Area), ("depth", Goal::Depth)]))]
    goal: Goal,
    /// What is counted: ANDs, ANDs and XORs, or look-up tables of 4 or 6 inputs
    #[arg(long, default_value = "aig", value_parser = values::cost_model())]
    cost: CostModel,
    /// For area, the levels to use; for depth, those that are enough [default: for area, those of the shallowest small decomposition]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(..=1_000_000_000))]
    levels: Option<u32>,
    /// How each partition is found: the exact search, a group MUS, or Lee, Jiang and Hung's heuristic
    #[arg(long, default_value = "optimum", value_parser = values::method())]
    method: Method,
    /// Another number gives another random course
    #[arg(long, value_name = "N", default_value = "0")]
    seed: u64,

    /// A factor on the work, which is counted and not timed; more is never worse, and 0 only builds the first starts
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
    /// Save each result that no other beats in both cost and depth, and front.csv
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath, help_heading = "Results")]
    front: Option<PathBuf>,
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
    arguments.front.as_deref().map(prepare_folder).transpose()?;
    let table = arguments.front.as_deref().map(front::table_in);
    let extras = Vec::from_iter(
        [json, dot, &table]
            .into_iter()
            .flatten()
            .map(PathBuf::as_path),
    );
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
    let options = SynthOptions {
        goal: arguments.goal,
        cost: arguments.cost,
        levels: arguments.levels.map(|levels| levels as usize),
        method: arguments.method,
        effort: arguments.effort,
        seed: arguments.seed,
        timeout: arguments.timeout,
        jobs: arguments.jobs.unwrap_or(0),
    };
    let (logic, care) = (nets.logic(), nets.care());
    let budget = budget.leaving_time_for(destination.work_to_write(logic.gates().len()));
    let outcome = watched(&nets, options, destination, |listener| {
        synth::run(
            &logic,
            care.as_ref(),
            options,
            budget,
            &Cancel::default(),
            listener,
        )
    })?;

    // One file that cannot be written must not cost the user the others.
    let (rebuilt, after) = (outcome.best.circuit(&nets), outcome.best.size);
    let written = destination.save(&rebuilt);
    let mut warnings = Vec::from_iter(written.iter().flatten().cloned());
    if let Some(levels) = options.levels.filter(|&levels| after.depth > levels) {
        warnings.push(format!(
            "the result has {}, and --levels asks for {levels}",
            counted(after.depth, "level")
        ));
    }
    warnings.iter().for_each(|warning| console::warn(warning));
    let summary = Summary {
        schema: SCHEMA,
        options,
        dont_cares: circuit.dont_cares,
        before: outcome.before,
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
        (arguments.front.as_deref())
            .map(|folder| front::save(folder, &outcome.front, &nets, destination, &inputs)),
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

/// Runs `search`, while the terminal shows the best so far and the output file holds it.
fn watched<T>(
    nets: &Nets,
    options: SynthOptions,
    destination: CircuitDestination,
    search: impl FnOnce(Listener) -> T,
) -> T {
    let (bar, before) = (console::status_bar(100), OnceLock::new());
    let (sender, receiver) = mpsc::channel::<Arc<Solution>>();
    let sent = Mutex::new(None);
    thread::scope(|scope| {
        // A save that fails will fail again at the end, and is reported then.
        let save = |best: &Arc<Solution>| _ = destination.save(&best.circuit(nets));
        if destination.is_a_file() {
            scope.spawn(move || checkpoints::keep_saved(receiver, save));
        }
        search(&move |best, done| {
            let timed = options
                .timeout
                .map(|all| bar.elapsed().div_duration_f64(all));
            bar.set_position((100.0 * done.max(timed.unwrap_or(0.0))) as u64);
            let mut sent = sent.lock().expect("nothing panics under this lock");
            if sent.replace(best.size) != Some(best.size) {
                bar.set_message(change(
                    options.cost,
                    *before.get_or_init(|| best.size),
                    best.size,
                ));
                _ = sender.send(best.clone());
            }
        })
    })
}
