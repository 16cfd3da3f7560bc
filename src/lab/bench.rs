//! Whole runs over a folder of circuits: time, share proved, memory, and agreement with reference optima.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};
use unicode_width::UnicodeWidthStr;

use super::optima::Optima;
use super::rebuilt_sizes::{Growth, Sizes};
use super::worker::{self, Silence};
use super::{LabError, circuit_name, circuits_in};
use crate::circuit::netlist::Circuit;
use crate::decompose::{Options, Plan, decompose};
use crate::problem::{BUILTIN, FaultKind, Objective, Operator, Status};
use crate::report::Report;
use crate::report::text::{Columns, Layout, for_terminal};
use crate::system::budget::Budget;
use crate::system::process::Usage;

/// One solver on one circuit.
#[derive(Clone, Serialize, Deserialize)]
pub struct Job {
    pub circuit: PathBuf,
    pub solver: String,
    pub operators: Vec<Operator>,
    pub objective: Objective,
    pub jobs: usize,
    pub query_timeout: Duration,
    pub output_timeout: Duration,
    pub halves: bool,
    /// For the external solvers; `None` for each one's own.
    pub encoding: Option<String>,
    pub config: Option<PathBuf>,
}

#[derive(Serialize, Deserialize)]
pub struct Reply {
    report: Report,
    seconds: f64,
    peak_kib: u64,
    /// Of the circuit and of the one rebuilt from its halves, if those were asked for.
    sizes: Option<Sizes>,
}

impl Job {
    fn options(&self) -> Options {
        Options {
            solver: self.solver.clone(),
            sat_solver: BUILTIN.into(),
            fallback: false,
            operators: self.operators.clone(),
            objective: self.objective,
            jobs: self.jobs,
            query_timeout: self.query_timeout,
            output_timeout: self.output_timeout,
            halves: self.halves,
            encoding: self.encoding.clone(),
            config: self.config.clone(),
            ..Options::default()
        }
    }
}

impl worker::Job for Job {
    const KIND: &str = "bench";
    type Reply = Reply;

    /// The time runs from opening the file to the last check, or to the rebuilt circuit.
    fn perform(&self) -> Result<Reply, LabError> {
        let started = Instant::now();
        let circuit = Circuit::read(&self.circuit)?;
        let report = decompose(&circuit, &self.options())?;
        Ok(Reply {
            sizes: self.halves.then(|| Sizes {
                original: circuit.size(),
                rebuilt: report.rebuilt(&circuit).size(),
            }),
            report,
            seconds: started.elapsed().as_secs_f64(),
            peak_kib: Usage::own().peak_kib.max(Usage::of_children().peak_kib),
        })
    }
}

#[derive(Clone, Copy, Default)]
struct Tally {
    seconds: f64,
    /// Results that are not trivial, and how many of them the solver proved.
    results: usize,
    proved: usize,
    /// Of the proved ones: those where it only tied the bootstrap, and those with hints in the formula.
    tied: usize,
    hinted: usize,
    peak_kib: u64,
}

impl Tally {
    fn add(&mut self, reply: &Reply, solver: &str) {
        for result in reply
            .report
            .results
            .iter()
            .filter(|result| result.status != Status::Trivial)
        {
            self.results += 1;
            if result.is_proved_by(solver) {
                self.proved += 1;
                self.tied += usize::from(result.solver != solver);
                self.hinted += usize::from(result.hints.is_some_and(|hints| hints > 0));
            }
        }
        self.seconds += reply.seconds;
        self.peak_kib = self.peak_kib.max(reply.peak_kib);
    }
}

/// Rounded down, so that 100 means all.
pub(super) fn percent_proved(proved: usize, all: usize) -> String {
    format!(
        "{:.2}",
        (10_000 * proved).checked_div(all).unwrap_or(10_000) as f64 / 100.0
    )
}

/// Who follows a benchmark as it runs.
pub trait Audience {
    fn step(&mut self, description: &str);

    /// The next line of the table, the first being its headings.
    fn row(&mut self, layout: &Layout, cells: &[String]) -> Result<(), LabError>;
}

pub struct Benchmark {
    /// The solvers' faults, and results that contradict the reference.
    pub faults: Vec<(FaultKind, String)>,
    /// Lines to go under the table.
    pub remarks: Vec<String>,
}

