//! The report of a run, as a value and as JSON.

mod coverage;
mod extras;
mod number;
#[cfg(feature = "cli")]
pub(crate) mod picture;
mod rebuild;
mod results;
#[cfg(feature = "cli")]
pub(crate) mod table;
#[cfg(feature = "cli")]
pub(crate) mod text;

use serde::{Deserialize, Serialize};

use self::extras::{Extras, HalfSizes, Logic, NO_EXTRAS};
pub(crate) use self::number::whole_if_possible;
pub(crate) use self::results::results_of;
use crate::circuit::care::{DontCares, Undefined};
use crate::circuit::function::Size;
use crate::circuit::netlist::Circuit;
use crate::external::Identity;
use crate::problem::{Fault, FaultKind, Objective, Operator, Partition, Status, Weights};
use crate::search::{Attestation, Method, Options, Outcome, earns_credit};

pub(crate) const SCHEMA: u32 = 1;

/// What [`decompose`](crate::decompose) found. It serialises to the command's JSON report.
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
    /// The solver on whose answer the status rests.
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
    #[serde(flatten, deserialize_with = "Extras::read")]
    extras: Option<Box<Extras>>,
}

impl Report {
    pub(crate) fn new(
        circuit: &Circuit,
        options: &Options,
        outputs: Vec<usize>,
        results: Vec<Decomposition>,
    ) -> Report {
        Report {
            schema: SCHEMA,
            circuit: Ports {
                inputs: circuit.input_names().to_vec(),
                outputs: circuit.output_names().to_vec(),
            },
            objective: options.objective.to_string(),
            weights: options.objective.weights(),
            target: options.target,
            method: options.method,
            dont_cares: circuit.dont_cares,
            undefined: circuit.undefined,
            care: circuit.care_file.clone(),
            care_sha256: circuit.care_checksum(),
            selection: Some(Selection {
                outputs,
                operators: options.operators.clone(),
            }),
            solvers: Vec::new(),
            warnings: Vec::new(),
            results,
        }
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

fn sorted(mut inputs: Vec<usize>) -> Vec<usize> {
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

    /// For a result whose halves were asked for.
    fn explain_missing_halves(&mut self) {
        if self.status.has_partition() && self.extras().halves.is_none() {
            let extras = self.extras.get_or_insert_with(|| NO_EXTRAS.clone().into());
            extras.halves_missing =
                Some("they could not be built and proved within the limits".into());
        }
    }

    /// Whether the status is proved, and by the answers of `solver`.
    pub(crate) fn is_proved_by(&self, solver: &str) -> bool {
        self.status.is_proved()
            && earns_credit(solver, &self.solver, self.extras().tied_by.as_deref())
    }

    /// `support` has the circuit input at each position of the outcome's support.
    pub(crate) fn new(
        circuit: &Circuit,
        output: usize,
        support: &[usize],
        objective: Objective,
        outcome: Outcome,
    ) -> Decomposition {
        let tied_by = outcome.tied_by().map(Into::into);
        let (proof, proof_missing) = match outcome.proof.clone() {
            Some(Attestation::Saved(name)) => (Some(name), None),
            Some(Attestation::Missing(cause)) => (None, Some(cause)),
            None => (None, None),
        };
        let partition = outcome.partition();
        let [a, b, c] = partition
            .map(|partition| circuit_inputs(partition, support))
            .unwrap_or_default();
        let share = |count: usize| partition.map(|_| rounded(count as f64 / support.len() as f64));
        Decomposition {
            output,
            name: circuit.output_names()[output].clone(),
            op: outcome.operator,
            status: outcome.status,
            support: sorted(support.to_vec()),
            cost: partition
                .map(|partition| objective.in_variables(objective.prices().of(partition))),
            lower_bound: outcome
                .lower_bound
                .map(|bound| objective.in_variables(bound)),
            disjointness: share(c.len()),
            balancedness: share(a.len() - b.len()),
            a,
            b,
            c,
            solver: outcome.solver().into(),
            hints: outcome.formula.as_ref().map(|formula| formula.hints),
            encoding: outcome.formula.map(|formula| formula.encoding),
            seconds: rounded(outcome.seconds),
            reason: outcome.reason,
            queries: outcome.queries,
            found_by: outcome.found.map(|found| found.by),
            same_as: None,
            cone: None,
            extras: Extras {
                tied_by,
                retracted: outcome.retracted,
                recovery_calls: (outcome.recovery_calls > 0).then_some(outcome.recovery_calls),
                confirmed_by: outcome.confirmed_by,
                cross_checked: outcome.cross_checked,
                halves: outcome.halves.as_ref().map(|halves| {
                    let [a, b] = halves.parts.each_ref().map(Size::of);
                    HalfSizes {
                        a,
                        b,
                        construction: halves.construction,
                    }
                }),
                halves_missing: None,
                proof,
                proof_missing,
                faults: outcome.faults,
                logic: outcome.halves.map(|halves| Logic {
                    halves,
                    support: support.to_vec(),
                    input_names: circuit.shared_input_names(),
                }),
            }
            .boxed(),
        }
    }
}

pub(crate) fn rounded(value: f64) -> f64 {
    (value * 1e6).round() / 1e6
}
