//! Checking a report against its circuit, trusting nothing in it.

use std::time::Duration;

use crate::check::{Checker, Refutation};
use crate::circuit::cone::{Cone, ConeCutter};
use crate::circuit::netlist::Circuit;
use crate::engine::plain::Plain;
use crate::engine::support::Reduced;
use crate::external::QbfOracle;
use crate::problem::{Cost, FaultKind, Objective, Partition, Status, Stop};
use crate::report::{Decomposition, circuit_inputs};
use crate::search::{Bounds, Chosen, Plan, Strategy, Walk, confirm_with, walk_and_recover};
use crate::system::deadline::Deadline;

/// Reports may round the two ratios to three places.
const RATIO_TOLERANCE: f64 = 1e-3;
const COST_TOLERANCE: f64 = 1e-9;

/// Why a result does not pass.
#[derive(Debug)]
pub enum Objection {
    /// The result is wrong; the lines are the evidence.
    Wrong {
        cause: String,
        evidence: Vec<String>,
    },
    /// A solver's own answer was refuted.
    SolverWrong(String),
    /// A check could not be finished.
    Unchecked(String),
}

fn require(holds: bool, cause: impl FnOnce() -> String) -> Result<(), Objection> {
    if holds {
        Ok(())
    } else {
        Err(Objection::Wrong {
            cause: cause(),
            evidence: Vec::new(),
        })
    }
}

fn unfinished(what: &str) -> impl Fn(Stop) -> Objection {
    move |stop| match stop {
        Stop::Undecided => Objection::Unchecked(format!("{what} was not decided in time")),
        Stop::Fault(fault) if fault.kind == FaultKind::Wrong => {
            Objection::SolverWrong(fault.to_string())
        }
        Stop::Fault(fault) => Objection::Unchecked(fault.to_string()),
    }
}

pub struct Verifier<'a> {
    pub circuit: &'a Circuit,
    pub cutter: ConeCutter<'a>,
    pub objective: Objective,
    pub target: Option<f64>,
    /// Its SAT solver repeats each check, and its QBF solver confirms lower bounds.
    pub plan: &'a Plan,
    pub optimality: bool,
    /// For each check and each solver call.
    pub timeout: Duration,
}

/// One output's logic, as the circuit has it.
struct Subject<'a> {
    output: usize,
    cone: &'a Cone,
    reduced: &'a Reduced,
    checker: &'a Checker<'a>,
    /// The circuit input at each position of the support.
    support: Vec<usize>,
}

