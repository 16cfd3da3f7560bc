//! Why a run cannot start.

use crate::encode::PresetError;
use crate::external::ConfigError;

type Cause = Box<dyn std::error::Error + Send + Sync>;

/// Why [`decompose`](crate::decompose()) or [`synthesise`](crate::synthesise) could not start. What goes wrong later is in the report.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A `solvers.yaml` is invalid, or a solver is unknown, or missing with no fallback.
    #[error(transparent)]
    Solvers(Cause),
    /// The encoding preset is unknown or invalid.
    #[error(transparent)]
    Encoding(Cause),
    /// The circuit has no output of this index.
    #[error("the circuit has no output {0}")]
    NoSuchOutput(usize),
    /// The target is negative or not a number.
    #[error("the target {0} is not a number from 0 up")]
    InvalidTarget(f64),
    /// The system refused to start the threads.
    #[error("the threads could not be started: {0}")]
    Threads(Cause),
}

impl From<ConfigError> for Error {
    fn from(error: ConfigError) -> Error {
        Error::Solvers(error.into())
    }
}

impl From<PresetError> for Error {
    fn from(error: PresetError) -> Error {
        Error::Encoding(error.into())
    }
}
