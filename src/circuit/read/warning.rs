//! What a reader ignored or assumed.

use std::fmt;
use std::mem::discriminant;

use super::error::{Place, Quoted};

/// Something in a circuit file that was ignored or assumed. It displays as `file:line: cause`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReadWarning {
    place: Place,
    pub(super) oddity: Oddity,
}

impl fmt::Display for ReadWarning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.place, self.oddity)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Oddity {
    TiedToZero(Listed),
    MadeInputs(Listed),
    NoEnd,
    NoOutputs,
    ExternalDontCares,
    UnusedModel(Quoted),
    MuxOrder,
    Title(Quoted),
    PlaDontCares,
    Ignored(Quoted),
    FewNames { missing: usize, kind: &'static str },
    RowCount { declared: usize, found: usize },
    TextAfterEnd,
    UnusedProperties,
}

impl fmt::Display for Oddity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Oddity::TiedToZero(nets) => {
                write!(f, "{} tied to 0 (see --undriven)", undriven(nets))
            }
            Oddity::MadeInputs(nets) => write!(f, "{} added to the inputs", undriven(nets)),
            Oddity::NoEnd => f.write_str("no .end; the file is taken to be whole"),
            Oddity::NoOutputs => f.write_str("the circuit has no outputs"),
            Oddity::ExternalDontCares => f.write_str("the don't-cares of .exdc are not used"),
            Oddity::UnusedModel(model) => {
                write!(f, "model {model} is not used; the first model is the top")
            }
            Oddity::MuxOrder => f.write_str(
                "MUX(s, a, b) is read as ABC reads it, a when s is 1; \
                 for logic-locking files, where it is a when s is 0, give --mux-order locking",
            ),
            Oddity::Title(title) => write!(f, "skipped the title {title}"),
            Oddity::PlaDontCares => {
                f.write_str("don't-cares are not used; each output is its ON-set")
            }
            Oddity::Ignored(directive) => write!(f, "{directive} is ignored"),
            Oddity::FewNames { missing, kind } => {
                write!(f, "the last {missing} {kind} are given default names")
            }
            Oddity::RowCount { declared, found } => {
                write!(f, ".p declares {declared} rows, but there are {found}")
            }
            Oddity::TextAfterEnd => f.write_str("the text after the terminator is ignored"),
            Oddity::UnusedProperties => {
                f.write_str("constraints, justice and fairness properties are not used")
            }
        }
    }
}

/// The first few of what may be millions of nets.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Listed {
    shown: Vec<Quoted>,
    total: usize,
}

impl Listed {
    pub fn new(nets: impl ExactSizeIterator<Item = Quoted>) -> Listed {
        Listed {
            total: nets.len(),
            shown: nets.take(20).collect(),
        }
    }
}

fn undriven(nets: &Listed) -> String {
    let names: Vec<String> = nets.shown.iter().map(Quoted::to_string).collect();
    let names = names.join(", ");
    match nets.total - nets.shown.len() {
        0 if nets.total == 1 => format!("undriven net {names} is"),
        0 => format!("undriven nets {names} are"),
        more => format!("undriven nets {names} and {more} more are"),
    }
}

#[derive(Default)]
pub(super) struct Warnings(Vec<(u32, Oddity)>);

impl Warnings {
    /// Keeps only the first few of a kind, so that no file can flood the terminal.
    pub fn add(&mut self, line: u32, oddity: Oddity) {
        let alike = || {
            let earlier = self.0.iter().map(|(_, other)| other);
            earlier.filter(|other| discriminant(*other) == discriminant(&oddity))
        };
        if alike().count() < 5 && alike().all(|other| *other != oddity) {
            self.0.push((line, oddity));
        }
    }

    pub fn in_file(mut self, file: &str) -> Vec<ReadWarning> {
        self.0.sort_by_key(|&(line, _)| line);
        let located = |(line, oddity)| ReadWarning {
            place: Place {
                file: file.to_owned(),
                line: Some(line),
            },
            oddity,
        };
        self.0.into_iter().map(located).collect()
    }
}