impl Verifier<'_> {
    /// The objections to `results`, which are all of one output, each with its position.
    pub fn objections(&self, results: &[Decomposition]) -> Vec<(usize, Objection)> {
        let output = results[0].output;
        let to_all = |objection: &dyn Fn() -> Objection| {
            (0..results.len())
                .map(|position| (position, objection()))
                .collect()
        };
        let Some(&root) = self.circuit.output_literals().get(output) else {
            return to_all(&|| Objection::Wrong {
                cause: "the circuit has no such output".into(),
                evidence: Vec::new(),
            });
        };
        if results.iter().all(claims_nothing) {
            return Vec::new();
        }
        let cone = self.cutter.cut(root);
        let Ok(reduced) = Reduced::of(&cone.function, self.deadline()) else {
            return to_all(&|| unfinished("the support")(Stop::Undecided));
        };
        let checker = Checker::new(&cone.function, &reduced.support);
        let support = reduced
            .support
            .iter()
            .map(|&input| cone.inputs[input])
            .collect();
        let subject = Subject {
            output,
            cone: &cone,
            reduced: &reduced,
            checker: &checker,
            support,
        };
        let claims = results
            .iter()
            .enumerate()
            .filter(|(_, result)| !claims_nothing(result));
        claims
            .filter_map(|(position, result)| Some((position, self.verify(&subject, result).err()?)))
            .collect()
    }

    fn deadline(&self) -> Deadline {
        Deadline::after(self.timeout)
    }

    fn names(&self, inputs: impl IntoIterator<Item = usize>) -> String {
        let name = |input: usize| {
            self.circuit
                .input_names()
                .get(input)
                .cloned()
                .unwrap_or_else(|| format!("#{input}"))
        };
        inputs.into_iter().map(name).collect::<Vec<_>>().join(" ")
    }

    fn verify(&self, subject: &Subject, result: &Decomposition) -> Result<(), Objection> {
        let name = &self.circuit.output_names()[subject.output];
        require(result.name == *name, || {
            format!("the circuit calls this output {name:?}")
        })?;
        let refuted = subject
            .checker
            .refute_support(self.deadline())
            .map_err(|expired| unfinished("the support")(expired.into()))?;
        refuted.map_or(Ok(()), |refutation| {
            Err(self.refuted(subject, "the support is wrong", &refutation))
        })?;
        if result.status.has_partition() {
            // Inputs that the report leaves out count as shared, so that vectors can refute it before bookkeeping does.
            let sides = Partition::new(
                subject.support.len(),
                |at| result.a.contains(&subject.support[at]),
                |at| result.b.contains(&subject.support[at]),
            );
            sides.as_ref().map_or(Ok(()), |partition| {
                self.verify_split(subject, result, partition)
            })?;
        }
        let support = sorted(subject.support.iter().copied());
        require(sorted(result.support.iter().copied()) == support, || {
            format!(
                "the support is wrong: the output depends on [{}]",
                self.names(support.clone())
            )
        })?;
        require(
            (result.status == Status::Trivial) == (support.len() < 2),
            || {
                format!(
                    "a support of {} does not go with the status {}",
                    support.len(),
                    result.status
                )
            },
        )?;
        let listed = sorted(
            [&result.a, &result.b, &result.c]
                .into_iter()
                .flatten()
                .copied(),
        );
        if result.status.has_partition() {
            require(listed == support, || {
                "a, b and c do not partition the support".into()
            })?;
            require(
                result.a.len() >= result.b.len() && !result.b.is_empty(),
                || "the sides do not have |a| ≥ |b| ≥ 1".into(),
            )?;
            self.verify_figures(result)?;
        } else {
            require(listed.is_empty() && result.cost.is_none(), || {
                format!(
                    "a result of status {} has no partition or cost",
                    result.status
                )
            })?;
        }
        match self.excluded_cost(result).filter(|_| self.optimality) {
            Some(bound) => self.verify_bound(subject, result, bound),
            None => Ok(()),
        }
    }

    fn verify_split(
        &self,
        subject: &Subject,
        result: &Decomposition,
        partition: &Partition,
    ) -> Result<(), Objection> {
        let stopped = unfinished("the partition");
        if let Some(refutation) = subject
            .checker
            .refute(result.op, partition, self.deadline())
            .map_err(|expired| stopped(expired.into()))?
        {
            return Err(self.refuted(subject, "the partition is not valid", &refutation));
        }
        let confirm = |sat: &Chosen| {
            confirm_with(
                &sat.program,
                subject.checker,
                result.op,
                partition,
                self.deadline(),
            )
        };
        self.plan
            .sat
            .as_ref()
            .map_or(Ok(()), confirm)
            .map_err(stopped)
    }

    fn refuted(&self, subject: &Subject, cause: &str, refutation: &Refutation) -> Objection {
        let cone = subject.cone;
        let mut order: Vec<usize> = (0..cone.inputs.len()).collect();
        order.sort_by_key(|&input| cone.inputs[input]);
        let line = |vector: &Vec<bool>| {
            let values = order.iter().map(|&input| {
                format!(
                    "{}={}",
                    self.names([cone.inputs[input]]),
                    u8::from(vector[input])
                )
            });
            format!(
                "f={} at {}",
                u8::from(cone.function.evaluate(|input| vector[input])),
                values.collect::<Vec<_>>().join(" ")
            )
        };
        Objection::Wrong {
            cause: format!("{cause}: {}", refutation.argument),
            evidence: refutation.vectors.iter().map(line).collect(),
        }
    }

    fn verify_figures(&self, result: &Decomposition) -> Result<(), Objection> {
        let (inputs, a, b) = (result.support.len(), result.a.len(), result.b.len());
        let cost = self
            .objective
            .in_variables(self.objective.prices().of_sizes(inputs, a, b));
        let is_cost = |stated: Option<f64>| {
            stated.is_some_and(|stated| (stated - cost).abs() < COST_TOLERANCE)
        };
        require(is_cost(result.cost), || {
            format!("the cost is wrong: the partition costs {cost}")
        })?;
        for (name, stated, count) in [
            ("disjointness", result.disjointness, result.c.len()),
            ("balancedness", result.balancedness, a - b),
        ] {
            let ratio = count as f64 / inputs as f64;
            require(
                stated.is_none_or(|stated| (stated - ratio).abs() <= RATIO_TOLERANCE),
                || format!("the {name} is wrong: it is {ratio:.3}"),
            )?;
        }
        require(
            result
                .lower_bound
                .is_none_or(|bound| bound < cost + COST_TOLERANCE),
            || "the lower bound exceeds the cost".into(),
        )?;
        require(
            result.status != Status::Optimal || is_cost(result.lower_bound.or(result.cost)),
            || "an optimal result has its cost as its lower bound".into(),
        )
    }

    /// The greatest cost that the result says no partition has.
    pub fn excluded_cost(&self, result: &Decomposition) -> Option<Cost> {
        let inputs = result.support.len();
        let below = |variables: f64| self.objective.cost_of(variables).checked_sub(1);
        let limit = match result.status {
            Status::Trivial => None,
            Status::Optimal => below(result.cost?),
            Status::Feasible | Status::Unknown => below(result.lower_bound?),
            Status::None => match self.target {
                Some(target) => result
                    .lower_bound
                    .and_then(below)
                    .max(Some(self.objective.target_bound(inputs, target))),
                None => Some(Cost::MAX),
            },
        };
        self.objective.prices().at_most(inputs, limit?)
    }

    fn verify_bound(
        &self,
        subject: &Subject,
        result: &Decomposition,
        bound: Cost,
    ) -> Result<(), Objection> {
        let prices = self.objective.prices();
        let inputs = subject.support.len();
        let mut bounds = Bounds::new(
            subject.checker,
            inputs,
            result.op,
            self.objective,
            Deadline::NEVER,
        );
        bounds.check_timeout = self.timeout;
        // With this target, one answer ends the walk.
        bounds.target = Some(bound);
        let walk = Walk {
            strategy: Strategy::Md,
            opening: None,
            query_timeout: self.timeout,
            persistent: false,
            deadline: Deadline::NEVER,
        };
        match self.plan.external_qbf() {
            Some(program) => {
                let mut oracle = QbfOracle::new(program, subject.reduced, result.op, prices);
                walk_and_recover(walk, &mut bounds, &mut oracle)
            }
            None => walk.run(
                &mut bounds,
                &mut Plain::new(&subject.reduced.function, result.op, prices),
            ),
        }
        .map_err(unfinished("the lower bound"))?;
        let Some(found) = &bounds.best else {
            return Ok(());
        };
        let sets = circuit_inputs(&found.partition, &subject.support);
        Err(Objection::Wrong {
            cause: format!(
                "{} finds a partition of cost {}, which the report rules out",
                found.by,
                self.objective.in_variables(prices.of(&found.partition))
            ),
            evidence: ["A", "B", "C"]
                .iter()
                .zip(sets)
                .map(|(label, inputs)| format!("{label}: {}", self.names(inputs)))
                .collect(),
        })
    }
}

fn claims_nothing(result: &Decomposition) -> bool {
    let sets_empty = [&result.support, &result.a, &result.b, &result.c]
        .iter()
        .all(|inputs| inputs.is_empty());
    result.status == Status::Unknown
        && sets_empty
        && result.cost.is_none()
        && result.lower_bound.is_none_or(|bound| bound == 0.0)
}

fn sorted(inputs: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut inputs: Vec<usize> = inputs.collect();
    inputs.sort_unstable();
    inputs
}
