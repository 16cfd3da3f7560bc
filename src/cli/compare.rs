//! `compare` and `merge`

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Args;

use super::lab_args::{Questions, presets};
use super::solver_trial::Trial;
use super::values::{self, choice, distinct};
use super::{Exit, Failure, console};
use crate::decompose::with_threads;
use crate::encode::Preset;
use crate::external::Config;
use crate::lab::LabError;
use crate::lab::compare::{
    self, CircuitFile, Clock, Comparison, Contestant, Grouping, HEURISTICS, Mode, PAGE, Settings,
    Setup, Shard, SolverSource, Summary,
};
use crate::lab::task_selection::Catalog;
use crate::report::text::counted;
use crate::system::process::memory_granted;

/// Missing or doubled runs that are named one by one.
const RUNS_SHOWN: usize = 10;

#[derive(Args)]
#[command(
    after_help = "Examples:\n  bidec-pipe compare circuit.aig --solvers builtin,caqe,depqbf --out results\n  bidec-pipe compare *.blif --solvers caqe --encoding paper,pairs --out presets\n  bidec-pipe compare circuit.aig --mode optimise --solvers builtin,mus,ljh --out methods\n\nAfter any stop, the same command carries on."
)]
pub struct Arguments {
    /// builtin, builtin-plain, QBF solvers from solvers.yaml, paths such as ./mine, and the methods mus and ljh
    #[arg(long, value_name = "NAMES", value_delimiter = ',', required = true)]
    solvers: Vec<String>,
    /// The folder for results.jsonl, results.csv, summary.csv and report.html
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Identical instances, or whole optimisation runs [default: instances, but optimise with mus or ljh]
    #[arg(long, value_parser = choice(&[("instances", Mode::Instances), ("optimise", Mode::Optimise), ("optimize", Mode::Optimise)]))]
    mode: Option<Mode>,
    /// The presets, by name or path [default: paper for instances, each solver's own to optimise]
    #[arg(
        long,
        visible_alias = "encodings",
        value_name = "PRESET",
        value_delimiter = ','
    )]
    encoding: Vec<String>,
    /// For one solver call
    #[arg(long, value_name = "SECONDS", default_value = "4", value_parser = values::seconds)]
    query_timeout: Duration,
    /// The address space that a solver may use [default: no limit]
    #[arg(long, value_name = "MIB", value_parser = clap::value_parser!(u64).range(1..))]
    memory_limit: Option<u64>,
    /// Do only part I of N; merge joins the parts
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Runs to do at once; more than one disturbs the times
    #[arg(long, short, value_name = "N", default_value = "1", value_parser = values::jobs)]
    jobs: usize,
    /// A solvers.yaml to lay over the embedded one
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    #[command(flatten)]
    scoring: Scoring,
    #[command(flatten)]
    questions: Questions,
}

/// How the runs are shown. It is no setting of the folder, so the same runs can be scored anew.
#[derive(Args)]
struct Scoring {
    /// The time that the scores and plots use
    #[arg(long, default_value = "wall", value_parser = values::clock())]
    clock: Clock,
    /// Also print the summary for each group; the page always has these
    #[arg(long, value_name = "GROUPS", value_delimiter = ',', value_parser = choice(&[("answer", Grouping::Answer), ("circuit", Grouping::Circuit), ("support", Grouping::Support)]))]
    by: Vec<Grouping>,
}

#[derive(Args)]
#[command(after_help = "Example:\n  bidec-pipe merge shard-1 shard-2 --out results")]
pub struct MergeArguments {
    /// The folders that compare --shard wrote
    #[arg(required = true, value_name = "DIR")]
    shards: Vec<PathBuf>,
    /// The folder for the merged comparison
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    scoring: Scoring,
}

fn mode(arguments: &Arguments) -> Result<Mode, Failure> {
    let has_heuristic = arguments
        .solvers
        .iter()
        .any(|solver| HEURISTICS.contains(&solver.as_str()));
    match arguments.mode.unwrap_or(if has_heuristic {
        Mode::Optimise
    } else {
        Mode::Instances
    }) {
        Mode::Instances if has_heuristic => Err(Failure::Usage(
            "mus and ljh decide no bound, so they need --mode optimise".into(),
        )),
        Mode::Optimise if !arguments.questions.k.is_empty() => {
            Err(Failure::Usage("an optimisation run takes no -k".into()))
        }
        mode => Ok(mode),
    }
}

