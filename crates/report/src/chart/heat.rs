//! Heat maps of named rows and columns, with the number in each cell.

use plotters::style::text_anchor::HPos;
use plotters::style::{RGBColor, WHITE};

use super::FULL_WIDTH;
use super::canvas::{Canvas, FONT_SIZE, INK, shortened, text_width};
use crate::format;
use crate::page::{Markup, escape};

const ROW_HEIGHT: f64 = 25.0;
const LINE_HEIGHT: f64 = FONT_SIZE + 2.0;
const WIDEST_ROW_LABEL: f64 = 240.0;
const MOST_HEADING_LINES: usize = 4;
const BREAKS: [char; 3] = ['-', '_', ' '];

/// Both run from light to dark, so they need no sense of hue.
#[derive(Clone, Copy, Debug)]
pub enum Ramp {
    /// From pale at the least to dark blue at the greatest.
    Rising,
    /// From orange through white in the middle to blue.
    Diverging,
}

impl Ramp {
    fn stops(self) -> [[u8; 3]; 5] {
        match self {
            Self::Rising => {
                [[255, 252, 224], [190, 229, 192], [98, 187, 200], [36, 116, 176], [22, 48, 112]]
            }
            Self::Diverging => {
                [[179, 76, 6], [247, 178, 110], [246, 246, 246], [135, 187, 219], [24, 92, 160]]
            }
        }
    }

    pub(super) fn colour(self, value: f64, (min, max): (f64, f64)) -> RGBColor {
        let share = if max > min { ((value - min) / (max - min)).clamp(0.0, 1.0) } else { 0.5 };
        let stop = ((4.0 * share) as usize).min(3);
        let (from, to, part) =
            (self.stops()[stop], self.stops()[stop + 1], 4.0 * share - stop as f64);
        let mix = |i: usize| (f64::from(from[i]) * (1.0 - part) + f64::from(to[i]) * part) as u8;
        RGBColor(mix(0), mix(1), mix(2))
    }

    pub(super) fn legend(self, title: &str, (min, max): (f64, f64)) -> String {
        let stops = self.stops().map(|[red, green, blue]| format!("rgb({red} {green} {blue})"));
        format!(
            r#"{}: {}<span class="ramp" style="background:linear-gradient(90deg,{})"></span>{}"#,
            escape(title),
            format::number(min),
            stops.join(","),
            format::number(max),
        )
    }
}

pub struct HeatCell {
    /// Decides the colour.
    pub value: f64,
    pub text: String,
}

pub struct HeatMap<'a> {
    /// What the colour means.
    pub title: &'a str,
    pub rows: &'a [&'a str],
    pub columns: &'a [&'a str],
    pub ramp: Ramp,
    /// The values at the ramp's ends.
    pub range: (f64, f64),
}

impl HeatMap<'_> {
    /// `cell` is given a row and a column; `None` leaves that cell empty.
    pub fn draw(&self, cell: impl Fn(usize, usize) -> Option<HeatCell>) -> Markup {
        let count = self.columns.len();
        let cells: Vec<_> =
            (0..self.rows.len() * count).map(|i| cell(i / count, i % count)).collect();
        let widest_row = self.rows.iter().map(|row| text_width(row)).fold(0.0, f64::max);
        let left = widest_row.min(WIDEST_ROW_LABEL) + 10.0;
        let words = self.columns.iter().flat_map(|name| name.split_inclusive(BREAKS));
        let widest_word = words.map(|word| text_width(word) + 3.0).fold(70.0, f64::max).min(95.0);
        let narrowest =
            cells.iter().flatten().map(|c| text_width(&c.text) + 6.0).fold(widest_word, f64::max);
        let width = ((FULL_WIDTH - left) / count as f64).min(130.0).max(narrowest);
        let headings: Vec<_> = self.columns.iter().map(|name| wrapped(name, width - 2.0)).collect();
        let top = LINE_HEIGHT * headings.iter().map(Vec::len).max().unwrap_or(0) as f64 + 6.0;
        let corner = |row: usize, column: usize| {
            (left + width * column as f64, top + ROW_HEIGHT * row as f64)
        };

        let (right, bottom) = corner(self.rows.len(), count);
        let mut canvas = Canvas::new(right, bottom);
        for (column, lines) in headings.iter().enumerate() {
            canvas.draw_with_tip(self.columns[column], |pen| {
                for (up, line) in lines.iter().rev().enumerate() {
                    let y = top - 11.0 - LINE_HEIGHT * up as f64;
                    pen.text(line, (corner(0, column).0 + width / 2.0, y), HPos::Center, INK);
                }
            });
        }
        for (row, name) in self.rows.iter().enumerate() {
            let middle = corner(row, 0).1 + ROW_HEIGHT / 2.0;
            canvas.draw_with_tip(name, |pen| {
                pen.text(
                    &shortened(name, WIDEST_ROW_LABEL),
                    (left - 8.0, middle),
                    HPos::Right,
                    INK,
                );
                for (column, cell) in cells[row * count..][..count].iter().enumerate() {
                    let Some(cell) = cell.as_ref().filter(|c| c.value.is_finite()) else {
                        continue;
                    };
                    let ((x, y), fill) =
                        (corner(row, column), self.ramp.colour(cell.value, self.range));
                    pen.rectangle(
                        (x + 0.5, y + 0.5),
                        (x + width - 0.5, y + ROW_HEIGHT - 0.5),
                        fill,
                    );
                    pen.text(&cell.text, (x + width / 2.0, middle), HPos::Center, ink_on(fill));
                }
            });
        }
        canvas.finish(self.title, &self.ramp.legend(self.title, self.range))
    }
}

fn ink_on(RGBColor(red, green, blue): RGBColor) -> RGBColor {
    let brightness = 0.3 * f64::from(red) + 0.59 * f64::from(green) + 0.11 * f64::from(blue);
    if brightness < 125.0 { WHITE } else { INK }
}

/// Breaks a name after its hyphens and spaces.
fn wrapped(name: &str, width: f64) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in name.split_inclusive(BREAKS) {
        let is_full = lines.len() == MOST_HEADING_LINES;
        match lines.last_mut() {
            Some(line) if is_full || text_width(line) + text_width(word) <= width => *line += word,
            _ => lines.push(word.to_owned()),
        }
    }
    lines.iter().map(|line| shortened(line.trim_end(), width)).collect()
}
