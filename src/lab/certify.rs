//! The way back: from a dumped instance and a solver's saved output to a checked partition.

use std::path::Path;

use super::check_manifest::InstanceFile;
use super::provenance::{Provenance, Question};
use super::task_selection::fingerprint;
use super::{LabError, manifest, read_text, with_dont_cares};
use crate::circuit::cone::OutputCutter;
use crate::circuit::netlist::Circuit;
use crate::decompose::{Bounds, Options, Outcome, partition_of_core};
use crate::encode::{Controls, Form, GroupCnf};
use crate::engine::CycleClauses;
use crate::external::{Answer, CertificateReader, Config, Kind, Verdict};
use crate::format::read::ReadOptions;
use crate::problem::{Cost, Fault, Objective, Reply, Stop};
use crate::report::text::from_csv;
use crate::report::{Decomposition, Report};
use crate::support::Reduced;
use crate::system::budget::Budget;
use crate::verify::Objection;

const UNEXPECTED_PARTITION: &str = "it finds a partition, but the manifest says that none exists";
const TOO_WIDE: &str =
    "the solver's partition passes four copies, and is too wide to check for longer cycles";

pub struct Request<'a> {
    pub instance: &'a Path,
    pub answer: &'a Path,
    /// `None` for the one that the manifest beside the instance names.
    pub circuit: Option<&'a Path>,
    pub read_options: ReadOptions,
    /// `None` for any whose dialect fits.
    pub solver: Option<&'a str>,
    pub config: &'a Config,
}

pub enum Certified {
    /// One result: a checked partition, or a verdict that rests on the solver's word.
    Report(Box<Report>),
    Wrong(String),
    /// The instance is not what its manifest says, so no answer to it means anything.
    Changed(Objection),
}

