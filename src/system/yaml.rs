//! The one place that uses `serde_yaml`, which is archived and may have to be replaced.

use std::marker::PhantomData;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::{fmt, fs, io};

use indexmap::IndexMap;
use serde::de::{DeserializeOwned, Error as _, MapAccess, Visitor};
use serde::{Deserialize, Deserializer};

use crate::system::text::{self, DecodeError};

#[derive(Debug, thiserror::Error)]
pub enum YamlError {
    #[error("{}: {cause}", file.display())]
    Io { file: PathBuf, cause: io::Error },
    #[error("{}: {cause}", file.display())]
    Encoding { file: PathBuf, cause: DecodeError },
    #[error("{}:{line}: {cause}", file.display())]
    Invalid {
        file: PathBuf,
        line: usize,
        cause: String,
    },
}

/// The `version` key, which may be left out. Only 1 exists.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct FormatVersion;

impl<'de> Deserialize<'de> for FormatVersion {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match u64::deserialize(deserializer)? {
            1 => Ok(FormatVersion),
            other => Err(D::Error::custom(format!(
                "format version {other} needs a later bidec-pipe; this one reads version 1"
            ))),
        }
    }
}

pub fn read_text(file: &Path) -> Result<String, YamlError> {
    let bytes = fs::read(file).map_err(|cause| YamlError::Io {
        file: file.into(),
        cause,
    })?;
    text::decode(&bytes).map_err(|cause| YamlError::Encoding {
        file: file.into(),
        cause,
    })
}

pub fn parse<T: DeserializeOwned>(text: &str, file: &Path) -> Result<T, YamlError> {
    let mut text: String = text
        .lines()
        .map(|line| indent_with_spaces(line) + "\n")
        .collect();
    loop {
        let error = match serde_yaml::from_str(&text) {
            Ok(value) => return Ok(value),
            Err(error) => error,
        };
        match keyword_in_capitals(&text, &error) {
            Some(keyword) => text[keyword].make_ascii_lowercase(),
            None => {
                return Err(YamlError::Invalid {
                    file: file.into(),
                    line: error.location().map_or(1, |location| location.line()),
                    cause: error.to_string(),
                });
            }
        }
    }
}

/// Where `text` has a key or a choice that `error` refuses for its case alone.
///
/// Only the parser can tell keywords from the user's own names, whose case must stay.
fn keyword_in_capitals(text: &str, error: &serde_yaml::Error) -> Option<Range<usize>> {
    let message = error.to_string();
    let (_, refusal) = message
        .split_once("unknown field `")
        .or_else(|| message.split_once("unknown variant `"))?;
    let (word, expected) = refusal.split_once('`')?;
    let keyword = word.to_ascii_lowercase();
    let location = error.location()?;
    let lines = text.split_inclusive('\n');
    let line_start: usize = lines.take(location.line() - 1).map(str::len).sum();
    let (column, _) = text[line_start..]
        .char_indices()
        .nth(location.column() - 1)?;
    let start = line_start + column + text[line_start + column..].find(word)?;
    (keyword != word && expected.contains(&format!("`{keyword}`")))
        .then_some(start..start + word.len())
}

/// YAML forbids tabs in indentation, but editors put them there.
fn indent_with_spaces(line: &str) -> String {
    let (indent, rest) = line.split_at(line.len() - line.trim_start_matches([' ', '\t']).len());
    indent.replace('\t', "        ") + rest
}

/// Reads a map in file order. Left to itself, serde would let a repeated key replace the first.
pub fn unique_keys<'de, D: Deserializer<'de>, T: Deserialize<'de>>(
    deserializer: D,
) -> Result<IndexMap<String, T>, D::Error> {
    struct Entries<T>(PhantomData<T>);

    impl<'de, T: Deserialize<'de>> Visitor<'de> for Entries<T> {
        type Value = IndexMap<String, T>;

        fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
            out.write_str("a map from names to their keys")
        }

        fn visit_map<M: MapAccess<'de>>(self, mut map: M) -> Result<Self::Value, M::Error> {
            let mut entries = IndexMap::new();
            while let Some((key, value)) = map.next_entry::<String, T>()? {
                if entries.insert(key.clone(), value).is_some() {
                    return Err(M::Error::custom(format!("{key:?} stands twice")));
                }
            }
            Ok(entries)
        }
    }

    deserializer.deserialize_map(Entries(PhantomData))
}
