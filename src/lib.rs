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

mod checksum;
mod circuit;
mod cli;
mod deadline;
mod destination;
mod encode;
#[cfg(test)]
mod enumeration;
mod error;
mod lab;
mod problem;
mod process;
mod report;
mod run;
mod sat;
mod search;
mod solver;
mod synth;
#[cfg(test)]
mod testing;
mod text;
mod verify;
mod yaml;

pub use circuit::netlist::Circuit;
pub use circuit::read::{Format, MuxOrder, ReadError, ReadOptions, ReadWarning, Undriven};
/// The entry point of the `bidec-pipe` binary, and no part of the library's API.
#[doc(hidden)]
pub use cli::main as command_line;
pub use error::Error;
pub use problem::{Objective, Operator, Status, Weights};
pub use report::{Decomposition, Report};
pub use run::decompose;
pub use search::{Bootstrap, Method, Options, Strategy};

/// How reports and comparisons name this program.
const VERSION: &str = concat!("bidec-pipe ", env!("CARGO_PKG_VERSION"));
