//! What a caller can choose.

use std::path::PathBuf;
use std::time::Duration;

use super::bounds::strategy::Strategy;
use crate::problem::{BUILTIN, Method, Objective, Operator};

/// Where the first upper bound comes from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Bootstrap {
    /// A group MUS, except for the built-in engine and where hints give a better start.
    #[default]
    Auto,
    /// A group MUS.
    Mus,
    /// Nowhere: the search starts without a partition.
    None,
}

/// The settings of [`decompose`](crate::decompose()), named as on the command line.
///
/// The defaults are the command's, except that `solver` is `builtin`: the library starts no
/// other program unasked.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The operators to try on each output.
    pub operators: Vec<Operator>,
    /// What to minimise.
    pub objective: Objective,
    /// Stop at the first partition that costs at most floor(support × target).
    pub target: Option<f64>,
    /// The exact search or a heuristic.
    pub method: Method,
    /// `auto`, `builtin`, `builtin-plain`, a QBF solver from `solvers.yaml`, or the path of a
    /// program that follows QDIMACS's conventions.
    pub solver: String,
    /// `auto`, `builtin`, or a MUS extractor from `solvers.yaml`.
    pub mus_solver: String,
    /// `auto`, `builtin`, or a SAT solver from `solvers.yaml` that repeats the final check.
    pub sat_solver: String,
    /// Whether the built-in solver replaces a missing or failing one.
    pub fallback: bool,
    /// Whether the built-in engine confirms an external solver's "no partition" answers.
    pub cross_check: bool,
    /// The order in which bounds are tried.
    pub strategy: Strategy,
    /// Where the first upper bound comes from.
    pub bootstrap: Bootstrap,
    /// A preset's name or path, in place of the external solver's own choice.
    pub encoding: Option<String>,
    /// The indices of the outputs to decompose; `None` for all.
    pub outputs: Option<Vec<usize>>,
    /// The limit for one call of an external solver or of `builtin-plain`.
    pub query_timeout: Duration,
    /// The limit for one output and operator.
    pub output_timeout: Duration,
    /// The limit for the whole run.
    pub timeout: Option<Duration>,
    /// The number of threads; 0 for one on each core.
    pub jobs: usize,
    /// A `solvers.yaml` laid over the embedded one and the user's.
    pub config: Option<PathBuf>,
    /// A folder that gets the instance and output of each solver call that went wrong.
    pub keep_failed: Option<PathBuf>,
    /// Whether to build f_A and f_B for each partition.
    pub halves: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            operators: Operator::ALL.to_vec(),
            objective: Objective::default(),
            target: None,
            method: Method::default(),
            solver: BUILTIN.into(),
            mus_solver: "auto".into(),
            sat_solver: "auto".into(),
            fallback: true,
            cross_check: false,
            strategy: Strategy::default(),
            bootstrap: Bootstrap::default(),
            encoding: None,
            outputs: None,
            query_timeout: Duration::from_secs(4),
            output_timeout: Duration::from_secs(60),
            timeout: None,
            jobs: 0,
            config: None,
            keep_failed: None,
            halves: false,
        }
    }
}
