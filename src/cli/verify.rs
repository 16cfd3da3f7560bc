//! `verify`

use std::borrow::Borrow;
use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use rayon::prelude::*;

use super::dont_cares::{DontCareArguments, help_with_default};
use super::objections::{Verdicts, tell_of_export};
use super::reading::Reading;
use super::{Exit, Failure, console, values};
use crate::circuit::cone::OutputCutter;
use crate::circuit::netlist::Circuit;
use crate::decompose::{Options, Plan, QbfSolver, with_threads};
use crate::lab::read_report;
use crate::problem::Operator;
use crate::proof::producer::Folder;
use crate::report::text::{counted, for_terminal};
use crate::report::{Decomposition, Report};
use crate::system::budget::interrupted;
use crate::system::destination;
use crate::verify::{
    Audit, Auditor, Objection, Premises, Verifier, are_of_other_gates, overall_objections,
};

#[derive(Args)]
#[command(
    mut_arg("dont_cares", help_with_default("as in the report")),
    after_help = "Examples:\n  bidec-pipe verify circuit.blif report.json\n  bidec-pipe verify circuit.blif report.json --sat-solver cadical --optimality --solver caqe\n  bidec-pipe verify circuit.blif report.json --proofs proofs --export lrat"
)]
pub struct Arguments {
    /// The circuit that was decomposed
    circuit: PathBuf,
    /// The report that --json wrote
    report: PathBuf,
    /// Check each result from its proof in this folder, optimality included, and run no solver
    #[arg(long, value_name = "DIR", conflicts_with_all = ["sat_solver", "optimality", "solver", "config"])]
    proofs: Option<PathBuf>,
    /// Save each formula and its checked refutation as NAME.cnf and NAME.lrat
    #[arg(long, value_name = "DIR", requires = "proofs")]
    export: Option<PathBuf>,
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
    dont_cares: DontCareArguments,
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

/// What the results are checked with.
enum Basis {
    Solvers(Box<Plan>),
    Proofs(Folder),
}

pub fn run(arguments: Arguments) -> Result<Exit, Failure> {
    let basis = match &arguments.proofs {
        Some(folder) => Basis::Proofs(Folder::open(folder)?),
        None => Basis::Solvers(plan(&arguments)?.into()),
    };
    let mut report = read_report(&arguments.report)?;

    let circuit = (arguments.dont_cares).read_as_reported(
        &arguments.reading,
        &report,
        &arguments.circuit,
        &arguments.report,
    )?;
    report
        .results
        .sort_by_key(|result| (result.output, result.op));
    let file = arguments.report.display();
    let premises = Premises::of(&report)
        .map_err(|objection| Failure::message(format!("{file}: {}", objection.into_cause())))?;
    let overall = overall_objections(&report, &circuit);
    if !overall.is_empty() {
        overall
            .iter()
            .for_each(|objection| console::error(&format_args!("{file}: {objection}")));
        return Ok(Exit::Refuted);
    }

    console::catch_signals()?;
    let covered = report.results.chunk_by(|x, y| x.output == y.output).count();
    let all = circuit.output_names().len();
    if report.selection.is_none() && covered < all {
        console::warn(&format_args!(
            "{file} does not say which outputs were selected, so one that lost all its results is not noticed"
        ));
    }
    let job = Job {
        arguments: &arguments,
        circuit: &circuit,
        report: &report,
        premises,
        coverage: (covered < all)
            .then(|| format!("the report covers {covered} of the circuit's {all} outputs")),
    };
    let exit = match &basis {
        Basis::Solvers(plan) => job.with_solvers(plan),
        Basis::Proofs(folder) => job.with_proofs(folder),
    }?;
    if exit != Exit::Interrupted {
        let premises = job.premises.describe(&circuit);
        console::print(|out| writeln!(out, "premises: {}", for_terminal(&premises)))?;
    }
    Ok(exit)
}

struct Job<'a> {
    arguments: &'a Arguments,
    circuit: &'a Circuit,
    /// Its results are sorted.
    report: &'a Report,
    premises: Premises,
    /// What to say if it leaves outputs out.
    coverage: Option<String>,
}

