//! The comments of a dumped instance: where it comes from, and what its variables mean.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::LabError;
use super::task::Task;
use crate::encode::{Controls, Form, Preset};
use crate::problem::{Objective, Operator};
use crate::system::yaml;

/// Starts the comment that `certify` reads; the number is its format version.
const MARKER: &str = "bidec-pipe 1 ";
/// Takes its place for a function with don't-cares, which a reader of format 1 would miss.
const MARKER_WITH_DONT_CARES: &str = "bidec-pipe 2 ";
/// The provenance is in the first lines; this much is read to find it.
const HEAD_BYTES: usize = 1 << 20;

/// What an answer to an instance means. It holds no names, so its JSON needs no escapes.
#[derive(Debug, Serialize, Deserialize)]
pub struct Provenance {
    pub output: usize,
    pub op: Operator,
    /// The fingerprint of the output's function on its support.
    pub function: String,
    pub question: Question,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub dont_cares: bool,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Question {
    Bound {
        objective: Objective,
        k: f64,
        partition_if: bool,
    },
    /// The positions in the support of the seed pair.
    Seed([usize; 2]),
}

pub fn origin_comment(
    circuit: &str,
    output: usize,
    name: &str,
    op: Operator,
    support: usize,
) -> String {
    let op = op.to_string().to_uppercase();
    format!(
        "circuit {circuit:?}, output {output} {name:?}, {op} bi-decomposition, support {support}"
    )
}

pub fn encoding_comment(preset: &str, choices: &str) -> String {
    format!("encoding {preset:?} {choices}")
}

/// The preset that the comments at the start of `text` give.
pub fn preset_in(text: &str) -> Option<Preset> {
    let comments = text.lines().map_while(|line| line.strip_prefix(['c', '#']));
    let mut encodings = comments.filter_map(|it| it.strip_prefix(" encoding "));
    let (_, choices) = encodings.next()?.rsplit_once("\" ")?;
    yaml::parse(choices, Path::new("encoding")).ok()
}

impl Provenance {
    /// `support` has the circuit's index and name of each input of the function.
    pub fn comments(
        &self,
        task: &Task,
        preset: Option<&Preset>,
        support: &[(usize, &str)],
    ) -> Vec<String> {
        let marker = if self.dont_cares {
            MARKER_WITH_DONT_CARES
        } else {
            MARKER
        };
        let mut comments = vec![
            format!(
                "{marker}{}",
                serde_json::to_string(self).expect("plain data serialises")
            ),
            origin_comment(
                &task.circuit,
                task.output,
                &task.name,
                task.op,
                support.len(),
            ),
        ];
        if self.dont_cares {
            comments
                .push("the function has don't-cares, and its support is an irredundant one".into());
        }
        if self.dont_cares && self.op == Operator::Xor {
            comments.push("here a partition has only to pass four copies and the cycles in f_N, so it may still be invalid".into());
        }
        if let (Some(k), Some(preset)) = (task.k(), preset) {
            let equation = if preset.form == Form::Negated { 9 } else { 4 };
            comments.extend([
                format!("equation {equation} of Chen, Janota and Marques-Silva, QBF-Based Boolean Function Bi-Decomposition"),
                format!("{} exactly when a partition with {} cost at most {k} exists", preset.form.truth_with_partition(), task.objective),
                encoding_comment(&preset.name, &preset.choices()),
            ]);
        } else {
            comments.push("group CNF of the MUS bootstrap: with the seed pair fixed, each group sets one alpha or beta false".into());
        }
        comments.push(
            "an input is in A when its alpha is true, in B when its beta is true, and else in C"
                .into(),
        );
        let controls = Controls {
            inputs: support.len(),
        };
        let mapped = |(position, (input, name))| {
            format!(
                "alpha {} beta {} input {input} {name:?}",
                controls.alpha(position),
                controls.beta(position)
            )
        };
        comments.extend(support.iter().copied().enumerate().map(mapped));
        comments
    }

    /// That in the `text` of the file `instance`.
    pub fn of(text: &[u8], instance: &Path) -> Result<Provenance, LabError> {
        let head = &text[..text.len().min(HEAD_BYTES)];
        for (line, text) in (1..).zip(String::from_utf8_lossy(head).lines()) {
            if let Some((_, json)) =
                (text.split_once(MARKER)).or(text.split_once(MARKER_WITH_DONT_CARES))
            {
                return serde_json::from_str(json).map_err(|error| {
                    LabError::malformed(
                        instance,
                        line,
                        format!("the provenance comment is damaged: {error}"),
                    )
                });
            }
        }
        Err(LabError::malformed(
            instance,
            1,
            format!(
                "no comment starts with {:?}: `bidec-pipe dump` did not write this file, or its comments were removed",
                MARKER.trim_end()
            ),
        ))
    }
}
