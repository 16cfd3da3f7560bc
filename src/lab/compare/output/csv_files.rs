//! The runs, the scores and the breakdowns as CSV.

use std::io::{self, Write};

use serde_json::Value;

use crate::lab::compare::breakdown::Grouping;
use crate::lab::compare::record::Record;
use crate::lab::compare::score::Score;
use crate::lab::compare::summary::Summary;
use crate::report::rounded;
use crate::report::text::for_csv;

const RUN_COLUMNS: [&str; 21] = [
    "instance",
    "circuit",
    "output",
    "name",
    "op",
    "objective",
    "k",
    "solver",
    "encoding",
    "expected",
    "verdict",
    "certificate",
    "cost",
    "lower_bound",
    "wall_seconds",
    "cpu_seconds",
    "peak_memory_kib",
    "message",
    "hints",
    "support",
    "setup",
];

/// A row for each run.
pub fn write_runs(records: &[Record], out: &mut dyn Write) -> io::Result<()> {
    let mut sorted = Vec::from_iter(records);
    sorted.sort_by_key(|record| (&record.circuit, record.output, record.key()));
    let mut csv = csv::Writer::from_writer(out);
    csv.write_record(RUN_COLUMNS.into_iter().chain(["repeat"]))?;
    for record in sorted {
        let fields = serde_json::to_value(record)?;
        let cells = RUN_COLUMNS.map(|column| match &fields[column] {
            Value::Null => String::new(),
            Value::String(text) => for_csv(text),
            number => number.to_string(),
        });
        csv.write_record(cells.into_iter().chain([record.repeat.to_string()]))?;
    }
    csv.flush()
}

/// A row for each benchmark and contestant that has run on it.
pub fn write_scores(summary: &Summary, out: &mut dyn Write) -> io::Result<()> {
    let mut csv = csv::Writer::from_writer(out);
    csv.write_record([
        "instance",
        "answer",
        "solver",
        "score",
        "repeats",
        "median_seconds",
        "min_seconds",
        "max_seconds",
    ])?;
    let labels = Vec::from_iter(
        summary
            .settings
            .solvers
            .iter()
            .map(|it| for_csv(&it.label())),
    );
    for scored in &summary.scored {
        for (label, repeats) in labels.iter().zip(&scored.repeats) {
            let Some(repeats) = repeats else { continue };
            let score = match repeats.score {
                Score::Solved(_) => "solved".into(),
                unsolved => unsolved.to_string(),
            };
            let [least, greatest] = [0, 1].map(|end| repeats.range.map(|range| range[end]));
            let times = (repeats.score.seconds().map(rounded), least, greatest);
            csv.serialize((
                for_csv(&scored.id),
                scored.truth,
                label,
                score,
                repeats.count,
                times,
            ))?;
        }
    }
    csv.flush()
}

/// A row for each grouping, group and contestant.
pub fn write_breakdowns(summary: &Summary, out: &mut dyn Write) -> io::Result<()> {
    let mut csv = csv::Writer::from_writer(out);
    csv.write_record(["by", "group", "solver", "runs", "solved", "par2_seconds"])?;
    for grouping in Grouping::all(summary) {
        for (name, group) in grouping.groups(summary) {
            for part in summary.ranking().map(|standing| standing.on(&group)) {
                csv.serialize((
                    grouping.to_string(),
                    for_csv(&name),
                    for_csv(&part.label),
                    part.runs(),
                    part.solved().count(),
                    part.par2(summary.time_limit()).map(rounded),
                ))?;
            }
        }
    }
    csv.flush()
}