/// Runs `template` with each of `solvers` on each circuit in `folder`, one run at a time.
pub fn run(
    folder: &Path,
    optima: Option<&Path>,
    solvers: &[String],
    template: &Job,
    audience: &mut dyn Audience,
) -> Result<Benchmark, LabError> {
    let jobs: Vec<Job> = solvers
        .iter()
        .map(|solver| Job {
            solver: solver.clone(),
            ..template.clone()
        })
        .collect();
    let plans = jobs.iter().map(|job| Plan::new(&job.options()));
    let plans = plans.collect::<Result<Vec<Plan>, _>>()?;
    let circuits = circuits_in(folder)?;
    let reference = |circuit: &PathBuf| {
        optima
            .map(|optima| Optima::read(&optima.join(circuit_name(circuit) + ".tsv")))
            .transpose()
    };
    let references: Vec<Option<Optima>> =
        circuits.iter().map(reference).collect::<Result<_, _>>()?;

    let table = Columns::new(headings(&plans));
    let name_widths = circuits
        .iter()
        .map(|circuit| for_terminal(&circuit_name(circuit)).width());
    let layout = table.layout(name_widths.max());
    audience.row(&layout, &table.headings)?;
    let mut benchmark = Benchmark {
        faults: Vec::new(),
        remarks: Vec::new(),
    };
    let mut totals = vec![Tally::default(); solvers.len()];
    let mut caught = vec![false; solvers.len()];
    let mut growth = Growth::default();
    for (circuit, reference) in circuits.iter().zip(references) {
        let name = circuit_name(circuit);
        let mut tallies = vec![Tally::default(); solvers.len()];
        for (column, job) in jobs.iter().enumerate() {
            audience.step(&format!("{name} with {}", job.solver));
            let job = Job {
                circuit: circuit.clone(),
                ..job.clone()
            };
            let reply = worker::delegate(&job, &std::env::temp_dir(), Budget::UNLIMITED)?.map_err(
                |silence| match silence {
                    Silence::Died(how, _) => {
                        LabError::unusable(circuit, format!("the run ended with {how}"))
                    }
                    Silence::OutOfTime => LabError::Interrupted,
                },
            )?;
            let solver = plans[column].qbf_name();
            tallies[column].add(&reply, solver);
            totals[column].add(&reply, solver);
            let mut faults = reply.report.faults();
            caught[column] |=
                faults.any(|(_, fault)| fault.kind == FaultKind::Wrong && fault.solver == solver);
            for result in &reply.report.results {
                let faults = result
                    .extras()
                    .faults
                    .iter()
                    .map(|fault| (fault.kind, fault.to_string()));
                let against = reference
                    .as_ref()
                    .and_then(|reference| reference.contradiction(result, template.objective));
                let located = |(kind, cause)| {
                    (
                        kind,
                        format!(
                            "{name}, output {}, {}, {}: {cause}",
                            result.output, result.op, solvers[column]
                        ),
                    )
                };
                benchmark.faults.extend(
                    faults
                        .chain(against.map(|cause| (FaultKind::Wrong, cause)))
                        .map(located),
                );
            }
            if let Some(sizes) = reply.sizes.filter(|_| column == 0) {
                growth.add(&name, &reply.report, sizes);
            }
        }
        audience.row(&layout, &cells(name, &tallies, &caught))?;
    }
    let credits = plans.iter().zip(&totals).zip(&caught);
    benchmark.remarks.extend(
        credits.filter_map(|((plan, total), &caught)| describe_credit(plan, total, caught)),
    );
    if template.halves {
        benchmark.remarks.extend(growth.describe());
    }
    audience.row(&layout, &cells("all".into(), &totals, &caught))?;
    Ok(benchmark)
}

/// How much of what a solver proved was its own work.
fn describe_credit(plan: &Plan, total: &Tally, caught: bool) -> Option<String> {
    let name = plan.qbf_name();
    if caught {
        return Some(format!(
            "{name} gave a wrong answer, so nothing counts as proved by it"
        ));
    }
    let encoding = &plan.external_qbf()?.entry.encoding.name;
    Some(format!(
        "{name} proved {} under {encoding}: on {} it only tied the bootstrap, and {} had hints from built-in code",
        total.proved, total.tied, total.hinted
    ))
}

fn headings(plans: &[Plan]) -> Vec<String> {
    let mut headings = vec!["circuit".to_string(), ">non-trivial".into()];
    for (column, solver) in plans.iter().map(Plan::qbf_name).enumerate() {
        headings.extend([
            format!(">{solver} s"),
            ">proved %".into(),
            ">peak MiB".into(),
        ]);
        headings.extend((column > 0).then(|| ">ratio".into()));
    }
    headings
}

/// A solver that has been `caught` gets no credit.
fn cells(name: String, tallies: &[Tally], caught: &[bool]) -> Vec<String> {
    let mut cells = vec![name, tallies[0].results.to_string()];
    for (column, tally) in tallies.iter().enumerate() {
        cells.extend([
            format!("{:.3}", tally.seconds),
            percent_proved(if caught[column] { 0 } else { tally.proved }, tally.results),
            tally.peak_kib.div_ceil(1024).to_string(),
        ]);
        cells.extend((column > 0).then(|| format!("{:.1}", tally.seconds / tallies[0].seconds)));
    }
    cells
}
