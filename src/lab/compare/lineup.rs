//! From the names on a command line to contestants, and the programs behind them.

use super::contestant::{Contestant, MUS, is_built_in};
use crate::encode::Preset;
use crate::external::{Config, ConfigError, Entry, Kind, Program};
use crate::lab::LabError;
use crate::problem::BUILTIN;

/// The presets that each QBF solver takes part with.
#[derive(Clone, Copy)]
pub enum Presets<'a> {
    These(&'a [Preset]),
    Own,
    /// Files are encoded already.
    NotNeeded,
}

#[derive(Default)]
pub struct Lineup {
    pub contestants: Vec<Contestant>,
    /// A contestant of an earlier command may have none here.
    pub programs: Vec<Program>,
}

impl From<ConfigError> for LabError {
    fn from(error: ConfigError) -> LabError {
        crate::decompose::Error::from(error).into()
    }
}

impl Lineup {
    /// All must be installed. `mus_solver` names the extractor behind `mus`, as `--mus-solver` does.
    pub fn of(
        names: &[String],
        presets: Presets,
        mus_solver: &str,
        config: &Config,
    ) -> Result<Lineup, LabError> {
        let mut lineup = Lineup::default();
        for name in names {
            match entry_of(name, mus_solver, config)? {
                None => lineup.contestants.push(Contestant::built_in(name)),
                Some(entry) if name == MUS => lineup.add(MUS, &entry, presets)?,
                Some(entry) => lineup.add(entry.name(), &entry, presets)?,
            }
        }
        Ok(lineup)
    }

    fn add(&mut self, solver: &str, entry: &Entry, presets: Presets) -> Result<(), ConfigError> {
        match self.program_called(entry.name()) {
            None => self.programs.push(Program::find(entry)?),
            Some(other) if other.entry.choice() == entry.choice() => {}
            Some(_) => return Err(ConfigError::SameName(entry.name().into())),
        }
        let presets = match (entry.format.kind(), presets) {
            (Kind::Qbf, Presets::These(presets)) => presets.iter().map(Some).collect(),
            (Kind::Qbf, Presets::Own) => vec![Some(&entry.encoding)],
            _ => vec![None],
        };
        let with = |preset| Contestant::external(solver, entry, preset);
        self.contestants.extend(presets.into_iter().map(with));
        Ok(())
    }

    /// Also finds the programs of the `earlier` contestants that `config` still describes.
    ///
    /// A folder may come from anyone, so it never supplies the path of a program to run.
    pub fn add_programs_of(&mut self, earlier: &[Contestant], config: &Config) {
        for contestant in earlier {
            let name = contestant.program();
            let name = name.filter(|name| self.program_called(name).is_none());
            let is_unchanged = |entry: &&Entry| {
                let preset = contestant.encoding().and_then(|_| contestant.preset().ok());
                let today = Contestant::external(&contestant.solver, entry, preset.as_ref());
                today == *contestant
            };
            let entry = name.and_then(|name| config.entry(name));
            let program = entry.filter(is_unchanged).map(Program::find);
            self.programs.extend(program.and_then(Result::ok));
        }
    }

    pub fn program_called(&self, name: &str) -> Option<&Program> {
        self.programs.iter().find(|program| program.name() == name)
    }

    pub fn program_of(&self, contestant: &Contestant) -> Option<&Program> {
        self.program_called(contestant.program()?)
    }

    pub fn can_run(&self, contestant: &Contestant) -> bool {
        contestant.external.is_none() || self.program_of(contestant).is_some()
    }
}

fn extractor_called<'c>(name: &str, config: &'c Config) -> Option<&'c Entry> {
    config
        .entry(name)
        .filter(|it| it.format.kind() == Kind::Mus)
}

/// `None` for built-in code.
fn entry_of(name: &str, mus_solver: &str, config: &Config) -> Result<Option<Entry>, ConfigError> {
    Ok(match (name, mus_solver) {
        (MUS, "auto") => {
            let mut extractors = config.of_kind(Kind::Mus);
            extractors.find(|it| Program::find(it).is_ok()).cloned()
        }
        (MUS, named) if named != BUILTIN => Some(config.named(named, Some(Kind::Mus))?),
        _ if is_built_in(name) => None,
        _ => match extractor_called(name, config) {
            Some(extractor) => Some(extractor.clone()),
            None => Some(config.named(name, Some(Kind::Qbf))?),
        },
    })
}

/// Whether the solver called `name` gives a partition that it does not prove optimal.
pub fn is_heuristic(name: &str, config: &Config) -> bool {
    Contestant::built_in(name).is_heuristic() || extractor_called(name, config).is_some()
}
