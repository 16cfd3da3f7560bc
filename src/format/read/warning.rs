//! What a reader ignored or assumed.

use std::fmt;
use std::mem::discriminant;

use indexmap::IndexSet;

use super::error::Spot;
use super::quote::{Listed, Quoted};
use crate::circuit::warning::ReadWarning;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Oddity {
    TiedToZero(Listed),
    MadeInputs(Listed),
    NoEnd,
    NoOutputs,
    ExternalDontCares,
    InnerDontCares(Quoted),
    CareByPosition,
    UnusedModel {
        unused: Quoted,
        top: Quoted,
    },
    InferredBox(Quoted),
    OpaqueCell(Quoted),
    RivalCell {
        cell: Quoted,
        taken: Quoted,
        other: Quoted,
    },
    Fillers {
        count: usize,
        cells: Listed,
    },
    UnmatchableItem,
    AssignedX,
    Yosys(Quoted),
    IgnoredOption(&'static str),
    MuxOrder,
    Title(Quoted),
    PlaDontCares,
    OutputThree,
    NearlyBinary,
    Ignored(Quoted),
    FewNames {
        missing: usize,
        kind: &'static str,
    },
    RowCount {
        declared: usize,
        found: usize,
    },
    TextAfterEnd,
    UnusedProperties,
}

impl Oddity {
    /// `instances` has the cell of each.
    pub fn fillers<'a>(instances: impl ExactSizeIterator<Item = &'a str>) -> Oddity {
        let count = instances.len();
        let cells = IndexSet::<&str>::from_iter(instances);
        let cells = Listed::new(cells.into_iter().map(Quoted::from));
        Oddity::Fillers { count, cells }
    }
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
            Oddity::ExternalDontCares => {
                f.write_str("the don't-cares of .exdc are not used (see --dont-cares use)")
            }
            Oddity::InnerDontCares(model) => write!(
                f,
                "the .exdc of model {model} is not used: only that of the top is"
            ),
            Oddity::CareByPosition => f.write_str(
                "the care circuit names no inputs, so they are taken in the circuit's order",
            ),
            Oddity::UnusedModel { unused, top } => {
                write!(
                    f,
                    "model {unused} is not used; the top is {top} (see --top)"
                )
            }
            Oddity::InferredBox(model) => write!(
                f,
                "model {model} is not defined, so it is a black box whose outputs are the pins \
                 that nothing else drives (see Yosys's write_blif -blackbox, and --liberty)"
            ),
            Oddity::OpaqueCell(cell) => write!(
                f,
                "the library gives no plain logic or register for cell {cell}, so it is a black box"
            ),
            Oddity::RivalCell { cell, taken, other } => write!(
                f,
                "cell {cell} is taken from {taken}, and {other} defines it in another way"
            ),
            Oddity::Fillers { count: 1, cells } => write!(
                f,
                "1 instance of {cells} has no signal pin and no definition, and is left out"
            ),
            Oddity::Fillers { count, cells } => write!(
                f,
                "{count} instances of {cells} have no signal pin and no definition, and are left out"
            ),
            Oddity::UnmatchableItem => f.write_str(
                "an item of this case statement has x or z, so it never matches; \
                 casez and casex have wildcards",
            ),
            Oddity::AssignedX => f.write_str(
                "an assigned x is read as 0; --undefined free makes it a don't-care, \
                 and --undefined zero ends this note",
            ),
            Oddity::Yosys(message) => write!(f, "Yosys: {}", message.bare()),
            Oddity::IgnoredOption(option) => {
                write!(f, "{option} is ignored: it does not apply to this format")
            }
            Oddity::MuxOrder => f.write_str(
                "MUX(s, a, b) is read as ABC reads it, a when s is 1; \
                 for logic-locking files, where it is a when s is 0, give --mux-order locking",
            ),
            Oddity::Title(title) => write!(f, "skipped the title {title}"),
            Oddity::PlaDontCares => f.write_str(
                "don't-cares are not used; each output is its ON-set (see --dont-cares use)",
            ),
            Oddity::OutputThree => f.write_str(
                "an output's 3 is read as 0, as Espresso reads it; if it means no value, \
                 as Espresso's manual says, write ~",
            ),
            Oddity::NearlyBinary => f.write_str(
                "one digit of this row is neither 0 nor 1, so the table is read as \
                 hexadecimal; if that is meant, start a row with 0x",
            ),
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

fn undriven(nets: &Listed) -> String {
    match nets.total {
        1 => format!("undriven net {nets} is"),
        _ => format!("undriven nets {nets} are"),
    }
}

#[derive(Default)]
pub(super) struct Warnings(pub Vec<(Spot, Oddity)>);

impl Warnings {
    pub fn add(&mut self, line: u32, oddity: Oddity) {
        self.add_at(Spot::line(line), oddity);
    }

    /// Keeps only the first few of a kind, so that no file can flood the terminal.
    pub fn add_at(&mut self, spot: Spot, oddity: Oddity) {
        let alike = || {
            let earlier = self.0.iter().map(|(_, other)| other);
            earlier.filter(|other| discriminant(*other) == discriminant(&oddity))
        };
        if alike().count() < 5 && alike().all(|other| *other != oddity) {
            self.0.push((spot, oddity));
        }
    }

    pub fn append(&mut self, others: Warnings) {
        self.0.extend(others.0);
    }

    pub fn in_file(mut self, file: &str) -> Vec<ReadWarning> {
        self.0.sort_by(|x, y| x.0.cmp(&y.0));
        let located = |(spot, oddity): (Spot, Oddity)| {
            ReadWarning(format!("{}: {oddity}", spot.in_file(file)))
        };
        self.0.into_iter().map(located).collect()
    }
}
