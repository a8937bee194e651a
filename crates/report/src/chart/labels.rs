//! Finding room for the names of points, so that none covers another.

use plotters::style::text_anchor::HPos;

use super::Style;
use super::canvas::{FONT_SIZE, INK, Pen, Place, Plot, shortened, text_width};

const DIRECTIONS: [Place; 8] = [
    (1.0, 0.0),
    (-1.0, 0.0),
    (0.0, -1.0),
    (0.0, 1.0),
    (0.8, -0.6),
    (0.8, 0.6),
    (-0.8, -0.6),
    (-0.8, 0.6),
];
/// How far a label stands from its point when nothing is in its way.
const NEAREST: f64 = 9.0;
const POINT_RADIUS: f64 = 5.5;

/// A rectangle, by its centre and half its size.
#[derive(Clone, Copy)]
struct Room {
    centre: Place,
    half: Place,
}

impl Room {
    fn overlaps(&self, other: &Self) -> bool {
        (self.centre.0 - other.centre.0).abs() < self.half.0 + other.half.0
            && (self.centre.1 - other.centre.1).abs() < self.half.1 + other.half.1
    }

    fn lies_in(&self, plot: &Plot) -> bool {
        let (Self { centre: (x, y), half }, (left, top)) = (*self, plot.top_left);
        let (right, bottom) = plot.bottom_right;
        (left + half.0..=right - half.0).contains(&x) && (top..=bottom - half.1).contains(&y)
    }

    /// Its place that is nearest to `point`.
    fn nearest_to(&self, (x, y): Place) -> Place {
        let Self { centre, half } = *self;
        (
            x.clamp(centre.0 - half.0, centre.0 + half.0),
            y.clamp(centre.1 - half.1, centre.1 + half.1),
        )
    }
}

pub(super) struct Label {
    point: Place,
    text: String,
    /// What stands for the name, if that had no room.
    pub number: Option<usize>,
    /// `None` if the plot is full.
    room: Option<Room>,
}

impl Label {
    pub fn draw(&self, pen: &Pen) {
        let Some(room) = self.room else { return };
        let end = room.nearest_to(self.point);
        if distance(self.point, end) > NEAREST + 1.0 {
            pen.line([self.point, end], Style::GUIDE.colour(), 0.75);
        }
        // The room is a guess, so the text holds to the side of it that faces the point.
        let (x, anchor) = match end.0 - self.point.0 {
            0.0 => (room.centre.0, HPos::Center),
            ..0.0 => (end.0, HPos::Right),
            _ => (end.0, HPos::Left),
        };
        pen.text(&self.text, (x, room.centre.1), anchor, INK);
    }
}

fn distance(from: Place, to: Place) -> f64 {
    (to.0 - from.0).hypot(to.1 - from.1)
}

/// A name stands right beside its point and by no other, or else its number among the points does.
pub(super) fn place_labels(plot: &Plot, points: &[(Place, &str)]) -> Vec<Label> {
    let around = |centre: Place, radius: f64| Room { centre, half: (radius, radius) };
    let mut taken: Vec<Room> = points.iter().map(|(at, _)| around(*at, POINT_RADIUS)).collect();
    let place = |(index, &(point, name)): (usize, &(Place, &str))| {
        let is_free = |room: &Room| room.lies_in(plot) && !taken.iter().any(|t| t.overlaps(room));
        let is_plain = |room: &Room| {
            let is_near = |at: Place| distance(at, room.nearest_to(at)) < 1.6 * NEAREST;
            points.iter().filter(|(at, _)| is_near(*at)).count() == 1
        };
        let (name, number) = (shortened(name, 190.0), (index + 1).to_string());
        let beside = rooms(point, &name, 1).find(|room| is_free(room) && is_plain(room));
        let room = beside.or_else(|| rooms(point, &number, 12).find(is_free));
        if let Some(room) = room {
            // Later labels keep off the line that leads to this one.
            let ((x, y), end) = (point, room.nearest_to(point));
            let along = (1..8).map(|step| f64::from(step) / 8.0);
            taken.extend(along.map(|t| around((x + t * (end.0 - x), y + t * (end.1 - y)), 1.0)));
            taken.push(room);
        }
        match beside {
            Some(_) => Label { point, text: name, number: None, room },
            None => Label { point, text: number, number: Some(index + 1), room },
        }
    };
    points.iter().enumerate().map(place).collect()
}

/// Places for a text on so many rings about a point, nearest first.
fn rooms((x, y): Place, text: &str, rings: u32) -> impl Iterator<Item = Room> {
    let half = (0.5 * text_width(text) + 1.5, 0.6 * FONT_SIZE);
    let side = |part: f64| if part == 0.0 { 0.0 } else { part.signum() };
    (0..rings).map(|ring| NEAREST + 9.0 * f64::from(ring)).flat_map(move |reach| {
        DIRECTIONS.map(|(right, down)| Room {
            centre: (
                x + right * reach + side(right) * half.0,
                y + down * reach + side(down) * half.1,
            ),
            half,
        })
    })
}
