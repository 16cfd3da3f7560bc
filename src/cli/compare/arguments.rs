//! The options of `compare`.

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;

use super::scoring::Scoring;
use crate::cli::lab_args::Questions;
use crate::cli::values::{self, choice};
use crate::lab::compare::{Mode, Shard};

const EXAMPLES: &str = "\
Examples:
  bidec-pipe compare circuit.aig --solvers builtin,caqe,depqbf --out results
  bidec-pipe compare --solvers rareqs --query-timeout 60 --extend --out results
  bidec-pipe compare instances/ --solvers old=./old,new=./new --baseline old --fail-on failed,regression --out ci
  bidec-pipe compare *.blif --solvers caqe --encoding paper,pairs --out presets
  bidec-pipe compare circuit.aig --mode optimise --solvers builtin,mus,ljh --out methods

After any stop, the same command carries on.";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Circuits; QDIMACS, QCIR or GCNF files, gzipped or not; and folders of such files
    #[arg(value_name = "INPUTS", required_unless_present = "extend")]
    pub inputs: Vec<PathBuf>,
    /// builtin, builtin-plain, solvers from solvers.yaml, paths such as ./mine or new=./mine, and the methods mus and ljh
    #[arg(
        long,
        value_name = "NAMES",
        value_delimiter = ',',
        required_unless_present = "extend"
    )]
    pub solvers: Vec<String>,
    /// The folder for the runs, the tables, the plots and report.html
    #[arg(long, value_name = "DIR")]
    pub out: PathBuf,
    /// Add these inputs and solvers to the folder, or raise its limits or repeats; what is not given stays
    #[arg(long)]
    pub extend: bool,
    /// Identical instances, or whole optimisation runs [default: instances, but optimise with mus or ljh]
    #[arg(long, value_parser = choice(&[("instances", Mode::Instances), ("optimise", Mode::Optimise), ("optimize", Mode::Optimise)]))]
    pub mode: Option<Mode>,
    /// The presets, by name or path [default: paper for instances, each solver's own to optimise]
    #[arg(
        long,
        visible_alias = "encodings",
        value_name = "PRESET",
        value_delimiter = ','
    )]
    pub encoding: Vec<String>,
    /// The extractor behind the method mus [default: the first that is installed, or else builtin]
    #[arg(long, value_name = "NAME")]
    pub mus_solver: Option<String>,
    /// For one solver call, on the wall clock [default: 4, or ten times --cpu-limit and 2 more]
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds)]
    pub query_timeout: Option<Duration>,
    /// End a run when all its processes together have had so much CPU time
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds)]
    pub cpu_limit: Option<Duration>,
    /// The address space that a solver may use [default: no limit]
    #[arg(long, value_name = "MIB", value_parser = clap::value_parser!(u64).range(1..))]
    pub memory_limit: Option<u64>,
    /// Make each run N times, and score the median [default: 1]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1000))]
    pub repeat: Option<u16>,
    /// Do only part I of N; merge joins the parts
    #[arg(long, value_name = "I/N")]
    pub shard: Option<Shard>,
    /// Runs to do at once; more than one disturbs the times
    #[arg(long, short, value_name = "N", default_value = "1", value_parser = values::jobs)]
    pub jobs: usize,
    /// A solvers.yaml to lay over the embedded one
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,
    /// A circuit that has moved since it was dumped or compared, or its folder; repeats
    #[arg(long, value_name = "PATH")]
    pub circuits: Vec<PathBuf>,
    #[command(flatten)]
    pub scoring: Scoring,
    #[command(flatten)]
    pub questions: Questions,
}
