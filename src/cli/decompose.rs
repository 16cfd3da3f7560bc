//! The main job.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use clap::{Args, ValueHint};

use super::dont_cares::DontCareArguments;
use super::reading::{Reading, read_and_warn};
use super::values::{self, Operators, choice};
use super::{Exit, Failure, console, diagnostics, outputs, size_change};
use crate::circuit::care::DontCares;
use crate::circuit::netlist::Circuit;
use crate::decompose::{self, Bootstrap, Cancel, Options, Plan, Proofs, Strategy};
use crate::format::write::FileFormat;
use crate::problem::Method;
use crate::proof::producer::Folder;
use crate::report::{Report, table};
use crate::system::budget::Budget;
use crate::system::destination;

#[derive(Args)]
pub struct Arguments {
    /// An AIGER, BLIF, BENCH, PLA, Verilog or IWLS truth-table file, gzipped or not; - for standard input
    #[arg(required = true, value_hint = ValueHint::FilePath)]
    circuit: Option<PathBuf>,

    /// The gate that joins the halves
    #[arg(long, default_value = "all", value_parser = values::operators(), help_heading = "What to find")]
    op: Operators,
    /// What to minimise: |C|, |A| - |B|, their sum, or their weighted sum [default: disjointness]
    #[arg(long, value_parser = values::OBJECTIVES, help_heading = "What to find")]
    objective: Option<String>,
    /// The weights of disjointness and balancedness, each from 0 to 1
    #[arg(long, value_name = "D,B", value_parser = values::weights, help_heading = "What to find")]
    weights: Option<values::GivenWeights>,
    /// Stop at the first partition that costs at most floor(support * EPS)
    #[arg(long, value_name = "EPS", value_parser = values::fraction, help_heading = "What to find")]
    target: Option<f64>,
    /// Indices from 0, ranges and names, such as 0,4-7,carry [default: all]
    #[arg(long, value_name = "LIST", help_heading = "What to find")]
    outputs: Vec<String>,
    /// The exact search, the MUS bootstrap alone (STEP-MG), or Lee, Jiang and Hung's heuristic
    #[arg(long, default_value = "optimum", value_parser = values::method(), help_heading = "What to find")]
    method: Method,

