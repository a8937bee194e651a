//! Charts with a labelled row for each thing: bars, and spreads of values.

use plotters::style::text_anchor::HPos;
use plotters::style::{Color, WHITE};

use super::axis::Scale;
use super::canvas::{BOTTOM_MARGIN, Canvas, INK, Pen, TOP_MARGIN, shortened, text_width};
use super::{Axis, HALF_WIDTH, Style};
use crate::format;
use crate::page::Markup;

const ROW_HEIGHT: f64 = 21.0;
const WIDEST_LABEL: f64 = 180.0;

pub struct Bar {
    pub label: String,
    pub style: Style,
    pub value: f64,
    pub interval: Option<(f64, f64)>,
}

pub struct Spread {
    pub label: String,
    pub style: Style,
    /// The 5th, 25th, 50th, 75th and 95th.
    pub percentiles: [f64; 5],
}

/// Level bars from zero, each with its value at the right.
pub fn bars(axis: Axis, bars: &[Bar]) -> Markup {
    let rows = bars.iter().map(|bar| {
        let (low, high) = bar.interval.unwrap_or((bar.value, bar.value));
        Row {
            label: &bar.label,
            style: bar.style,
            shown: bar.value,
            marks: [0.0, bar.value, low, high],
        }
    });
    draw_rows(&axis.including(0.0), rows.collect(), |pen, style, [zero, end, low, high], y| {
        pen.rectangle((zero.min(end), y - 7.0), (zero.max(end), y + 7.0), style.colour());
        if high > low {
            pen.line([(low, y), (high, y)], INK, 1.25);
            [low, high].into_iter().for_each(|x| pen.line([(x, y - 3.5), (x, y + 3.5)], INK, 1.25));
        }
    })
}

/// Box plots, each with its median at the right.
pub fn spreads(axis: Axis, spreads: &[Spread]) -> Markup {
    let rows = spreads.iter().map(|Spread { label, style, percentiles }| Row {
        label,
        style: *style,
        shown: percentiles[2],
        marks: *percentiles,
    });
    draw_rows(&axis, rows.collect(), |pen, style, [least, low, median, high, most], y| {
        pen.line([(least, y), (most, y)], style.colour(), 1.5);
        pen.rectangle((low, y - 6.0), (high, y + 6.0), style.colour().mix(0.85));
        // The white edge shows it on a dark box.
        for (colour, width) in [(WHITE, 4.0), (INK, 2.0)] {
            pen.line([(median, y - 8.0), (median, y + 8.0)], colour, width);
        }
    })
}

struct Row<'a, const MARKS: usize> {
    label: &'a str,
    style: Style,
    shown: f64,
    marks: [f64; MARKS],
}

/// `draw` is given where a row's marks lie across the canvas, and how far down the row is.
fn draw_rows<const MARKS: usize>(
    axis: &Axis,
    rows: Vec<Row<MARKS>>,
    draw: impl Fn(&Pen, &Style, [f64; MARKS], f64),
) -> Markup {
    let widest = rows.iter().map(|row| text_width(row.label)).fold(0.0, f64::max);
    let (left, right) = (widest.min(WIDEST_LABEL) + 10.0, 62.0);
    let scale = axis.fit(rows.iter().flat_map(|row| row.marks), (HALF_WIDTH - left - right) / 55.0);
    let height = TOP_MARGIN + ROW_HEIGHT * rows.len().max(1) as f64 + BOTTOM_MARGIN;
    let mut canvas = Canvas::new(HALF_WIDTH, height);
    let plot = canvas.axes(scale, Scale::blank(), left, right);
    for (index, row) in rows.iter().enumerate() {
        let y = TOP_MARGIN + ROW_HEIGHT * (index as f64 + 0.5);
        canvas.draw_with_tip(row.label, |pen| {
            pen.text(&shortened(row.label, WIDEST_LABEL), (left - 8.0, y), HPos::Right, INK);
            let mut shown = format::MISSING.to_owned();
            if row.shown.is_finite() {
                let across = |value| plot.place((value, 0.0)).map_or(left, |place| place.0);
                draw(pen, &row.style, row.marks.map(across), y);
                shown = plot.x.label(to_three_digits(row.shown));
            }
            pen.text(&shown, (HALF_WIDTH - 2.0, y), HPos::Right, INK);
        });
    }
    canvas.finish(&axis.title, "")
}

fn to_three_digits(value: f64) -> f64 {
    format!("{value:.2e}").parse().unwrap_or(value)
}
