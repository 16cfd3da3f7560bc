//! What all plots of solvers' times have in common.

use std::io;

use plotters::coord::Shift;
use plotters::coord::ranged1d::ValueFormatter;
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::report::text::{for_terminal, shortened};

/// Faster runs are drawn at this many seconds.
pub const FLOOR: f64 = 1e-5;
/// The columns that a name may take.
const LABEL_WIDTH: usize = 28;
const LINE_HEIGHT: u32 = 22;
pub const FONT: (&str, u32) = ("sans-serif", 17);
/// Okabe and Ito's colours, which stay apart under colour blindness, and then ten more.
pub const COLOURS: [RGBColor; 16] = [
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
pub const GRID: RGBColor = RGBColor(225, 225, 225);

const LIMIT_LINE: RGBColor = RGBColor(110, 110, 110);

pub type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub type Drawn = Result<(), DrawingAreaErrorKind<io::Error>>;

/// Draws the grid of a chart that has whole numbers along x, and seconds along y.
pub fn draw_time_grid<X: Ranged<ValueType = usize> + ValueFormatter<usize>>(
    chart: &mut ChartContext<SVGBackend, Cartesian2d<X, LogCoord<f64>>>,
    [x_name, y_name]: [&str; 2],
) -> Drawn {
    chart
        .configure_mesh()
        .x_desc(x_name)
        .y_desc(y_name)
        .y_label_formatter(&seconds_label)
        // With none at all, plotters never ends its search for ticks on a whole-number axis.
        .max_light_lines(1)
        .light_line_style(TRANSPARENT)
        .bold_line_style(GRID)
        .label_style(FONT)
        .draw()
}

pub fn svg(size: (u32, u32), draw: impl FnOnce(&Area) -> Drawn) -> io::Result<String> {
    let mut text = String::new();
    {
        let area = SVGBackend::with_string(&mut text, size).into_drawing_area();
        let drawn = area.fill(&WHITE).and_then(|()| draw(&area));
        drawn
            .and_then(|()| area.present())
            .map_err(io::Error::other)?;
    }
    Ok(text)
}

pub fn seconds_label(seconds: &f64) -> String {
    format!("{}", (seconds * 1e6).round() / 1e6)
}

pub fn label(name: &str) -> String {
    shortened(&for_terminal(name), LABEL_WIDTH).into()
}

pub fn limit_line<C: Clone>(ends: [C; 2]) -> DashedLineSeries<std::array::IntoIter<C, 2>, u32> {
    DashedLineSeries::new(ends, 6, 4, LIMIT_LINE.into())
}

pub fn write_at(area: &Area, text: &str, position: (i32, i32)) -> Drawn {
    let style = TextStyle::from(FONT).pos(Pos::new(HPos::Left, VPos::Center));
    area.draw_text(text, &style, position)
}

/// The line of a legend that explains [`limit_line`].
pub fn limit_key(area: &Area, (x, y): (i32, i32)) -> Drawn {
    area.draw(&DashedPathElement::new(
        [(x, y), (x + 26, y)],
        6,
        4,
        LIMIT_LINE,
    ))?;
    write_at(area, "time limit", (x + 34, y))
}

/// A legend with a line for each of the `entries`, and one for the time limit.
pub fn legend(area: &Area, entries: impl Iterator<Item = (String, ShapeStyle)>) -> Drawn {
    let mut heights = (1..).map(|line| line * LINE_HEIGHT as i32);
    for ((name, style), y) in entries.zip(&mut heights) {
        area.draw(&PathElement::new([(0, y), (26, y)], style))?;
        write_at(area, &name, (34, y))?;
    }
    limit_key(area, (0, heights.next().unwrap_or_default()))
}

/// The height of a plot whose legend has so many entries.
pub fn height_for(entries: usize) -> u32 {
    440.max((entries as u32 + 3) * LINE_HEIGHT)
}
