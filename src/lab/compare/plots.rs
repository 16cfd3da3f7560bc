//! Cactus and scatter plots as SVG. They hold none of the users' text: the page labels them.

use std::io;
use std::ops::Range;

use plotters::prelude::*;

use super::scoring::Score;
use super::summary::{Standing, Summary};

/// Faster runs are drawn at this many seconds.
const FLOOR: f64 = 1e-5;
/// Okabe and Ito's colours, which stay apart under colour blindness, and then ten more.
const COLOURS: [RGBColor; 16] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(120, 60, 170),
    RGBColor(130, 90, 40),
    RGBColor(130, 130, 130),
    RGBColor(220, 30, 130),
    RGBColor(150, 190, 30),
    RGBColor(130, 0, 20),
    RGBColor(0, 85, 70),
    RGBColor(30, 30, 230),
    RGBColor(250, 160, 140),
    RGBColor(0, 215, 215),
];
const GRID: RGBColor = RGBColor(225, 225, 225);

/// The colour of the standing at `rank`; the virtual best has none and is black.
pub fn colour(rank: Option<usize>) -> RGBColor {
    rank.map_or(BLACK, |rank| COLOURS[rank % COLOURS.len()])
}

/// Where an unsolved run is drawn.
fn ceiling(summary: &Summary) -> f64 {
    2.0 * summary.time_limit.clamp(FLOOR, 1e9)
}

fn seconds_axis<'a>(
    summary: &Summary,
    standings: impl IntoIterator<Item = &'a Standing>,
) -> Range<f64> {
    let fastest = standings
        .into_iter()
        .flat_map(Standing::solved)
        .fold(ceiling(summary) / 20.0, f64::min);
    fastest.max(FLOOR) / 1.5..ceiling(summary) * 1.5
}

fn seconds_label(seconds: &f64) -> String {
    format!("{}", (seconds * 1e6).round() / 1e6)
}

type Drawn = Result<(), DrawingAreaErrorKind<io::Error>>;

fn svg(
    size: (u32, u32),
    draw: impl FnOnce(&DrawingArea<SVGBackend, plotters::coord::Shift>) -> Drawn,
) -> io::Result<String> {
    let mut text = String::new();
    {
        let area = SVGBackend::with_string(&mut text, size).into_drawing_area();
        draw(&area)
            .and_then(|()| area.present())
            .map_err(io::Error::other)?;
    }
    // Inside HTML, the namespace is implied.
    Ok(text.replace(" xmlns=\"http://www.w3.org/2000/svg\"", ""))
}

pub fn cactus(summary: &Summary) -> io::Result<String> {
    svg((860, 440), |area| {
        let tasks = summary.virtual_best.scores.len().max(1);
        let mut chart = ChartBuilder::on(area)
            .margin(12)
            .x_label_area_size(44)
            .y_label_area_size(72)
            .build_cartesian_2d(
                0..tasks,
                seconds_axis(summary, &summary.standings).log_scale(),
            )?;
        chart
            .configure_mesh()
            .x_desc("solved")
            .y_desc("seconds for one run")
            .y_label_formatter(&seconds_label)
            // With none at all, plotters never ends its search for ticks on a whole-number axis.
            .max_light_lines(1)
            .light_line_style(TRANSPARENT)
            .bold_line_style(GRID)
            .label_style(("sans-serif", 16))
            .draw()?;
        let ranked = summary
            .standings
            .iter()
            .enumerate()
            .map(|(rank, standing)| (Some(rank), standing));
        for (rank, standing) in [(None, &summary.virtual_best)].into_iter().chain(ranked) {
            let mut times: Vec<f64> = standing.solved().map(|time| time.max(FLOOR)).collect();
            times.sort_by(f64::total_cmp);
            chart.draw_series(
                times
                    .last()
                    .map(|&last| Circle::new((times.len(), last), 3, colour(rank).filled())),
            )?;
            // The virtual best is wider, so that it shows under a solver that equals it.
            chart.draw_series(LineSeries::new(
                (1..).zip(times),
                colour(rank).stroke_width(if rank.is_some() { 2 } else { 4 }),
            ))?;
        }
        Ok(())
    })
}

/// The standings at ranks `x` and `y`, on the tasks that both have run.
pub fn scatter(summary: &Summary, x: usize, y: usize) -> io::Result<String> {
    svg((420, 400), |area| {
        let pair = [x, y].map(|rank| &summary.standings[rank]);
        let axis = seconds_axis(summary, pair);
        let mut chart = ChartBuilder::on(area)
            .margin(12)
            .x_label_area_size(28)
            .y_label_area_size(56)
            .build_cartesian_2d(axis.clone().log_scale(), axis.clone().log_scale())?;
        chart
            .configure_mesh()
            .x_label_formatter(&seconds_label)
            .y_label_formatter(&seconds_label)
            .max_light_lines(0)
            .bold_line_style(GRID)
            .label_style(("sans-serif", 15))
            .draw()?;
        chart.draw_series(LineSeries::new(
            [(axis.start, axis.start), (axis.end, axis.end)],
            BLACK.mix(0.5),
        ))?;
        let position = |score: Score| {
            score
                .seconds()
                .map_or(ceiling(summary), |time| time.max(FLOOR))
        };
        let points = pair[0]
            .scores
            .iter()
            .zip(&pair[1].scores)
            .filter_map(|(&x, &y)| Some((position(x?), position(y?))));
        chart.draw_series(
            points.map(|point| Circle::new(point, 3, colour(Some(y)).mix(0.55).filled())),
        )?;
        Ok(())
    })
}
