//! The results as a table for a person at a terminal.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::buses::{NameRun, name_runs};
use super::text::{COLUMN_GAP, Columns, for_terminal, shortened};
use super::{Decomposition, Report};
use crate::problem::Status;

/// Other columns give way until the sets have this many characters, if they need them.
const SETS_WIDTH: usize = 30;
/// An output's name is cut to no fewer.
const LEAST_NAME_WIDTH: usize = 12;
const SETS_HEADING: &str = "A | B | C";

/// Which results get a row.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rows {
    All,
    /// The cheapest operator of each output.
    Best,
    /// Those that are not proved.
    Open,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Column {
    Index,
    Name,
    Operator,
    Status,
    Support,
    Cost,
    Disjointness,
    Balancedness,
    Solver,
    Ands,
}

impl Column {
    const ALL: [Column; 10] = [
        Column::Index,
        Column::Name,
        Column::Operator,
        Column::Status,
        Column::Support,
        Column::Cost,
        Column::Disjointness,
        Column::Balancedness,
        Column::Solver,
        Column::Ands,
    ];

    fn heading(self) -> &'static str {
        match self {
            Column::Index => ">#",
            Column::Name => "output",
            Column::Operator => "op",
            Column::Status => "status",
            Column::Support => ">support",
            Column::Cost => ">cost",
            Column::Disjointness => ">disj",
            Column::Balancedness => ">bal",
            Column::Solver => "solver",
            Column::Ands => "ANDs",
        }
    }

    fn cell(self, result: &Decomposition) -> String {
        let ratio = |value: Option<f64>| value.map_or(String::new(), |value| format!("{value:.2}"));
        match self {
            Column::Index => result.output.to_string(),
            Column::Name => for_terminal(&result.name).into(),
            Column::Operator => result.op.to_string(),
            Column::Status => result.status.to_string(),
            Column::Support if result.claims_nothing() => "?".into(),
            Column::Support => result.support.len().to_string(),
            Column::Cost => cost(result),
            Column::Disjointness => ratio(result.disjointness),
            Column::Balancedness => ratio(result.balancedness),
            Column::Solver => for_terminal(result.decided_by()).into(),
            Column::Ands => sizes(result),
        }
    }
}

/// Returns whether there was a row, and else writes nothing. No line is longer than `width`.
pub fn write(report: &Report, rows: Rows, width: usize, out: &mut dyn Write) -> io::Result<bool> {
    let results = selected(report, rows);
    if results.is_empty() {
        return Ok(false);
    }
    let columns = fitted_columns(report, &results, width);
    let headings = columns.iter().map(|(column, _)| column.heading());
    let table = Columns::new(headings.chain([SETS_HEADING]));
    let layout = table.layout(columns.iter().map(|&(_, width)| width));
    let room = width.saturating_sub(total_width(&columns));
    let mut write_line =
        |cells: &[String]| writeln!(out, "{}", shortened(&layout.line(cells), width));
    write_line(&table.headings)?;
    for result in results {
        let cell =
            |&(column, width): &(Column, usize)| shortened(&column.cell(result), width).into();
        let last = sets_and_reason(report, result, room);
        write_line(&Vec::from_iter(columns.iter().map(cell).chain([last])))?;
    }
    Ok(true)
}

fn selected(report: &Report, rows: Rows) -> Vec<&Decomposition> {
    let all = report.results.iter();
    match rows {
        Rows::All => all.collect(),
        Rows::Open => all.filter(|result| !result.status.is_proved()).collect(),
        Rows::Best => report.by_output().filter_map(best).collect(),
    }
}

/// Without any partition, an open result goes first, as it may yet have one.
fn best(results: &[Decomposition]) -> Option<&Decomposition> {
    let cost = |result: &Decomposition| result.cost.unwrap_or(f64::INFINITY);
    let rank = |result: &Decomposition| {
        let is_preferred = matches!(result.status, Status::Optimal | Status::Unknown);
        (!is_preferred, result.a.len() - result.b.len())
    };
    (results.iter()).min_by(|x, y| cost(x).total_cmp(&cost(y)).then(rank(x).cmp(&rank(y))))
}

