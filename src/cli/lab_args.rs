//! The arguments that the lab's commands share: circuits, questions, presets and solvers.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Args;

use super::dont_cares::DontCareArguments;
use super::reading::{Reading, read_and_warn};
use super::values::{self, Operators, distinct};
use super::{Failure, console, outputs};
use crate::circuit::care::DontCares;
use crate::circuit::netlist::Circuit;
use crate::encode::Preset;
use crate::external::{Config, Kind, Program};
use crate::format::read::ReadOptions;
use crate::lab::task_selection::{Catalog, Selection, Source, label_beside};
use crate::problem::{BUILTIN, BUILTIN_PLAIN};
use crate::report::text::{counted, for_file_name};
use crate::system::budget::Budget;

#[derive(Args)]
#[command(next_help_heading = "Which instances")]
pub struct Questions {
    /// Indices from 0, ranges and names, such as 0,4-7,carry [default: all]
    #[arg(long, value_name = "LIST")]
    pub outputs: Vec<String>,
    /// The operators [default: all]
    #[arg(long, value_delimiter = ',', value_parser = values::operators())]
    op: Vec<Operators>,
    /// The objectives [default: disjointness]
    #[arg(long, value_delimiter = ',', value_parser = values::OBJECTIVES)]
    objective: Vec<String>,
    /// The weights of disjointness and balancedness, each from 0 to 1
    #[arg(long, value_name = "D,B", value_parser = values::weights)]
    weights: Option<values::GivenWeights>,
    /// The bounds, which then have no known answer [default: the optimum, and the cost just under it]
    #[arg(long, short, value_delimiter = ',', value_parser = values::non_negative)]
    k: Vec<f64>,
    /// Add a true instance, at the loosest bound, for each output and operator with no partition
    #[arg(long)]
    undecomposable: bool,
    /// Leave out outputs that depend on fewer inputs [default: 2]
    #[arg(long, value_name = "N")]
    min_support: Option<usize>,
    /// Leave out outputs that depend on more inputs
    #[arg(long, value_name = "N")]
    max_support: Option<usize>,
    /// Take at most N outputs of each circuit, spread over its supports [default: all]
    #[arg(long, value_name = "N")]
    sample: Option<NonZeroUsize>,
    /// Keep outputs and formulas that repeat earlier ones
    #[arg(long)]
    keep_duplicates: bool,
    /// For one output and operator [default: 60]
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds)]
    pub output_timeout: Option<Duration>,
    #[command(flatten)]
    dont_cares: DontCareArguments,
    #[command(flatten)]
    reading: Reading,
}

impl Questions {
    /// With an `earlier` selection, lists are added to, and what is not given stays as it was.
    pub fn selection(&self, earlier: Option<&Selection>) -> Result<Selection, Failure> {
        fn joined<T: Clone + PartialEq>(base: &[T], given: Vec<T>, adds: bool) -> Vec<T> {
            match adds || given.is_empty() {
                true => distinct(base.iter().cloned().chain(given)),
                false => given,
            }
        }
        let (base, adds) = (earlier.cloned().unwrap_or_default(), earlier.is_some());
        let least = self.min_support.unwrap_or(*base.support.start());
        let most = self.max_support.unwrap_or(*base.support.end());
        if least > most {
            return Err(Failure::Usage("--min-support exceeds --max-support".into()));
        }
        let objectives = match self.objective.is_empty() && self.weights.is_none() {
            true => Vec::new(),
            false => values::objectives(&self.objective, self.weights)?,
        };
        Ok(Selection {
            operators: joined(&base.operators, distinct(self.op.concat()), adds),
            objectives: joined(&base.objectives, objectives, adds),
            bounds: joined(&base.bounds, self.k.clone(), adds),
            support: least..=most,
            keep_duplicates: self.keep_duplicates || base.keep_duplicates,
            undecomposable: self.undecomposable || base.undecomposable,
            sample: self.sample.map(usize::from).or(base.sample),
            output_timeout: (self.output_timeout)
                .map_or(base.output_timeout, |it| it.as_secs_f64()),
        })
    }

    pub fn read_options(&self) -> Result<ReadOptions, Failure> {
        self.dont_cares.options(&self.reading, DontCares::Ignore)
    }

    pub fn outputs_of(&self, circuit: &Circuit, path: &Path) -> Result<Vec<usize>, Failure> {
        outputs::select(&self.outputs, circuit.output_names(), path)
    }

    /// The circuit in `path`, under a label that none of the `others` has.
    pub fn source(&self, path: &Path, others: &[Source]) -> Result<Source, Failure> {
        let circuit = read_and_warn(path, &self.read_options()?, Budget::UNLIMITED)?;
        Ok(Source {
            label: label_beside(others, path),
            path: path.into(),
            outputs: self.outputs_of(&circuit, path)?,
            circuit,
        })
    }

    pub fn sources(&self, paths: &[PathBuf]) -> Result<Vec<Source>, Failure> {
        let mut sources = Vec::new();
        for path in paths {
            sources.push(self.source(path, &sources)?);
        }
        Ok(sources)
    }
}

/// Says what gave no instance, and why.
pub fn tell_left_out(catalog: &Catalog) {
    (catalog.warnings.iter()).for_each(|warning| console::warn(warning));
    if catalog.undecomposable > 0 {
        console::note(&format_args!(
            "{} with no partition gave no instance; --undecomposable adds a true one for each",
            counted(catalog.undecomposable, "result")
        ));
    }
}

/// The installed QBF solver that `name` selects.
pub fn qbf_program(name: &str, config: &Config) -> Result<Program, Failure> {
    if [BUILTIN, BUILTIN_PLAIN].contains(&name) {
        let cause =
            format!("{name} reads no QBF file; name an external solver, or the path of one");
        return Err(Failure::Usage(cause));
    }
    Ok(Program::find(&config.named(name, Some(Kind::Qbf))?)?)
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