pub fn certify(request: &Request) -> Result<Certified, LabError> {
    let instance = InstanceFile::read(request.instance)?;
    let rows = manifest::rows_of(request.instance)?;
    if let Err(objection) = rows.iter().try_for_each(|row| instance.check(row)) {
        return Ok(Certified::Changed(objection));
    }
    let Provenance {
        output,
        op,
        function,
        question,
        dont_cares,
    } = instance.origin;
    let answer = read_answer(
        request,
        if matches!(question, Question::Seed(_)) {
            Kind::Mus
        } else {
            Kind::Qbf
        },
    )?;
    let file_name = request
        .instance
        .file_name()
        .unwrap_or_default()
        .to_string_lossy();
    let row = rows.first();
    let listed = row.and_then(|row| row.circuit_from(request.instance));
    let path = request.circuit.or(listed.as_deref()).ok_or_else(|| {
        LabError::unusable(
            request.instance,
            "no manifest beside it leads to its circuit; name that with --circuit",
        )
    })?;

    let given = &request.read_options;
    let options = match row {
        Some(row) => row
            .circuit_as_read()
            .options(given, path, request.instance)?,
        None if dont_cares => with_dont_cares(given, None, path, request.instance)?,
        None => given.clone(),
    };
    let circuit = Circuit::read_with(path, &options)?;
    let other_circuit = || {
        LabError::unusable(
            path,
            format!(
                "output {output} is not the function that {file_name} was made from{}",
                if dont_cares {
                    ", or has other don't-cares (see --care)"
                } else {
                    ""
                }
            ),
        )
    };
    let cone = (OutputCutter::new(&circuit).cut(output)).ok_or_else(other_circuit)?;
    let reduced = Reduced::of(&cone.function, Budget::UNLIMITED)?;
    let inputs = reduced.support.len();
    if fingerprint(&cone.function, &reduced.support) != function {
        return Err(other_circuit());
    }
    let checker = reduced.checker();
    if checker.refute_support(Budget::UNLIMITED)?.is_some() {
        return Err(LabError::unusable(
            path,
            format!("the support of output {output} fails the check"),
        ));
    }

    let (objective, bound, reply) = match question {
        Question::Bound {
            objective,
            k,
            partition_if,
        } => {
            let entry = request.solver.and_then(|name| request.config.entry(name));
            let reader = CertificateReader {
                form: Form::of_truth_with_partition(partition_if),
                controls: Controls { inputs },
                prices: objective.prices(),
                bound: objective.cost_of(k),
                preprocessed: entry.is_some_and(|entry| entry.preprocessor.is_some()),
            };
            (
                objective,
                reader.bound,
                reader.reply(&answer).map_err(|error| error.to_string()),
            )
        }
        Question::Seed([a, b]) if a == b || a.max(b) >= inputs => {
            return Err(LabError::malformed(
                request.instance,
                1,
                "the seed pair is damaged",
            ));
        }
        Question::Seed(seed) => (
            Objective::Disjointness,
            Cost::MAX,
            partition_of_core(&GroupCnf::new(&reduced.specification, op, seed), &answer)
                .map(Reply::Partition),
        ),
    };
    let solver = request.solver.unwrap_or("external");
    let unexpected = row
        .and_then(|row| row.expected)
        .is_some_and(|expected| expected != answer.sat);
    let mut bounds = Bounds::new(&checker, inputs, op, objective, Budget::UNLIMITED);
    let wrong = |cause: &str| Ok(Certified::Wrong(cause.into()));
    let mut reason = None;
    match reply {
        Err(cause) => return wrong(&cause),
        Ok(Reply::Denial) if unexpected => {
            return wrong("it finds no partition, but the manifest says that one exists");
        }
        Ok(Reply::Denial) => {
            bounds.raise(bound.saturating_add(1), solver);
            reason =
                Some("the solver finds no partition within k; that has no certificate to check");
        }
        Ok(Reply::Partition(partition)) => {
            let cost = objective.prices().of(&partition);
            if cost > bound {
                let cost = objective.in_variables(cost);
                return wrong(&format!("its partition costs {cost}, which is more than k"));
            }
            let blame = |cause| Fault::wrong(solver, cause);
            match CycleClauses::new(&reduced, op).catches(&partition, Budget::UNLIMITED) {
                Ok(true) if unexpected => return wrong(UNEXPECTED_PARTITION),
                Ok(true) => {
                    reason = Some(
                        "the solver's partition passes four copies, but has a longer cycle of odd parity",
                    )
                }
                Err(Stop::Undecided) => reason = Some(TOO_WIDE),
                Err(stop) => return Err(stop.into()),
                Ok(false) => match bounds.offer(partition, solver, blame) {
                    Ok(()) => {}
                    Err(Stop::Fault(fault)) => return wrong(&fault.cause),
                    Err(Stop::Undecided) => return Err(LabError::Interrupted),
                },
            }
        }
        Ok(Reply::Verdict { guess }) => {
            if !guess.is_some_and(|guess| bounds.try_guess(&guess, bound, solver) == Ok(true)) {
                if unexpected {
                    return wrong(UNEXPECTED_PARTITION);
                }
                reason =
                    Some("the solver finds a partition within k, and gives no certificate of it");
            }
        }
    }
    Budget::UNLIMITED.check()?;
    let outcome = Outcome {
        lower_bound: bounds.least_possible(),
        asked: solver.into(),
        found: bounds.best.clone(),
        ..Outcome::unasked(op, bounds.status(), reason.map(Into::into))
    };
    let support: Vec<usize> = reduced
        .support
        .iter()
        .map(|&input| cone.inputs[input])
        .collect();
    let mut result = Decomposition::of(&circuit, output, &support, objective, outcome);
    if let Some(row) = row.filter(|row| !row.encoding.is_empty()) {
        result.encoding = Some(from_csv(&row.encoding).into());
    }
    let options = Options {
        objective,
        operators: vec![op],
        ..Options::default()
    };
    let report = Report::of(&circuit, &options, vec![output], vec![result]);
    Ok(Certified::Report(report.into()))
}

/// Of the dialects that find a verdict, the one that finds the most values.
fn read_answer(request: &Request, kind: Kind) -> Result<Answer, LabError> {
    let text = read_text(request.answer)?;
    let entries = match request.solver {
        Some(name) => vec![
            request
                .config
                .named(name, Some(kind))
                .map_err(crate::decompose::Error::from)?,
        ],
        None => request.config.of_kind(kind).cloned().collect(),
    };
    let mut best: Option<Answer> = None;
    let mut damage = None;
    for entry in entries {
        match entry.dialect.read(&text) {
            Ok((Some(verdict @ (Verdict::Sat | Verdict::Unsat)), values))
                if best
                    .as_ref()
                    .is_none_or(|best| values.len() > best.values.len()) =>
            {
                best = Some(Answer {
                    sat: verdict == Verdict::Sat,
                    values,
                });
            }
            Ok(_) => {}
            Err(error) => damage = damage.or(Some(error)),
        }
    }
    match (best, damage) {
        (Some(answer), damage) if damage.is_none() || !answer.values.is_empty() => Ok(answer),
        (_, Some(damage)) => Err(LabError::unusable(request.answer, damage.to_string())),
        _ => Err(LabError::unusable(
            request.answer,
            format!("it has no line on which a {kind} solver says true or false"),
        )),
    }
}
