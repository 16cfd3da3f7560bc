//! The syntax of `solvers.yaml`, and how the keys of one file are laid over another's.

use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use serde::Deserialize;

use crate::encode::Preset;
use crate::external::answer::Dialect;
use crate::external::entry::{ExitCodes, INPUT, InputFormat, Invocation};
use crate::system::yaml::{self, FormatVersion};

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct File {
    #[serde(rename = "version")]
    _version: FormatVersion,
    #[serde(deserialize_with = "yaml::unique_keys")]
    pub solvers: IndexMap<String, Keys>,
    #[serde(deserialize_with = "yaml::unique_keys")]
    pub preprocessors: IndexMap<String, Keys>,
    #[serde(deserialize_with = "yaml::unique_keys")]
    pub dialects: IndexMap<String, Dialect>,
}

/// What is said of a solver or a preprocessor.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Keys {
    pub base: Option<String>,
    executable: Option<PathBuf>,
    arguments: Option<Vec<String>>,
    version_arguments: Option<Vec<String>>,
    arguments_by_version: Option<IndexMap<String, Vec<String>>>,
    exit_codes: Option<ExitCodes>,
    install: Option<String>,
    pub preprocessor: Option<String>,
    pub format: Option<InputFormat>,
    pub free_block: Option<bool>,
    pub dialect: Option<String>,
    pub encoding: Option<String>,
}

impl Keys {
    /// With relative paths starting at `folder`, which holds the file.
    pub fn anchored(mut self, folder: &Path) -> Keys {
        if let Some(path) = self
            .executable
            .as_mut()
            .filter(|path| path.components().count() > 1)
        {
            *path = folder.join(&path);
        }
        if let Some(path) = self
            .encoding
            .as_mut()
            .filter(|path| Preset::names().all(|name| name != *path))
        {
            *path = folder.join(&path).to_string_lossy().into_owned();
        }
        self
    }

    /// These keys, and for each that is left out, that of `under`.
    pub fn over(self, mut under: Keys) -> Keys {
        // Whoever gives the arguments gives them all: a wrapper may expect no others.
        if self.arguments.is_some() {
            under.arguments_by_version = None;
            under
                .version_arguments
                .take_if(|_| self.arguments_by_version.is_none());
        }
        Keys {
            base: self.base.or(under.base),
            executable: self.executable.or(under.executable),
            arguments: self.arguments.or(under.arguments),
            version_arguments: self.version_arguments.or(under.version_arguments),
            arguments_by_version: self.arguments_by_version.or(under.arguments_by_version),
            exit_codes: self.exit_codes.or(under.exit_codes),
            install: self.install.or(under.install),
            preprocessor: self.preprocessor.or(under.preprocessor),
            format: self.format.or(under.format),
            free_block: self.free_block.or(under.free_block),
            dialect: self.dialect.or(under.dialect),
            encoding: self.encoding.or(under.encoding),
        }
    }

    /// The first of its keys that a preprocessor cannot have.
    pub fn key_of_solvers_only(&self) -> Option<&'static str> {
        [
            ("base", self.base.is_some()),
            ("preprocessor", self.preprocessor.is_some()),
            ("format", self.format.is_some()),
            ("free_block", self.free_block.is_some()),
            ("dialect", self.dialect.is_some()),
            ("encoding", self.encoding.is_some()),
        ]
        .into_iter()
        .find_map(|(key, given)| given.then_some(key))
    }

    pub fn invocation(&self, name: &str, default_executable: &str) -> Result<Invocation, String> {
        let keys = self.clone();
        let invocation = Invocation {
            name: name.into(),
            executable: keys.executable.unwrap_or_else(|| default_executable.into()),
            arguments: keys.arguments.unwrap_or_else(|| vec![INPUT.into()]),
            version_arguments: keys.version_arguments.unwrap_or_default(),
            arguments_by_version: keys.arguments_by_version.unwrap_or_default(),
            exit_codes: keys.exit_codes.unwrap_or_default(),
            install: keys.install,
        };
        if !invocation.mentions(INPUT) {
            return Err(format!("`arguments` must pass the instance as {INPUT:?}"));
        }
        if invocation.version_arguments.is_empty() && !invocation.arguments_by_version.is_empty() {
            return Err("`arguments_by_version` needs `version_arguments`".into());
        }
        Ok(invocation)
    }
}
