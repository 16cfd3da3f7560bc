//! Provably best bi-decompositions f = f_A(A,C) op f_B(B,C) of the outputs of a circuit.
//!
//! ```
//! use bidec_pipe::{Circuit, Operator, Options, ReadOptions, Status, decompose};
//!
//! // f = s ? a : b
//! let blif = ".model mux\n.inputs s a b\n.outputs f\n.names s a b f\n11- 1\n0-1 1\n.end\n";
//! let circuit = Circuit::parse(blif.as_bytes(), "mux.blif", &ReadOptions::default())?;
//!
//! let mut options = Options::default();
//! options.operators = vec![Operator::Or];
//! options.halves = true;
//! let report = decompose(&circuit, &options)?;
//!
//! let result = &report.results[0];
//! assert_eq!(result.status, Status::Optimal);
//! assert_eq!(result.c, [0], "the halves share only s");
//! assert_eq!(report.parts(&circuit).output_names(), ["f_or_A", "f_or_B"]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A function in memory comes in through [`Builder`] or [`Circuit::from_truth_table`], and its
//! halves go out through [`Decomposition::halves`] and [`Circuit::gates`]. [`decompose_with`] adds
//! progress and cancellation. [`Report::prove`] makes a proof that [`Report::check_proof`] checks.
//! [`synthesise`] rebuilds a whole circuit in fewer gates, look-up tables or levels.
//!
//! Without the default feature `cli`, only the command is missing.

// The command alone uses parts of the modules that remain. The default build finds what is dead.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod check;
mod circuit;
#[cfg(feature = "cli")]
mod cli;
mod decompose;
mod encode;
mod engine;
mod external;
mod format;
mod halves;
#[cfg(feature = "cli")]
mod lab;
mod miter;
mod opt;
mod pattern_search;
mod problem;
mod proof;
mod report;
mod sat;
mod simulate;
mod support;
mod synth;
mod system;
#[cfg(test)]
mod testing;
mod verify;

pub use circuit::build::{BuildError, Builder};
pub use circuit::care::DontCares;
pub use circuit::netlist::Circuit;
pub use circuit::signal::{Gates, Signal};
pub use circuit::warning::ReadWarning;
/// The entry point of the `bidec-pipe` binary, and no part of the library's API.
#[doc(hidden)]
#[cfg(feature = "cli")]
pub use cli::main as command_line;
pub use decompose::{
    Bootstrap, Cancel, Error, Options, Progress, Strategy, decompose, decompose_with,
};
pub use format::read::{Format, MuxOrder, ReadError, ReadOptions, Undriven};
pub use format::write::OutputFormat;
pub use problem::{Method, Objective, Operator, Status, Weights};
pub use report::{Decomposition, Report};
pub use synth::{
    CostModel, Goal, SynthOptions, SynthProgress, SynthSize, Synthesised, synthesise,
    synthesise_with,
};
pub use verify::ProofError;
