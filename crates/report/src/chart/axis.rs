//! Axes: what a caller asks for, and the scale that the data then gives.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

use crate::format;

#[derive(Clone, Copy, Debug, Default)]
enum Spacing {
    #[default]
    Even,
    Whole,
    Log,
    Root,
}

#[derive(Clone, Debug, Default)]
pub struct Axis {
    pub(super) title: String,
    range: Option<(f64, f64)>,
    included: Option<f64>,
    spacing: Spacing,
    is_percent: bool,
}

impl Axis {
    /// The title names the unit, as in "Speed (m/s)". The axis fits itself to the data.
    pub fn new(title: impl Into<String>) -> Self {
        Self { title: title.into(), ..Self::default() }
    }

    /// Shows this range and no more.
    pub fn range(self, min: f64, max: f64) -> Self {
        Self { range: Some((min, max)), ..self }
    }

    /// Shows this value, often zero, even if the data does not reach it.
    pub fn including(self, value: f64) -> Self {
        Self { included: Some(value), ..self }
    }

    /// For a count, which has no marks between its whole numbers.
    pub fn whole(self) -> Self {
        Self { spacing: Spacing::Whole, ..self }
    }

    /// Values that are not positive are then left out.
    pub fn log(self) -> Self {
        Self { spacing: Spacing::Log, ..self }
    }

    /// A square-root scale from zero, on which rare and common events can both be read.
    pub fn root(self) -> Self {
        Self { spacing: Spacing::Root, ..self.including(0.0) }
    }

    /// Values are shares, shown as percentages.
    pub fn percent(self) -> Self {
        Self { is_percent: true, ..self }
    }

    pub(super) fn fit(&self, values: impl Iterator<Item = f64>, most_ticks: f64) -> Scale {
        let mut scale = Scale { axis: self.clone(), min: 0.0, max: 1.0, ticks: Vec::new() };
        let shown: Vec<f64> = match self.range {
            Some((min, max)) => vec![min, max],
            None => values.chain(self.included).collect(),
        };
        let warped = shown.into_iter().map(|value| scale.warp(value)).filter(|v| v.is_finite());
        let ends = warped.map(|v| (v, v)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        let (mut min, mut max) = ends.unwrap_or((0.0, 1.0));
        let is_included = |end: f64| self.included.is_some_and(|value| scale.warp(value) == end);
        if max - min <= 1e-3 * max.abs() {
            let room = if max == 0.0 { 1.0 } else { 0.05 * max.abs() };
            (min, max) = (if is_included(min) { min } else { min - room }, max + room);
        } else if self.range.is_none() {
            let room = |end: f64| if is_included(end) { 0.0 } else { 0.04 * (max - min) };
            (min, max) = (min - room(min), max + room(max));
        }
        (scale.min, scale.max) = (min, max);
        scale.ticks = match self.spacing {
            Spacing::Even => ticks(min, max, most_ticks),
            Spacing::Whole => ticks(min, max, most_ticks.min(max - min)),
            Spacing::Log => log_ticks(min, max, most_ticks),
            Spacing::Root => root_ticks(max, most_ticks),
        };
        scale
    }
}

/// Multiples of 1, 2 or 5 times a power of ten.
fn ticks(min: f64, max: f64, most: f64) -> Vec<f64> {
    let least_step = (max - min) / most;
    let power = 10_f64.powf(least_step.log10().floor());
    let step =
        power * [1.0, 2.0, 5.0].into_iter().find(|m| m * power >= least_step).unwrap_or(10.0);
    let places = (min / step - 1e-9).ceil() as i64..=(max / step + 1e-9).floor() as i64;
    places.map(|place| place as f64 * step).collect()
}

/// The ends are logarithms.
fn log_ticks(min: f64, max: f64, most: f64) -> Vec<f64> {
    let (low, high) = (10_f64.powf(min), 10_f64.powf(max));
    if max - min < 1.0 {
        return ticks(low, high, most / 2.0);
    }
    let multiples: &[f64] = if 3.0 * (max - min) <= most { &[1.0, 2.0, 5.0] } else { &[1.0] };
    let powers = (min.floor() as i32..=max as i32).step_by(((max - min) / most).ceil() as usize);
    let values = powers.flat_map(|power| multiples.iter().map(move |m| m * 10_f64.powi(power)));
    values.filter(|value| (low * 0.999..=high * 1.001).contains(value)).collect()
}

/// From zero; the end is a square root.
fn root_ticks(max: f64, most: f64) -> Vec<f64> {
    let end = (max * max).log10();
    let mut ticks = vec![0.0_f64];
    for value in log_ticks(end - 2.0, end, 9.0) {
        if ticks.last().is_some_and(|last| value.sqrt() - last.sqrt() >= 0.5 * max / most) {
            ticks.push(value);
        }
    }
    ticks
}

/// An axis that has met its data. `min` and `max` are warped by its spacing.
#[derive(Clone, Debug)]
pub(super) struct Scale {
    pub axis: Axis,
    min: f64,
    max: f64,
    pub ticks: Vec<f64>,
}

impl Scale {
    /// An axis with no marks, for rows that are labelled one by one.
    pub fn blank() -> Self {
        Self { axis: Axis::default(), min: 0.0, max: 1.0, ticks: Vec::new() }
    }

    fn warp(&self, value: f64) -> f64 {
        match self.axis.spacing {
            Spacing::Even | Spacing::Whole => value,
            Spacing::Log => value.log10(),
            Spacing::Root => value.sqrt(),
        }
    }

    /// How far along the axis a value lies, from 0 to 1 if it is on it.
    pub fn share(&self, value: f64) -> f64 {
        (self.warp(value) - self.min) / (self.max - self.min)
    }

    pub fn label(&self, value: f64) -> String {
        if self.axis.is_percent {
            format::number(100.0 * value) + "%"
        } else {
            format::number(value)
        }
    }
}

impl Ranged for Scale {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (start, end): (i32, i32)) -> i32 {
        start + (self.share(*value) * f64::from(end - start)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.weight().allow_light_points() { Vec::new() } else { self.ticks.clone() }
    }

    fn range(&self) -> Range<f64> {
        let unwarp = |end: f64| match self.axis.spacing {
            Spacing::Even | Spacing::Whole => end,
            Spacing::Log => 10_f64.powf(end),
            Spacing::Root => end * end,
        };
        unwarp(self.min)..unwarp(self.max)
    }
}

impl ValueFormatter<f64> for Scale {
    fn format_ext(&self, value: &f64) -> String {
        self.label(*value)
    }
}
