//! Charts with two numeric axes: lines, points, areas and fields, in any mixture.

use plotters::style::Color;

use super::canvas::{Canvas, Pen, Place, Plot, text_width};
use super::labels::place_labels;
use super::{Axis, HALF_WIDTH, Ramp, Style};
use crate::page::{Markup, escape};

/// A line with more points than this has no markers.
const MOST_MARKERS: usize = 16;

#[derive(Clone, Copy, PartialEq)]
enum Mark {
    Line,
    Points,
    NamedPoint,
    Area,
}

struct Series {
    name: String,
    style: Style,
    mark: Mark,
    points: Vec<(f64, f64)>,
}

struct Field {
    title: String,
    corners: [(f64, f64); 2],
    rows: Vec<Vec<f64>>,
}

/// Series are drawn in the order given. Those of one name share an entry in the legend, and those
/// with an empty name have none.
#[must_use]
pub struct Chart {
    x: Axis,
    y: Axis,
    size: (f64, f64),
    field: Option<Field>,
    series: Vec<Series>,
}

impl Chart {
    pub fn new(x: Axis, y: Axis) -> Self {
        Self { x, y, size: (HALF_WIDTH, 300.0), field: None, series: Vec::new() }
    }

    pub fn size(self, width: f64, height: f64) -> Self {
        Self { size: (width, height), ..self }
    }

    pub fn line(self, name: &str, style: Style, points: impl IntoIterator<Item = Place>) -> Self {
        self.with(name, style, Mark::Line, points.into_iter().collect())
    }

    pub fn scatter(
        self,
        name: &str,
        style: Style,
        points: impl IntoIterator<Item = Place>,
    ) -> Self {
        self.with(name, style, Mark::Points, points.into_iter().collect())
    }

    /// A point with its name beside it; in a crowd, with a number that the legend explains.
    pub fn named_point(self, name: &str, style: Style, point: Place) -> Self {
        self.with(name, style, Mark::NamedPoint, vec![point])
    }

    /// A see-through polygon, such as a band about a line or a vehicle's outline.
    pub fn area(self, name: &str, style: Style, corners: impl IntoIterator<Item = Place>) -> Self {
        self.with(name, style, Mark::Area, corners.into_iter().collect())
    }

    /// A heat map under the series: equal cells between two corners, with `rows` from the least y
    /// up. A cell takes about 90 bytes, so keep to a few thousand.
    pub fn field(self, title: &str, corners: [Place; 2], rows: Vec<Vec<f64>>) -> Self {
        Self { field: Some(Field { title: title.to_owned(), corners, rows }), ..self }
    }

    fn with(mut self, name: &str, style: Style, mark: Mark, points: Vec<Place>) -> Self {
        self.series.push(Series { name: name.to_owned(), style, mark, points });
        self
    }

    pub fn draw(&self) -> Markup {
        let (width, height) = self.size;
        let corners = self.field.iter().flat_map(|field| &field.corners);
        let points = self.series.iter().flat_map(|series| &series.points).chain(corners);
        let x = self.x.fit(points.clone().map(|point| point.0), (width / 70.0).max(3.0));
        let y = self.y.fit(points.map(|point| point.1), (height / 42.0).max(3.0));
        let widest_label = y.ticks.iter().map(|&t| text_width(&y.label(t))).fold(20.0, f64::max);
        let mut canvas = Canvas::new(width, height);
        let plot = canvas.axes(x, y, widest_label + 35.0, 20.0);

        let mut legend = String::new();
        if let Some(field) = &self.field {
            canvas.draw(|pen| legend = field.draw(pen, &plot));
        }
        for (index, series) in self.series.iter().enumerate() {
            let entry = self.series.iter().position(|s| s.name == series.name).unwrap_or(index);
            canvas.draw_series(entry, &series.name, &series.style, |pen| series.draw(pen, &plot));
            if entry == index && !series.name.is_empty() && series.mark != Mark::NamedPoint {
                legend += &series.legend_entry(entry, &series.name);
            }
        }
        legend += &self.name_points(&mut canvas, &plot);
        canvas.finish(&format!("{} against {}", self.y.title, self.x.title), &legend)
    }

    /// Returns the legend's entries for the points that had no room for their names.
    fn name_points(&self, canvas: &mut Canvas, plot: &Plot) -> String {
        let named = self.series.iter().enumerate().filter(|(_, s)| s.mark == Mark::NamedPoint);
        let named: Vec<_> =
            named.filter_map(|(i, s)| Some((i, s, plot.place(s.points[0])?))).collect();
        let points: Vec<_> = named.iter().map(|(_, series, at)| (*at, &*series.name)).collect();
        let mut legend = String::new();
        for ((entry, series, _), label) in named.into_iter().zip(place_labels(plot, &points)) {
            canvas.draw_series(entry, &series.name, &series.style.solid(), |pen| label.draw(pen));
            if let Some(number) = label.number {
                legend += &series.legend_entry(entry, &format!("{number}: {}", series.name));
            }
        }
        legend
    }
}

impl Series {
    fn legend_entry(&self, entry: usize, text: &str) -> String {
        let (key, text) = (self.style.drawn_key(self.mark == Mark::Line).0, escape(text));
        format!(r#"<button data-series="{entry}" aria-pressed="false">{key}{text}</button>"#)
    }

    fn draw(&self, pen: &Pen, plot: &Plot) {
        let places: Vec<Place> = self.points.iter().filter_map(|&p| plot.place(p)).collect();
        let markers = |radius| places.iter().for_each(|&at| pen.marker(at, radius, &self.style));
        match self.mark {
            Mark::Line => {
                pen.line(places.iter().copied(), self.style.colour(), self.style.line_width);
                let is_data = !self.name.is_empty() && self.style.line_width >= 2.0;
                if places.len() == 1 || (is_data && places.len() <= MOST_MARKERS) {
                    markers(3.2);
                }
            }
            Mark::Points => markers(if places.len() > 100 { 2.0 } else { 3.5 }),
            Mark::NamedPoint => markers(5.0),
            Mark::Area => pen.polygon(places, self.style.colour().mix(0.25)),
        }
    }
}

impl Field {
    /// Returns its legend.
    fn draw(&self, pen: &Pen, plot: &Plot) -> String {
        let values = self.rows.iter().flatten().copied().filter(|value| value.is_finite());
        let range = (values.clone().fold(f64::MAX, f64::min), values.fold(f64::MIN, f64::max));
        let [(left, bottom), (right, top)] = self.corners;
        for (row, cells) in self.rows.iter().enumerate() {
            let corner = |column: usize, row: usize| {
                let x = left + (right - left) * column as f64 / cells.len() as f64;
                plot.place((x, bottom + (top - bottom) * row as f64 / self.rows.len() as f64))
            };
            for (column, &value) in cells.iter().enumerate().filter(|(_, v)| v.is_finite()) {
                if let (Some(from), Some(to)) = (corner(column, row + 1), corner(column + 1, row)) {
                    // Cells overlap a little, or seams would show between them.
                    let to = (to.0 + 0.5, to.1 + 0.5);
                    pen.rectangle(from, to, Ramp::Rising.colour(value, range));
                }
            }
        }
        Ramp::Rising.legend(&self.title, range)
    }
}
