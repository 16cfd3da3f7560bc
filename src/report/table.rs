//! The report for a person at a terminal.

use std::io::{self, Write};

use super::text::{Columns, counted};
use super::{Decomposition, Report};
use crate::problem::{Operator, Status};

/// Names shown of each set, unless all are asked for.
const INPUTS_SHOWN: usize = 6;

pub fn write(
    report: &Report,
    all_names: bool,
    seconds: f64,
    out: &mut dyn Write,
) -> io::Result<()> {
    if !report.results.is_empty() {
        write_results(report, all_names, out)?;
        writeln!(out)?;
    }
    summary(report, seconds, out)
}

pub fn write_results(report: &Report, all_names: bool, out: &mut dyn Write) -> io::Result<()> {
    let with_halves = report
        .results
        .iter()
        .any(|result| result.extras().halves.is_some() || result.extras().halves_missing.is_some());
    let mut headings = vec![
        ">#", "output", "op", "status", ">support", ">cost", ">disj", ">bal", "solver",
    ];
    headings.extend(with_halves.then_some("ANDs"));
    headings.push("A | B | C");
    let table = Columns::new(headings);
    let cells = |result: &Decomposition| {
        let ratio = |value: Option<f64>| value.map_or(String::new(), |value| format!("{value:.2}"));
        let mut cells = vec![
            result.output.to_string(),
            result.name.clone(),
            result.op.to_string(),
            result.status.to_string(),
        ];
        cells.push(
            if result.status == Status::Unknown && result.support.is_empty() {
                "?".into()
            } else {
                result.support.len().to_string()
            },
        );
        cells.extend([
            cost(result),
            ratio(result.disjointness),
            ratio(result.balancedness),
            result.solver.clone(),
        ]);
        cells.extend(with_halves.then(|| sizes(result)));
        cells
    };
    // Each row is made twice, as all of them at once would take more memory than the report.
    let mut layout = table.layout();
    report
        .results
        .iter()
        .for_each(|result| layout.fit(&cells(result)));
    layout.write(&table.headings, out)?;
    let shown = if all_names { usize::MAX } else { INPUTS_SHOWN };
    report.results.iter().try_for_each(|result| {
        let mut cells = cells(result);
        cells.push(sets_and_reason(report, result, shown));
        layout.write(&cells, out)
    })
}

fn cost(result: &Decomposition) -> String {
    match (result.status, result.cost, result.lower_bound) {
        (Status::Feasible, Some(cost), Some(bound)) => format!("{cost} (≥{bound})"),
        (_, Some(cost), _) => cost.to_string(),
        (_, None, Some(bound)) if bound > 0.0 => format!("(≥{bound})"),
        _ => String::new(),
    }
}

fn sizes(result: &Decomposition) -> String {
    match (
        result.cone,
        result.extras().halves,
        &result.extras().halves_missing,
    ) {
        (Some(cone), Some(halves), _) => {
            format!("{} → {}+{}", cone.ands, halves.a.ands, halves.b.ands)
        }
        (Some(cone), None, Some(_)) => format!("{} kept", cone.ands),
        _ => String::new(),
    }
}

fn sets_and_reason(report: &Report, result: &Decomposition, shown: usize) -> String {
    let names = |inputs: &Vec<usize>| {
        let shown = if inputs.len().saturating_sub(1) <= shown {
            inputs.len()
        } else {
            shown
        };
        let names: Vec<&str> = inputs[..shown]
            .iter()
            .map(|&input| report.circuit.inputs[input].as_str())
            .collect();
        match inputs.len() - shown {
            _ if inputs.is_empty() => "-".into(),
            0 => names.join(" "),
            hidden => format!("{} (+{hidden})", names.join(" ")),
        }
    };
    let sets = result
        .status
        .has_partition()
        .then(|| [&result.a, &result.b, &result.c].map(names).join(" | "));
    let reason = result.reason.as_ref().map(|reason| format!("[{reason}]"));
    sets.into_iter()
        .chain(reason)
        .collect::<Vec<_>>()
        .join("  ")
}

fn summary(report: &Report, seconds: f64, out: &mut dyn Write) -> io::Result<()> {
    let outputs = || report.results.chunk_by(|x, y| x.output == y.output);
    let decomposable = outputs()
        .filter(|results| results.iter().any(|result| result.status.has_partition()))
        .count();
    writeln!(
        out,
        "{}, {decomposable} decomposed; objective {}; {seconds:.2} s",
        counted(outputs().count(), "output"),
        report.objective
    )?;
    for operator in Operator::ALL {
        let counts = Status::ALL.iter().filter_map(|&status| {
            let count = report
                .results
                .iter()
                .filter(|result| result.op == operator && result.status == status)
                .count();
            (count > 0).then(|| format!("{count} {status}"))
        });
        let counts: Vec<String> = counts.collect();
        if !counts.is_empty() {
            writeln!(out, "  {operator:<3}  {}", counts.join(", "))?;
        }
    }
    let proved = report
        .results
        .iter()
        .filter(|result| result.extras().proof.is_some())
        .count();
    if proved > 0 {
        writeln!(
            out,
            "{proved} of {} with a proof",
            counted(report.results.len(), "result")
        )?;
    }
    if report.objective == "balancedness" && decomposable > 0 {
        writeln!(
            out,
            "Every decomposable function has a partition of balancedness 0; --objective sum also keeps C small."
        )?;
    }
    Ok(())
}
