//! Cactus and scatter plots, each a whole SVG file with its labels and its legend.

use std::io;
use std::ops::Range;

use plotters::prelude::*;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use crate::lab::compare::score::Score;
use crate::lab::compare::standing::Standing;
use crate::lab::compare::summary::Summary;
use crate::lab::plot::{
    Area, COLOURS, Drawn, FLOOR, FONT, GRID, draw_time_grid, height_for, label, legend, limit_key,
    limit_line, seconds_label, svg, write_at,
};
use crate::report::text::for_file_name;

/// With more contestants than this, each is plotted against one only.
const ALL_PAIRS_UP_TO: usize = 16;
/// The virtual best is a pale band under the lines, so a solver that equals it stays in view.
const BAND: RGBColor = RGBColor(200, 200, 200);

pub struct Plot {
    pub file: String,
    pub svg: String,
    /// The places in the settings of the contestants on the two axes of a scatter plot.
    pub pair: Option<[usize; 2]>,
}

fn limit(summary: &Summary) -> f64 {
    summary.time_limit().clamp(FLOOR, 1e9)
}

fn seconds_axis<'a>(
    summary: &Summary,
    shown: impl IntoIterator<Item = &'a Standing>,
) -> Range<f64> {
    let times = Vec::from_iter(shown.into_iter().flat_map(Standing::solved));
    let limit = limit(summary);
    let fastest = times.iter().copied().fold(limit / 10.0, f64::min);
    let slowest = times.iter().copied().fold(2.0 * limit, f64::max);
    fastest.max(FLOOR) / 1.5..slowest * 1.5
}

fn name(standing: &Standing) -> String {
    label(&standing.label)
}

pub fn cactus(summary: &Summary) -> io::Result<Plot> {
    // A solver keeps its colour when the ranking changes.
    let style_of = |standing: &Standing| match standing.position {
        Some(position) => COLOURS[position % COLOURS.len()].stroke_width(2),
        None => BAND.stroke_width(8),
    };
    let svg = svg((960, height_for(summary.standings.len())), |area| {
        let (area, margin) = area.split_horizontally(680);
        let (count, seconds) = (
            summary.scored.len().max(1),
            seconds_axis(summary, &summary.standings),
        );
        let mut chart = ChartBuilder::on(&area)
            .margin(16)
            .x_label_area_size(44)
            .y_label_area_size(72)
            .build_cartesian_2d(0..count, seconds.log_scale())?;
        let time = format!("{} of one run, in seconds", summary.view.clock);
        draw_time_grid(&mut chart, ["instances solved", &time])?;
        chart.draw_series(limit_line(
            [0, count].map(|solved| (solved, limit(summary))),
        ))?;
        // The winner is drawn last, and so on top.
        for standing in Vec::from_iter(summary.ranking()).into_iter().rev() {
            let mut times = Vec::from_iter(standing.solved().map(|time| time.max(FLOOR)));
            times.sort_by(f64::total_cmp);
            let style = style_of(standing);
            let end = times.last().map(|&last| (times.len(), last));
            chart.draw_series(LineSeries::new((1..).zip(times), style))?;
            let dot = |end| Circle::new(end, 2 + style.stroke_width / 2, style.color.filled());
            chart.draw_series(end.map(dot))?;
        }
        let entries = summary.ranking().map(|it| (name(it), style_of(it)));
        legend(&margin, entries)
    })?;
    Ok(Plot {
        file: "cactus.svg".into(),
        svg,
        pair: None,
    })
}

/// The contestant that all others are plotted against.
pub fn reference<'s>(summary: &'s Summary) -> Option<&'s Standing> {
    summary.baseline().or(summary.standings.first())
}

pub fn is_scatter_file(name: &str) -> bool {
    name.starts_with("scatter-") && name.contains("-vs-") && name.ends_with(".svg")
}

