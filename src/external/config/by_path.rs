//! A QBF solver that is given by its path, and has no entry in `solvers.yaml`.

use std::path::Path;

use super::{Config, ConfigError, DEFAULT_ENCODING, RESERVED_NAMES};
use crate::encode::Preset;
use crate::external::entry::{Entry, ExitCodes, INPUT, InputFormat, Invocation, Kind};
use crate::external::installed::Installed;

const DIALECT: &str = "qdimacs";

impl Config {
    /// The entry of a program that follows QDIMACS's conventions. `choice` is `NAME=PATH`, or
    /// only the path if the name is that of the file.
    pub(super) fn entry_by_path(&self, choice: &str) -> Result<Entry, ConfigError> {
        let (name, path) = match choice.split_once('=') {
            Some((name, path))
                if !name.is_empty() && !name.contains('/') && !Path::new(choice).exists() =>
            {
                (name, path)
            }
            _ => (choice.rsplit('/').next().unwrap_or(choice), choice),
        };
        let unusable = |cause| ConfigError::Path {
            path: path.into(),
            cause,
        };
        let solver = Invocation {
            name: name.into(),
            executable: path.into(),
            arguments: vec![INPUT.into()],
            version_arguments: Vec::new(),
            arguments_by_version: Default::default(),
            // 10 and 20 are a custom of the competitions. The standard has only the printed line.
            exit_codes: ExitCodes {
                sat: vec![10, 0],
                unsat: vec![20, 0],
                unknown: vec![0],
            },
            install: None,
        };
        if Installed::find(&solver).is_none() {
            return Err(unusable(match Path::new(path).exists() {
                true => "it is not an executable file",
                false => "there is no such file",
            }));
        }
        if RESERVED_NAMES.contains(&name) {
            return Err(unusable(
                "its name is taken by built-in code; give it another, as NAME=PATH",
            ));
        }
        Ok(Entry {
            solver,
            preprocessor: None,
            format: InputFormat::Qdimacs,
            free_block: false,
            dialect: self.dialects[DIALECT].clone(),
            encoding: Preset::load(DEFAULT_ENCODING).expect("the preset is embedded"),
            is_by_path: true,
        })
    }

    /// A `solvers.yaml` for the user to complete, for a `program` that `printed` something else than
    /// QDIMACS's answer.
    pub fn suggested_file(&self, program: &Installed, printed: &str) -> String {
        // A JSON string is also one of YAML, whatever it holds.
        let quoted = |text: &str| serde_json::Value::from(text).to_string();
        let name = &program.invocation.name;
        let head = format!(
            "solvers:\n  {}:\n    executable: {}\n",
            quoted(name),
            quoted(&program.path.to_string_lossy())
        );
        if self.of_kind(Kind::Qbf).any(|entry| entry.name() == name) {
            // The entry of that name supplies the other keys.
            return head;
        }
        let head = format!("{head}    arguments: [\"{INPUT}\"]\n    format: qdimacs\n");
        let mut dialects = self.dialects.iter();
        let known = dialects.find(|(_, dialect)| matches!(dialect.read(printed), Ok((Some(_), _))));
        let codes = "    exit_codes: {sat: [10], unsat: [20]}  # for a true and a false formula\n";
        match known {
            Some((dialect, _)) => format!("{head}{codes}    dialect: {}\n", quoted(dialect)),
            None => format!(
                "{head}{codes}    dialect: own\ndialects:\n  \
                 own: {{sat: [SAT], unsat: [UNSAT], values: V}}  # the words that start its lines\n"
            ),
        }
    }
}
