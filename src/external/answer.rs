//! Reading a verdict and its values from what a solver printed.

use nom::Parser;
use nom::character::complete::{i32, space0, space1};
use nom::combinator::all_consuming;
use nom::multi::separated_list0;
use nom::sequence::delimited;
use rustc_hash::FxHashSet;
use serde::Deserialize;

use crate::sat::Literal;

/// How a solver words its answer. Lines that match none of this are comments.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Dialect {
    sat: Vec<String>,
    unsat: Vec<String>,
    #[serde(default)]
    unknown: Vec<String>,
    /// The first word of a line of values; empty if such lines are bare numbers.
    values: String,
    /// The values end with a 0, so that a cut-off list can be told from a partial one.
    #[serde(default)]
    closed: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Sat,
    Unsat,
    Unknown,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Answer {
    /// True or satisfiable.
    pub sat: bool,
    /// A certificate's literals, a model's, or the groups of a core.
    pub values: FxHashSet<Literal>,
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum AnswerError {
    #[error("line {line} of its output contradicts an earlier verdict")]
    TwoVerdicts { line: usize },
    #[error("line {line} of its output is not a list of numbers: {text:?}")]
    BadValues { line: usize, text: String },
    #[error("line {line} of its output gives variable {variable} both values")]
    BothValues { line: usize, variable: u32 },
    #[error("its values break off at line {line}, without the closing 0")]
    CutOff { line: usize },
}

fn starts_with_words(line: &str, words: &str) -> bool {
    let mut own = line.split_ascii_whitespace();
    words
        .split_ascii_whitespace()
        .all(|word| own.next() == Some(word))
}

fn numbers(text: &str) -> Option<Vec<Literal>> {
    let list = delimited(space0::<_, ()>, separated_list0(space1, i32), space0);
    let (_, numbers) = all_consuming(list).parse(text).ok()?;
    (!numbers.contains(&Literal::MIN)).then_some(numbers)
}

impl Dialect {
    /// The verdict, if a line gives one, and the values.
    pub fn read(&self, output: &str) -> Result<(Option<Verdict>, FxHashSet<Literal>), AnswerError> {
        let wordings = [
            (&self.sat, Verdict::Sat),
            (&self.unsat, Verdict::Unsat),
            (&self.unknown, Verdict::Unknown),
        ];
        let mut verdict = None;
        let mut values = FxHashSet::default();
        let mut unclosed = None;
        for (line, text) in (1..).zip(output.lines().map(str::trim)) {
            let said = wordings
                .iter()
                .find(|(starts, _)| starts.iter().any(|start| starts_with_words(text, start)));
            if let Some(&(_, said)) = said {
                if verdict.replace(said).is_some_and(|earlier| earlier != said) {
                    return Err(AnswerError::TwoVerdicts { line });
                }
            } else if let Some(list) = self.values_in(text) {
                let numbers = numbers(list).ok_or_else(|| AnswerError::BadValues {
                    line,
                    text: text.chars().take(60).collect(),
                })?;
                unclosed = (numbers.last() != Some(&0)).then_some(line);
                for literal in numbers.into_iter().filter(|&literal| literal != 0) {
                    if values.contains(&-literal) {
                        return Err(AnswerError::BothValues {
                            line,
                            variable: literal.unsigned_abs(),
                        });
                    }
                    values.insert(literal);
                }
            }
        }
        match unclosed {
            Some(line) if self.closed => Err(AnswerError::CutOff { line }),
            _ => Ok((verdict, values)),
        }
    }

    fn values_in<'t>(&self, line: &'t str) -> Option<&'t str> {
        if self.values.is_empty() {
            line.starts_with(|first: char| first == '-' || first.is_ascii_digit())
                .then_some(line)
        } else {
            line.strip_prefix(&self.values)
                .filter(|_| starts_with_words(line, &self.values))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::Config;
    use super::*;

    fn read(solver: &str, output: &str) -> Result<(Option<Verdict>, Vec<Literal>), AnswerError> {
        let (verdict, values) = Config::embedded()
            .entry(solver)
            .unwrap()
            .dialect
            .read(output)?;
        let mut values: Vec<Literal> = values.into_iter().collect();
        values.sort_by_key(|value| value.abs());
        Ok((verdict, values))
    }

    const REFUTATIONS: [(&str, &str); 10] = [
        ("depqbf", "s cnf 0 9 12\nV 1 0\nV -3 0\n"),
        (
            "caqe",
            "c settings\ns cnf 0 9 12\nV 1 0\nV -3 0\n\nc Unsatisfiable\n",
        ),
        ("cadet", "A banner\nVersion 2\nUNSAT\nV 1 -3\n"),
        ("qute", "UNSAT\r\nv 1 -3 0\r\n"),
        ("qfun", "c timing\ns cnf 0\nv +1 -3"),
        ("rareqs", "c pure 1\nV  +1 -3\ns cnf 0\n"),
        ("quabs", "V 1 -3 0\nr UNSAT\n"),
        ("miniqu", "WARNING: a banner\nUNSATISFIABLE\nV 1 -3 0\n"),
        ("cqesto", "v +1 -3 0\nc solved 0.1\ns cnf 0\n"),
        ("minisat", "UNSAT\n1 -3 0\n"),
    ];

    #[test]
    fn every_dialect_gives_the_same_refutation() {
        for (solver, output) in REFUTATIONS {
            assert_eq!(
                read(solver, output),
                Ok((Some(Verdict::Unsat), vec![1, -3])),
                "{solver}"
            );
        }
    }

    #[test]
    fn damaged_output_is_named() {
        assert_eq!(
            read("caqe", "s cnf 0\nc Satisfiable"),
            Err(AnswerError::TwoVerdicts { line: 2 })
        );
        assert_eq!(
            read("depqbf", "s cnf 0\nV 1 0\nV 2"),
            Err(AnswerError::CutOff { line: 3 })
        );
        assert_eq!(
            read("cadet", "UNSAT\nV 2 -2"),
            Err(AnswerError::BothValues {
                line: 2,
                variable: 2
            })
        );
        for values in ["V 1 -", "V 99999999999 0", "V -2147483648 0", "V 1c 2c"] {
            assert!(
                matches!(
                    read("depqbf", values),
                    Err(AnswerError::BadValues { line: 1, .. })
                ),
                "{values}"
            );
        }
        assert_eq!(read("depqbf", "s cnf 10\nSATURDAY"), Ok((None, vec![])));
    }

    #[test]
    fn mutated_output_never_gives_a_variable_both_values() {
        let config = Config::embedded();
        let mut rng = fastrand::Rng::with_seed(3);
        let cases =
            std::env::var("BIDEC_PIPE_FUZZ_CASES").map_or(20_000, |cases| cases.parse().unwrap());
        for (solver, output) in REFUTATIONS.iter().cycle().take(cases) {
            let mut bytes = output.as_bytes().to_vec();
            for _ in 0..rng.usize(1..6) {
                let at = rng.usize(..bytes.len());
                match rng.u8(..3) {
                    0 => bytes[at] = rng.u8(..),
                    1 => bytes.insert(at, *rng.choice(b"-+0139 \t\nVv").unwrap()),
                    _ => bytes.extend_from_within(at..),
                }
            }
            if let Ok((_, values)) = config
                .entry(solver)
                .unwrap()
                .dialect
                .read(&String::from_utf8_lossy(&bytes))
            {
                assert!(values.iter().all(|value| !values.contains(&-value)));
            }
        }
    }
}
