//! The main job.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use clap::{Args, ValueHint};

use super::circuit_destination::{CircuitDestination, Writing};
use super::dont_cares::DontCareArguments;
use super::progress::Watched;
use super::reading::{Reading, read_and_warn};
use super::solver_trial::Trial;
use super::values::{self, Operators, choice};
use super::written_circuit::{WrittenCircuit, unavoidable_work};
use super::{Exit, Failure, console, diagnostics, outputs};
use crate::circuit::care::DontCares;
use crate::decompose::{self, Bootstrap, Cancel, Options, Plan, Proofs, Strategy};
use crate::format::read::ReadOptions;
use crate::problem::{FaultKind, Method};
use crate::proof::producer::Folder;
use crate::report::Report;
use crate::report::summary::{self, RunFacts};
use crate::report::table::{self, Rows};
use crate::system::budget::Budget;
use crate::system::destination::{self, WriteError};

/// The share of `--timeout` that the search gets when a circuit has to be made of its halves.
const SHARE_BEFORE_CLEAN_UP: f64 = 0.9;
/// It gets this even if writing alone will overrun the limit.
const LEAST_SEARCH_SHARE: f64 = 0.25;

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
    /// Indices from 0, ranges, names and buses, such as 0,4-7,carry,sum[3:0] [default: all]
    #[arg(long, value_name = "LIST", help_heading = "What to find")]
    outputs: Vec<String>,
    /// The exact search, the MUS bootstrap alone (STEP-MG), or Lee, Jiang and Hung's heuristic
    #[arg(long, default_value = "optimum", value_parser = values::method(), help_heading = "What to find")]
    method: Method,

    /// auto (the first installed), builtin, builtin-plain, a QBF solver from solvers.yaml, or a path such as ./mine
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
    /// Where the first upper bound comes from; auto is mus, except for the built-in engine and where hints give a better one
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
    /// Save the circuit with its outputs rebuilt from their halves (.aig, .aag, .blif, .eblif or .v); - for standard output
    #[arg(long, value_name = "FILE", help_heading = "Results")]
    write: Option<PathBuf>,
    /// With --write, outputs keep their logic, dearest halves first, until the ANDs grow by no more
    #[arg(long, value_name = "FACTOR", value_parser = growth, requires = "write", help_heading = "Results")]
    max_growth: Option<f64>,
    /// Save f_A and f_B of each partition as the outputs of one circuit
    #[arg(long, value_name = "FILE", help_heading = "Results")]
    write_parts: Option<PathBuf>,
    /// Build the halves and report their sizes, even if no file is written
    #[arg(long, help_heading = "Results")]
    halves: bool,
    /// The rows of the table: all, each output's cheapest operator, or what is not proved
    #[arg(long, value_name = "ROWS", default_value = "all", value_parser = choice(&[("all", Rows::All), ("best", Rows::Best), ("open", Rows::Open)]), help_heading = "Results")]
    show: Rows,
    /// Show every input of A, B and C in the table, however wide that makes it
    #[arg(long, help_heading = "Results")]
    all_names: bool,

    #[command(flatten)]
    writing: Writing,
    #[command(flatten)]
    dont_cares: DontCareArguments,
    #[command(flatten)]
    reading: Reading,
}

fn growth(text: &str) -> Result<f64, &'static str> {
    let factor = values::non_negative(text)
        .ok()
        .filter(|&factor| factor >= 1.0);
    factor.ok_or("expected a factor of at least 1")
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

    /// The files that the run reads, none of which it may overwrite.
    fn inputs<'a>(&'a self, read_options: &'a ReadOptions) -> Vec<&'a Path> {
        let preset = self.encoding.as_deref().map(Path::new);
        let own = [
            self.circuit.as_deref(),
            self.config.as_deref(),
            preset.filter(|path| path.exists()),
        ];
        let program = Some(Path::new(&self.solver)).filter(|_| self.solver.contains('/'));
        let own = own.into_iter().chain([program]).flatten();
        own.chain(self.reading.inputs(read_options)).collect()
    }

    /// Each circuit to write, with what goes into it.
    fn circuit_files(&self) -> Result<Vec<(CircuitDestination<'_>, WrittenCircuit)>, Failure> {
        let rebuilt = WrittenCircuit::Rebuilt {
            max_growth: self.max_growth,
        };
        let wanted = [
            (&self.write, rebuilt),
            (&self.write_parts, WrittenCircuit::Parts),
        ];
        let wanted = wanted.map(|(path, written)| Some((path.as_deref()?, written)));
        let paths = Vec::from_iter(wanted.iter().flatten().map(|&(path, _)| path));
        if paths.is_empty() && self.writing.is_given() {
            return Err(Failure::Usage(
                "--output-format needs --write or --write-parts".into(),
            ));
        }
        let located = |(path, written)| Ok((self.writing.destination(path, &paths)?, written));
        wanted.into_iter().flatten().map(located).collect()
    }

    fn print_table(&self, report: &Report, run: &RunFacts) -> Result<(), WriteError> {
        let width = console::width();
        console::print(|out| {
            if table::write(
                report,
                self.show,
                if self.all_names { usize::MAX } else { width },
                out,
            )? {
                writeln!(out)?;
            }
            summary::write(report, run, width, out)
        })
    }
}

