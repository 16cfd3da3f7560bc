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

mod check;
mod circuit;
mod cli;
mod encode;
mod engine;
mod external;
mod format;
mod lab;
mod pipeline;
mod problem;
mod report;
mod sat;
mod search;
mod simulate;
mod synth;
mod system;
#[cfg(test)]
mod testing;
mod verify;

pub use circuit::netlist::Circuit;
pub use circuit::warning::ReadWarning;
/// The entry point of the `bidec-pipe` binary, and no part of the library's API.
#[doc(hidden)]
pub use cli::main as command_line;
pub use format::read::{Format, MuxOrder, ReadError, ReadOptions, Undriven};
pub use pipeline::decompose;
pub use problem::{Objective, Operator, Status, Weights};
pub use report::{Decomposition, Report};
pub use search::{Bootstrap, Error, Method, Options, Strategy};