fn total_width(columns: &[(Column, usize)]) -> usize {
    columns.iter().map(|(_, width)| width + COLUMN_GAP).sum()
}

/// The columns before the sets, each with its width.
///
/// If they leave the sets too little, the ratios go, then the middle of long names, then the solver
/// and the support.
fn fitted_columns(
    report: &Report,
    results: &[&Decomposition],
    width: usize,
) -> Vec<(Column, usize)> {
    // Each cell is made twice, as all of them at once would take more memory than the report.
    let widest = |column: Column| {
        let cells = results.iter().map(|result| column.cell(result).width());
        cells.max().unwrap_or(0)
    };
    let mut columns = Vec::from_iter(Column::ALL.into_iter().filter_map(|column| {
        let (cells, heading) = (widest(column), column.heading().trim_start_matches('>'));
        (column != Column::Ands || cells > 0).then(|| (column, cells.max(heading.len())))
    }));
    let mut sets_width = SETS_HEADING.len();
    for result in results
        .iter()
        .filter(|result| result.status.has_partition())
    {
        sets_width = sets_width.max(sets(report, result, usize::MAX).width().min(SETS_WIDTH));
        if sets_width == SETS_WIDTH {
            break;
        }
    }
    let excess = |columns: &[_]| (total_width(columns) + sets_width).saturating_sub(width);
    if excess(&columns) > 0 {
        columns
            .retain(|(column, _)| !matches!(column, Column::Disjointness | Column::Balancedness));
    }
    let (too_many, name_width) = (excess(&columns), columns[Column::Name as usize].1);
    columns[Column::Name as usize].1 =
        (name_width.saturating_sub(too_many)).max(name_width.min(LEAST_NAME_WIDTH));
    for spare in [Column::Solver, Column::Support] {
        if excess(&columns) > SETS_WIDTH / 3 {
            columns.retain(|&(column, _)| column != spare);
        }
    }
    columns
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

/// The reason is left out where it does not fit, as the summary has it too.
fn sets_and_reason(report: &Report, result: &Decomposition, room: usize) -> String {
    let sets = match result.status.has_partition() {
        true => sets(report, result, room),
        false => String::new(),
    };
    let with_reason = |reason| {
        format!("{sets}  [{}]", for_terminal(reason))
            .trim_start()
            .to_string()
    };
    let longer = result.reason.as_deref().map(with_reason);
    longer.filter(|text| text.width() <= room).unwrap_or(sets)
}

/// A, B and C, with as many names as `room` has space for. They take turns to show one more.
fn sets(report: &Report, result: &Decomposition, room: usize) -> String {
    let sets = [&result.a, &result.b, &result.c]
        .map(|inputs| name_runs(inputs.iter().map(|&at| report.circuit.inputs[at].as_str())));
    let text = |shown: [usize; 3]| [0, 1, 2].map(|at| set(&sets[at], shown[at])).join(" | ");
    let whole = text(sets.each_ref().map(Vec::len));
    if whole.width() <= room {
        return whole;
    }
    // A set of few names says more with each.
    let mut order = [0, 1, 2];
    order.sort_by_key(|&at| sets[at].len());
    let (mut shown, mut has_grown) = ([0; 3], true);
    while std::mem::take(&mut has_grown) {
        for at in order {
            let mut more = shown;
            more[at] += 1;
            if more[at] <= sets[at].len() && text(more).width() <= room {
                (shown, has_grown) = (more, true);
            }
        }
    }
    text(shown)
}

/// The first `shown` of `runs`, and the number of inputs that this leaves out.
fn set(runs: &[NameRun], shown: usize) -> String {
    if runs.is_empty() {
        return "-".into();
    }
    let hidden: usize = runs[shown..].iter().map(|run| run.count).sum();
    let names = runs[..shown].iter().map(|run| for_terminal(&run.text));
    let rest = (hidden > 0).then(|| format!("(+{hidden})").into());
    Vec::from_iter(names.chain(rest)).join(" ")
}