    /// auto (the first installed), builtin, builtin-plain, or a QBF solver from solvers.yaml
    #[arg(
        long,
        value_name = "NAME",
        default_value = "auto",
        help_heading = "Solvers"
    )]
    solver: String,
    /// auto, builtin, or a MUS extractor from solvers.yaml
    #[arg(
        long,
        value_name = "NAME",
        default_value = "auto",
        help_heading = "Solvers"
    )]
    mus_solver: String,
    /// auto, builtin, or a SAT solver from solvers.yaml that repeats the final check
    #[arg(
        long,
        value_name = "NAME",
        default_value = "auto",
        help_heading = "Solvers"
    )]
    sat_solver: String,
    /// Never replace a missing or failing solver by the built-in one
    #[arg(long, help_heading = "Solvers")]
    no_fallback: bool,
    /// Have the built-in engine confirm an external solver's "no partition" answers
    #[arg(long, help_heading = "Solvers")]
    cross_check: bool,
    /// The order of bounds: increasing, decreasing, binary, or all three in turn
    #[arg(long, default_value = "auto", value_parser = choice(&[("auto", Strategy::Auto), ("mi", Strategy::Mi), ("md", Strategy::Md), ("bin", Strategy::Bin), ("md-bin-mi", Strategy::MdBinMi)]), help_heading = "Solvers")]
    strategy: Strategy,
    /// Where the first upper bound comes from; auto is mus, except for the built-in engine
    #[arg(long, default_value = "auto", value_parser = choice(&[("auto", Bootstrap::Auto), ("mus", Bootstrap::Mus), ("none", Bootstrap::None)]), help_heading = "Solvers")]
    bootstrap: Bootstrap,
    /// A preset's name or path [default: the solver's own]
    #[arg(long, value_name = "PRESET", help_heading = "Solvers")]
    encoding: Option<String>,
    /// A solvers.yaml to lay over the embedded one
    #[arg(long, value_name = "FILE", help_heading = "Solvers")]
    config: Option<PathBuf>,
    /// Keep the instance and output of each solver call that goes wrong, for a bug report
    #[arg(long, value_name = "DIR", help_heading = "Solvers")]
    keep_failed: Option<PathBuf>,

    /// For one call of an external solver or builtin-plain
    #[arg(long, value_name = "SECONDS", default_value = "4", value_parser = values::seconds, help_heading = "Limits")]
    query_timeout: Duration,
    /// For one output and operator
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = values::seconds, help_heading = "Limits")]
    output_timeout: Duration,
    /// For the whole run [default: none]
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds, help_heading = "Limits")]
    timeout: Option<Duration>,
    /// For the proof of one result
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = values::seconds, requires = "proofs", help_heading = "Limits")]
    proof_timeout: Duration,
    /// Outputs to work on at once [default: all cores]
    #[arg(long, short, value_name = "N", value_parser = values::jobs, help_heading = "Limits")]
    jobs: Option<usize>,

    /// Save the report; with - it is all that goes to standard output
    #[arg(long, value_name = "FILE", help_heading = "Results")]
    json: Option<PathBuf>,
    /// Save a proof of each result, which verify --proofs checks with no solver
    #[arg(long, value_name = "DIR", help_heading = "Results")]
    proofs: Option<PathBuf>,
    /// Save the circuit with its outputs rebuilt from their halves (.aig, .aag, .blif, .eblif or .v)
    #[arg(long, value_name = "FILE", help_heading = "Results")]
    write: Option<PathBuf>,
    /// Save f_A and f_B of each partition as the outputs of one circuit
    #[arg(long, value_name = "FILE", help_heading = "Results")]
    write_parts: Option<PathBuf>,
    /// Build the halves and report their sizes, even if no file is written
    #[arg(long, help_heading = "Results")]
    halves: bool,
    /// Show every input of A, B and C in the table
    #[arg(long, help_heading = "Results")]
    all_names: bool,

    #[command(flatten)]
    dont_cares: DontCareArguments,
    #[command(flatten)]
    reading: Reading,
}

impl Arguments {
    fn options(&self) -> Result<Options, Failure> {
        Ok(Options {
            operators: self.op.to_vec(),
            objective: values::objectives(self.objective.as_slice(), self.weights)?[0],
            target: self.target,
            method: self.method,
            solver: self.solver.clone(),
            mus_solver: self.mus_solver.clone(),
            sat_solver: self.sat_solver.clone(),
            fallback: !self.no_fallback,
            cross_check: self.cross_check,
            strategy: self.strategy,
            bootstrap: self.bootstrap,
            encoding: self.encoding.clone(),
            outputs: None,
            query_timeout: self.query_timeout,
            output_timeout: self.output_timeout,
            timeout: self.timeout,
            jobs: self.jobs.unwrap_or(0),
            config: self.config.clone(),
            keep_failed: self.keep_failed.clone(),
            halves: self.halves || self.write.is_some() || self.write_parts.is_some(),
        })
    }
}

/// The share of `--timeout` that the search gets when a circuit has to be made of its halves.
const SHARE_BEFORE_CLEAN_UP: f64 = 0.9;

/// What goes into a circuit file.
#[derive(Clone, Copy, PartialEq, Eq)]
enum WrittenCircuit {
    Rebuilt,
    Parts,
}

impl WrittenCircuit {
    fn write(
        self,
        path: &Path,
        report: &Report,
        circuit: &Circuit,
        budget: Budget,
    ) -> io::Result<()> {
        let made = match self {
            WrittenCircuit::Rebuilt => report.rebuilt_before(circuit, budget),
            WrittenCircuit::Parts => report.parts_before(circuit, budget),
        };
        let is_rushed = budget.is_exhausted();
        for warning in made.write(path)? {
            console::warn(&format_args!("{}: {warning}", path.display()));
        }
        if self == WrittenCircuit::Rebuilt {
            size_change::tell(path, circuit, &made);
        }
        if is_rushed {
            console::note(&format_args!(
                "{}: with more time, the halves may come out smaller",
                path.display()
            ));
        }
        Ok(())
    }
}

