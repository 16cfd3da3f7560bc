//! The arguments that `dump` and `compare` share: which questions to take from which circuits.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::Args;

use super::dont_cares::DontCareArguments;
use super::reading::{Reading, read_and_warn};
use super::values::{self, Operators, distinct};
use super::{Failure, console, outputs};
use crate::circuit::care::DontCares;
use crate::encode::Preset;
use crate::lab::ProofCounts;
use crate::lab::task_selection::{Selection, Source};
use crate::report::text::{counted, for_file_name};
use crate::system::budget::Budget;

#[derive(Args)]
#[command(next_help_heading = "Which instances")]
pub struct Questions {
    /// AIGER, BLIF, BENCH, PLA, Verilog or IWLS truth-table files
    #[arg(required = true, value_name = "CIRCUIT", help_heading = None)]
    circuits: Vec<PathBuf>,
    /// Indices from 0, ranges and names, such as 0,4-7,carry [default: all]
    #[arg(long, value_name = "LIST")]
    outputs: Vec<String>,
    /// The operators
    #[arg(long, value_delimiter = ',', default_value = "all", value_parser = values::operators())]
    op: Vec<Operators>,
    /// The objectives [default: disjointness]
    #[arg(long, value_delimiter = ',', value_parser = values::OBJECTIVES)]
    objective: Vec<String>,
    /// The weights of disjointness and balancedness, each from 0 to 1
    #[arg(long, value_name = "D,B", value_parser = values::weights)]
    weights: Option<values::GivenWeights>,
    /// The bounds, which then have no known answer [default: the optimum, and the cost just under it]
    #[arg(long, short, value_delimiter = ',', value_parser = values::non_negative)]
    pub k: Vec<f64>,
    /// Leave out outputs that depend on fewer inputs
    #[arg(long, value_name = "N", default_value = "2")]
    min_support: usize,
    /// Leave out outputs that depend on more inputs
    #[arg(long, value_name = "N")]
    max_support: Option<usize>,
    /// Take at most N outputs of each circuit, spread over its supports [default: all]
    #[arg(long, value_name = "N")]
    sample: Option<NonZeroUsize>,
    /// Keep outputs and formulas that repeat earlier ones
    #[arg(long)]
    keep_duplicates: bool,
    /// For one output and operator
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = values::seconds)]
    output_timeout: Duration,
    #[command(flatten)]
    dont_cares: DontCareArguments,
    #[command(flatten)]
    reading: Reading,
}

impl Questions {
    pub fn selection(&self) -> Result<Selection, Failure> {
        let most = self.max_support.unwrap_or(u32::MAX as usize);
        if self.min_support > most {
            return Err(Failure::Usage("--min-support exceeds --max-support".into()));
        }
        Ok(Selection {
            operators: distinct(self.op.concat()),
            objectives: values::objectives(&self.objective, self.weights)?,
            bounds: self.k.clone(),
            support: self.min_support..=most,
            keep_duplicates: self.keep_duplicates,
            sample: self.sample.map(usize::from),
            output_timeout: self.output_timeout.as_secs_f64(),
        })
    }

    pub fn sources(&self) -> Result<Vec<Source>, Failure> {
        let options = self.dont_cares.options(&self.reading, DontCares::Ignore)?;
        let read = |path: &PathBuf| {
            let circuit = read_and_warn(path, &options, Budget::UNLIMITED)?;
            Ok(Source {
                path: path.clone(),
                outputs: outputs::select(&self.outputs, circuit.output_names(), path)?,
                circuit,
            })
        };
        self.circuits.iter().map(read).collect()
    }
}

/// Files and runs are labelled by their preset's name, so those must differ.
pub fn presets(names: &[String]) -> Result<Vec<Preset>, Failure> {
    let presets = distinct(
        names
            .iter()
            .map(|name| Preset::load(name))
            .collect::<Result<Vec<_>, _>>()?,
    );
    if distinct(presets.iter().map(|preset| for_file_name(&preset.name))).len() < presets.len() {
        return Err(Failure::message(
            "two different presets have the same name; rename one's file".into(),
        ));
    }
    Ok(presets)
}

#[derive(Args)]
pub struct Attaching {
    /// Attach a proof of each expected answer, which certify checks with no solver
    #[arg(long)]
    proofs: bool,
    /// For one proof
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = values::seconds, requires = "proofs")]
    proof_timeout: Duration,
}

impl Attaching {
    /// `None` if no proofs are wanted.
    pub fn timeout(&self) -> Option<Duration> {
        self.proofs.then_some(self.proof_timeout)
    }

    pub fn tell(&self, ProofCounts { proved, unproved }: ProofCounts) -> Result<(), Failure> {
        if unproved > 0 {
            let instances = counted(unproved, "instance");
            console::warn(&format_args!(
                "there is no proof for {instances}; the manifest says why"
            ));
        }
        if self.proofs {
            console::print(|out| writeln!(out, "{} with a proof", counted(proved, "instance")))?;
        }
        Ok(())
    }
}