pub fn scatters(summary: &Summary) -> io::Result<Vec<Plot>> {
    let reference = reference(summary).and_then(|it| it.position);
    let mut standings = Vec::from_iter(
        summary
            .standings
            .iter()
            .filter_map(|it| Some((it.position?, it))),
    );
    standings.sort_by_key(|&(position, _)| position);
    let (mut pairs, mut taken) = (Vec::new(), FxHashSet::default());
    for (at, &first) in standings.iter().enumerate() {
        for &second in &standings[at + 1..] {
            let [x, y] = [first, second].map(|(_, it)| for_file_name(&it.label));
            let stem = format!("scatter-{x}-vs-{y}");
            let file = match taken.insert(stem.to_lowercase()) {
                true => format!("{stem}.svg"),
                false => format!("{stem}-{}-{}.svg", first.0 + 1, second.0 + 1),
            };
            let pair = if Some(second.0) == reference {
                [second, first]
            } else {
                [first, second]
            };
            if standings.len() <= ALL_PAIRS_UP_TO || Some(pair[0].0) == reference {
                pairs.push((file, pair));
            }
        }
    }
    let plot = |(file, pair): (String, [(usize, &Standing); 2])| {
        Ok(Plot {
            file,
            svg: scatter(summary, pair.map(|(_, standing)| standing))?,
            pair: Some(pair.map(|(position, _)| position)),
        })
    };
    pairs.into_par_iter().map(plot).collect()
}

/// True and false differ in shape too, for print without colour.
fn mark(area: &Area, truth: Option<bool>, pixel: (i32, i32)) -> Drawn {
    match truth {
        Some(true) => area.draw(&Circle::new(pixel, 3, COLOURS[0].mix(0.6).filled())),
        Some(false) => area.draw(&TriangleMarker::new(pixel, 5, COLOURS[1].mix(0.6).filled())),
        None => area.draw(&Circle::new(pixel, 3, BLACK.mix(0.6))),
    }
}

/// The benchmarks that both have run. An unsolved run stands at twice the limit.
fn scatter(summary: &Summary, pair: [&Standing; 2]) -> io::Result<String> {
    svg((480, 490), |area| {
        let (axis, limit) = (seconds_axis(summary, pair), limit(summary));
        let [x_name, y_name] = pair.map(|it| format!("{}, {} in s", name(it), summary.view.clock));
        let mut chart = ChartBuilder::on(area)
            .margin(14)
            .margin_top(40)
            .x_label_area_size(44)
            .y_label_area_size(68)
            .build_cartesian_2d(axis.clone().log_scale(), axis.clone().log_scale())?;
        chart
            .configure_mesh()
            .x_desc(x_name)
            .y_desc(y_name)
            .x_label_formatter(&seconds_label)
            .y_label_formatter(&seconds_label)
            .max_light_lines(0)
            .bold_line_style(GRID)
            .label_style(FONT)
            .draw()?;
        let Range { start, end } = axis;
        chart.draw_series(LineSeries::new(
            [(start, start), (end, end)],
            BLACK.mix(0.6),
        ))?;
        chart.draw_series(limit_line([(limit, start), (limit, end)]))?;
        chart.draw_series(limit_line([(start, limit), (end, limit)]))?;
        let place = |score: Score| score.penalised(limit).max(FLOOR);
        let mut drawn = FxHashSet::default();
        for (at, scored) in summary.scored.iter().enumerate() {
            if let [Some(x), Some(y)] = pair.map(|standing| standing.scores[at]) {
                let pixel = chart.backend_coord(&(place(x), place(y)));
                // A mark that another all but covers would only make the file larger.
                if drawn.insert((scored.truth, pixel.0 / 2, pixel.1 / 2)) {
                    mark(area, scored.truth, pixel)?;
                }
            }
        }
        let mut x = 88;
        for (truth, text) in [
            (Some(true), "true"),
            (Some(false), "false"),
            (None, "unknown"),
        ] {
            let has_truths = drawn.iter().any(|&(own, ..)| own.is_some());
            if has_truths && drawn.iter().any(|&(own, ..)| own == truth) {
                mark(area, truth, (x, 20))?;
                write_at(area, text, (x + 10, 20))?;
                x += 34 + 8 * text.len() as i32;
            }
        }
        limit_key(area, (x, 20))
    })
}