impl Job<'_> {
    fn count(&self, holds: impl Fn(&Decomposition) -> bool) -> usize {
        self.report
            .results
            .iter()
            .filter(|result| holds(result))
            .count()
    }

    /// Has `object` look at each of `batches`, and prints what it holds against their results.
    fn judge<R: Borrow<Decomposition> + Sync>(
        &self,
        batches: Vec<&[R]>,
        object: impl Fn(&[R]) -> Vec<(usize, Objection)> + Sync,
    ) -> Result<Option<Verdicts>, Failure> {
        let bar = console::progress_bar(self.report.results.len(), "results");
        let mut objections: Vec<(&Decomposition, Objection)> =
            with_threads(self.arguments.jobs.unwrap_or(0), || {
                let batches = batches.par_iter().with_max_len(1);
                let objections = batches.flat_map_iter(|&results| {
                    let objections = object(results).into_iter();
                    bar.inc(results.len() as u64);
                    objections.map(move |(at, objection)| (results[at].borrow(), objection))
                });
                objections.collect()
            })?;
        drop(bar);
        if interrupted() {
            return Ok(None);
        }
        let unselected = Objection::wrong("it is not in the selection".into());
        let strays = self.report.unselected_results().into_iter();
        objections.extend(strays.map(|result| (result, unselected.clone())));
        objections.sort_by_key(|(result, _)| (result.output, result.op));
        objections.dedup_by_key(|(result, _)| (result.output, result.op));
        let mut verdicts = Verdicts::default();
        console::print(|out| {
            for (output, operator) in self.report.missing_results() {
                let name = self
                    .circuit
                    .output_names()
                    .get(output)
                    .map_or("", String::as_str);
                verdicts.missing += 1;
                writeln!(
                    out,
                    "MISSING: output {output} {name:?}, {operator}: it was selected, and has no result"
                )?;
            }
            objections.iter().try_for_each(|(result, objection)| {
                let subject = format!("output {} {:?}, {}", result.output, result.name, result.op);
                verdicts.write(&subject, objection, out)
            })
        })?;
        Ok(Some(verdicts))
    }

    fn with_solvers(&self, plan: &Plan) -> Result<Exit, Failure> {
        let cutter = OutputCutter::new(self.circuit);
        let has_other_gates = are_of_other_gates(&cutter, &self.report.results);
        let verifier = Verifier {
            circuit: self.circuit,
            cutter,
            checks_same_as: !has_other_gates,
            premises: self.premises,
            plan,
            optimality: self.arguments.optimality,
            timeout: self.arguments.query_timeout,
        };
        let outputs = self.report.results.chunk_by(|x, y| x.output == y.output);
        let Some(verdicts) =
            self.judge(outputs.collect(), |results| verifier.objections(results))?
        else {
            return Ok(Exit::Interrupted);
        };
        let results = counted(self.report.results.len(), "result");
        console::print(|out| {
            if verdicts.exit() != Exit::Finished {
                return writeln!(out, "{results}: {verdicts}");
            }
            let partitions = counted(
                self.count(|result| result.status.has_partition()),
                "partition",
            );
            let also = plan.sat.as_ref().map_or(String::new(), |sat| {
                let has_xor = self.count(|it| it.op == Operator::Xor && it.b.len() > 1) > 0;
                let limit = match has_xor && self.circuit.care().is_some() {
                    true => " (XOR with don't-cares on its squares alone)",
                    false => "",
                };
                format!(", also by {}{limit}", sat.program.name())
            });
            writeln!(
                out,
                "{results} verified: supports, costs and {partitions} checked{also}"
            )?;
            self.coverage
                .iter()
                .try_for_each(|coverage| writeln!(out, "{coverage}"))?;
            if has_other_gates {
                writeln!(
                    out,
                    "cone and same_as not checked: the circuit has other gates than the report describes"
                )?;
            }
            let bounds = counted(
                self.count(|result| self.premises.excluded_cost(result).is_some()),
                "lower bound",
            );
            if self.arguments.optimality {
                writeln!(out, "{bounds} confirmed by {}", plan.qbf_name())
            } else {
                writeln!(out, "{bounds} not checked; --optimality does that")
            }
        })?;
        Ok(verdicts.exit())
    }

    fn with_proofs(&self, folder: &Folder) -> Result<Exit, Failure> {
        let export = self.arguments.export.as_deref();
        export.map(destination::prepare_folder).transpose()?;
        let auditor = Auditor::new(folder, export, self.arguments.query_timeout);
        let audit = Audit {
            auditor: &auditor,
            circuit: self.circuit,
            cutter: OutputCutter::new(self.circuit),
            premises: self.premises,
        };
        let mut results = Vec::from_iter(&self.report.results);
        results.sort_by_key(|result| &result.extras().proof);
        let proofs = results.chunk_by(|x, y| x.extras().proof == y.extras().proof);
        let Some(verdicts) = self.judge(proofs.collect(), |results| audit.objections(results))?
        else {
            return Ok(Exit::Interrupted);
        };
        let (all, empty) = (results.len(), self.count(Decomposition::claims_nothing));
        console::print(|out| {
            write!(out, "{}: ", counted(all, "result"))?;
            verdicts.write_certified(all, empty, out)?;
            self.coverage
                .iter()
                .try_for_each(|coverage| writeln!(out, "{coverage}"))
        })?;
        tell_of_export(auditor)?;
        Ok(verdicts.exit())
    }
}
