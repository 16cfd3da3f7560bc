//! Options, with the solvers that they name looked up.

use std::sync::OnceLock;
use std::time::Duration;

use super::bounds::strategy::Strategy;
use super::error::Error;
use super::options::{Bootstrap, Options};
use crate::encode::Preset;
use crate::external::{Config, Identity, Kind, Program};
use crate::problem::{BUILTIN, BUILTIN_PLAIN};
use crate::proof::producer::Folder;
use crate::system::budget::Budget;
use crate::system::destination::WriteError;

/// An installed solver, and whether `auto` picked it.
pub struct Chosen {
    pub program: Program,
    /// The built-in solver finishes what this one runs out of time on.
    pub handed_over_on_timeout: bool,
}

pub enum QbfSolver {
    Engine,
    Plain,
    External(Box<Chosen>),
}

/// Where the proofs of a run go.
pub struct Proofs {
    pub folder: Folder,
    /// For each proof.
    pub timeout: Duration,
    /// That of the first proof that could not be saved.
    pub write_error: OnceLock<WriteError>,
}

pub struct Plan {
    pub options: Options,
    pub qbf: QbfSolver,
    pub mus: Option<Chosen>,
    pub sat: Option<Chosen>,
    /// Whether ties between optimum partitions are broken, which takes the built-in engine.
    pub break_ties: bool,
    /// Whether the external solver starts at the cost that its hints allow, not in the paper's order.
    pub starts_from_hints: bool,
    pub proofs: Option<Proofs>,
    pub warnings: Vec<String>,
}

impl Plan {
    pub fn new(options: &Options) -> Result<Plan, Error> {
        if let Some(target) = options
            .target
            .filter(|target| !(target.is_finite() && *target >= 0.0))
        {
            return Err(Error::InvalidTarget(target));
        }
        let builtin = [BUILTIN, BUILTIN_PLAIN].contains(&options.solver.as_str());
        let [mus, sat] = [&options.mus_solver, &options.sat_solver].map(|name| {
            if builtin && name == "auto" {
                BUILTIN
            } else {
                name
            }
        });
        let needs_config = options.config.is_some() || !builtin || mus != BUILTIN || sat != BUILTIN;
        let config = if needs_config {
            Config::load(options.config.as_deref())?
        } else {
            Config::default()
        };
        let preset = options.encoding.as_deref().map(Preset::load).transpose()?;

        let mut warnings = Vec::new();
        let mut choose = |name: &str, kind: Kind| -> Result<Option<Chosen>, Error> {
            let program = match name {
                BUILTIN => None,
                "auto" => config
                    .of_kind(kind)
                    .find_map(|entry| Program::find(entry).ok()),
                _ => match Program::find(&config.named(name, Some(kind))?) {
                    Err(missing) if options.fallback => {
                        warnings.push(format!("{missing}; the built-in solver runs instead"));
                        None
                    }
                    found => Some(found?),
                },
            };
            Ok(program.map(|mut program| {
                program.keep_failed = options.keep_failed.clone();
                Chosen {
                    program,
                    handed_over_on_timeout: options.fallback && name == "auto",
                }
            }))
        };
        let mut qbf = match options.solver.as_str() {
            BUILTIN_PLAIN => QbfSolver::Plain,
            name => choose(name, Kind::Qbf)?.map_or(QbfSolver::Engine, |chosen| {
                QbfSolver::External(Box::new(chosen))
            }),
        };
        let (mus, sat) = (choose(mus, Kind::Mus)?, choose(sat, Kind::Sat)?);
        match (&mut qbf, preset) {
            (QbfSolver::External(chosen), Some(preset)) => chosen.program.entry.encoding = preset,
            (_, Some(preset)) => warnings.push(format!(
                "the encoding {:?} is not used: the built-in solvers read no QBF file",
                preset.name
            )),
            (_, None) => {}
        }
        let has_hints = matches!(&qbf, QbfSolver::External(chosen) if chosen.program.entry.encoding.conflict_pairs);
        // Under a target, the first query decides.
        let starts_from_hints =
            has_hints && options.strategy == Strategy::Auto && options.target.is_none();
        let mut options = options.clone();
        options.operators.sort_unstable();
        options.operators.dedup();
        Ok(Plan {
            options,
            qbf,
            mus,
            sat,
            break_ties: true,
            starts_from_hints,
            proofs: None,
            warnings,
        })
    }

    /// Whether the exact search takes its first partition from a group MUS.
    pub fn has_mus_bootstrap(&self) -> bool {
        match (self.options.bootstrap, &self.qbf) {
            (Bootstrap::Mus, _) => true,
            (Bootstrap::None, _) | (Bootstrap::Auto, QbfSolver::Engine) => false,
            // The hints give a better one, but an extractor that the user named is still run.
            (Bootstrap::Auto, _) => !self.starts_from_hints || self.options.mus_solver != "auto",
        }
    }

    pub fn external_qbf(&self) -> Option<&Program> {
        match &self.qbf {
            QbfSolver::External(chosen) => Some(&chosen.program),
            QbfSolver::Engine | QbfSolver::Plain => None,
        }
    }

    /// Each program that has run. Built-in code, which finds every support, comes last.
    pub fn programs_run(&self, budget: Budget) -> Vec<Identity> {
        let helpers = self
            .mus
            .iter()
            .chain(&self.sat)
            .map(|chosen| &chosen.program);
        let executables = self
            .external_qbf()
            .into_iter()
            .chain(helpers)
            .flat_map(Program::executables);
        let plain = matches!(self.qbf, QbfSolver::Plain).then_some(BUILTIN_PLAIN);
        executables
            .filter(|executable| executable.has_run())
            .map(|executable| executable.identity(budget))
            .chain(plain.into_iter().chain([BUILTIN]).map(Identity::built_in))
            .collect()
    }

    pub fn qbf_name(&self) -> &str {
        match &self.qbf {
            QbfSolver::Engine => BUILTIN,
            QbfSolver::Plain => BUILTIN_PLAIN,
            QbfSolver::External(chosen) => chosen.program.name(),
        }
    }
}