pub fn run(arguments: Arguments) -> Result<Exit, Failure> {
    let (mode, selection) = (mode(&arguments)?, arguments.questions.selection()?);
    let mut presets = presets(&arguments.encoding)?;
    if presets.is_empty() && mode == Mode::Instances {
        presets.push(Preset::paper());
    }
    let config = arguments.config.as_deref();
    let (solvers, programs) = Contestant::all(
        &distinct(arguments.solvers.clone()),
        &presets,
        &Config::load(config)?,
    )?;
    let granted = arguments.memory_limit.map(memory_granted);
    if let Some(granted) = granted.filter(|_| granted < arguments.memory_limit) {
        console::warn(&format_args!(
            "ulimit -v allows less than --memory-limit, so each run gets {granted} MiB"
        ));
    }
    let sources = arguments.questions.sources()?;
    let settings = Settings {
        mode,
        circuits: CircuitFile::all(&sources)?,
        selection: selection.clone(),
        solvers,
        query_timeout: arguments.query_timeout.as_secs_f64(),
        memory_limit: arguments.memory_limit,
    };
    console::catch_signals()?;
    let mut catalog = Catalog::new(&sources, &selection);
    let (outcome, summary, failed) = with_threads(arguments.jobs, || -> Result<_, LabError> {
        let comparison = Comparison::open(
            &arguments.out,
            settings,
            arguments.shard.unwrap_or(Shard::WHOLE),
            Setup::here(&programs, arguments.jobs),
            &mut catalog,
            SolverSource {
                config,
                programs: &programs,
            },
        )?;
        comparison
            .warnings()
            .iter()
            .for_each(|warning| console::warn(warning));
        let (finished, pending) = (comparison.finished_runs(), comparison.pending().len());
        if finished > 0 {
            console::note(&format_args!(
                "carrying on: {} done, {pending} to do",
                counted(finished, "run")
            ));
        }
        let bar = console::progress_bar(finished + pending, "runs").with_position(finished as u64);
        Ok((
            comparison.run(&|| bar.inc(1)),
            comparison.publish(arguments.scoring.clock)?,
            Vec::from_iter(
                programs
                    .iter()
                    .filter(|program| comparison.has_failed(program.name())),
            ),
        ))
    })??;
    let exit = show(&summary, &arguments.scoring, &arguments.out)?;
    let trial = Trial {
        config,
        query_timeout: arguments.query_timeout,
    };
    failed
        .into_iter()
        .try_for_each(|program| trial.advise(program))?;
    if outcome.is_err() {
        console::note(&"the same command carries on from here");
    }
    Ok(outcome.map(|()| exit)?)
}

pub fn merge(arguments: MergeArguments) -> Result<Exit, Failure> {
    let merged = compare::merge(&arguments.shards, &arguments.out, arguments.scoring.clock)?;
    if let Some(solver) = &merged.mixed_builds {
        console::warn(&format_args!(
            "the shards ran different builds of {solver}; the page lists them"
        ));
    }
    let mut exit = show(&merged.summary, &arguments.scoring, &arguments.out)?;
    for (runs, what) in [
        (&merged.missing, "missing"),
        (&merged.doubled, "doubled, of which the first counts"),
    ] {
        if !runs.is_empty() {
            console::error(&format_args!("{} {what}:", counted(runs.len(), "run")));
            runs.iter()
                .take(RUNS_SHOWN)
                .map(String::as_str)
                .chain((runs.len() > RUNS_SHOWN).then_some("..."))
                .for_each(|run| console::note(&format_args!("  {run}")));
            exit = exit.max(Exit::Failed);
        }
    }
    Ok(exit)
}

/// A solver's failure is a result of the comparison; only a wrong answer changes the exit code.
fn show(summary: &Summary, scoring: &Scoring, folder: &Path) -> Result<Exit, Failure> {
    console::print(|out| {
        compare::write_overview(summary, &scoring.by, out)
            .and_then(|()| writeln!(out, "plots: {}", folder.join(PAGE).display()))
    })?;
    Ok(if summary.has_disputes() {
        Exit::Refuted
    } else {
        Exit::Finished
    })
}
