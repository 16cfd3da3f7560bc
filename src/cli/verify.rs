//! `verify`

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use rayon::prelude::*;

use super::values::{self, Reading};
use super::{Exit, Failure, console};
use crate::circuit::cone::ConeCutter;
use crate::lab::read_json;
use crate::problem::Objective;
use crate::report::text::{counted, for_terminal};
use crate::report::{Decomposition, Report, SCHEMA};
use crate::search::{Options, Plan, QbfSolver, with_threads};
use crate::verify::{Objection, Verifier, overall_objections};

#[derive(Args)]
#[command(
    after_help = "Examples:\n  bidec-pipe verify circuit.blif report.json\n  bidec-pipe verify circuit.blif report.json --sat-solver cadical --optimality --solver caqe"
)]
pub struct Arguments {
    /// The circuit that was decomposed
    circuit: PathBuf,
    /// The report that --json wrote
    report: PathBuf,
    /// builtin, auto, or a SAT solver from solvers.yaml that repeats each check
    #[arg(long, value_name = "NAME", default_value = "builtin")]
    sat_solver: String,
    /// Also have a QBF solver confirm each lower bound and each "none", with no learnt pairs
    #[arg(long)]
    optimality: bool,
    /// The QBF solver for --optimality: auto, builtin-plain, or a name from solvers.yaml [default: auto]
    #[arg(long, value_name = "NAME")]
    solver: Option<String>,
    /// The preset for --optimality, less its conflict pairs [default: the solver's own]
    #[arg(long, value_name = "PRESET", requires = "optimality")]
    encoding: Option<String>,
    /// Accepted as in the main job: verify never replaces a solver
    #[arg(long, hide = true)]
    no_fallback: bool,
    /// For one check or solver call
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = values::seconds)]
    query_timeout: Duration,
    /// Outputs to work on at once [default: all cores]
    #[arg(long, short, value_name = "N", value_parser = values::jobs)]
    jobs: Option<usize>,
    /// A solvers.yaml to lay over the embedded one
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
}

fn plan(arguments: &Arguments) -> Result<Plan, Failure> {
    if arguments.solver.is_some() && !arguments.optimality {
        console::warn(&"--solver is used only with --optimality");
    }
    let options = Options {
        solver: arguments
            .solver
            .clone()
            .filter(|_| arguments.optimality)
            .unwrap_or_else(|| "auto".into()),
        mus_solver: "builtin".into(),
        sat_solver: arguments.sat_solver.clone(),
        fallback: false,
        encoding: arguments.encoding.clone(),
        config: arguments.config.clone(),
        ..Options::default()
    };
    let mut plan = Plan::new(&options)?;
    plan.warnings
        .iter()
        .for_each(|warning| console::warn(warning));
    match &mut plan.qbf {
        QbfSolver::External(chosen) => chosen.program.entry.encoding.conflict_pairs = false,
        // The engine lives on learnt pairs, so the textbook loop stands in for it.
        builtin => *builtin = QbfSolver::Plain,
    }
    Ok(plan)
}

