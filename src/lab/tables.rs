//! The paper's tables, for a folder of circuits.

use std::path::Path;

use super::bench::percent_proved;
use super::{LabError, circuit_name, circuits_in};
use crate::circuit::netlist::Circuit;
use crate::decompose::{self, Cancel, Options, Plan};
use crate::problem::{FaultKind, Method, Objective, Operator, Status};
use crate::report::Decomposition;
use crate::report::text::Columns;
use crate::system::budget::Budget;
use crate::system::process::Usage;

/// The paper's five tools. LJH keeps the best of its seeds by the sum; STEP-MG has no objective.
const MODELS: [(&str, Method, Objective); 5] = [
    ("LJH", Method::Ljh, Objective::Sum),
    ("MG", Method::Mus, Objective::Sum),
    ("QD", Method::Optimum, Objective::Disjointness),
    ("QB", Method::Optimum, Objective::Balancedness),
    ("QDB", Method::Optimum, Objective::Sum),
];
const HEURISTIC_COUNT: usize = 2;

/// The counts behind one row of each table.
#[derive(Clone, Default)]
struct Counts {
    decomposed: [usize; 5],
    cpu_seconds: [f64; 5],
    non_trivial: [usize; 5],
    proved: [usize; 5],
    /// For each heuristic and exact model, over the outputs that both decompose: better, equal and worse.
    quality: [[[usize; 3]; 3]; HEURISTIC_COUNT],
}

impl Counts {
    fn add(&mut self, runs: &[(Vec<Decomposition>, f64)], solver: &str) {
        for (model, (results, cpu_seconds)) in runs.iter().enumerate() {
            let count = |wanted: fn(Status) -> bool| {
                results
                    .iter()
                    .filter(|result| wanted(result.status))
                    .count()
            };
            self.decomposed[model] += count(Status::has_partition);
            self.non_trivial[model] += count(|status| status != Status::Trivial);
            self.proved[model] += results
                .iter()
                .filter(|result| result.status != Status::Trivial && result.is_proved_by(solver))
                .count();
            self.cpu_seconds[model] += cpu_seconds;
        }
        for (heuristic, against) in self.quality.iter_mut().enumerate() {
            for (exact, outcomes) in (HEURISTIC_COUNT..).zip(against) {
                let cost = |result: &Decomposition| {
                    MODELS[exact].2.prices().of_sizes(
                        result.support.len(),
                        result.a.len(),
                        result.b.len(),
                    )
                };
                let pairs = runs[exact]
                    .0
                    .iter()
                    .zip(&runs[heuristic].0)
                    .filter(|(x, y)| x.status.has_partition() && y.status.has_partition());
                pairs.for_each(|(x, y)| {
                    outcomes[(cost(x).cmp(&cost(y)) as isize + 1) as usize] += 1
                });
            }
        }
    }

    fn quality_cells(&self) -> impl Iterator<Item = String> {
        self.quality
            .into_iter()
            .flatten()
            .map(|[better, equal, worse]| match better + equal + worse {
                0 => "-".into(),
                all => format!(
                    "{:.1} / {:.1}",
                    100.0 * better as f64 / all as f64,
                    100.0 * equal as f64 / all as f64
                ),
            })
    }

    fn performance_cells(&self) -> impl Iterator<Item = String> {
        self.decomposed
            .into_iter()
            .zip(self.cpu_seconds)
            .flat_map(|(decomposed, seconds)| [decomposed.to_string(), format!("{seconds:.2}")])
    }
}

pub struct Tables {
    pub titled: Vec<(String, Columns)>,
    pub faults: Vec<(FaultKind, String)>,
}

fn cpu_seconds() -> f64 {
    Usage::own().cpu_seconds + Usage::of_children().cpu_seconds
}

/// The tables of one operator. `options` gives the solver and the time-outs.
pub fn run(
    folder: &Path,
    operator: Operator,
    options: &Options,
    progress: &dyn Fn(&str),
) -> Result<Tables, LabError> {
    let (heuristics, exact) = MODELS.split_at(HEURISTIC_COUNT);
    let versus = heuristics.iter().flat_map(|(heuristic, ..)| {
        exact
            .iter()
            .map(move |(model, ..)| format!(">{model}:{heuristic}"))
    });
    let mut quality = Columns::new(["circuit".to_string()].into_iter().chain(versus));
    let mut performance = Columns::new(
        ["circuit".to_string()].into_iter().chain(
            MODELS
                .iter()
                .flat_map(|(model, ..)| [format!(">{model} #Dec"), ">CPU s".into()]),
        ),
    );
    let plan = Plan::new(options)?;
    let mut total = Counts::default();
    let mut faults = Vec::new();
    let mut add_rows = |name: String, counts: &Counts| {
        quality.row([name.clone()].into_iter().chain(counts.quality_cells()));
        performance.row([name].into_iter().chain(counts.performance_cells()));
    };
    for file in circuits_in(folder)? {
        let (name, circuit) = (circuit_name(&file), Circuit::read(&file)?);
        let mut runs = Vec::new();
        for (model, method, objective) in MODELS {
            progress(&format!("{name}, {operator}, {model}"));
            let before = cpu_seconds();
            let options = Options {
                operators: vec![operator],
                method,
                objective,
                ..options.clone()
            };
            // In the paper's method, it is the solver that finds the optimum.
            let plan = Plan {
                starts_from_hints: false,
                ..Plan::new(&options)?
            };
            let report = decompose::run(
                &circuit,
                &plan,
                Budget::UNLIMITED,
                &Cancel::default(),
                &|_| (),
            )?;
            Budget::UNLIMITED.check()?;
            faults.extend(report.faults().map(|(result, fault)| {
                (
                    fault.kind,
                    format!("{name}, output {}: {fault}", result.output),
                )
            }));
            runs.push((report.results, cpu_seconds() - before));
        }
        let mut counts = Counts::default();
        counts.add(&runs, plan.qbf_name());
        total.add(&runs, plan.qbf_name());
        add_rows(name, &counts);
    }
    add_rows("all".into(), &total);
    if faults.iter().any(|&(kind, _)| kind == FaultKind::Wrong) {
        total.proved.fill(0);
    }
    let mut proved = Columns::new(exact.iter().map(|(model, ..)| format!(">{model} %")));
    proved.row(
        (HEURISTIC_COUNT..MODELS.len())
            .map(|model| percent_proved(total.proved[model], total.non_trivial[model])),
    );
    let titled = [
        (
            "quality: exact model better / equal, in % of the outputs that both decompose",
            quality,
        ),
        (
            "performance: outputs decomposed, and processor time",
            performance,
        ),
        ("share of the non-trivial outputs proved", proved),
    ];
    Ok(Tables {
        titled: titled
            .map(|(title, table)| {
                (
                    format!("{} {title}", operator.to_string().to_uppercase()),
                    table,
                )
            })
            .into(),
        faults,
    })
}
