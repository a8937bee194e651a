//! The one place that calls plotters. Places are in CSS pixels, from the top left.

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::Style;
use super::axis::Scale;
use crate::page::{Markup, escape};

/// plotters rounds to whole units, which would make curves ragged if a unit were a pixel.
const UNITS_PER_PIXEL: f64 = 4.0;
pub(super) const FONT_SIZE: f64 = 12.0;
pub(super) const INK: RGBColor = RGBColor(0x1b, 0x24, 0x30);
const MUTED: RGBColor = RGBColor(0x56, 0x61, 0x70);
const GRID: RGBColor = RGBColor(0xe6, 0xea, 0xef);
const LEFT_MARGIN: f64 = 5.0;
pub(super) const TOP_MARGIN: f64 = 10.0;
pub(super) const BOTTOM_MARGIN: f64 = 44.0;

pub(super) type Place = (f64, f64);

fn units(pixels: f64) -> i32 {
    (pixels * UNITS_PER_PIXEL).round() as i32
}

fn in_units(places: impl IntoIterator<Item = Place>) -> Vec<(i32, i32)> {
    let mut points: Vec<_> = places.into_iter().map(|(x, y)| (units(x), units(y))).collect();
    points.dedup();
    points
}

fn font(colour: &RGBColor) -> TextStyle<'_> {
    // plotters' SVG backend divides a font's size by 1.24.
    ("sans-serif", 1.24 * FONT_SIZE * UNITS_PER_PIXEL).into_font().color(colour)
}

/// A generous guess, as the reader's font is not known.
pub(super) fn text_width(text: &str) -> f64 {
    let ems = |letter: char| match letter {
        'i' | 'j' | 'l' | 't' | 'f' | 'r' | ' ' | '.' | ',' | '-' => 0.38,
        'm' | 'w' | 'M' | 'W' | '%' | '\u{2e80}'.. => 1.0,
        'A'..='Z' => 0.75,
        _ => 0.62,
    };
    FONT_SIZE * text.chars().map(ems).sum::<f64>()
}

/// `text`, with its middle left out if it is too wide: names often differ only at one end.
pub(super) fn shortened(text: &str, width: f64) -> String {
    if text_width(text) <= width {
        return text.to_owned();
    }
    let letters: Vec<char> = text.chars().collect();
    let keeping = |each_end: usize| -> String {
        let tail = &letters[letters.len() - each_end..];
        letters[..each_end].iter().chain(&['…']).chain(tail).collect()
    };
    let mut tries = (0..=(letters.len() / 2).min(60)).rev().map(keeping);
    tries.find(|short| text_width(short) <= width).unwrap_or_default()
}

/// The part of a canvas that lies between the axes.
pub(super) struct Plot {
    pub x: Scale,
    pub y: Scale,
    pub top_left: Place,
    pub bottom_right: Place,
}

impl Plot {
    /// A value beyond an axis is drawn at its end.
    pub fn place(&self, (x, y): (f64, f64)) -> Option<Place> {
        let ((left, top), (right, bottom)) = (self.top_left, self.bottom_right);
        let (across, up) = (self.x.share(x), self.y.share(y));
        (across.is_finite() && up.is_finite()).then(|| {
            let (across, up) = (across.clamp(0.0, 1.0), up.clamp(0.0, 1.0));
            (left + across * (right - left), bottom + up * (top - bottom))
        })
    }
}

/// Drawing into a string cannot fail, so plotters' results are dropped.
pub(super) struct Pen<'a>(DrawingArea<SVGBackend<'a>, Shift>);

