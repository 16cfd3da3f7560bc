//! Solvers that are other programs.

mod answer;
mod call;
mod certificate;
mod config;
mod entry;
mod installed;
mod program;
mod qbf;
mod transcript;

pub use answer::{Answer, Verdict};
pub use certificate::CertificateReader;
pub use config::{Config, ConfigError};
pub use entry::{Entry, InputFormat, Kind};
pub use installed::Identity;
pub use program::Program;
pub use qbf::QbfOracle;
pub use transcript::Transcript;
