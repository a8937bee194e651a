//! Finding room for the names of points, so that none covers another.

use super::canvas::{FONT_SIZE, Place, Plot, text_width};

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
pub(super) const NEAREST: f64 = 9.0;
const POINT_RADIUS: f64 = 5.5;

/// A rectangle, by its centre and half its size.
#[derive(Clone, Copy)]
pub(super) struct Room {
    pub centre: Place,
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
    pub fn nearest_to(&self, (x, y): Place) -> Place {
        let Self { centre, half } = *self;
        (
            x.clamp(centre.0 - half.0, centre.0 + half.0),
            y.clamp(centre.1 - half.1, centre.1 + half.1),
        )
    }
}

/// Room for each label as near to its point as can be; `None` where the plot is full.
pub(super) fn place_labels(plot: &Plot, labels: &[(Place, String)]) -> Vec<Option<Room>> {
    let around = |centre: Place, radius: f64| Room { centre, half: (radius, radius) };
    let mut taken: Vec<Room> = labels.iter().map(|(at, _)| around(*at, POINT_RADIUS)).collect();
    let place = |((x, y), text): &(Place, String)| {
        let half = (0.5 * text_width(text), 0.58 * FONT_SIZE);
        let side = |part: f64| if part == 0.0 { 0.0 } else { part.signum() };
        let distances = (0..16).map(|ring| NEAREST + 11.0 * f64::from(ring));
        let mut rooms = distances.flat_map(|distance| {
            DIRECTIONS.map(|(right, down)| Room {
                centre: (
                    x + right * distance + side(right) * half.0,
                    y + down * distance + side(down) * half.1,
                ),
                half,
            })
        });
        let room =
            rooms.find(|room| room.lies_in(plot) && !taken.iter().any(|t| t.overlaps(room)))?;
        // Later labels keep off the line that leads to this one.
        let end = room.nearest_to((*x, *y));
        let along = (1..8).map(|step| f64::from(step) / 8.0);
        taken.extend(along.map(|t| around((x + t * (end.0 - x), y + t * (end.1 - y)), 1.0)));
        taken.push(room);
        Some(room)
    };
    labels.iter().map(place).collect()
}
