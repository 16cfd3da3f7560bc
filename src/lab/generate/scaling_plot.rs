//! Each solver's time against the size, for the true and for the false instances of a family.

use std::path::Path;

use plotters::prelude::*;

use super::Family;
use super::calibrated::{Calibrated, Series};
use crate::lab::compare::Score;
use crate::lab::plot::{
    Area, COLOURS, Drawn, FONT, draw_time_grid, height_for, label, legend, limit_line, svg,
};
use crate::system::destination::{self, WriteError};

pub const FILE: &str = "scaling.svg";
/// Starting a solver takes about so many seconds.
const FLOOR: f64 = 1e-3;

fn style_of(solver: usize) -> ShapeStyle {
    COLOURS[solver % COLOURS.len()].stroke_width(2)
}

pub fn write(family: &Family, calibrated: &Calibrated, folder: &Path) -> Result<(), WriteError> {
    let draw = |area: &Area| {
        let (panels, margin) = area.split_horizontally(880);
        for (area, series) in panels.split_evenly((1, 2)).iter().zip(&calibrated.series) {
            panel(area, family, series, calibrated)?;
        }
        let solvers = calibrated.solvers.iter().enumerate();
        legend(
            &margin,
            solvers.map(|(at, name)| (label(name), style_of(at))),
        )
    };
    destination::write(&folder.join(FILE), |out| {
        out.write_all(svg((1160, height_for(calibrated.solvers.len())), draw)?.as_bytes())
    })
}

/// An unsolved run is a cross at twice the limit.
fn panel(area: &Area, family: &Family, series: &Series, calibrated: &Calibrated) -> Drawn {
    let limit = calibrated.limit.as_secs_f64().clamp(FLOOR, 1e9);
    let sizes = [0, series.sizes.last().map_or(1, |last| last + 1)];
    let mut chart = ChartBuilder::on(area)
        .caption(format!("{}, {} instances", family.name, series.truth), FONT)
        .margin(12)
        .x_label_area_size(44)
        .y_label_area_size(68)
        .build_cartesian_2d(sizes[0]..sizes[1], (FLOOR / 1.5..3.0 * limit).log_scale())?;
    draw_time_grid(&mut chart, ["size", "seconds"])?;
    chart.draw_series(limit_line(sizes.map(|size| (size, limit))))?;
    for solver in 0..calibrated.solvers.len() {
        let runs = series.sizes.iter().zip(&series.candidates);
        let runs = runs.filter_map(|(&size, it)| Some((size, it.scores[solver]?)));
        let place = |(size, score): (usize, Score)| (size, score.penalised(limit).max(FLOOR));
        let style = style_of(solver);
        chart.draw_series(LineSeries::new(runs.clone().map(place), style))?;
        let unsolved = runs.filter(|(_, score)| score.seconds().is_none());
        chart.draw_series(unsolved.map(|run| Cross::new(place(run), 4, style)))?;
    }
    Ok(())
}
