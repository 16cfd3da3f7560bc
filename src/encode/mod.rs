//! The paper's formulas as values, and the file formats that solvers read.
//!
//! `docs/encodings.md` derives them.

mod clausify;
mod controls;
mod counter;
mod dimacs;
mod equation9;
mod formula;
mod preset;
mod qcir;
mod relaxed;
mod side;
#[cfg(test)]
mod tests;

pub use clausify::clausify;
pub use controls::Controls;
pub use dimacs::{Quantifier, Text, as_comment, gcnf_text, write_dimacs, write_qdimacs};
pub use equation9::{Instance, QbfFormat};
pub use formula::{FALSE, Formula, TRUE};
pub use preset::{Form, Preset, PresetError};
pub use qcir::write_qcir;
pub use relaxed::{GroupCnf, Relaxed};
pub use side::admissible_partitions;
