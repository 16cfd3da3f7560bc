//! `report.html`: one page that needs no script and no other file.

use std::io::{self, Write};

use plotters::style::RGBColor;

use super::breakdown::Grouping;
use super::plots::{cactus, colour, scatter};
use super::settings::Mode;
use super::summary::{Summary, VIRTUAL_BEST};
use crate::report::text::{Columns, counted, for_html};

/// With more contestants than this, each is plotted against the fastest only.
const ALL_PAIRS_UP_TO: usize = 4;

const HEAD: &str = r#"<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>bidec-pipe comparison</title>
<style>
body { font: 16px/1.45 system-ui, sans-serif; color: #1a1a1a; background: #fff; max-width: 64rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere }
h2 { margin-top: 2rem }
.scroll { overflow-x: auto }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; overflow-wrap: normal }
th, td { padding: .3rem .7rem; border-bottom: 1px solid #ddd; text-align: left }
td { white-space: nowrap }
.number { text-align: right }
.problems { border-left: 4px solid #b3261e; padding-left: 1rem }
.problems ul { max-height: 20rem; overflow-y: auto }
.legend span { display: inline-block; margin-right: 1.2rem }
.legend i { display: inline-block; width: 1.4em; height: .3em; margin-right: .4em; vertical-align: middle }
figure { display: inline-block; margin: 0 1rem 1rem 0; max-width: min(420px, 100%); vertical-align: top }
svg { max-width: 100%; height: auto }
</style>
<h1>bidec-pipe comparison</h1>"#;

pub fn write(summary: &Summary, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{HEAD}\n<p>{}</p>", for_html(&summary.headline))?;
    for (title, lines) in summary.problems() {
        writeln!(
            out,
            "<section class=\"problems\"><h2>{}: {}</h2><ul>",
            for_html(&title),
            lines.len()
        )?;
        lines
            .iter()
            .try_for_each(|line| writeln!(out, "<li>{}</li>", for_html(line)))?;
        writeln!(out, "</ul></section>")?;
    }
    writeln!(out, "<h2>Summary</h2>")?;
    write_table(&summary.table(), out)?;
    writeln!(
        out,
        "<p>PAR-2 is the mean time of a run, an unsolved one counting as twice the limit. The virtual best takes the fastest right answer each time.</p>"
    )?;
    if summary.mode == Mode::Instances {
        writeln!(
            out,
            "<p>True and false are the values of equation 9, which is false when a partition within k exists.</p>"
        )?;
    }
    write_setups(summary, out)?;

    writeln!(out, "<h2>Cactus plot</h2>\n<p class=\"legend\">")?;
    let ranked = summary
        .standings
        .iter()
        .enumerate()
        .map(|(rank, standing)| (Some(rank), standing.label.as_str()));
    for (rank, label) in ranked.chain([(None, VIRTUAL_BEST)]) {
        let RGBColor(red, green, blue) = colour(rank);
        writeln!(
            out,
            "<span><i style=\"background: rgb({red}, {green}, {blue})\"></i>{}</span>",
            for_html(label)
        )?;
    }
    writeln!(out, "</p>\n{}", cactus(summary)?)?;

    for grouping in Grouping::all(summary.mode) {
        writeln!(
            out,
            "<h2>By {grouping}</h2>\n<p>Runs solved, and PAR-2 in seconds.</p>"
        )?;
        write_table(&grouping.table(summary), out)?;
    }

    let count = summary.standings.len();
    if count > 1 {
        writeln!(
            out,
            "<h2>Scatter plots</h2>\n<p>Seconds for each run. Above the diagonal, the solver on the horizontal axis is faster. Unsolved runs stand at twice the limit.</p>"
        )?;
    }
    for x in 0..if count <= ALL_PAIRS_UP_TO { count } else { 1 } {
        for y in x + 1..count {
            let [across, up] = [x, y].map(|rank| for_html(&summary.standings[rank].label));
            writeln!(
                out,
                "<figure><figcaption>↑ <b>{up}</b> against <b>{across}</b> →</figcaption>{}</figure>",
                scatter(summary, x, y)?
            )?;
        }
    }
    writeln!(out, "</html>")
}

fn write_setups(summary: &Summary, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "<h2>Set-up</h2>")?;
    for setup in &summary.setups {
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