fn facts_of(plan: &Plan, started: Instant) -> RunFacts<'_> {
    let qbf_solver = plan
        .external_qbf()
        .filter(|_| plan.options.method == Method::Optimum);
    RunFacts {
        seconds: started.elapsed().as_secs_f64(),
        qbf_solver: qbf_solver.map(|program| (program.name(), &program.entry.encoding)),
        mus_extractor: plan.mus.as_ref().map(|chosen| chosen.program.name()),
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
    let json = arguments.json.as_deref();
    let is_printed = console::is_any_printed(&[
        ("--json", json),
        ("--write", arguments.write.as_deref()),
        ("--write-parts", arguments.write_parts.as_deref()),
    ])?;
    let circuit_files = arguments.circuit_files()?;
    let destinations = Vec::from_iter(circuit_files.iter().map(|(file, _)| file.path).chain(json));
    let read_options = (arguments.dont_cares).options(&arguments.reading, DontCares::Ignore)?;
    // The report may go into this folder.
    if let Some(folder) = &arguments.proofs {
        plan.proofs = Some(Proofs {
            folder: Folder::create(folder)?,
            timeout: arguments.proof_timeout,
            write_error: OnceLock::new(),
        });
        if json.is_none() {
            console::warn(&"verify needs the report to check the proofs; --json FILE saves it");
        }
    }
    console::check_destinations(&destinations, &arguments.inputs(&read_options))?;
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
    let results = selected.len() * plan.options.operators.len();
    plan.options.outputs = Some(selected);
    let writing = circuit_files
        .iter()
        .map(|&(file, _)| unavoidable_work(file, &circuit));
    let before_writing = budget.leaving_time_for(writing.sum());
    let search_budget = match circuit_files.is_empty() {
        true => budget,
        false => {
            (before_writing.share(SHARE_BEFORE_CLEAN_UP)).or_later(budget.share(LEAST_SEARCH_SHARE))
        }
    };
    let watched = Watched {
        circuit: &circuit,
        plan: &plan,
        budget: search_budget,
        results,
    };
    let report = watched.show(|observer| {
        decompose::run(&circuit, &plan, search_budget, &Cancel::default(), observer)
    })?;

    // One file that cannot be written must not cost the user the other results.
    let mut saved = Vec::from_iter(json.map(|path| console::save_report(&report, path)));
    for (destination, written) in circuit_files {
        saved.push(written.write(destination, &report, &circuit, before_writing));
    }
    let facts = facts_of(&plan, started);
    if !is_printed {
        saved.push(arguments.print_table(&report, &facts));
    } else if !json.is_some_and(console::is_standard_stream) {
        let _ = summary::write(&report, &facts, usize::MAX, &mut io::stderr());
    }
    let mut exit = diagnostics::tell_of_trouble(&report, &plan.options);
    if let Some(program) = plan.external_qbf()
        && report
            .faults()
            .any(|(_, fault)| fault.solver == program.name() && fault.kind == FaultKind::Failed)
    {
        let (config, query_timeout) = (arguments.config.as_deref(), arguments.query_timeout);
        Trial {
            config,
            query_timeout,
        }
        .advise(program)?;
    }
    let unsaved = plan
        .proofs
        .and_then(|proofs| proofs.write_error.into_inner());
    for error in saved.into_iter().filter_map(Result::err).chain(unsaved) {
        console::error(&error);
        exit = exit.max(Exit::Failed);
    }
    Ok(exit)
}
