//! Numbers and lines in the short form that replays store.

use lanebench_core::Point;
use lanebench_core::geometry::Part;
use serde::{Deserialize, Serialize};

/// Numbers in hundredths, each stored as its step from the one before, which keeps JSON short.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Series(Vec<i64>);

impl FromIterator<f64> for Series {
    fn from_iter<Values: IntoIterator<Item = f64>>(values: Values) -> Self {
        let mut last = 0;
        let step = |value: f64| {
            let hundredths = (100.0 * value).round() as i64;
            hundredths.wrapping_sub(std::mem::replace(&mut last, hundredths))
        };
        Self(values.into_iter().map(step).collect())
    }
}

/// The x and the y of some points, in metres.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Line(Series, Series);

impl Line {
    pub fn through(points: impl IntoIterator<Item = Point>) -> Self {
        let points: Vec<Point> = points.into_iter().collect();
        Self(points.iter().map(|p| p.x_m).collect(), points.iter().map(|p| p.y_m).collect())
    }

    pub fn around(part: &Part) -> Self {
        match part {
            Part::Polygon(corners) => Self::through(corners.iter().copied()),
            Part::Circle { centre, radius_m } => Self::through(
                (0..24).map(|i| *centre + Point::unit(f64::from(15 * i).to_radians()) * *radius_m),
            ),
        }
    }
}
