//! What a redrawn figure shows, with nothing of how it is drawn.

use lanebench_core::curve::Bezier;
use lanebench_core::{Interval, Point};

pub(super) const ALONG: &str = "Along the road (m)";
pub(super) const ACROSS: &str = "To the left (m)";
pub(super) const TIME: &str = "Time (s)";
pub(super) const LATERAL_ACCEL: &str = "Lateral acceleration (m/s²)";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stroke {
    /// In a colour of its own.
    Solid,
    /// A limit or a reference.
    Dashed,
    /// One of many, in grey, with a weight from 0 to 1.
    Grey(f64),
}

#[derive(Clone, Debug)]
pub struct Line {
    /// Lines with one label share an entry in the legend.
    pub label: String,
    pub stroke: Stroke,
    pub points: Vec<(f64, f64)>,
}

/// Values at the middles of a grid's cells.
#[derive(Clone, Debug)]
pub struct Field {
    pub x: Interval,
    pub y: Interval,
    /// From the least y upwards.
    pub rows: Vec<Vec<f64>>,
}

impl Field {
    pub(super) fn of(x: Interval, y: Interval, value: impl Fn(Point) -> f64) -> Self {
        const COLUMNS: u32 = 90;
        const ROWS: u32 = 32;
        let middles = |span: Interval, count: u32| {
            let step = (span.max - span.min) / f64::from(count);
            (0..count).map(move |index| span.min + (f64::from(index) + 0.5) * step)
        };
        let row = |y_m| middles(x, COLUMNS).map(|x_m| value(Point::new(x_m, y_m))).collect();
        Self { x, y, rows: middles(y, ROWS).map(row).collect() }
    }
}

#[derive(Clone, Debug)]
pub struct Figure {
    /// Which of the paper's figures it redraws, and what it shows.
    pub title: String,
    pub x_label: &'static str,
    pub y_label: &'static str,
    pub lines: Vec<Line>,
    /// Shaded beneath the lines.
    pub field: Option<Field>,
}

impl Figure {
    pub(super) fn new(
        title: impl Into<String>,
        x_label: &'static str,
        y_label: &'static str,
    ) -> Self {
        Self { title: title.into(), x_label, y_label, lines: Vec::new(), field: None }
    }

    /// A view of the road from above.
    pub(super) fn plan(title: impl Into<String>) -> Self {
        Self::new(title, ALONG, ACROSS)
    }

    pub(super) fn add(
        &mut self,
        label: impl Into<String>,
        stroke: Stroke,
        points: Vec<(f64, f64)>,
    ) {
        self.lines.push(Line { label: label.into(), stroke, points });
    }

    pub(super) fn line(&mut self, label: impl Into<String>, points: Vec<(f64, f64)>) {
        self.add(label, Stroke::Solid, points);
    }
}

/// A curve's points, for a parameter that runs from 0 to 1.
pub(super) fn sampled(point: impl Fn(f64) -> (f64, f64)) -> Vec<(f64, f64)> {
    (0..=60).map(|index| point(f64::from(index) / 60.0)).collect()
}

pub(super) fn path_of<const N: usize>(curve: &Bezier<N>) -> Vec<(f64, f64)> {
    sampled(|t| (curve.point(t).x_m, curve.point(t).y_m))
}
