//! `summary.json`: the summary for scripts.

use std::io::{self, Write};

use serde::Serialize;

use crate::lab::compare::baseline::Difference;
use crate::lab::compare::score::{Clock, Score};
use crate::lab::compare::settings::Mode;
use crate::lab::compare::standing::Standing;
use crate::lab::compare::summary::Summary;
use crate::report::rounded;

const FORMAT: u32 = 1;

#[derive(Serialize)]
struct Document<'a> {
    format: u32,
    mode: Mode,
    clock: Clock,
    limit_seconds: f64,
    repeats: usize,
    instances: usize,
    runs_done: usize,
    runs_planned: usize,
    baseline: Option<String>,
    solvers: Vec<Solver<'a>>,
    virtual_best: Totals,
    disputes: Vec<&'a String>,
    failures: Vec<&'a String>,
}

#[derive(Serialize)]
struct Totals {
    runs: usize,
    solved: usize,
    par2_seconds: Option<f64>,
}

#[derive(Serialize)]
struct Solver<'a> {
    name: String,
    solver: &'a str,
    encoding: Option<&'a str>,
    #[serde(flatten)]
    totals: Totals,
    unconfirmed: usize,
    wrong: usize,
    failed: usize,
    timeout: usize,
    memout: usize,
    spread: Option<f64>,
    against_baseline: Option<AgainstBaseline<'a>>,
}

#[derive(Serialize)]
struct AgainstBaseline<'a> {
    gained: Vec<&'a str>,
    lost: Vec<&'a str>,
    much_faster: Vec<&'a str>,
    much_slower: Vec<&'a str>,
    par2_ratio: Option<f64>,
    interval: Option<[f64; 2]>,
    p_value: f64,
    regression: bool,
}

pub fn write(summary: &Summary, out: &mut dyn Write) -> io::Result<()> {
    let (settings, [runs_done, runs_planned]) = (summary.settings, summary.progress());
    let document = Document {
        format: FORMAT,
        mode: settings.mode,
        clock: summary.view.clock,
        limit_seconds: summary.time_limit(),
        repeats: settings.repeats,
        instances: summary.scored.len(),
        runs_done,
        runs_planned,
        baseline: summary.view.baseline.map(|at| name(summary, at)),
        solvers: (summary
            .standings
            .iter()
            .filter_map(|it| solver(summary, it)))
        .collect(),
        virtual_best: totals(summary, &summary.virtual_best),
        disputes: summary.scored.iter().flat_map(|it| &it.disputes).collect(),
        failures: summary.scored.iter().flat_map(|it| &it.failures).collect(),
    };
    serde_json::to_writer_pretty(&mut *out, &document)?;
    writeln!(out)
}

/// That of the solver, and of its preset too if it has several.
fn name(summary: &Summary, position: usize) -> String {
    let contestants = &summary.settings.solvers;
    let own = &contestants[position];
    match contestants
        .iter()
        .filter(|it| it.solver == own.solver)
        .count()
    {
        1 => own.solver.clone(),
        _ => own.label(),
    }
}

fn totals(summary: &Summary, standing: &Standing) -> Totals {
    Totals {
        runs: standing.runs(),
        solved: standing.solved().count(),
        par2_seconds: standing.par2(summary.time_limit()).map(rounded),
    }
}

fn solver<'a>(summary: &'a Summary, standing: &Standing) -> Option<Solver<'a>> {
    let contestant = &summary.settings.solvers[standing.position?];
    Some(Solver {
        name: name(summary, standing.position?),
        solver: &contestant.solver,
        encoding: contestant.encoding(),
        totals: totals(summary, standing),
        unconfirmed: standing.count(Score::Unconfirmed),
        wrong: standing.count(Score::Wrong),
        failed: standing.count(Score::Failed),
        timeout: standing.count(Score::Timeout),
        memout: standing.count(Score::Memout),
        spread: standing.spread.map(rounded),
        against_baseline: summary
            .difference_of(standing)
            .map(|it| against_baseline(summary, it)),
    })
}

fn against_baseline<'a>(summary: &'a Summary, difference: &Difference) -> AgainstBaseline<'a> {
    let ids =
        |list: &[usize]| Vec::from_iter(list.iter().map(|&at| summary.scored[at].id.as_str()));
    AgainstBaseline {
        gained: ids(&difference.gained),
        lost: ids(&difference.lost),
        much_faster: ids(&difference.much_faster),
        much_slower: ids(&difference.much_slower),
        par2_ratio: difference.ratio.map(rounded),
        interval: difference.interval.map(|ends| ends.map(rounded)),
        p_value: rounded(difference.p_value),
        regression: difference.regression.is_some(),
    }
}