impl Pen<'_> {
    pub fn line(&self, places: impl IntoIterator<Item = Place>, colour: RGBColor, width: f64) {
        let stroke = colour.stroke_width(units(width) as u32);
        let _ = self.0.draw(&PathElement::new(in_units(places), stroke));
    }

    pub fn polygon(&self, places: impl IntoIterator<Item = Place>, colour: impl Color) {
        let _ = self.0.draw(&Polygon::new(in_units(places), colour.filled()));
    }

    pub fn rectangle(&self, (left, top): Place, (right, bottom): Place, colour: impl Color) {
        let corners = [(units(left), units(top)), (units(right), units(bottom))];
        let _ = self.0.draw(&Rectangle::new(corners, colour.filled()));
    }

    pub fn marker(&self, place: Place, radius: f64, style: &Style) {
        self.polygon(style.marker_at(place, radius), style.colour());
    }

    pub fn text(&self, text: &str, (x, y): Place, anchor: HPos, colour: RGBColor) {
        let style = font(&colour).pos(Pos::new(anchor, VPos::Center));
        let _ = self.0.draw_text(text, &style, (units(x), units(y)));
    }
}

pub(super) struct Canvas {
    width: f64,
    height: f64,
    content: String,
}

impl Canvas {
    pub fn new(width: f64, height: f64) -> Self {
        Self { width, height, content: String::new() }
    }

    pub fn draw(&mut self, draw: impl FnOnce(&Pen)) {
        let size = (units(self.width) as u32, units(self.height) as u32);
        let mut svg = String::new();
        draw(&Pen(SVGBackend::with_string(&mut svg, size).into_drawing_area()));
        let inside = svg.split_once('>').and_then(|(_, rest)| rest.rsplit_once("</svg>"));
        self.content.push_str(inside.map_or("", |(inside, _)| inside));
    }

    /// Draws something that shows `tip` when it is pointed at.
    pub fn draw_with_tip(&mut self, tip: &str, draw: impl FnOnce(&Pen)) {
        self.content += &format!("<g><title>{}</title>", escape(tip));
        self.draw(draw);
        self.content += "</g>";
    }

    /// Draws in a style's dashes, as the series of the legend's entry with this number.
    pub fn draw_series(
        &mut self,
        entry: usize,
        name: &str,
        style: &Style,
        draw: impl FnOnce(&Pen),
    ) {
        let dashes = style.dash_array(UNITS_PER_PIXEL);
        self.content += &format!(r#"<g data-series="{entry}" stroke-dasharray="{dashes}">"#);
        self.draw_with_tip(name, draw);
        self.content += "</g>";
    }

    /// Draws the grid and the axes, with these margins to their left and right.
    pub fn axes(&mut self, x: Scale, y: Scale, left: f64, right: f64) -> Plot {
        self.draw(|pen| {
            let chart = ChartBuilder::on(&pen.0)
                .margin_top(units(TOP_MARGIN))
                .margin_right(units(right))
                .x_label_area_size(units(BOTTOM_MARGIN))
                .margin_left(units(LEFT_MARGIN))
                .y_label_area_size(units(left - LEFT_MARGIN))
                .build_cartesian_2d(x.clone(), y.clone());
            let Ok(mut chart) = chart else { return };
            let _ = chart
                .configure_mesh()
                .bold_line_style(GRID.stroke_width(units(1.0) as u32))
                .axis_style(MUTED.mix(0.6).stroke_width(units(1.0) as u32))
                .set_all_tick_mark_size(units(4.0))
                .label_style(font(&MUTED))
                .axis_desc_style(font(&INK))
                .x_desc(&x.axis.title)
                .y_desc(&y.axis.title)
                .draw();
        });
        let bottom_right = (self.width - right, self.height - BOTTOM_MARGIN);
        Plot { x, y, top_left: (left, TOP_MARGIN), bottom_right }
    }

    /// `description` is for screen readers; `legend` is HTML.
    pub fn finish(self, description: &str, legend: &str) -> Markup {
        let Self { width, height, content } = self;
        Markup(format!(
            r#"<figure><svg role="img" aria-label="{}" viewBox="0 0 {} {}" style="min-width:{:.0}px;max-width:{:.0}px">{content}</svg><figcaption class="legend">{legend}</figcaption></figure>"#,
            escape(description),
            units(width),
            units(height),
            0.72 * width,
            1.15 * width,
        ))
    }
}
