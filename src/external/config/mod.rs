//! `solvers.yaml`: the embedded file, with the user's files laid over it.

mod by_path;
mod keys;
#[cfg(test)]
mod tests;

use std::env;
use std::path::{Path, PathBuf};

use indexmap::IndexMap;

use self::keys::{File, Keys};
use super::answer::Dialect;
use super::entry::{Entry, Invocation, Kind};
use crate::encode::Preset;
use crate::system::yaml::{self, YamlError};

const EMBEDDED: &str = include_str!("../../../solvers.yaml");
const DEFAULT_ENCODING: &str = "pairs-deep";
const RESERVED_NAMES: [&str; 5] = ["auto", "builtin", "builtin-plain", "mus", "ljh"];
/// The solvers that every release has. A stored file may define any other name from scratch, and
/// must keep its meaning once that name is shipped too.
const ALWAYS_SHIPPED: [&str; 10] = [
    "caqe", "depqbf", "cadet", "qute", "qfun", "muser2", "picogcnf", "cadical", "kissat", "minisat",
];

#[derive(Debug, thiserror::Error)]
pub enum ConfigError {
    #[error(transparent)]
    Yaml(#[from] YamlError),
    #[error("{}:{line}: {section} {name:?}: {cause}", file.display())]
    Entry {
        file: PathBuf,
        line: usize,
        section: &'static str,
        name: String,
        cause: String,
    },
    #[error("{}: this cannot be run as a solver: {cause}", path.display())]
    Path { path: PathBuf, cause: &'static str },
    #[error("two solvers would be called {0:?}; give one of them another name, as NAME=PATH")]
    SameName(String),
    #[error("no {}solver is called {name:?}; the choices are {choices}{}", kind.map_or(String::new(), |kind| format!("{kind} ")), if Path::new(name).is_file() { format!("; for the file, write ./{name}") } else { String::new() })]
    UnknownSolver {
        name: String,
        kind: Option<Kind>,
        choices: String,
    },
    #[error("{name} is not installed: {} was not found{}", executable.display(), hint.as_ref().map_or(String::new(), |hint| format!(" (to get it: {hint})")))]
    NotInstalled {
        name: String,
        executable: PathBuf,
        hint: Option<String>,
    },
}

/// The keys of a solver or a preprocessor so far, and the place that last gave any.
#[derive(Clone, Debug)]
struct Stated {
    keys: Keys,
    file: PathBuf,
    line: usize,
    /// No user's file has spoken of it.
    shipped: bool,
}

impl Stated {
    fn error(&self, section: &'static str, name: &str) -> impl FnOnce(String) -> ConfigError {
        move |cause| ConfigError::Entry {
            file: self.file.clone(),
            line: self.line,
            section,
            name: name.into(),
            cause,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Config {
    solvers: IndexMap<String, Stated>,
    preprocessors: IndexMap<String, Stated>,
    dialects: IndexMap<String, Dialect>,
    /// What all that comes to.
    entries: IndexMap<String, Entry>,
}

/// The first line of `text` that has `name` as a key.
fn line_of(name: &str, text: &str) -> usize {
    let names_it = |line: &str| {
        line.trim_start_matches([' ', '\t', '"', '\''])
            .strip_prefix(name)
            .is_some_and(|rest| rest.starts_with([':', ' ', '"', '\'']))
    };
    1 + text.lines().position(names_it).unwrap_or(0)
}

fn unknown<T>(what: &str, name: &str, known: &IndexMap<String, T>) -> String {
    let known: Vec<&str> = known.keys().map(String::as_str).collect();
    format!(
        "no {what} is called {name:?}; the {what}s are {}",
        known.join(", ")
    )
}

impl Config {
    pub fn embedded() -> Config {
        let mut config = Config::default();
        config
            .overlay(EMBEDDED, Path::new("solvers.yaml"))
            .expect("the embedded solvers.yaml is valid");
        config
            .solvers
            .values_mut()
            .for_each(|stated| stated.shipped = true);
        config
    }

    /// The embedded file, then the one in the user's configuration folder, then `explicit`.
    ///
    /// The current folder is never searched: the file names programs to run.
    pub fn load(explicit: Option<&Path>) -> Result<Config, ConfigError> {
        let mut config = Config::embedded();
        for file in Config::user_file()
            .filter(|file| file.exists())
            .as_deref()
            .into_iter()
            .chain(explicit)
        {
            config.overlay(&yaml::read_text(file)?, file)?;
        }
        Ok(config)
    }

    pub fn user_file() -> Option<PathBuf> {
        let absolute = |variable| {
            env::var_os(variable)
                .map(PathBuf::from)
                .filter(|path| path.is_absolute())
        };
        let folder =
            absolute("XDG_CONFIG_HOME").or_else(|| Some(absolute("HOME")?.join(".config")))?;
        Some(folder.join("bidec-pipe/solvers.yaml"))
    }

    fn overlay(&mut self, text: &str, file: &Path) -> Result<(), ConfigError> {
        let File {
            solvers,
            preprocessors,
            dialects,
            ..
        } = yaml::parse(text, file)?;
        self.dialects.extend(dialects);
        for (known, given) in [
            (&mut self.solvers, solvers),
            (&mut self.preprocessors, preprocessors),
        ] {
            for (name, keys) in given {
                let mut keys = keys.anchored(file.parent().unwrap_or(file));
                let from_scratch = keys.format.is_some()
                    && keys.dialect.is_some()
                    && !ALWAYS_SHIPPED.contains(&name.as_str());
                if let Some(old) = known
                    .get(&name)
                    .filter(|old| !(old.shipped && from_scratch))
                {
                    keys = keys.over(old.keys.clone());
                }
                let stated = Stated {
                    keys,
                    file: file.into(),
                    line: line_of(&name, text),
                    shipped: false,
                };
                known.insert(name, stated);
            }
        }
        let preprocessors = self.resolved_preprocessors()?;
        let resolve = |(name, stated): (&String, &Stated)| {
            let entry = self.resolved(name, &stated.keys, &preprocessors);
            Ok((name.clone(), entry.map_err(stated.error("solver", name))?))
        };
        self.entries = self
            .solvers
            .iter()
            .map(resolve)
            .collect::<Result<_, ConfigError>>()?;
        Ok(())
    }

    fn resolved_preprocessors(&self) -> Result<IndexMap<String, Invocation>, ConfigError> {
        let resolve = |(name, stated): (&String, &Stated)| {
            let invocation = match stated.keys.key_of_solvers_only() {
                Some(key) => Err(format!("only a solver has the key `{key}`")),
                None => stated.keys.invocation(name, name),
            };
            Ok((
                name.clone(),
                invocation.map_err(stated.error("preprocessor", name))?,
            ))
        };
        self.preprocessors.iter().map(resolve).collect()
    }

    /// `keys` over those of its chain of bases, and the name at the end of that chain.
    fn inherited(&self, name: &str, keys: &Keys) -> Result<(Keys, String), String> {
        let (mut keys, mut chain) = (keys.clone(), vec![name.to_string()]);
        while let Some(base) = keys.base.take() {
            if chain.contains(&base) {
                return Err(format!("its `base` leads back to {base:?}"));
            }
            let stated = self
                .solvers
                .get(&base)
                .ok_or_else(|| unknown("solver", &base, &self.solvers))?;
            keys = keys.over(stated.keys.clone());
            chain.push(base);
        }
        Ok((keys, chain.pop().expect("the chain starts with the name")))
    }

    fn resolved(
        &self,
        name: &str,
        keys: &Keys,
        preprocessors: &IndexMap<String, Invocation>,
    ) -> Result<Entry, String> {
        if RESERVED_NAMES.contains(&name) || name.is_empty() || name.contains(',') {
            return Err(format!(
                "a name must not be empty, have a comma, or be one of {}",
                RESERVED_NAMES.join(", ")
            ));
        }
        let (keys, root) = self.inherited(name, keys)?;
        let missing = |key: &str| format!("a new solver needs the key `{key}`");
        let dialect = keys.dialect.as_ref().ok_or_else(|| missing("dialect"))?;
        let dialect = self
            .dialects
            .get(dialect)
            .ok_or_else(|| unknown("dialect", dialect, &self.dialects))?;
        let format = keys.format.ok_or_else(|| missing("format"))?;
        let preprocessor = match &keys.preprocessor {
            Some(_) if format.kind() != Kind::Qbf => {
                return Err("only a QBF solver can have a preprocessor".into());
            }
            Some(name) => Some(
                preprocessors
                    .get(name)
                    .ok_or_else(|| unknown("preprocessor", name, preprocessors))?,
            ),
            None => None,
        };
        Ok(Entry {
            solver: keys.invocation(name, &root)?,
            preprocessor: preprocessor.cloned(),
            format,
            free_block: keys.free_block.unwrap_or(false),
            dialect: dialect.clone(),
            encoding: Preset::load(keys.encoding.as_deref().unwrap_or(DEFAULT_ENCODING))
                .map_err(|error| error.to_string())?,
            is_by_path: false,
        })
    }

    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.entries.values()
    }

    pub fn entry(&self, name: &str) -> Option<&Entry> {
        self.entries.get(name)
    }

    pub fn of_kind(&self, kind: Kind) -> impl Iterator<Item = &Entry> {
        self.entries()
            .filter(move |entry| entry.format.kind() == kind)
    }

    /// The entry called `name`, of any kind if none is given. A QBF solver may also be a path.
    pub fn named(&self, name: &str, kind: Option<Kind>) -> Result<Entry, ConfigError> {
        let fits = |entry: &&Entry| kind.is_none_or(|kind| entry.format.kind() == kind);
        let may_be_qbf = kind.is_none_or(|kind| kind == Kind::Qbf);
        match self.entry(name).filter(fits) {
            Some(entry) => Ok(entry.clone()),
            None if may_be_qbf && name.contains('/') => self.entry_by_path(name),
            None => {
                let builtin = RESERVED_NAMES[1..if may_be_qbf { 3 } else { 2 }].iter();
                let names = builtin
                    .copied()
                    .chain(self.entries().filter(fits).map(Entry::name));
                Err(ConfigError::UnknownSolver {
                    name: name.into(),
                    kind,
                    choices: names.collect::<Vec<_>>().join(", "),
                })
            }
        }
    }
}
