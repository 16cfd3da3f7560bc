//! The report of a run, as a value and as JSON.

#[cfg(feature = "cli")]
pub(crate) mod buses;
mod coverage;
pub(crate) mod extras;
mod number;
#[cfg(feature = "cli")]
pub(crate) mod picture;
#[cfg(feature = "cli")]
pub(crate) mod summary;
#[cfg(feature = "cli")]
pub(crate) mod table;
#[cfg(feature = "cli")]
pub(crate) mod text;

use serde::{Deserialize, Serialize};

use self::extras::{Extras, NO_EXTRAS};
pub(crate) use self::number::whole_if_possible;
use crate::circuit::care::{DontCares, Undefined};
use crate::circuit::function::Size;
use crate::external::Identity;
use crate::problem::{
    BUILTIN, BUILTIN_PLAIN, Fault, FaultKind, Method, Operator, Partition, Status, Weights,
};

pub(crate) const SCHEMA: u32 = 1;

/// What [`decompose`](crate::decompose()) found. It serialises to the command's JSON report.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Report {
    pub(crate) schema: u32,
    pub(crate) circuit: Ports,
    pub(crate) objective: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) weights: Option<Weights>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) target: Option<f64>,
    #[serde(default)]
    pub(crate) method: Method,
    #[serde(default)]
    pub(crate) dont_cares: DontCares,
    #[serde(default, skip_serializing_if = "Undefined::is_zero")]
    pub(crate) undefined: Undefined,
    /// The file of `--care`, as it was given.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) care: Option<String>,
    /// A checksum of the care sets that were in use, if there were any.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) care_sha256: Option<String>,
    /// `None` in reports of the first release.
    #[serde(default)]
    pub(crate) selection: Option<Selection>,
    /// Each program that ran.
    #[serde(default)]
    pub(crate) solvers: Vec<Identity>,
    /// What the user should know of the circuit file and the choice of solvers.
    #[serde(default)]
    pub warnings: Vec<String>,
    /// One for each selected output and operator, ordered by output.
    pub results: Vec<Decomposition>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Ports {
    pub inputs: Vec<String>,
    pub outputs: Vec<String>,
}

/// What was asked for: there is a result for each of these outputs under each of these operators.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Selection {
    pub outputs: Vec<usize>,
    pub operators: Vec<Operator>,
}

/// The result for one output and operator. Inputs are given by their index in the circuit.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Decomposition {
    /// The index of the output.
    pub output: usize,
    /// The name of the output.
    pub name: String,
    /// The gate that joins the halves.
    pub op: Operator,
    /// What was found and proved.
    pub status: Status,
    /// The inputs that the output depends on; empty if time ran out before they were known.
    ///
    /// With don't-cares, they are enough to give it, and none of them can be dropped.
    #[serde(default)]
    pub support: Vec<usize>,
    /// The inputs that only f_A reads; empty without a partition.
    #[serde(default)]
    pub a: Vec<usize>,
    /// The inputs that only f_B reads, no more than in `a`.
    #[serde(default)]
    pub b: Vec<usize>,
    /// The inputs that both may read.
    #[serde(default)]
    pub c: Vec<usize>,
    /// The partition's cost, as a number of variables.
    #[serde(default, serialize_with = "whole_if_possible")]
    pub cost: Option<f64>,
    /// No partition is cheaper; `None` if there is no partition at all.
    #[serde(default, serialize_with = "whole_if_possible")]
    pub lower_bound: Option<f64>,
    #[serde(default)]
    pub(crate) disjointness: Option<f64>,
    #[serde(default)]
    pub(crate) balancedness: Option<f64>,
    /// The solver on whose answer the status rests; empty if no search began.
    #[serde(default)]
    pub solver: String,
    /// The preset that an external QBF solver got, and the built-in code's conflicts in its formula.
    #[serde(default)]
    pub(crate) encoding: Option<String>,
    #[serde(default)]
    pub(crate) hints: Option<usize>,
    #[serde(default)]
    pub(crate) seconds: f64,
    /// Why the search stopped short of a proof.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    #[serde(default)]
    pub(crate) queries: u32,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) found_by: Option<String>,
    /// An earlier output with the same logic, whose result this repeats.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) same_as: Option<usize>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) cone: Option<Size>,
    /// Counting alone gives its lower bound.
    #[serde(skip)]
    pub(crate) needs_no_bound: bool,
    #[serde(flatten, deserialize_with = "Extras::read")]
    pub(crate) extras: Option<Box<Extras>>,
}

impl Report {
    /// The results of each output in turn.
    pub(crate) fn by_output(&self) -> impl Iterator<Item = &[Decomposition]> {
        self.results.chunk_by(|x, y| x.output == y.output)
    }

    pub(crate) fn faults(&self) -> impl Iterator<Item = (&Decomposition, &Fault)> {
        self.results.iter().flat_map(|result| {
            result
                .extras()
                .faults
                .iter()
                .map(move |fault| (result, fault))
        })
    }

    /// Whether a check refuted some solver's answer. The refuted answers are not among the results.
    pub fn has_wrong_answers(&self) -> bool {
        self.faults()
            .any(|(_, fault)| fault.kind == FaultKind::Wrong)
    }
}

/// `partition` of the positions in `support`, as sorted circuit inputs: A, B and C.
pub(crate) fn circuit_inputs(partition: &Partition, support: &[usize]) -> [Vec<usize>; 3] {
    [partition.a(), partition.b(), partition.c()].map(|positions| {
        sorted(
            positions
                .iter()
                .map(|&position| support[position])
                .collect(),
        )
    })
}

pub(crate) fn sorted(mut inputs: Vec<usize>) -> Vec<usize> {
    inputs.sort_unstable();
    inputs
}

impl Decomposition {
    pub(crate) fn extras(&self) -> &Extras {
        self.extras.as_deref().unwrap_or(&NO_EXTRAS)
    }

    /// Whether it says nothing of its output, not even the support.
    pub(crate) fn claims_nothing(&self) -> bool {
        self.status == Status::Unknown
            && [&self.support, &self.a, &self.b, &self.c]
                .iter()
                .all(|inputs| inputs.is_empty())
            && [self.cost, self.disjointness, self.balancedness] == [None; 3]
            && self.lower_bound == Some(0.0)
    }

    /// Whom the table names: `solver`, or the one that tied a cost which needs no lower bound.
    pub(crate) fn decided_by(&self) -> &str {
        let tied_by = self.extras().tied_by.as_deref();
        tied_by
            .filter(|_| self.needs_no_bound)
            .unwrap_or(&self.solver)
    }

    /// Whether the status is proved, and by the answers of `solver`.
    pub(crate) fn is_proved_by(&self, solver: &str) -> bool {
        self.status.is_proved()
            && earns_credit(solver, &self.solver, self.extras().tied_by.as_deref())
    }
}

pub(crate) fn rounded(value: f64) -> f64 {
    (value * 1e6).round() / 1e6
}

/// Whether a score may count a result for `solver`, given whose answer it `rests_on` and who tied that.
///
/// The bootstrap is a part of the built-in solvers. An external one has to answer for itself.
pub(crate) fn earns_credit(solver: &str, rests_on: &str, tied_by: Option<&str>) -> bool {
    [BUILTIN, BUILTIN_PLAIN, rests_on].contains(&solver) || tied_by == Some(solver)
}