pub fn run(arguments: Arguments) -> Result<Exit, Failure> {
    let plan = plan(&arguments)?;
    let circuit = arguments.reading.read(&arguments.circuit)?;
    let mut report: Report = read_json(&arguments.report, "schema", SCHEMA)?;
    report
        .results
        .sort_by_key(|result| (result.output, result.op));
    let file = arguments.report.display();
    let objective = Objective::named(&report.objective, report.weights).ok_or_else(|| {
        Failure::message(format!(
            "{file}: the objective {:?} is unknown, or lacks its weights",
            report.objective
        ))
    })?;
    let overall = overall_objections(&report, &circuit);
    if !overall.is_empty() {
        overall
            .iter()
            .for_each(|objection| console::error(&format_args!("{file}: {objection}")));
        return Ok(Exit::Refuted);
    }

    console::catch_signals()?;
    let cutter = ConeCutter::new(circuit.aig());
    let verifier = Verifier {
        circuit: &circuit,
        cutter,
        objective,
        target: report.target,
        plan: &plan,
        optimality: arguments.optimality,
        timeout: arguments.query_timeout,
    };
    let bar = console::progress_bar(report.results.len(), "results");
    let outputs: Vec<&[Decomposition]> = report
        .results
        .chunk_by(|x, y| x.output == y.output)
        .collect();
    let objections: Vec<(&Decomposition, Objection)> =
        with_threads(arguments.jobs.unwrap_or(0), || {
            let verified = outputs
                .par_iter()
                .with_max_len(1)
                .flat_map_iter(|&results| {
                    let objections = verifier.objections(results);
                    bar.inc(results.len() as u64);
                    objections
                        .into_iter()
                        .map(move |(position, objection)| (&results[position], objection))
                });
            verified.collect()
        })?;
    drop(bar);
    if crate::system::deadline::interrupted() {
        return Ok(Exit::Interrupted);
    }

    let refuted = objections
        .iter()
        .filter(|(_, objection)| !matches!(objection, Objection::Unchecked(_)))
        .count();
    let missing = report.missing_results();
    let (covered, all) = (outputs.len(), circuit.output_names().len());
    if report.selection.is_none() && covered < all {
        console::warn(&format_args!(
            "{file} does not say which outputs were selected, so one that lost all its results is not noticed"
        ));
    }
    console::print(|out| {
        for &(output, operator) in &missing {
            let name = circuit
                .output_names()
                .get(output)
                .map_or("", String::as_str);
            writeln!(
                out,
                "MISSING: output {output} {name:?}, {operator}: it was selected, and has no result"
            )?;
        }
        for (result, objection) in &objections {
            let (verdict, cause, evidence) = match objection {
                Objection::Wrong { cause, evidence } => ("WRONG", cause, evidence.as_slice()),
                Objection::SolverWrong(cause) => ("DISPUTED", cause, &[][..]),
                Objection::Unchecked(cause) => ("NOT CHECKED", cause, &[][..]),
            };
            writeln!(
                out,
                "{verdict}: output {} {:?}, {}: {}",
                result.output,
                result.name,
                result.op,
                for_terminal(cause)
            )?;
            evidence
                .iter()
                .try_for_each(|line| writeln!(out, "  {}", for_terminal(line)))?;
        }
        let results = counted(report.results.len(), "result");
        if !objections.is_empty() || !missing.is_empty() {
            let absent = Some(missing.len()).filter(|&count| count > 0);
            return writeln!(
                out,
                "{results}: {refuted} refuted, {} not fully checked{}",
                objections.len() - refuted,
                absent.map_or(String::new(), |count| format!(", {count} missing"))
            );
        }
        let partitions = counted(
            report
                .results
                .iter()
                .filter(|result| result.status.has_partition())
                .count(),
            "partition",
        );
        let also = plan.sat.as_ref().map_or(String::new(), |sat| {
            format!(", also by {}", sat.program.name())
        });
        writeln!(
            out,
            "{results} verified: supports, costs and {partitions} checked{also}"
        )?;
        if covered < all {
            writeln!(
                out,
                "the report covers {covered} of the circuit's {all} outputs"
            )?;
        }
        let bounds = counted(
            report
                .results
                .iter()
                .filter(|result| verifier.excluded_cost(result).is_some())
                .count(),
            "lower bound",
        );
        if arguments.optimality {
            writeln!(out, "{bounds} confirmed by {}", plan.qbf_name())
        } else {
            writeln!(out, "{bounds} not checked; --optimality does that")
        }
    })?;
    Ok(match (refuted + missing.len(), objections.len()) {
        (1.., _) => Exit::Refuted,
        (_, 1..) => Exit::Failed,
        _ => Exit::Finished,
    })
}