pub fn run(arguments: Arguments) -> Result<Exit, Failure> {
    let started = Instant::now();
    let budget = arguments.timeout.map_or(Budget::UNLIMITED, Budget::of_time);
    let path = arguments
        .circuit
        .as_deref()
        .expect("clap requires the circuit");
    let mut plan = Plan::new(&arguments.options()?)?;
    let mut circuit_files = Vec::new();
    for (path, written) in [
        (&arguments.write, WrittenCircuit::Rebuilt),
        (&arguments.write_parts, WrittenCircuit::Parts),
    ] {
        if let Some(path) = path.as_deref() {
            FileFormat::of_path(path)?;
            circuit_files.push((path, written));
        }
    }
    let destinations: Vec<&Path> = circuit_files
        .iter()
        .map(|&(path, _)| path)
        .chain(arguments.json.as_deref())
        .collect();
    let read_options = (arguments.dont_cares).options(&arguments.reading, DontCares::Ignore)?;
    let inputs: Vec<&Path> = [
        Some(path),
        arguments.config.as_deref(),
        arguments
            .encoding
            .as_deref()
            .map(Path::new)
            .filter(|path| path.exists()),
    ]
    .into_iter()
    .flatten()
    .chain(arguments.reading.inputs(&read_options))
    .collect();
    // The report may go into this folder.
    if let Some(folder) = &arguments.proofs {
        plan.proofs = Some(Proofs {
            folder: Folder::create(folder)?,
            timeout: arguments.proof_timeout,
            write_error: OnceLock::new(),
        });
        if arguments.json.is_none() {
            console::warn(&"verify needs the report to check the proofs; --json FILE saves it");
        }
    }
    console::check_destinations(&destinations, &inputs)?;
    arguments
        .keep_failed
        .as_deref()
        .map(destination::prepare_folder)
        .transpose()?;

    let circuit = read_and_warn(path, &read_options, budget)?;
    let selected = outputs::select(&arguments.outputs, circuit.output_names(), path)?;
    plan.warnings
        .iter()
        .for_each(|warning| console::warn(warning));
    console::catch_signals()?;
    let bar = console::progress_bar(selected.len(), "outputs");
    plan.options.outputs = Some(selected);
    let search_budget = budget.share(if circuit_files.is_empty() {
        1.0
    } else {
        SHARE_BEFORE_CLEAN_UP
    });
    let report = diagnostics::with_speed_hint(&plan, &bar, || {
        decompose::run(
            &circuit,
            &plan,
            search_budget,
            &Cancel::default(),
            &|event| {
                if let decompose::Event::Done { outputs, .. } = event {
                    bar.inc(outputs as u64);
                }
            },
        )
    })?;
    drop(bar);

    // One file that cannot be written must not cost the user the other results.
    let mut saved: Vec<io::Result<()>> = arguments
        .json
        .iter()
        .map(|path| console::save_report(&report, path).map_err(io::Error::other))
        .collect();
    for (path, written) in circuit_files {
        saved.push(written.write(path, &report, &circuit, budget));
    }
    if !arguments
        .json
        .as_deref()
        .is_some_and(console::is_standard_stream)
    {
        saved.push(
            console::print(|out| {
                table::write(
                    &report,
                    arguments.all_names,
                    started.elapsed().as_secs_f64(),
                    out,
                )
            })
            .map_err(io::Error::other),
        );
    }
    let mut exit = diagnostics::tell_of_trouble(&report, &plan.options);
    let unsaved = plan
        .proofs
        .and_then(|proofs| proofs.write_error.into_inner());
    saved.extend(unsaved.map(|error| Err(io::Error::other(error))));
    for error in saved.into_iter().filter_map(Result::err) {
        console::error(&error);
        exit = exit.max(Exit::Failed);
    }
    Ok(exit)
}
