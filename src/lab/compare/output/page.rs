//! `report.html`: one page that needs no script and no other file.

use std::io::{self, Write};

use super::plots::{self, Plot};
use super::{JSON, tables};
use crate::lab::compare::breakdown::Grouping;
use crate::lab::compare::settings::Mode;
use crate::lab::compare::summary::Summary;
use crate::report::text::{Columns, counted, for_html};

/// With more contestants than this, the page shows each against one, and links to the other pairs.
const ALL_PAIRS_UP_TO: usize = 4;
/// The entries of one list that are shown.
const LINES_SHOWN: usize = 200;

const HEAD: &str = r#"<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>bidec-pipe comparison</title>
<style>
body { font: 16px/1.45 system-ui, sans-serif; color: #1a1a1a; background: #fff; max-width: 64rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere }
h2 { margin-top: 2rem }
.scroll { overflow-x: auto }
table { border-collapse: collapse; font-size: .85rem; font-variant-numeric: tabular-nums; overflow-wrap: normal }
th, td { padding: .3rem .55rem; border-bottom: 1px solid #ddd; text-align: left }
td { white-space: nowrap }
.number { text-align: right }
.problems { border-left: 4px solid #b3261e; padding-left: 1rem }
ul { max-height: 20rem; overflow-y: auto }
figure { display: inline-block; margin: 0 1rem 1rem 0; max-width: 100%; vertical-align: top }
figcaption { font-size: .8rem; text-align: center; contain: inline-size }
svg { max-width: 100%; height: auto }
</style>
<h1>bidec-pipe comparison</h1>"#;

const SCORES: &str = "PAR-2 is the mean time of a run, an unsolved one counting as twice the limit. \
An answer that no known answer, checked certificate or second solver backs is unconfirmed, and not solved. \
The virtual best takes the fastest solved run each time.";
const EQUATION: &str = "For a circuit, true and false are the values of equation 9, which is false when a partition within k exists.";
const SPREAD: &str = "The spread of an instance is its slowest repeat less its fastest, over their median. The table has the median spread.";
const DIFFERENCES: &str = "Much slower is twice the time, and 0.1 s more. \
The interval is a paired bootstrap of the ratio of PAR-2, and p is from a paired permutation test. \
A difference with p above 0.05 is within noise.";
const SCATTER: &str = "Above the diagonal, the solver on the horizontal axis is faster. Unsolved runs stand beyond the dashed lines, at twice the limit.";

pub fn write(
    summary: &Summary,
    cactus: &Plot,
    scatters: &[Plot],
    out: &mut dyn Write,
) -> io::Result<()> {
    writeln!(out, "{HEAD}\n<p>{}</p>", for_html(&summary.headline()))?;
    for (title, lines) in summary.problems() {
        let title = for_html(&title);
        writeln!(
            out,
            "<section class=\"problems\"><h2>{title}: {}</h2>",
            lines.len()
        )?;
        write_list(&lines, out)?;
        writeln!(out, "</section>")?;
    }
    writeln!(out, "<h2>Summary</h2>")?;
    write_table(&tables::standings(summary), out)?;
    writeln!(out, "<p>{SCORES}</p>")?;
    if summary.settings.mode == Mode::Instances && !summary.settings.circuits.is_empty() {
        writeln!(out, "<p>{EQUATION}</p>")?;
    }
    if summary.settings.repeats > 1 {
        writeln!(out, "<p>{SPREAD}</p>")?;
    }
    write_differences(summary, out)?;
    writeln!(out, "<h2>Cactus plot</h2>\n{}", figure(cactus))?;
    write_scatters(summary, scatters, out)?;
    for grouping in Grouping::all(summary) {
        writeln!(
            out,
            "<h2>By {grouping}</h2>\n<p>Runs solved, and PAR-2 in seconds.</p>"
        )?;
        write_table(&tables::breakdown(summary, grouping), out)?;
    }
    write_setups(summary, out)?;
    writeln!(out, "</html>")
}

fn write_differences(summary: &Summary, out: &mut dyn Write) -> io::Result<()> {
    let Some(baseline) = summary.baseline() else {
        return Ok(());
    };
    writeln!(out, "<h2>Against {}</h2>", for_html(&baseline.label))?;
    write_table(&tables::differences(summary), out)?;
    writeln!(out, "<p>{DIFFERENCES}</p>")?;
    for (title, lines) in (summary.differences.iter()).flat_map(|it| tables::changes(summary, it)) {
        writeln!(
            out,
            "<details><summary>{}: {}</summary>",
            for_html(&title),
            lines.len()
        )?;
        write_list(&lines, out)?;
        writeln!(out, "</details>")?;
    }
    Ok(())
}

fn write_scatters(summary: &Summary, scatters: &[Plot], out: &mut dyn Write) -> io::Result<()> {
    if scatters.is_empty() {
        return Ok(());
    }
    writeln!(out, "<h2>Scatter plots</h2>\n<p>{SCATTER}</p>")?;
    let reference = plots::reference(summary).and_then(|it| it.position);
    let (shown, linked): (Vec<_>, Vec<_>) = scatters.iter().partition(|plot| {
        summary.standings.len() <= ALL_PAIRS_UP_TO || plot.pair.map(|[x, _]| x) == reference
    });
    (shown.iter()).try_for_each(|plot| writeln!(out, "{}", figure(plot)))?;
    if !linked.is_empty() {
        writeln!(out, "<details><summary>The other pairs</summary><ul>")?;
        (linked.iter()).try_for_each(|plot| writeln!(out, "<li>{}</li>", link(plot)))?;
        writeln!(out, "</ul></details>")?;
    }
    Ok(())
}

fn link(plot: &Plot) -> String {
    format!("<a href=\"{0}\">{0}</a>", for_html(&plot.file))
}

fn figure(plot: &Plot) -> String {
    // Inside HTML, the namespace is implied.
    let svg = plot
        .svg
        .replacen(" xmlns=\"http://www.w3.org/2000/svg\"", "", 1);
    format!(
        "<figure>{svg}<figcaption>{}</figcaption></figure>",
        link(plot)
    )
}

fn write_list(lines: &[impl AsRef<str>], out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "<ul>")?;
    for line in lines.iter().take(LINES_SHOWN) {
        writeln!(out, "<li>{}</li>", for_html(line.as_ref()))?;
    }
    if let more @ 1.. = lines.len().saturating_sub(LINES_SHOWN) {
        writeln!(out, "<li>and {more} more, in {JSON}</li>")?;
    }
    writeln!(out, "</ul>")
}

fn write_setups(summary: &Summary, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "<h2>Set-up</h2>")?;
    for setup in summary.setups {
        writeln!(
            out,
            "<p>{} (<code>{}</code>)</p>",
            for_html(&setup.headline()),
            for_html(&setup.id)
        )?;
        setup
            .table()
            .map_or(Ok(()), |table| write_table(&table, out))?;
    }
    if summary.runs_without_setup > 0 {
        writeln!(
            out,
            "<p>For {}, the machine and the solvers' versions were not recorded.</p>",
            counted(summary.runs_without_setup, "run")
        )?;
    }
    Ok(())
}

fn write_table(table: &Columns, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "<div class=\"scroll\"><table>")?;
    for (tag, cells) in [("th", &table.headings)]
        .into_iter()
        .chain(table.rows.iter().map(|cells| ("td", cells)))
    {
        writeln!(
            out,
            "<tr>{}</tr>",
            cells
                .iter()
                .zip(&table.to_the_right)
                .map(|(cell, &right)| {
                    let class = if right { " class=\"number\"" } else { "" };
                    format!("<{tag}{class}>{}</{tag}>", for_html(cell))
                })
                .collect::<String>()
        )?;
    }
    writeln!(out, "</table></div>")
}
